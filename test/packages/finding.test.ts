import path from 'node:path';
import { expect, test } from 'vitest';
import { faultsOf, idsOf, start } from '../support/plugs.js';
import { checkout, project } from '../support/project.js';
import { library, plugPackage, plugSource, registry, run, tarball, under } from './fixtures.js';
import { labelsOf } from './installer.js';

const using = (name, version) =>
  plugPackage(
    name,
    '1.0.0',
    { dependencies: { lib: version }, peerDependencies: {} },
    {
      'index.js': plugSource(`'${name} with ' + lib`, "import lib from 'lib';"),
    },
  );
const installed = (name, ...rest) => under(`node_modules/${name}`, plugPackage(name, ...rest));

const pnpm = (app) =>
  run(process.execPath, [path.join(checkout, 'node_modules/pnpm/bin/pnpm.cjs'), 'install', '--offline'], {
    cwd: app.root,
  });
const npm = (app) => run('npm', ['install', '--offline'], { cwd: app.root });

test.each([
  ['npm', npm, false],
  ['pnpm', pnpm, false],
  ['an npm workspace', npm, true],
  ['a pnpm workspace', pnpm, true],
])(
  'finds packages by name and pattern under %s, each with its own library',
  async (name, setUp, isWorkspace) => {
    const app = project();
    await registry(app);
    app.remove('node_modules');
    const file = async (files) => `file:${await tarball(app, files)}`;
    const [one, two] = [await file(library('lib', '1.0.0')), await file(library('lib', '2.0.0'))];
    const dependencies = {};
    for (const files of [
      using('acme-a', one),
      using('@acme/b', two),
      using('other', one),
      using('named', one),
    ]) {
      const { name: each } = files['package.json'];
      if (isWorkspace) app.write(under(`packages/${path.basename(each)}`, files));
      dependencies[each] = isWorkspace ? (setUp === pnpm ? 'workspace:*' : '*') : await file(files);
    }
    const folder = isWorkspace ? 'packages/host' : '.';
    if (isWorkspace)
      app.write({
        'package.json': { workspaces: ['packages/*'] },
        'pnpm-workspace.yaml': 'packages: [packages/*]',
      });
    app.write({ [`${folder}/package.json`]: { name: 'host', dependencies } });
    await setUp(app);
    app.link('node_modules/plugwell', checkout);

    const found = await app.host(`import { discover } from 'plugwell';
    const container = await discover({ root: '${folder}', packages: ['acme-*', '@acme/*', 'named', 'acme-a'], strict: true });
    console.log(JSON.stringify([container.plugs().map((each) => each.id), container.resolveAll('any').map((each) => each.label)]));`);
    expect(found).toEqual([
      ['@acme/b', 'acme-a', 'named'],
      ['@acme/b with 2.0.0', 'acme-a with 1.0.0', 'named with 1.0.0'],
    ]);
  },
);

test.each([
  ['a "main" without an extension', { main: 'lib/main' }, ['p'], ['main']],
  ['an exports map that hides package.json', { exports: { '.': './lib/main.js' } }, ['p'], ['main']],
  ['a "." for import only', { exports: { import: './lib/main.js' } }, ['p'], ['main']],
  ['a "." for require only', { exports: { require: './lib/main.js' } }, ['p'], ['main']],
  [
    'no "."',
    {
      exports: {
        './a': './lib/main.js',
        './b': './lib/typed.ts',
        './*': './*',
        './package.json': './package.json',
      },
    },
    ['p/a', 'p/b'],
    ['main', 'typed'],
  ],
  ['a "." that is null', { exports: { '.': null, './a': './lib/main.js' } }, ['p/a'], ['main']],
  ['a string under "plugwell"', { plugwell: './lib/main.js', exports: './index.js' }, ['p'], ['main']],
  ['an entry in TypeScript', { plugwell: { entry: 'lib/typed.ts' } }, ['p'], ['typed']],
  [
    'an entry, and a "main" that was never built',
    { plugwell: 'lib/main.js', exports: './dist/index.js' },
    ['p'],
    ['main'],
  ],
])('imports the right file of a package with %s', async (_, manifest, ids, labels) => {
  const app = project(
    installed('p', '1.0.0', manifest, {
      'lib/main.js': plugSource("'main'"),
      'lib/typed.ts': plugSource("'typed' as string"),
      'lib/extra.js': '',
    }),
  );
  const found = await app.host(`import { discover } from 'plugwell';
    const container = await discover({ packages: ['p'], strict: true });
    console.log(JSON.stringify([container.plugs().map((each) => each.id), container.resolveAll('any').map((each) => each.label)]));`);
  expect(found).toEqual([ids, labels]);
});

test('takes a folder with a package.json as one package, with its own libraries', async () => {
  const app = project({
    ...under('plugins/first', using('a', '1')),
    ...under('plugins/first/node_modules/lib', library('lib', '1.0.0')),
    ...under('plugins/deep/second', using('b', '2')),
    ...under('plugins/deep/second/node_modules/lib', library('lib', '2.0.0')),
    'plugins/first/build.js': 'throw new Error("no entry imports this");',
    'plugins/loose/package.json': { type: 'module' },
    'plugins/loose/c.js': plugSource("'loose'"),
    'plugins/loose/extra.js': '',
  });
  const container = await start({ root: app.root, paths: ['plugins'] });
  expect(faultsOf(container)).toEqual([]);
  expect(idsOf(container.plugs())).toEqual(['a', 'b', 'plugins/loose/c']);
  expect(labelsOf(container)).toEqual(['a with 1.0.0', 'b with 2.0.0', 'loose']);
});

test("ids survive an upgrade that moves the entry, and the version is the package's unless a plug states one", async () => {
  const source = `import { Plug } from 'plugwell';
    export const Csv = Plug('any')(class {});
    export const Own = Plug('any', { id: 'own', version: '9.0.0' })(class {});`;
  for (const [version, main] of [
    ['1.0.0', 'index.js'],
    ['2.0.0', 'dist/main.js'],
  ]) {
    const app = project(installed('@acme/csv', version, { main }, { [main]: source }));
    expect((await start({ root: app.root, packages: ['@acme/*'] })).plugs()).toMatchObject([
      { id: '@acme/csv#Csv', version, file: `node_modules/@acme/csv/${main}` },
      { id: 'own', version: '9.0.0' },
    ]);
  }
});

test('takes the nearest of two copies, and passes over what an installer has set aside', async () => {
  const app = project({
    ...installed('acme-a', '1.0.0'),
    ...installed('acme-b', '1.0.0'),
    ...under('host', installed('acme-a', '2.0.0')),
    ...under('node_modules/.acme-b-X1y2', plugPackage('acme-b', '0.1.0')),
  });
  const container = await start({ root: app.at('host'), packages: ['*acme-*'] });
  expect(labelsOf(container)).toEqual(['acme-a 2.0.0', 'acme-b 1.0.0']);
  expect(faultsOf(container)).toEqual([]);
});

test('reports each package that cannot be used, and loads the rest', async () => {
  const app = project({
    ...installed('p-good'),
    'node_modules/p-broken/package.json': '{ "name": ',
    'node_modules/p-empty/package.json': { name: 'p-empty' },
    ...installed('p-lost', '1.0.0', { plugwell: './lost.js' }),
    ...installed('p-misspelt', '1.0.0', { plugwell: { entyr: './index.js' } }),
    ...installed('p-wrong', '1.0.0', { plugwell: ['./index.js'] }),
    'plugins/unbuilt/package.json': { name: 'unbuilt', main: 'dist/index.js' },
    'plugins/unbuilt/scripts/release.js': 'throw new Error("this must not run");',
  });
  const container = await start({ root: app.root, paths: ['plugins'], packages: ['p-*', 'absent'] });
  expect(idsOf(container.plugs())).toEqual(['p-good']);
  expect(container.diagnostics.map((each) => `${each.code} ${each.message}`).toSorted()).toEqual(
    [
      /^IMPORT_FAILED node_modules\/p-broken: .*JSON/,
      /^IMPORT_FAILED node_modules\/p-lost: .*"\.\/lost\.js", which is no file/,
      /^IMPORT_FAILED node_modules\/p-misspelt: .*"entyr"/,
      /^IMPORT_FAILED node_modules\/p-wrong: .*"plugwell" key/,
      /^IMPORT_FAILED plugins\/unbuilt: .*"dist\/index\.js", which is no file/,
      new RegExp(`^NO_MATCH No installed package matches "absent".*${app.at('node_modules')}`, 's'),
      /^NO_MATCH node_modules\/p-empty: .*names no file to import/,
    ].map((each) => expect.stringMatching(each)),
  );
});
