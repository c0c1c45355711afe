import { existsSync, readdirSync, renameSync } from 'node:fs';
import { install } from 'plugwell/install';
import { expect, onTestFinished, test, vi } from 'vitest';
import { library, plugPackage, plugSource, run, serve, tarball, under } from './fixtures.js';
import { failure, installer, labelsOf } from './installer.js';

test('installs the newest version in a range, with its dependencies and without its peers', async () => {
  const { server, add, host } = await installer();
  const needing = (version) =>
    plugPackage(
      'csv',
      version,
      { dependencies: { lib: '^1' } },
      { 'index.js': plugSource('lib', "import lib from 'lib';") },
    );
  await server.publish(library('lib', '1.4.0'), needing('1.0.0'), needing('1.2.0'), needing('2.0.0'));

  expect(await add('csv@^1')).toStrictEqual({ name: 'csv', version: '1.2.0' });
  const container = await host();
  expect(container.plugs()).toMatchObject([{ id: 'csv', version: '1.2.0', file: 'plugins/csv/index.js' }]);
  expect(labelsOf(container)).toEqual(['1.4.0']);
  expect(server.requests.toSorted()).toEqual(['csv', 'csv/-/1.2.0.tgz', 'lib', 'lib/-/1.4.0.tgz']);
});

test('copies tarballs and folders, so that the directory can move and they can go', async () => {
  const { app, add, labels } = await installer(under('vendor/my folder', plugPackage('folder')));
  await add(await tarball(app, plugPackage('@acme/packed')));
  await add('vendor/my folder');

  for (const each of ['vendor', '../packed']) app.remove(each);
  renameSync(app.at('plugins'), app.at('../moved'));
  expect(await labels({ paths: ['../moved'] })).toEqual(['@acme/packed 1.0.0', 'folder 1.0.0']);
});

test("uses the project's scoped registry and token, and keeps no copy of them", async () => {
  const { app, server, add } = await installer({ 'src/main.js': '' });
  const own = await serve(app, 'secret');
  await own.publish(plugPackage('@acme/csv'));
  app.write({ '.npmrc': `@acme:registry=${own.url}\n${own.url.slice(5)}:_authToken=\${ACME_TOKEN}` });

  vi.stubEnv('ACME_TOKEN', 'wrong');
  expect(await failure(add('@acme/csv'))).toMatch(/^INSTALL_FAILED .*E401.*npm login/s);
  vi.stubEnv('ACME_TOKEN', 'secret');
  await add('@acme/csv', { root: app.at('src'), directory: '../plugins' });
  expect(readdirSync(app.at('plugins'), { recursive: true }).join()).not.toContain('.npmrc');
  expect(server.requests).toEqual([]);
});

test("installs as ever under settings that would change npm's layout, and leaves the project alone", async () => {
  const settings =
    'save=false save-dev=true omit=dev dry-run=true package-lock-only=true install-links=false';
  const { app, add, labels } = await installer({
    'package.json': { name: 'app', workspaces: ['plugins/**'] },
    '.npmrc': settings.replaceAll(' ', '\n'),
    ...under('csv', plugPackage('csv')),
  });
  vi.stubEnv('npm_config_global', 'true');
  await add('./csv');
  app.remove('csv');
  expect(await labels()).toEqual(['csv 1.0.0']);
  expect(readdirSync(app.at('node_modules'))).toEqual(['plugwell']);
});

test.each(['tarball', 'folder', 'repository'])('runs the scripts of a %s only when asked', async (kind) => {
  const { app, server, add } = await installer({ 'ran/.keep': '' });
  const marking = (name) => `echo > "${app.at('ran', name)}"`;
  await server.publish(library('lib', '1.0.0', { scripts: { install: marking('dependency') } }));
  const scripts = { postinstall: marking('postinstall'), prepare: marking('prepare') };
  const files = plugPackage('csv', '1.0.0', { scripts, dependencies: { lib: '1' }, peerDependencies: {} });
  app.write(under('csv', { ...files, '.npmrc': 'ignore-scripts=false' }));
  const git = (...args) =>
    run('git', ['-c', 'user.name=t', '-c', 'user.email=t@localhost', ...args], { cwd: app.at('csv') });
  if (kind === 'repository')
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Start']]) await git(...args);
  const spec = {
    tarball: await tarball(app, files),
    folder: './csv',
    repository: `git+file://${app.at('csv')}`,
  }[kind];

  app.write({ '.npmrc': 'ignore-scripts=false' });
  vi.stubEnv('npm_lifecycle_script', 'node host.js');
  await add(spec);
  expect(readdirSync(app.at('ran'))).toEqual(['.keep']);

  app.write({ '.npmrc': 'ignore-scripts=true' });
  await add(spec, { scripts: true });
  const prepared = kind === 'tarball' ? [] : ['prepare'];
  expect(readdirSync(app.at('ran'))).toEqual(['.keep', 'dependency', 'postinstall', ...prepared]);
});

const npmHasPolicy = (await run('npm', ['config', 'get', 'allow-scripts'])).stdout.trim() !== 'undefined';

test.skipIf(!npmHasPolicy)("follows the project's allowScripts, also under npm start", async () => {
  const allowScripts = { trusted: true, denied: false };
  const { app, server, add } = await installer({
    'ran/.keep': '',
    'package.json': { name: 'app', allowScripts },
  });
  const marking = (name) =>
    library(name, '1.0.0', { scripts: { install: `echo > "${app.at('ran', name)}"` } });
  await server.publish(marking('trusted'), marking('denied'));
  await server.publish(plugPackage('csv', '1.0.0', { dependencies: { trusted: '1', denied: '1' } }));

  vi.stubEnv('npm_config_allow_scripts', 'other');
  onTestFinished(() => vi.unstubAllEnvs());
  await add('csv', { scripts: true });
  expect(readdirSync(app.at('ran'))).toEqual(['.keep', 'trusted']);
});

test.each([{}, { reloadable: true }])(
  'a running host with %o follows an upgrade and an uninstall',
  async (options) => {
    const { server, add, drop, host } = await installer();
    await server.publish(plugPackage('csv', '1.0.0'), plugPackage('csv', '2.0.0'));
    await add('csv@1');
    const container = await host(options);
    const old = container.resolve('any');

    expect(await add('csv')).toEqual({ name: 'csv', version: '2.0.0', replaced: '1.0.0' });
    expect((await old.extra()).default).toBe('extra 1.0.0');
    await (options.reloadable ? container.reload() : container.add({ paths: ['plugins'] }));
    expect(labelsOf(container)).toEqual(['csv 2.0.0']);
    expect(container.plugs()).toMatchObject([{ id: 'csv', version: '2.0.0' }]);

    expect(await drop('csv')).toEqual({ name: 'csv', version: '2.0.0' });
    expect((await container.resolve('any').extra()).default).toBe('extra 2.0.0');
    await (options.reloadable ? container.reload() : container.remove('csv'));
    expect(container.plugs()).toEqual([]);
    expect((await host()).diagnostics).toEqual([]);
  },
);

test('a watching host follows installs into a directory that was not there yet', async () => {
  const { server, add, drop, host } = await installer();
  await server.publish(plugPackage('@acme/csv', '1.0.0'), plugPackage('@acme/csv', '2.0.0'));
  const container = await host({ watch: true });
  const seen = () => expect.poll(() => labelsOf(container), { timeout: 20_000 });

  await add('@acme/csv@1');
  await seen().toEqual(['@acme/csv 1.0.0']);
  await add('@acme/csv@2');
  await seen().toEqual(['@acme/csv 2.0.0']);
  await drop('@acme/csv');
  await seen().toEqual([]);
});

test("a plug installed outside the host's tree gets the shared package, though npm brought it another", async () => {
  const { app, server, add } = await installer(under('node_modules/api', library('api', 'of the host')));
  const kit = {
    ...library('kit', '1.0.0', { dependencies: { api: '1' } }),
    'index.js': "module.exports = require('api');",
  };
  const files = { 'index.js': plugSource('kit', "import kit from 'kit';") };
  await server.publish(
    library('api', '1.0.0'),
    kit,
    plugPackage('csv', '1.0.0', { dependencies: { kit: '1' } }, files),
  );
  await add('csv', { directory: '../outside' });
  const label = await app.host(`import { discover } from 'plugwell';
    const container = await discover({ paths: ['../outside'], shared: ['api'] });
    console.log(JSON.stringify(container.resolve('any').label));`);
  expect(label).toBe('of the host');
});

test('refuses a flag for a spec, and a missing or misspelt option, before it writes anything', async () => {
  const { app, add } = await installer();
  expect(await failure(add('--global'))).toMatch(/^INVALID_OPTION install\(\): spec/);
  expect(await failure(add(''))).toMatch(/^INVALID_OPTION install\(\): spec/);
  expect(await failure(add('csv', { script: true }))).toMatch(/^INVALID_OPTION .*Did you mean "scripts"/);
  expect(await failure(install('csv'))).toMatch(/^INVALID_OPTION install\(\)/);
  expect(await failure(install('csv', {}))).toMatch(/^INVALID_OPTION install\(\): directory/);
  expect(existsSync(app.at('plugins'))).toBe(false);
});

test("a lazy host's cache does not outlast an install, even of the same version", async () => {
  const { app, add, host } = await installer();
  for (const name of ['Old', 'New']) {
    const source = `import { Plug } from 'plugwell'; export const ${name} = Plug('any')(class {});`;
    app.write(under('csv', plugPackage('csv', '1.0.0', {}, { 'index.js': source })));
    await add('./csv');
    expect((await host({ lazy: true })).plugs()).toMatchObject([{ id: `csv#${name}` }]);
  }
});
