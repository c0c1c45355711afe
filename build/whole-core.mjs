import { readFile } from 'node:fs/promises';
import path from 'node:path';

/**
 * esbuild makes a chunk for each set of entries that share a file, and counts every `import()` as an entry.
 * That would cut the core into dozens of chunks, and Node and browsers pay for each. With each entry in src/
 * importing all of `core`, it stays in one, and what the source imports on demand stays out of it.
 */
export const wholeCore = (core) => ({
  name: 'whole-core',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\.\.?\// }, ({ kind, resolveDir, path: specifier }) => {
      if (kind !== 'entry-point' && kind !== 'dynamic-import') return undefined;
      const file = path.relative('.', path.resolve(resolveDir, specifier)).replaceAll('\\', '/');
      return file.startsWith('src/') ? { namespace: 'entry', path: file.replace(/\.js$/, '.ts') } : undefined;
    });
    onLoad({ namespace: 'entry', filter: /./ }, async ({ path: file }) => {
      const hashbang = /^#!.*/.exec(await readFile(file, 'utf8')) ?? '';
      return { contents: `${hashbang}\nimport './${core}';\nexport * from './${file}';`, resolveDir: '.' };
    });
  },
});
