import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** The tests that Stryker runs: those that are quick, and that run the source in their own process. */
export default defineConfig({
  resolve: {
    alias: [
      { find: /^plugwell$/, replacement: fileURLToPath(new URL('../src/entries/index.ts', import.meta.url)) },
    ],
  },
  test: {
    include: [`test/${process.env['FOLDER'] ?? 'container'}/*.test.ts`],
    exclude: ['test/container/{hot-classes,limits,races,random-graphs,reporting}.test.ts'],
    isolate: false,
  },
});
