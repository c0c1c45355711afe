import { writeFile } from 'node:fs/promises';
import { build } from 'esbuild';

/**
 * Writes the copy that `require` gives where it cannot load an ES module, as in Jest. Its entries share one
 * file, whose modules run on first use. It lies beside the ES modules, as workers and domains run those.
 */
export async function buildCommonJs(entries, options) {
  const getters = Object.entries(entries).map(
    ([name, file]) => `exports.${name} = () => require('./${file}');`,
  );

  await build({
    ...options,
    stdin: { contents: getters.join('\n'), resolveDir: '.' },
    outfile: 'dist/commonjs.cjs',
    format: 'cjs',
    platform: 'node',
    packages: 'external',
    define: { 'import.meta.url': 'importMetaUrl' },
    banner: {
      js: `'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;`,
    },
  });

  for (const [name, file] of Object.entries(entries)) {
    await writeFile(`dist/${name}.cjs`, `module.exports = require('./commonjs.cjs').${name}();\n`);
    await writeFile(
      `dist/${name}.d.cts`,
      `// @ts-ignore: "module": "node16" refuses to require an ES module, but these are only its types.
export * from './types/${file.replace(/\.ts$/, '.js')}';\n`,
    );
  }
}
