import { readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';

/** Imported statically and published as ES modules only, which Jest cannot load. */
const bundled = ['birpc'];

/**
 * Writes the copy that `require` gives where it cannot load an ES module, as in Jest. Its entries share one
 * file, whose modules run on first use. It lies beside the ES modules, as workers and domains run those.
 */
export async function buildCommonJs(entries, options) {
  const { dependencies, peerDependencies } = JSON.parse(await readFile('package.json', 'utf8'));
  const licences = await Promise.all(bundled.map((name) => readFile(`node_modules/${name}/LICENSE`, 'utf8')));
  const getters = Object.entries(entries).map(
    ([name, file]) => `exports.${name} = () => require('./${file}');`,
  );

  await build({
    ...options,
    stdin: { contents: getters.join('\n'), resolveDir: '.' },
    outfile: 'dist/commonjs.cjs',
    format: 'cjs',
    platform: 'node',
    external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !bundled.includes(name)),
    define: { 'import.meta.url': 'importMetaUrl' },
    banner: {
      js: `'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;`,
    },
    footer: { js: bundled.map((name, index) => `/*! ${name}\n${licences[index]}*/`).join('\n') },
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
