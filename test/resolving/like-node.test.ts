import { readdirSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { resolutionFlags } from '../../src/files/conditions.js';
import { isPackage, readPackageJson } from '../../src/files/package-json.js';
import { Resolver } from '../../src/loader/resolver.js';
import { checkout, project } from '../support/project.js';

/** What Node's own `import` and `require` make of each specifier, as a file or an error's code. */
const askNode = `
  import { readFileSync, statSync } from 'node:fs'; import { createRequire } from 'node:module';
  import { fileURLToPath } from 'node:url';
  const outcome = (work) => { try { return work(); } catch (error) { return error.code; } };
  const imported = (url) => url.startsWith('node:') ? url
    : statSync(fileURLToPath(url), { throwIfNoEntry: false })?.isFile() ? fileURLToPath(url) : 'ERR_MODULE_NOT_FOUND';
  console.log(JSON.stringify(JSON.parse(readFileSync('questions.json')).map(([specifier, parent]) => ({
    import: outcome(() => imported(import.meta.resolve(specifier, parent))),
    require: outcome(() => createRequire(parent).resolve(specifier)),
  }))));`;

async function differences(app, questions, isExcused = (_nodes) => false) {
  app.write({ 'questions.json': questions.map(([specifier, parent]) => [specifier, pathToFileURL(parent)]) });
  const answers = await app.host(askNode, {
    flags: ['--experimental-import-meta-resolve', '--no-warnings', ...resolutionFlags()],
    maxBuffer: 2 ** 26,
  });
  const resolver = new Resolver();
  return questions.flatMap(([specifier, parent], index) =>
    ['import', 'require'].flatMap((how) => {
      const nodes = answers[index][how];
      const ours =
        resolver.failureOf(specifier, parent, how)?.code ?? resolver.resolve(specifier, parent, how);
      return ours === nodes || isExcused(nodes) ? [] : { specifier, parent, how, nodes, ours };
    }),
  );
}

test('resolves every entry point of the installed packages as Node does', async () => {
  const modules = path.join(checkout, 'node_modules');
  const names = readdirSync(modules)
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(path.join(modules, name)).map((each) => `${name}/${each}`) : name,
    )
    .filter((name) => isPackage(path.join(modules, name)));
  const questions = names.flatMap((name) => {
    const { exports, imports } = readPackageJson(path.join(modules, name));
    const subpaths = Object.keys(exports ?? {}).filter((key) => key.startsWith('./') && !key.endsWith('/'));
    return [
      ...['.', './package.json', ...subpaths.slice(0, 5)].map((key) => [
        name + key.slice(1).replace('*', 'index.js'),
        path.join(checkout, 'main.js'),
      ]),
      ...Object.keys(imports ?? {}).map((key) => [key, path.join(modules, name, 'main.js')]),
    ];
  });
  expect(questions.length).toBeGreaterThan(500);
  // Where Node finds no file, TypeScript's ways may. A package may also bear the name of a built-in module.
  const isExcused = (nodes) => /MODULE_NOT_FOUND$|^node:/.test(nodes);
  expect(await differences(project(), questions, isExcused)).toEqual([]);
});

test('follows random "exports" and "imports" as Node does, to the same file or the same error', async () => {
  const { target } = fc.letrec((tie) => ({
    target: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(
        './a.js',
        './b.js',
        './lib/*',
        './lib/*.js',
        './gone.js',
        '../a.js',
        'a.js',
        './lib/../a.js',
        './a%20b.js',
        null,
        1,
      ),
      fc.array(tie('target'), { maxLength: 3 }),
      fc.dictionary(
        fc.constantFrom('import', 'require', 'node', 'module-sync', 'node-addons', 'browser', 'default'),
        tie('target'),
        { maxKeys: 3 },
      ),
    ),
  }));
  const map = fc.dictionary(fc.constantFrom('', '/c', '/*', '/c*', '/*.js', '/d/*', 'default'), target, {
    minKeys: 1,
    maxKeys: 4,
  });
  const seed = Number(process.env.SEED ?? 1);
  const files = {};
  const app = project();
  const questions = fc
    .sample(map, { seed, numRuns: Number(process.env.RUNS ?? 60) })
    .flatMap((entries, index) => {
      const keyed = (start) =>
        Object.fromEntries(
          Object.entries(entries).map(([key, value]) => [key === 'default' ? key : start + key, value]),
        );
      const folder = `node_modules/p${index}`;
      // Versions of Node disagree on a number for the whole of "exports".
      const [first] = Object.values(entries);
      files[`${folder}/package.json`] = {
        exports: index % 5 || first === 1 ? keyed('.') : first,
        imports: keyed('#i'),
      };
      for (const file of ['a.js', 'b.js', 'a b.js', 'lib/c.js']) files[`${folder}/${file}`] = '';
      return ['', '/c', '/c.js', '/d/c.js', '/d/../a.js'].flatMap((subpath) => [
        [`p${index}${subpath}`, app.at('main.js')],
        [`#i${subpath}`, app.at(folder, 'main.js')],
      ]);
    });
  app.write(files);
  const found = await differences(app, questions);
  const isAddedExtension = ({ nodes, ours }) => nodes.endsWith('MODULE_NOT_FOUND') && ours.endsWith('c.js');
  expect(found.filter((each) => !isAddedExtension(each))).toEqual([]);
});

test.each([
  ['bundler', { module: 'preserve', moduleResolution: 'bundler', rootDir: 'src' }],
  ['CommonJS', { module: 'nodenext', rootDir: 'src' }],
])('finds the file that tsc finds, in a %s project', (_, options) => {
  const paths = { '@/*': ['./src/none/*', './src/*'], db: ['./src/db'] };
  const sources = [
    'main',
    'db',
    'db/index',
    'db/deep/x',
    'data/index',
    'lib/entry',
    'lib/index',
    'a.b',
    'dev',
  ];
  const app = project({
    'package.json': {
      name: 'app',
      exports: { './db': './dist/db.js' },
      imports: {
        '#app/*': './dist/*',
        '#src/*': './src/*',
        '#dev': { source: './src/dev.ts', default: './gone.js' },
      },
    },
    'tsconfig.json': { compilerOptions: { ...options, outDir: 'dist', paths, customConditions: ['source'] } },
    ...Object.fromEntries(sources.map((each) => [`src/${each}.ts`, ''])),
    'src/view.tsx': '',
    'src/esm.mts': '',
    'src/data.json': {},
    'src/lib/package.json': { main: 'entry.js' },
  });
  const questions = `./db ./db/ ./db.js ./db/. ./data ./lib ./a.b ./view ./view.js ./esm.mjs
    @/db @/db/ @/db/index.js db #app/db.js #app/view.js #app/esm.mjs #src/db.js #dev app/db`
    .split(/\s+/)
    .map((specifier) => [specifier, app.at('src/main.ts')]);
  questions.push(['.', app.at('src/db/x.ts')], ['..', app.at('src/db/deep/x.ts')]);

  const parsed = ts.getParsedCommandLineOfConfigFile(
    app.at('tsconfig.json'),
    { jsx: ts.JsxEmit.Preserve },
    ts.sys,
  );
  const resolver = new Resolver();
  for (const [specifier, parent] of questions) {
    const { resolvedModule } = ts.resolveModuleName(specifier, parent, parsed.options, ts.sys);
    for (const how of ['import', 'require'])
      expect(resolver.resolve(specifier, parent, how), specifier).toBe(resolvedModule?.resolvedFileName);
  }
});

test('names the file that is missing, and its cure', () => {
  const app = project({
    'package.json': { name: 'app', imports: { '#app/*': './dist/*' } },
    'tsconfig.json': { compilerOptions: { paths: { '@lib/*': ['./lib/*'], typed: ['./shapes.d.ts'] } } },
    'shapes.d.ts': '',
    'node_modules/typed/index.js': '',
    'node_modules/unbuilt/package.json': { main: 'dist/main.js' },
    'node_modules/esm/a.js': '',
    'node_modules/esm/package.json': { exports: { import: './a.js' } },
  });
  const resolver = new Resolver();
  const told = (specifier, how = 'import') => {
    const { message, cure } = resolver.failureOf(
      specifier,
      app.at(how === 'import' ? 'main.ts' : 'main.js'),
      how,
    );
    return `${message} | ${cure}`.replaceAll(app.root, '');
  };
  expect(told('#app/a.js')).toMatch(/"imports" of \/package.json it is \/dist\/a.js.* \| Build/);
  expect(told('#other')).toMatch(/"imports" of \/package.json give nothing for "#other"/);
  expect(told('unbuilt')).toMatch(/"main" .* it is \/node_modules\/unbuilt\/dist\/main.js/);
  expect(told('typed/gone.js')).toMatch(/it is \/node_modules\/typed\/gone.js.* \| Correct the path/);
  expect(told('esm', 'require')).toMatch(/under the conditions .*require.* \| .* import\(\)/);
  expect(told('esm/extra')).toMatch(/"exports" .* give nothing for ".\/extra"/);
  expect(told('@lib/gone')).toMatch(/"paths" of tsconfig.json.* \/lib\/gone/);
  expect(told('./shapes.js')).toMatch(/shapes.d.ts holds only types.*import type/);
  expect(told('absent')).toMatch(/Install the package/);
  expect(resolver.resolve('esm', app.at('main.ts'), 'require')).toBe(app.at('node_modules/esm/a.js'));
  expect(resolver.resolve('typed', app.at('main.ts'), 'import')).toBe(app.at('node_modules/typed/index.js'));
});
