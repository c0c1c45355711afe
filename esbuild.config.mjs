import { readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';

/** The entries, and the files imported on demand, that only Node runs. */
const forNode = /^src\/(entries\/(cli|install|describe-worker)|loader\/|store\/|live\/file-watcher\.)/;

/**
 * esbuild makes a chunk for each set of entries that share a file, and counts every `import()` as an entry.
 * That would cut the core into dozens of chunks. With each entry importing all of the core, it stays in one.
 */
const wholeCore = {
  name: 'whole-core',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\.\.?\// }, ({ kind, resolveDir, path: specifier }) => {
      if (kind !== 'entry-point' && kind !== 'dynamic-import') return undefined;
      const file = path.relative('.', path.resolve(resolveDir, specifier)).replaceAll('\\', '/');
      return file.startsWith('src/') ? { namespace: 'entry', path: file.replace(/\.js$/, '.ts') } : undefined;
    });
    onLoad({ namespace: 'entry', filter: /./ }, async ({ path: file }) => {
      const hashbang = /^#!.*/.exec(await readFile(file, 'utf8')) ?? '';
      const core = forNode.test(file) ? './src/entries/index.ts' : './src/host/discover.ts';
      return { contents: `${hashbang}\nimport '${core}';\nexport * from './${file}';`, resolveDir: '.' };
    });
  },
};

await rm('dist', { recursive: true, force: true });

// Node pays for every module that it loads, so the package ships as a few chunks in one flat folder.
await build({
  entryPoints: {
    index: 'src/entries/index.ts',
    browser: 'src/entries/browser.ts',
    cli: 'src/entries/cli.ts',
    decorators: 'decorators/index.ts',
    domain: 'src/entries/domain.ts',
    isolation: 'src/entries/isolation.ts',
    install: 'src/entries/install.ts',
    tsyringe: 'src/entries/tsyringe.ts',
    'describe-worker': 'src/entries/describe-worker.ts',
    inversify: 'src/entries/inversify.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  target: 'node20.19',
  sourcemap: true,
  plugins: [wholeCore],
  logLevel: 'warning',
});

// `plugwell graph` copies these two into the page that it writes.
await build({
  entryPoints: ['src/cli/graph/page/main.ts', 'src/cli/graph/page/style.css'],
  entryNames: 'graph-page',
  outdir: 'dist',
  bundle: true,
  target: 'es2023',
  logLevel: 'warning',
});
