import { rm } from 'node:fs/promises';
import { build } from 'esbuild';

await rm('dist', { recursive: true, force: true });

// Node pays for every module that it loads, so the package ships as a few chunks in one flat folder.
await build({
  entryPoints: {
    index: 'src/index.ts',
    browser: 'src/browser.ts',
    cli: 'src/cli/main.ts',
    decorators: 'decorators/index.ts',
    install: 'src/live/install/index.ts',
    tsyringe: 'src/adapters/tsyringe.ts',
    'describe-worker': 'src/sources/cache/describe-worker.ts',
    inversify: 'src/adapters/inversify.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  target: 'node20.19',
  sourcemap: true,
  logLevel: 'warning',
});
