import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { fromRoot, toAbsolute } from '../../src/files/paths.js';
import { faultsOf, idsOf, start } from '../support/plugs.js';
import { project } from '../support/project.js';
import { ask, decorated, esm, prelude } from './fixtures.js';

const idsIn = async (app, options) => idsOf((await start({ root: app.root, ...options })).plugs());

test('finds plugs whose root and names mean something in a URL or a glob', async () => {
  const files = {
    'plugins/[id] (1)/a #1 %20 ?.js': esm('A'),
    'plugins/{b,c}/é+@!%.ts': decorated('B', '', `import './50% #2.js';`),
    'plugins/{b,c}/50% #2.ts': 'export const half: number = 0.5;',
  };
  const app = project(files, { name: 'my app [v2] (#1) 100% {a,b} *' });
  const ids = ['plugins/[id] (1)/a #1 %20 ?#A', 'plugins/{b,c}/é+@!%#B'];
  const seen = await ask(
    app,
    `[await look(), await look({ root: new URL('.', import.meta.url), paths: ['plugins/**/*.{js,ts}'] }),
      await look({ paths: ['plugins/[id] (1)', 'plugins/{b,c}/*.ts'] })]`,
  );
  for (const each of seen) expect(each).toMatchObject({ ids, faults: [] });
  expect(await idsIn(app, { paths: ['plugins'] })).toEqual(ids);
});

test('reads backslashes and drive letters as paths', async () => {
  const app = project({ 'plugins/extra/a.js': esm('A'), 'plugins/b.js': esm('B') });
  expect(await idsIn(app, { paths: ['plugins\\extra'] })).toEqual(['plugins/extra/a#A']);
  expect(await idsIn(app, { paths: ['.\\plugins\\**\\*.js'], ignore: ['plugins\\extra'] })).toEqual([
    'plugins/b#B',
  ]);

  const { win32 } = path;
  expect(toAbsolute('plugins\\extra', 'C:\\app', win32)).toBe('C:\\app\\plugins\\extra');
  expect(toAbsolute('D:/more/plugins', 'C:\\app', win32)).toBe('D:\\more\\plugins');
  expect(toAbsolute('file:///C:/my%20app/', 'D:\\', win32)).toBe('C:\\my app');
  expect(toAbsolute('\\\\server\\share\\plugins', 'C:\\app', win32)).toBe('\\\\server\\share\\plugins');
  expect(fromRoot('C:\\app', 'C:\\app\\plugins\\a.js', win32)).toBe('plugins/a.js');
  expect(fromRoot('C:\\app', 'c:\\app\\plugins\\a.js', win32)).toBe('plugins/a.js');
  expect(fromRoot('C:\\app', 'D:\\more\\a.js', win32)).toBe('D:/more/a.js');
});

test('follows links, takes each real file once, and reports a link that leads nowhere', async () => {
  const app = project({ 'store/pack/a.js': esm('A'), 'plugins/own/b.js': esm('B') });
  app.link('plugins/linked', app.at('store/pack'));
  app.link('plugins/twice', app.at('store/pack'));
  app.link('plugins/alias', app.at('plugins/own'));
  app.link('plugins/own/loop', app.at('plugins'));
  app.link('plugins/gone', app.at('nowhere'));
  const container = await start({ root: app.root, paths: ['plugins', 'plugins/own'] });
  expect(idsOf(container.plugs())).toEqual(['plugins/linked/a#A', 'plugins/own/b#B']);
  expect(faultsOf(container)).toEqual(['NO_MATCH plugins/gone']);
});

test('gives the same result from another working directory', async () => {
  const app = project({ 'plugins/a.ts': decorated('A'), 'plugins/b.js': esm('B') });
  expect(await ask(app, 'look({ root: import.meta.dirname })', { cwd: tmpdir() })).toMatchObject({
    ids: ['plugins/a#A', 'plugins/b#B'],
    faults: [],
  });
});

test.each(['plugins', 'plugins/**', 'plugins/**/*.{js,ts}'])(
  'imports only sources under %s',
  async (place) => {
    const skipped = [
      'a.d.ts',
      'a.d.mts',
      'a.d.css.ts',
      'a.js.map',
      'a.spec.js',
      'a.test.ts',
      '__tests__/b.js',
    ];
    skipped.push('__mocks__/b.js', 'node_modules/c/index.js', '.d.js', '.cache/e.js', 'notes.md');
    const traps = Object.fromEntries(
      skipped.map((each) => [`plugins/${each}`, 'throw new Error("imported");']),
    );
    const app = project({ ...traps, 'plugins/a.js': esm('A') });
    const container = await start({ root: app.root, paths: [place] });
    expect([idsOf(container.plugs()), faultsOf(container)]).toEqual([['plugins/a#A'], []]);
  },
);

test('takes the compiled file when it lies beside its source', async () => {
  const pairs = { 'a.ts': 'a.js', 'b.mts': 'b.mjs', 'c.tsx': 'c.js', 'd.tsx': 'd.jsx' };
  const app = project();
  for (const [source, compiled] of Object.entries(pairs))
    app.write({ [`plugins/${source}`]: decorated('Source'), [`plugins/${compiled}`]: esm('Compiled') });
  const { files, faults } = await ask(app, 'look()');
  expect([files, faults]).toEqual([Object.values(pairs).map((each) => `plugins/${each}`), []]);
});

test('takes files, globs, absolute paths and URLs, less what is ignored', async () => {
  const app = project({
    'plugins/a.js': esm('A'),
    'plugins/b.draft.js': esm('B'),
    'plugins/old/c.js': esm('C'),
    'features/x/plugins/d.js': esm('D'),
    'features/x/e.test.js': esm('E'),
  });
  const a = ['plugins/a#A'];
  for (const each of ['plugins/a.js', app.at('plugins/a.js'), pathToFileURL(app.at('plugins/a.js'))])
    expect(await idsIn(app, { paths: [each] })).toEqual(a);
  expect(await idsIn(app, { paths: ['plugins/'], ignore: ['**/*.draft.js', 'plugins/old/'] })).toEqual(a);
  expect(await idsIn(app, { paths: ['plugins', '!**/old', '!plugins/b*'] })).toEqual(a);
  expect(await idsIn(app, { paths: ['features/*/plugins'] })).toEqual(['features/x/plugins/d#D']);
  expect(await idsIn(app, { paths: ['features/x/e.test.js'] })).toEqual(['features/x/e.test#E']);
  const outside = { root: app.at('features'), paths: ['../plugins'], ignore: ['**/*.draft.js', '**/old'] };
  expect(await idsIn(app, outside)).toEqual(['../plugins/a#A']);
});

test('warns of a path that matches nothing, with the place searched', async () => {
  const app = project({ 'empty/notes.md': '', 'plugins/a.js': esm('A') });
  const container = await start({ root: app.root, paths: ['plugin', 'empty', 'plugins/*.mjs', 'plugins'] });
  expect(idsOf(container.plugs())).toEqual(['plugins/a#A']);
  expect(container.diagnostics).toMatchObject(
    [`${app.at('plugin')} does not exist`, app.at('empty'), app.at('plugins/*.mjs')].map((place) => ({
      code: 'NO_MATCH',
      severity: 'warning',
      message: expect.stringContaining(place),
    })),
  );
});

test('DEBUG=plugwell tells each place searched and why each file was taken or passed over', async () => {
  const app = project({
    'plugins/a.js': esm('A'),
    'plugins/a.ts': '',
    'plugins/a.test.js': '',
    'plugins/old.js': '',
    'plugins/plain.js': 'export class Plain {}',
    'plugins/broken.js': 'throw new Error("no");',
    'main.js': `${prelude} await open({ ignore: ['plugins/old.js'] });`,
  });
  const { stderr } = await app.node(['main.js'], { env: { DEBUG: 'express,plugwell' } });
  expect(stderr.trim().split('\n').toSorted()).toEqual([
    'plugwell plugins/a.js: took A, which is marked',
    'plugwell plugins/a.test.js: passed over, as it is a test',
    'plugwell plugins/a.ts: passed over, as its compiled file is taken instead',
    'plugwell plugins/broken.js: passed over, as its import failed: no.',
    'plugwell plugins/old.js: passed over, as it is in "ignore"',
    'plugwell plugins/plain.js: exports no marked class of its own',
    `plugwell searching ${app.at('plugins')}`,
  ]);
  expect((await app.node(['main.js'], { env: { DEBUG: '*,-plugwell' } })).stderr).toBe('');
});
