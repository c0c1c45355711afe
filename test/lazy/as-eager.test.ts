import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { plugwell } from '../cli/command.js';
import { lazyApp, naming, noted, packaged, saying, tool } from './lazy-app.js';

const useAll = `return (await container.resolveAllAsync('tool')).length`;

/** Expects a lazy host, with and without a cache, to list and build what an eager one does. Returns the plugs. */
async function expectAsEager(app, options) {
  const { plugs, faults, result } = await app.start({ ...options, lazy: false }, { next: useAll });
  expect(faults).toEqual([]);
  expect(await app.start(options)).toMatchObject({ plugs, faults, ran: [] });
  expect(await app.start(options, { next: useAll })).toMatchObject({ plugs, faults, result, described: [] });
  return plugs;
}

async function build(app, config) {
  app.write({ 'plugwell.config.json': config });
  const { code, stderr } = await plugwell(app, 'build', '--out', 'catalog.json');
  expect(code, stderr).toBe(0);
  const { files } = JSON.parse(readFileSync(app.at('catalog.json'), 'utf8'));
  return { stderr, names: files.flatMap(({ plugs }) => plugs.map(({ entry }) => entry.displayName)) };
}

test("describes a plug outside the host's tree", async () => {
  const app = lazyApp({ '../outside/a.mjs': tool('a') });
  expect(await expectAsEager(app, { paths: ['../outside'] })).toMatchObject([{ id: 'a' }]);
  expect(await build(app, { paths: ['../outside'] })).toMatchObject({ names: ['a'] });
});

test.each([{}, { reloadable: true }])(
  "gives a plug the host's copy of a shared package, with %j",
  async (more) => {
    const api = (version) => packaged('node_modules/api', 'api', version, saying(`host ${version}`));
    const app = lazyApp({
      ...api('1.0.0'),
      ...packaged('../outside/node_modules/api', 'api', '0.1.0', saying('own')),
      '../outside/a.mjs': naming('a', 'api'),
      '../outside/b.mjs': tool('b'),
    });
    const options = { paths: ['../outside'], shared: ['api'], ...more };
    expect(await expectAsEager(app, options)).toMatchObject([{ displayName: 'host 1.0.0' }, {}]);
    app.write(api('2.0.0'));
    expect(await app.start(options)).toMatchObject({ names: ['host 2.0.0', 'b'], described: ['a'] });
    expect(await build(app, options)).toEqual({
      names: ['host 2.0.0', 'b'],
      stderr: expect.stringMatching(/^warning.*a\.mjs: .*"api" to node_modules\/api\/index\.js/),
    });
  },
);

test('finds packages in searchPaths, and notices when they change or are hidden', async () => {
  const app = lazyApp({
    ...packaged('second/dep', 'dep', '1.0.0', saying('second')),
    'plugins/a.js': naming('a', 'dep'),
  });
  const options = { paths: ['plugins'], searchPaths: ['first', 'second'] };
  expect(await expectAsEager(app, options)).toMatchObject([{ displayName: 'second' }]);
  expect(await build(app, options)).toEqual({ names: ['second'], stderr: expect.stringContaining('"dep"') });
  app.write(packaged('first/node_modules/dep', 'dep', '1.0.0', saying('installed')));
  expect(await app.start(options)).toMatchObject({ names: ['installed'] });
  app.write({ 'first/dep.js': saying('loose') });
  expect(await app.start(options)).toMatchObject({ names: ['loose'] });
});

test('follows a module given as text that a file imports', async () => {
  const app = lazyApp({ 'plugins/a.js': naming('a', '../name.js') });
  for (const name of ['one', 'two'])
    expect(await app.start({ sources: { 'name.js': saying(name) } })).toMatchObject({
      names: [name],
      faults: [],
    });
  expect(await app.start()).toMatchObject({ faults: ['IMPORT_FAILED plugins/a.js'] });
});

const unnamed = (name) => `import { Plug } from 'plugwell'; ${noted(name)}
  export const ${name} = Plug('tool')(class ${name} {});`;
const acme = (version) => ({
  'node_modules/acme-a/package.json': { name: 'acme-a', version, main: 'dist/index.js' },
  'node_modules/acme-a/dist/package.json': { type: 'module' },
  'node_modules/acme-a/dist/index.js': unnamed('A'),
});

test("takes ids and versions from a package's package.json", async () => {
  const app = lazyApp(acme('1.0.0'));
  const options = { paths: [], packages: ['acme-*'] };
  expect(await expectAsEager(app, options)).toMatchObject([{ id: 'acme-a#A', version: '1.0.0' }]);
  app.write(acme('1.1.0'));
  expect(await app.start(options)).toMatchObject({ plugs: [{ id: 'acme-a#A', version: '1.1.0' }] });
});

test('a built catalog holds the plugs of packages, with or without catalogs of their own', async () => {
  const folder = 'node_modules/.pnpm/acme-b@2.0.0/node_modules/acme-b';
  const app = lazyApp({
    ...acme('1.0.0'),
    ...packaged(folder, 'acme-b', '2.0.0', '', { plugwell: { catalog: 'catalog.json' } }),
    [`${folder}/tools/b.js`]: unnamed('B'),
    'plugwell.config.json': { packages: ['acme-*'] },
  });
  app.link('node_modules/acme-b', app.at(folder));
  await app.node([app.at('node_modules/plugwell/dist/cli.js'), 'build', 'tools', '--out', 'catalog.json'], {
    cwd: app.at(folder),
  });
  const { plugs } = await app.start({ paths: [], packages: ['acme-*'], lazy: false });
  expect(plugs.map(({ id, version }) => `${id} ${version}`)).toEqual([
    'acme-a#A 1.0.0',
    'acme-b/tools/b#B 2.0.0',
  ]);

  expect(await plugwell(app, 'build')).toMatchObject({ code: 0, stderr: '' });
  expect(readFileSync(app.at('plugwell.catalog.mjs'), 'utf8')).not.toContain('.pnpm');
  const built = await app.host(`import { discover } from 'plugwell';
    import catalog from './plugwell.catalog.mjs';
    const container = await discover({ catalog, lazy: true });
    await container.resolveAllAsync('tool');
    console.log(JSON.stringify([container.plugs(), container.diagnostics]));`);
  expect(built).toMatchObject([plugs, []]);
});

test('a reloadable host describes and imports an edited plug anew', async () => {
  const app = lazyApp({
    'plugins/a.js': naming('a', './name.js'),
    'plugins/name.js': saying('old'),
    'plugins/b.js': tool('b'),
  });
  await expectAsEager(app, { reloadable: true });
  const next = `const before = await container.resolveAsync('tool', { id: 'a' });
    (await load('node:fs')).writeFileSync('plugins/name.js', "export default 'new';");
    await container.reload('a');
    return before !== await container.resolveAsync('tool', { id: 'a' });`;
  expect(await app.start({ reloadable: true }, { next })).toMatchObject({
    names: ['new', 'b'],
    result: true,
    faults: [],
    ran: ['a', 'a'],
  });
  expect(await app.start({ reloadable: true })).toMatchObject({ names: ['new', 'b'], described: [] });
});

test('a build refuses a package whose catalog has conventions of its own, until it is ignored', async () => {
  const app = lazyApp({
    ...packaged('node_modules/acme-c', 'acme-c', '1.0.0', 'export class C {}', {
      plugwell: { catalog: 'catalog.json' },
    }),
    'node_modules/acme-c/plugwell.config.js': `export default { paths: ['index.js'], conventions: [{ contract: 'tool', match: () => true }] };`,
    'plugins/a.js': tool('a'),
  });
  const cli = app.at('node_modules/plugwell/dist/cli.js');
  await app.node([cli, 'build', '--out', 'catalog.json'], { cwd: app.at('node_modules/acme-c') });
  const config = { paths: ['plugins'], packages: ['acme-*'] };
  await expect(build(app, config)).rejects.toThrow(/acme-c takes classes by conventions.*\n.*"ignore"/);
  expect(await build(app, { ...config, ignore: ['node_modules/acme-c'] })).toMatchObject({ names: ['a'] });
});
