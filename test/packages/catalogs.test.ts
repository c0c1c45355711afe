import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { under } from './fixtures.js';

const ran = (name) =>
  `import { Plug, Service, PlugDisplayName } from 'plugwell'; console.error('ran ${name}');`;
const api = under('node_modules/api', {
  'package.json': { name: 'api', type: 'module', main: 'index.js' },
  'index.js': 'export class Base {} export class Log { level = 3; }',
});

/** Builds a package's catalog as its author would, and moves the package to `place`. */
async function published(catalog, place, files = {}, manifest = {}, source = 'lib') {
  const app = project({
    ...api,
    ...under('author', {
      'package.json': {
        name: '@acme/csv',
        version: '1.2.0',
        type: 'module',
        plugwell: { entry: './lib/index.js', catalog },
        ...manifest,
      },
      'lib/index.js': `${ran('index')} import { Quoter } from './quoter.js';
        export const Csv = PlugDisplayName('CSV')(Plug('any', { inject: [Quoter] })(class Csv { constructor(quoter) { this.label = quoter.mark; } }));`,
      'lib/quoter.js': `${ran('quoter')} export const Quoter = Service()(class Quoter { mark = 'quoted'; });`,
      'lib/more.js': `${ran('more')} export default Plug('other')(class {});`,
      ...files,
    }),
  });
  const built = await app.node(
    [app.at('node_modules/plugwell/dist/cli.js'), 'build', source, '--out', catalog],
    { cwd: app.at('author') },
  );
  expect(built).toMatchObject({ code: 0 });
  app.write({ [`${place}/../.keep`]: '' });
  renameSync(app.at('author'), app.at(place));
  return app;
}

/** What a host lists, then what it resolves, between the files that it runs. */
async function story(app, options, token = "'any'") {
  app.write({
    'host.js': `import { discover, value } from 'plugwell'; import { Base, Log } from 'api';
      const container = await discover({ ...${JSON.stringify(options)}, provide: [value(Log, new Log())], onDiagnostic: (each) => console.error(each.message) });
      console.error('listed', container.plugs().map(({ id, version }) => id + ' ' + version).join(', '));
      console.error('got', (await container.resolveAllAsync(${token})).map((each) => each.label).join());`,
  });
  return (await app.node(['host.js'])).stderr.trim().split('\n');
}

const listed = 'listed @acme/csv#Csv 1.2.0, @acme/csv/lib/more 1.2.0';

test.each([
  ['plugwell.catalog.json', 'node_modules/@acme/csv', { packages: ['@acme/*'] }],
  ['dist/catalog.json', '../outside/csv', { paths: ['../outside'], shared: ['api'] }],
  ['plugwell.catalog.mjs', 'plugins/csv', { paths: ['plugins'], reloadable: true }],
])('a lazy host lists a package from its %s without running its plugs', async (catalog, place, options) => {
  const app = await published(catalog, place);
  expect(await story(app, { ...options, lazy: true })).toEqual([
    listed,
    'ran quoter',
    'ran index',
    'got quoted',
  ]);
  expect((await story(app, options)).filter((line) => !line.startsWith('ran'))).toEqual([
    listed,
    'got quoted',
  ]);
});

test("only a file that extends or needs another package's classes is imported at start-up", async () => {
  const app = await published('catalog.json', '../outside/csv', {
    'lib/more.js': `${ran('more')} import { Base, Log } from 'api';
      export default Plug([], { inject: [Log] })(class extends Base { constructor(log) { super(); this.label = log.level; } });`,
  });
  const lines = await story(app, { paths: ['../outside'], shared: ['api'], lazy: true }, 'Base');
  expect(lines).toEqual(['ran more', listed, 'got 3']);
});

test("two packages' catalogs do not mix up namesakes from their libraries", async () => {
  const files = (name) => ({
    'lib/index.js': `import { Plug } from 'plugwell'; import { Base } from '${name}'; export default Plug([])(class extends Base { label = '${name}'; });`,
    ...under('node_modules/own', {
      'package.json': { name: 'own', type: 'module', main: 'index.js' },
      'index.js': 'export class Base {}',
    }),
  });
  const app = await published('catalog.json', 'plugins/b', files('api'));
  const other = await published('catalog.json', 'plugins/a', files('own'), { name: 'a' });
  renameSync(other.at('plugins/a'), app.at('plugins/a'));
  expect((await story(app, { paths: ['plugins'], lazy: true }, 'Base')).at(-1)).toBe('got api');
});

test('a plug has the same id with a catalog of the entry as without a catalog', async () => {
  const app = await published(
    'catalog.json',
    'plugins/csv',
    {
      'lib/index.js': "export { Csv } from './csv.js'; export { default as More } from './more.js';",
      'lib/csv.js': "import { Plug } from 'plugwell'; export const Csv = Plug('any')(class {});",
    },
    {},
    'lib/index.js',
  );
  const list = async () =>
    (await story(app, { paths: ['plugins'], lazy: true })).find((line) => line.startsWith('listed'));
  const withCatalog = await list();
  app.write({
    'plugins/csv/package.json': {
      name: '@acme/csv',
      version: '1.2.0',
      type: 'module',
      plugwell: './lib/index.js',
    },
  });
  expect(await list()).toBe('listed @acme/csv#Csv 1.2.0, @acme/csv#More 1.2.0');
  expect(withCatalog).toBe(await list());
});

test.each([
  [{ format: 99, files: [] }, /format 99.*upgrade plugwell/is],
  ['{ "format": 1, ', /catalog could not be read/],
  [{ format: 1 }, /catalog could not be read: It lists no files/],
])('reports the catalog %j, and goes on', async (catalog, reason) => {
  const app = project({
    ...api,
    'plugins/p/package.json': { name: 'p', plugwell: { catalog: 'c.json' } },
    'plugins/p/c.json': catalog,
  });
  const lines = await story(app, { paths: ['plugins'], lazy: true });
  expect(lines.join('\n')).toMatch(reason);
  expect(lines.at(-1)).toBe('got');
});
