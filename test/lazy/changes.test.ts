import { cpSync, readFileSync, renameSync, rmSync, utimesSync } from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { checkout } from '../support/project.js';
import { lazyApp, naming, noted, packaged, saying, tool } from './lazy-app.js';

const commonJs = (
  id,
  shown,
) => `const { Plug, PlugDisplayName } = require('plugwell/decorators'); ${noted(id)}
  module.exports = PlugDisplayName(${shown})(Plug('tool', { id: '${id}' })(class {}));`;

test('describes only the file that is added, edited or renamed, and forgets one that is removed', async () => {
  const app = lazyApp({ 'plugins/a.js': tool('a'), 'plugins/b.js': tool('b') });
  await app.start();
  app.write({ 'plugins/c.js': tool('c') });
  expect(await app.start()).toMatchObject({ names: ['a', 'b', 'c'], described: ['c'] });
  app.write({ 'plugins/a.js': tool('a', { shown: `'A'` }), 'plugins/b.js': tool('b') });
  expect(await app.start()).toMatchObject({ names: ['A', 'b', 'c'], described: ['a'] });
  renameSync(app.at('plugins/b.js'), app.at('plugins/moved.js'));
  app.remove('plugins/c.js');
  expect(await app.start()).toMatchObject({
    plugs: [{ file: 'plugins/a.js' }, { file: 'plugins/moved.js' }],
    described: ['b'],
  });
  app.remove('plugins/a.js');
  expect(await app.start()).toMatchObject({ names: ['b'], described: [] });
});

test('notices an edit that keeps the size and the modification time', async () => {
  const app = lazyApp({});
  const write = (shown) => {
    app.write({ 'plugins/a.js': tool('a', { shown }) });
    utimesSync(app.at('plugins/a.js'), 1e9, 1e9);
  };
  write(`'one'`);
  // The stat of a file as new as this would not be trusted anyway.
  await setTimeout(100);
  await app.start();
  write(`'two'`);
  expect(await app.start()).toMatchObject({ names: ['two'] });
});

test('describes the plugs that import an edited file, in any format and at any depth', async () => {
  const shared = (name) => ({
    'lib/deep.js': saying(name),
    'lib/name.cjs': `module.exports = '${name}';`,
    'lib/name.ts': `export default '${name}' as string;`,
    'lib/imported.json': { name },
    'lib/required.json': { name },
    'lib/base.js': `export class Base { ${name}() {} }`,
  });
  const app = lazyApp({
    ...shared('old'),
    'lib/shallow.js': `export { default } from './deep.js';`,
    'plugins/a.js': naming('a', '../lib/shallow.js'),
    'plugins/b.cjs': commonJs('b', `require('../lib/name.cjs')`),
    'plugins/c.ts': naming('c', '../lib/name'),
    'plugins/d.js': tool('d', {
      head: `import json from '../lib/imported.json' with { type: 'json' };`,
      shown: 'json.name',
    }),
    'plugins/e.cjs': commonJs('e', `require('../lib/required').name`),
    'plugins/f.js': `import { Plug, PlugDisplayName } from 'plugwell'; import { Base } from '../lib/base.js'; ${noted('f')}
      export default PlugDisplayName('f')(Plug([], { id: 'f' })(class extends Base {}));`,
    'plugins/z.js': tool('z'),
  });
  await app.start();
  app.write(shared('fresh'));
  const next = `return container.plugs((await load('plugwell')).contract('c', { members: ['fresh'] })).map((each) => each.id)`;
  expect(await app.start({}, { next })).toMatchObject({
    names: ['fresh', 'fresh', 'fresh', 'fresh', 'fresh', 'f', 'z'],
    result: ['f'],
    described: ['a', 'b', 'c', 'd', 'e', 'f'],
    ran: [],
  });
});

test.each([{}, { reloadable: true }])('follows an import by a computed name, with %j', async (options) => {
  const shared = (name) => ({
    'lib/a.js': saying(name),
    'lib/b.json': { name },
  });
  const app = lazyApp({
    ...shared('old'),
    ...packaged('node_modules/dep', 'dep', '1.0.0', saying('old')),
    'plugins/a.js': tool('a', { shown: `(await import(['..', 'lib', 'a.js'].join('/'))).default` }),
    'plugins/b.cts': commonJs('b', `require('../lib/' + 'b.json').name`),
    'plugins/c.js': tool('c', { shown: `(await import('DEP'.toLowerCase())).default` }),
  });
  await app.start(options);
  app.write({ 'lib/b.json': { name: 'new' } });
  expect(await app.start(options)).toMatchObject({ names: ['old', 'new', 'old'] });
  app.write(packaged('node_modules/dep', 'dep', '2.0.0', saying('new')));
  expect(await app.start(options)).toMatchObject({ names: ['old', 'new', 'new'] });
  app.write(shared('new'));
  expect(await app.start(options)).toMatchObject({ names: ['new', 'new', 'new'] });
});

test('notices a changed tsconfig, one that it extends, and a new file that an import now leads to', async () => {
  const aliasing = (target) => ({ compilerOptions: { paths: { '@name': [target] } } });
  const app = lazyApp({
    'tsconfig.json': { extends: './base.json' },
    'base.json': aliasing('./one'),
    'one.ts': saying('one'),
    'two/index.ts': saying('two'),
    'plugins/a.ts': naming('a', '@name'),
    'plugins/b.js': tool('b'),
  });
  await app.start();
  app.write({ 'base.json': aliasing('./two') });
  expect(await app.start()).toMatchObject({ names: ['two', 'b'], described: ['a'] });
  app.write({ 'two.ts': saying('nearer') });
  expect(await app.start()).toMatchObject({ names: ['nearer', 'b'], described: ['a'] });
  app.write({ 'plugins/tsconfig.json': aliasing('../one') });
  expect(await app.start()).toMatchObject({ names: ['one', 'b'], described: ['a'] });
});

test('notices an upgraded package, an upgrade of what it depends on, and a nearer copy', async () => {
  const dep = (version, source) =>
    packaged('node_modules/dep', 'dep', version, source, { dependencies: { inner: '*' } });
  const inner = (version) => packaged('node_modules/inner', 'inner', version, saying(`inner ${version}`));
  const app = lazyApp({
    ...dep('1.0.0', saying('1')),
    ...inner('1.0.0'),
    'plugins/a.js': naming('a', 'dep'),
    'plugins/b.js': tool('b'),
  });
  await app.start();
  app.write(dep('2.0.0', `export { default } from 'inner';`));
  expect(await app.start()).toMatchObject({ names: ['inner 1.0.0', 'b'], described: ['a'] });
  app.write(inner('2.0.0'));
  expect(await app.start()).toMatchObject({ names: ['inner 2.0.0', 'b'], described: ['a'] });
  app.write(packaged('plugins/node_modules/dep', 'dep', '3.0.0', saying('nearer')));
  expect(await app.start()).toMatchObject({ names: ['nearer', 'b'], described: ['a'] });
});

test("notices a link turned to another version in pnpm's store, and an edit in a linked workspace", async () => {
  const store = (version) => `node_modules/.pnpm/dep@${version}/node_modules/dep`;
  const app = lazyApp({
    ...packaged(store(1), 'dep', '1.0.0', saying('1')),
    ...packaged(store(2), 'dep', '2.0.0', saying('2')),
    ...packaged('workspace', 'dep', '3.0.0', `export { default } from './name.js';`),
    'workspace/name.js': saying('3'),
    'plugins/a.js': naming('a', 'dep'),
    'plugins/b.js': tool('b'),
  });
  app.link('node_modules/dep', app.at(store(1)));
  await app.start();
  app.relink('node_modules/dep', store(2));
  expect(await app.start()).toMatchObject({ names: ['2', 'b'], described: ['a'] });
  app.relink('node_modules/dep', 'workspace');
  await app.start();
  app.write({ 'workspace/name.js': saying('edited') });
  expect(await app.start()).toMatchObject({ names: ['edited', 'b'], described: ['a'] });
});

test('keeps a cache for each set of options and conditions', async () => {
  const app = lazyApp({
    ...packaged('node_modules/dep', 'dep', '1.0.0', saying('plain'), {
      exports: { dev: './dev.js', default: './index.js' },
    }),
    'node_modules/dep/dev.js': saying('dev'),
    'plugins/a.js': naming('a', 'dep'),
    'plugins/b.js': tool('b'),
  });
  await app.start();
  expect(await app.start({ ignore: ['plugins/b.js'] })).toMatchObject({ names: ['plain'] });
  expect(await app.start({}, { flags: ['-C', 'dev'] })).toMatchObject({ names: ['dev', 'b'] });
  expect(await app.start({ disabled: ['a'] })).toMatchObject({ names: ['b'], described: [] });
});

test('describes everything anew for a new plugwell', async () => {
  const app = lazyApp({ 'plugins/a.js': tool('a') }, { packages: ['reflect-metadata', 'es-module-lexer'] });
  const manifest = JSON.parse(readFileSync(path.join(checkout, 'package.json'), 'utf8'));
  rmSync(app.at('node_modules/plugwell'));
  cpSync(path.join(checkout, 'dist'), app.at('node_modules/plugwell/dist'), { recursive: true });
  app.write({ 'node_modules/plugwell/package.json': manifest });
  await app.start();
  expect(await app.start()).toMatchObject({ described: [] });
  app.write({ 'node_modules/plugwell/package.json': { ...manifest, version: '99.0.0' } });
  expect(await app.start()).toMatchObject({ names: ['a'], described: ['a'] });
});

test("wires by a package's class when the two sides were described at different starts", async () => {
  const app = lazyApp({
    ...packaged('node_modules/dep', 'dep', '1.0.0', 'export class Clock {}'),
    'tokens.js': `export { Clock } from 'dep';`,
    'plugins/clock.js': `import { Service } from 'plugwell'; import { Clock } from '../tokens.js';
      export default Service(Clock)(class extends Clock {});`,
  });
  await app.start();
  app.write({
    'plugins/a.js': tool('a', { head: `import { Clock } from 'dep';`, options: 'inject: [Clock]' }),
  });
  const next = `await container.resolveAsync('tool')`;
  expect(await app.start({}, { next })).toMatchObject({ names: ['a'], faults: [] });
});

test('lists a plug once, whichever files export it', async () => {
  const barrel = `export { default } from '../lib/a.js';`;
  const app = lazyApp({ 'lib/a.js': tool('a'), 'plugins/m.js': barrel });
  const files = async (options) => (await app.start({}, options)).plugs.map((each) => each.file);
  expect(await files()).toEqual(['plugins/m.js']);
  app.write({ 'plugins/b.js': barrel });
  expect(await files()).toEqual(['plugins/b.js']);
  app.link('plugins/own.js', app.at('lib/a.js'));
  expect(await files()).toEqual(['plugins/own.js']);
  app.remove('plugins/own.js');
  app.remove('plugins/b.js');
  expect(await files()).toEqual(['plugins/m.js']);
});

test('remembers the plugs that a host adds after its start', async () => {
  const app = lazyApp({ 'plugins/a.js': tool('a'), 'more/b.js': tool('b') });
  const next = `await container.add({ paths: ['more'] })`;
  await app.start({}, { next });
  expect(await app.start()).toMatchObject({ names: ['a'], described: [] });
  expect(await app.start({}, { next })).toMatchObject({ names: ['a', 'b'], described: [] });
});
