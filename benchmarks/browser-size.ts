import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import type { Benchmark, Outcome } from './frame/benchmark.js';

const plug = `export const Greeter = contract('bench.Greeter');
export const Hello = PlugDisplayName('Hello')(Plug(Greeter)(class { greet() { return 'hello'; } }));`;

const apps = {
  plugwell: `import { contract, discover, Plug, PlugDisplayName } from 'plugwell';
export * from 'plugwell';
${plug}
export const greeting = (await discover({ modules: [Hello] })).resolve(Greeter).greet();`,
  decorators: `import { contract, Plug, PlugDisplayName } from 'plugwell/decorators';
export * from 'plugwell/decorators';
${plug}
export const greeting = new Hello().greet();`,
};

/** Bundles the app, runs the bundle, and weighs the chunks that a page loads at once apart from the others. */
async function weigh(root: string, name: keyof typeof apps): Promise<Outcome> {
  const { build } = await import('esbuild');
  writeFileSync(path.join(root, `${name}.js`), apps[name]);
  const { metafile, outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [`${name}.js`],
    outdir: '.',
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  const atOnce = new Set([`${name}.mjs`]);
  for (const chunk of atOnce) {
    for (const each of metafile.outputs[chunk]!.imports) {
      if (each.kind === 'import-statement') atOnce.add(each.path);
    }
  }
  const figures = { 'first load KB': 0, 'all chunks KB': 0 };
  for (const { path: file, contents } of outputFiles) {
    writeFileSync(file, contents);
    const size = gzipSync(contents, { level: 9 }).length / 1024;
    figures['all chunks KB'] += size;
    if (atOnce.has(path.basename(file))) figures['first load KB'] += size;
  }
  const { greeting } = await import(pathToFileURL(path.join(root, `${name}.mjs`)).href);
  return { result: greeting, figures };
}

export default {
  title: 'the size in a browser, minified and gzipped',
  method: `esbuild bundles an app of one plug that keeps every export of \`plugwell\`, or of \`plugwell/decorators\`, with
reflect-metadata and with code splitting. The bundle is run. Each chunk is gzipped at level 9, and a KB is 1,024
bytes. The first load is the entry and its static imports. All chunks adds what is imported on demand, such as
semver, settings, lazy plugs, live changes and the reader of built catalogs. The adapters are not counted. Beyond the decorators, the first
load is what every \`discover\` runs or may have to report: reading classes, checking the graph, the container, the
extension points and the text of the diagnostics. The target is 21 KB, and 3 more for the extension points.`,
  rounds: 1,
  contenders: {
    plugwell: (root) => weigh(root, 'plugwell'),
    'decorators alone': (root) => weigh(root, 'decorators'),
  },
  expected: () => 'hello',
  comparisons: [
    { figure: 'first load KB', of: 'plugwell', atMost: 24 },
    { figure: 'all chunks KB', of: 'plugwell' },
  ],
} satisfies Benchmark;
