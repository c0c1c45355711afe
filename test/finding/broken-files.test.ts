import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { ask, decorated, esm, prelude } from './fixtures.js';

const messagesOf = (faults) => Object.fromEntries(faults.map((each) => [each.file.slice(8), each.message]));

test('names the file and line of each fault, and loads the rest', async () => {
  const app = project({
    'plugins/good.js': esm('Good'),
    'plugins/syntax.js': '\n\nexport const a = ;',
    'plugins/syntax.cjs': '\n\nconst a = ;',
    'plugins/syntax2.ts': 'type A = 1;\n\nexport const a: A = ;',
    'plugins/twice.js': 'let a;\n\nlet a;',
    'plugins/throws.js': '\n\nthrow new Error("boom");',
    'plugins/throws2.ts': 'enum A { a }\ninterface B {}\nthrow new Error("boom");',
    'plugins/missing.js': '\n\nimport "not-installed";',
    'plugins/missing2.ts': '\n\nimport "./nowhere.js";',
    'plugins/name.js': '\n\nimport { nope } from "../lib/fine.js";',
    'plugins/name2.js': '\n\nimport { nope } from "../lib/typed.js"; nope;',
    'plugins/via.js': 'import "../lib/syntax.js";',
    'plugins/via2.js': 'import "../lib/throws.cjs";',
    'plugins/via3.ts': decorated('Via', '', 'import "../lib/deep/throws.cjs";'),
    'plugins/via4.js': 'import "../lib/syntax.cjs";',
    'plugins/value.js': 'throw null;',
    'lib/deep/throws.cjs': '\nthrow new Error("deep");',
    'lib/fine.js': 'export const yes = 1;',
    'lib/typed.ts': 'export const yes: number = 1;',
    'lib/syntax.js': '\nexport const a = ;',
    'lib/syntax.cjs': '\nconst a = ;',
    'lib/throws.cjs': '\nthrow new Error("deep");',
  });
  const { ids, faults } = await ask(app, 'look()');
  expect(ids).toEqual(['plugins/good#Good']);
  expect(faults.map((each) => each.code)).toEqual(Array(15).fill('IMPORT_FAILED'));
  for (const [file, message] of Object.entries(messagesOf(faults))) {
    if (file.startsWith('via')) expect.soft(message).toMatch(/ lib\/(deep\/)?(syntax|throws)\.c?js:2\b/);
    else if (file !== 'value.js') expect.soft(message).toContain(`plugins/${file}:3`);
  }
  expect(messagesOf(faults)['missing.js']).toMatch(/"not-installed".*\n.*Install the package/);
});

test("survives a CommonJS file that throws, and still lets the host's own rejections through", async () => {
  const app = project({
    'throws.cjs': 'throw new Error("deep");',
    'plugins/a.js': 'import "../throws.cjs";',
    'plugins/b.js': 'import "../throws.cjs";',
    'plugins/c.js': 'Promise.reject(new Error("other"));',
  });
  const [heard, faults, isRestored] = await app.host(`${prelude}
    const heard = [], { emit } = process;
    process.on('unhandledRejection', (error) => heard.push(error.message));
    const { faults } = await look();
    await new Promise(setImmediate);
    print([heard, faults[0].message, emit === process.emit]);`);
  expect([heard, faults, isRestored]).toEqual([
    ['other'],
    expect.stringContaining('throws.cjs:1:7: deep'),
    true,
  ]);
});

test('survives CommonJS files that throw what is no error', async () => {
  const thrown = ['"text"', 'undefined', '{ get code() { throw 1; } }'];
  const files = thrown.flatMap((value, at) => [
    [`throws${at}.cjs`, `throw ${value};`],
    [`plugins/${at}.js`, `import "../throws${at}.cjs";`],
  ]);
  const faults = await project(Object.fromEntries(files)).host(`${prelude}
    const { faults } = await look();
    await new Promise(setImmediate);
    print(faults.map((each) => each.code));`);
  expect(faults).toEqual(thrown.map(() => 'IMPORT_FAILED'));
});

test('runs a file that fails only once', async () => {
  const count = (name) => `(globalThis.runs ??= []).push('${name}');`;
  const app = project({
    'plugins/a.js': `${count('a')} new RegExp('(');`,
    'plugins/b.js': `${count('b')} JSON.parse('{');`,
    'plugins/c.js': `${count('c')} throw new SyntaxError('mine');`,
  });
  expect(await ask(app, 'look().then(() => runs.toSorted())')).toEqual(['a', 'b', 'c']);
});

test('times out an import that never finishes, and does not exit in silence', async () => {
  const app = project({
    'plugins/good.js': esm('Good'),
    'plugins/hangs.js': 'await new Promise(() => {});',
    'plugins/needs-host.js': 'import "../host.mjs";',
  });
  const { ids, faults } = await ask(app, 'look({ timeout: 1000 })');
  expect(ids).toEqual(['plugins/good#Good']);
  expect(faults).toMatchObject([
    { code: 'TIMEOUT', file: 'plugins/hangs.js', message: expect.stringContaining('1000 ms') },
    { code: 'TIMEOUT', file: 'plugins/needs-host.js' },
  ]);
});

test('reads byte-order marks, CRLF, shebangs and UTF-16 as clean files', async () => {
  const forms = {
    bom: (text) => `\uFEFF${text}`,
    crlf: (text) => text.replaceAll('\n', '\r\n'),
    shebang: (text) => `#!/usr/bin/env node\n${text}`,
    all: (text) => `\uFEFF#!/usr/bin/env node\r\n${text}`,
    le: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    be: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  };
  const app = project({ 'tsconfig.json': forms.le('{ /* é */ "compilerOptions": {}, }') });
  for (const [name, form] of Object.entries(forms))
    app.write({ [`plugins/${name}-js.js`]: form(esm('É')), [`plugins/${name}-ts.ts`]: form(decorated('É')) });
  const ids = Object.keys(forms).flatMap((name) => [`plugins/${name}-js#É`, `plugins/${name}-ts#É`]);
  expect(await ask(app, 'look()')).toMatchObject({ ids: ids.toSorted(), faults: [] });
});

test('names a legacy code page as the cause, instead of losing its letters', async () => {
  const app = project({ 'plugins/a.ts': Buffer.from(decorated('A', 'label = "Café";'), 'latin1') });
  expect((await ask(app, 'look()')).faults[0].message).toMatch(
    /^plugins\/a\.ts:5:13: .*Save the file as UTF-8/,
  );
});

test('names a tsconfig.json that cannot be read', async () => {
  const app = project({ 'tsconfig.json': { extends: './gone.json' }, 'plugins/a.ts': decorated('A') });
  expect((await ask(app, 'look()')).faults[0].message).toMatch(
    /tsconfig\.json could not be read.*gone\.json/,
  );
});
