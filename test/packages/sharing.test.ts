import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { library, under } from './fixtures.js';

const api = under('node_modules/api', {
  'package.json': { name: 'api', type: 'module', exports: { '.': './index.js', './base': './index.js' } },
  'index.js': 'export class Base {}',
});
const esm = `import { Plug, PlugError } from 'plugwell'; import { Base } from 'api/base';
  export default Plug('any')(class extends Base { error = PlugError; });`;
const cjs = `const { Plug, PlugError } = require('plugwell'); const { Base } = require('api');
  module.exports = Plug('any')(class extends Base { error = PlugError; });`;
const ts = `import { Plug, PlugError } from 'plugwell'; import { Base } from 'api';
  @Plug('any') export default class extends Base { error: unknown = PlugError; }`;
const packaged = (name, files, manifest) =>
  under(name, { 'package.json': { name, main: Object.keys(files)[0], ...manifest }, ...files });

/** For each plug, whether it got the host's api and plugwell, or its `value`; then the diagnostics. */
const look = (app, options) =>
  app.host(`import { discover, PlugError } from 'plugwell'; import { Base } from 'api';
    const container = await discover({ paths: ['../outside'], onDiagnostic() {}, ...${JSON.stringify(options)} });
    const plugs = await container.resolveAllAsync('any');
    const results = plugs.map((each) => each.value ?? (each instanceof Base && each.error === PlugError));
    console.log(JSON.stringify([...results, ...container.diagnostics.map((each) => each.message)]));`);

const modes = [{}, { reloadable: true }, { lazy: true }];

test.each(modes)(
  "plugs outside the host's tree get its plugwell and shared packages, with %o",
  async (mode) => {
    const app = project({
      ...api,
      ...under('../outside', {
        'a.mjs': esm,
        'b.cjs': cjs,
        'c.ts': ts,
        ...packaged('esm', { 'index.js': esm }, { type: 'module' }),
        ...packaged('cjs', { 'index.js': cjs }),
        ...packaged('ts', { 'index.ts': ts }),
        ...packaged('with-own-copy', { 'index.mjs': esm, ...api }),
      }),
    });
    expect(await look(app, { shared: ['api'], ...mode })).toEqual(Array(7).fill(true));
  },
);

test.each(modes)("a plug's libraries get the shared packages too, with %o", async (mode) => {
  const through = (name) => `import { Plug, PlugError } from 'plugwell'; import { Base } from '${name}';
    export default Plug('any')(class extends Base { error = PlugError; });`;
  const libraries = under('node_modules', {
    ...packaged('outer', { 'index.mjs': "export * from 'esm-kit';" }, { dependencies: { 'esm-kit': '*' } }),
    ...packaged(
      'esm-kit',
      { 'index.mjs': "export { Base } from 'api';" },
      { peerDependencies: { api: '*' } },
    ),
    ...packaged(
      'cjs-kit',
      { 'index.js': "exports.Base = require('api').Base;" },
      { dependencies: { api: '*' } },
    ),
  });
  const app = project({
    ...api,
    ...under('../outside', {
      ...packaged('a', { 'index.mjs': through('esm-kit'), ...libraries }),
      ...packaged('b', { 'index.mjs': through('cjs-kit'), ...libraries }),
      ...packaged(
        'c',
        { 'index.mjs': through('outer'), ...libraries, ...api },
        { dependencies: { outer: '*' } },
      ),
      ...packaged(
        'd',
        { 'index.mjs': through('cjs-kit'), ...libraries, ...api },
        { dependencies: { 'cjs-kit': '*' } },
      ),
    }),
  });
  expect(await look(app, { shared: ['api'], ...mode })).toEqual([true, true, true, true]);
});

test("a package in the host's tree keeps its own copy of a package unless that is shared", async () => {
  const app = project({ ...api, ...under('node_modules', packaged('p', { 'index.mjs': esm, ...api })) });
  expect(await look(app, { paths: [], packages: ['p'] })).toEqual([false]);
  expect(await look(app, { paths: [], packages: ['p'], shared: ['api'] })).toEqual([true]);
});

test("a folder in the host's tree with a copy of its own gets the shared one", async () => {
  const app = project({
    ...api,
    ...under('plugins', { 'package.json': { name: 'plugins', main: 'index.js' }, 'a.mjs': esm, ...api }),
  });
  expect(await look(app, { paths: ['plugins'], shared: ['api'] })).toEqual([true]);
});

test('a host that imports a package of plugs itself has the classes that are found', async () => {
  const app = project({ ...api, ...under('node_modules', packaged('p', { 'index.mjs': esm })) });
  const isSame = await app.host(`import { discover } from 'plugwell'; import P from 'p';
    const container = await discover({ packages: ['p'], shared: ['api'] });
    console.log(container.resolve('any') instanceof P);`);
  expect(isSame).toBe(true);
});

test('a plug outside finds plugwell with no option, also in a later import()', async () => {
  const app = project({
    ...api,
    '../outside/a.mjs': `import { Plug } from 'plugwell';
      export default Plug('any')(class { async onStart() { this.value = typeof (await import('plugwell/decorators')).Plug; } });`,
  });
  expect(await look(app, {})).toEqual(['function']);
});

test.each(modes)("searchPaths are tried in order, after the plug's own libraries, with %o", async (mode) => {
  const app = project({
    ...api,
    ...under('../outside/node_modules/own', library('own', 'plug')),
    ...under('first/own', library('own', 'first')),
    ...under('first/@acme/both', library('@acme/both', 'first', { exports: './index.js' })),
    ...under('second/node_modules/@acme/both', library('@acme/both', 'second')),
    ...under('second/node_modules/last', library('last', 'second')),
    'first/package.json': {},
    '../outside/a.mjs': `import { Plug } from 'plugwell'; import own from 'own'; import both from '@acme/both'; import last from 'last';
      export default Plug('any')(class { value = [own, both, last]; });`,
    '../outside/b.cjs': `module.exports = require('plugwell').Plug('any')(class { value = require('last'); });`,
  });
  expect(await look(app, { searchPaths: ['first', 'second'], ...mode })).toEqual([
    ['plug', 'first', 'second'],
    'second',
  ]);
});

test('a failed import lists the places tried', async () => {
  const app = project({ ...api, '../outside/a.mjs': esm, '../outside/b.cjs': "require('absent');" });
  const [unshared, absent] = await look(app, { searchPaths: ['vendor'], shared: ['absent'] });
  expect(unshared).toMatch(/^\.\.\/outside\/a\.mjs:1.*Cannot find "api\/base".*name it in "shared"/s);
  for (const place of ['../outside/node_modules', '../node_modules', 'vendor', 'vendor/node_modules'])
    expect(unshared).toContain(app.at(place));
  expect(absent).toContain(
    `Install it in the host, which shares it. Places tried: ${app.at('node_modules')}, `,
  );
});
