import { Plug } from 'plugwell';
import { expect, test } from 'vitest';
import { faultsOf, idsOf, start } from '../support/plugs.js';
import { project } from '../support/project.js';
import { ask, cjs, decorated, esm } from './fixtures.js';

test('gives a re-exported plug the file that declares it', async () => {
  const app = project({
    'plugins/index.js': `export * from './m.js'; export { M as default } from './m.js';`,
    'plugins/all.ts': `export * from './m.js'; export { Z as Renamed } from './z.js';\n/** Every class Z needs. */`,
    'plugins/m.js': esm('M'),
    'plugins/z.ts': decorated('Z', '', 'export const one = 1, two = 2, three = 3;'),
  });
  expect(await ask(app, 'look()')).toEqual({
    ids: ['plugins/m#M', 'plugins/z#Z'],
    files: ['plugins/m.js', 'plugins/z.ts'],
    faults: [],
  });
});

test('finds a CommonJS plug once, in every shape of export', async () => {
  const app = project({
    'plugins/package.json': {},
    'plugins/a.js': cjs('A', 'module.exports = A;'),
    'plugins/b.js': cjs('B', 'exports.default = B;'),
    'plugins/c.cjs': cjs('C', 'exports.C = C;'),
    'plugins/d.js': cjs('D', 'exports.__esModule = true; exports.default = exports.D = D;'),
    'plugins/e.js': cjs('E', 'Object.assign(exports, { E });'),
    'plugins/f.js': cjs('F', 'module.exports = F; module.exports.default = F;'),
    'plugins/g.js': 'module.exports = null;',
  });
  const ids = ['a', 'b', 'c#C', 'd', 'e#E', 'f'].map((each) => `plugins/${each}`);
  expect(await ask(app, 'look()')).toMatchObject({ ids, faults: [] });
});

test('loads ES and CommonJS plugs that share ES modules side by side', async () => {
  const app = project({ 'lib/0.js': '' });
  for (let n = 1; n <= 20; n++) {
    app.write({
      [`lib/${n}.js`]: `import './${n - 1}.js';`,
      [`plugins/${n}a.js`]: esm('A', `import '../lib/${n}.js';`),
      [`plugins/${n}b.cjs`]: cjs('B', `require('../lib/${n}.js'); module.exports = B;`),
      [`lib/${n}.cjs`]: `require('./${n}.js');`,
      [`plugins/${n}d.js`]: esm('D', `import '../lib/${n}.cjs';`),
      [`plugins/${n}c.cts`]: decorated('C', '', `import '../lib/${n}.js';`),
    });
  }
  const { ids, faults } = await ask(app, 'look()');
  expect([ids.length, faults]).toEqual([80, []]);
});

test('takes several plugs from a file and ignores its other exports', async () => {
  const more = `export const B = Plug()(class {}); export class Sub extends A {} export class Plain {}
    export function make() { throw new Error('called'); } export const n = 1, nothing = null, arrow = () => {};`;
  const app = project({ 'plugins/a.js': esm('A', more), 'plugins/empty.js': '' });
  expect(await ask(app, 'look()')).toMatchObject({ ids: ['plugins/a#A', 'plugins/a#B'], faults: [] });
});

test('takes classes, modules and import functions as "modules"', async () => {
  const [A, B] = [Plug()(class A {}), Plug()(class B {})];
  expect(idsOf((await start({ modules: [A, { B, A }] })).plugs())).toEqual(['modules/0', 'modules/1#B']);
  const container = await start({
    modules: {
      './plugins/a.ts': async () => ({ default: A }),
      './plugins/b.ts': { B },
      './plugins/c.ts': () => Promise.reject(new Error('offline')),
    },
  });
  expect(idsOf(container.plugs())).toEqual(['plugins/a', 'plugins/b#B']);
  expect(faultsOf(container)).toEqual(['IMPORT_FAILED plugins/c.ts']);
});

test('imports each file through "importer"', async () => {
  const app = project({ 'plugins/a b.js': esm('A') });
  const [urls, { ids }] = await ask(
    app,
    `(async (urls) => [urls, await look({ importer: (url) => (urls.push(url), import(url)) })])([])`,
  );
  expect([urls, ids]).toEqual([[expect.stringMatching(/^file:.*\/plugins\/a%20b\.js$/)], ['plugins/a b#A']]);
});
