import { mkdir, rm, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { withoutBuiltinImports } from './build/builtins.mjs';
import { buildCommonJs } from './build/commonjs.mjs';
import { internalNames } from './build/internal-names.mjs';
import { wholeCore } from './build/whole-core.mjs';

/** The entry points that also run in a browser. Each needs its lines in package.json, as do those below. */
const portable = {
  decorators: 'decorators/index.ts',
  inversify: 'src/entries/inversify.ts',
  tsyringe: 'src/entries/tsyringe.ts',
};

const entries = {
  ...portable,
  index: 'src/entries/index.ts',
  install: 'src/entries/install.ts',
  isolation: 'src/entries/isolation.ts',
  nestjs: 'src/entries/nestjs.ts',
};

/** What a process or a worker runs, and nothing imports. */
const scripts = {
  cli: 'src/entries/cli.ts',
  'describe-worker': 'src/entries/describe-worker.ts',
  domain: 'src/entries/domain.ts',
};

const common = { bundle: true, target: 'node20.19', logLevel: 'warning' };
const chunked = {
  ...common,
  outdir: 'dist',
  splitting: true,
  format: 'esm',
  packages: 'external',
  sourcemap: true,
};

/** Node pays for every module that it loads, so it gets a few chunks in one flat folder. */
async function buildForNode() {
  const { outputFiles } = await build({
    ...chunked,
    entryPoints: { ...entries, ...scripts },
    platform: 'node',
    // It is a CommonJS file, and to import the first of those Node starts a lexer, which takes milliseconds.
    alias: { 'reflect-metadata/lite': './node_modules/reflect-metadata/ReflectLite.js' },
    plugins: [wholeCore(entries.index)],
    write: false,
  });
  for (const { path, text } of outputFiles) {
    const mode = text.startsWith('#!') ? 0o755 : undefined;
    await writeFile(path, path.endsWith('.js') ? withoutBuiltinImports(text) : text, { mode });
  }
}

/** A build of its own, so that what Node needs at once does not join a page's first load. */
function buildForBrowsers() {
  const browser = 'src/entries/browser.ts';
  const others = Object.entries(portable).map(([name, file]) => [`browser/${name}`, file]);
  return build({
    ...chunked,
    entryPoints: { browser, ...Object.fromEntries(others) },
    chunkNames: 'browser/[name]-[hash]',
    platform: 'neutral',
    mangleProps: new RegExp(`^(${internalNames.join('|')})$`),
    plugins: [wholeCore(browser)],
  });
}

/** `plugwell graph` copies these two into the page that it writes. */
function buildGraphPage() {
  return build({
    ...common,
    entryPoints: ['src/cli/graph/page/main.ts', 'src/cli/graph/page/style.css'],
    entryNames: 'graph-page',
    outdir: 'dist',
    target: 'es2023',
  });
}

await rm('dist', { recursive: true, force: true });
await mkdir('dist');
await Promise.all([buildForNode(), buildForBrowsers(), buildCommonJs(entries, common), buildGraphPage()]);
