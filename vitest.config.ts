import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** CI runs some of the tests again, each set with `--mode`. */
const modes = {
  /** On another version of Node: what leans on its loader, threads or permissions. */
  'node-versions': {
    include: [
      'test/{compilers,finding,isolation,lazy,modules,resolving}/*.test.ts',
      'test/live/{load-context,reloading,watching}.test.ts',
      'test/packages/{catalogs,sharing}.test.ts',
    ],
    exclude: ['**/types.test.ts', '**/random-*.test.ts', 'test/lazy/changes.test.ts'],
    globalSetup: [],
  },
  /** Against the browser's build, whose internal names are shortened: what needs no files. */
  'browser-build': {
    include: [
      'test/{container,plan}/*.test.ts',
      'test/adapters/{injecting,inversify,publishing,tsyringe}.test.ts',
    ],
    exclude: ['test/container/{limits,reporting}.test.ts'],
    alias: [
      { find: /^plugwell$/, replacement: `${import.meta.dirname}/dist/browser.js` },
      { find: /^plugwell\/(\w+)$/, replacement: `${import.meta.dirname}/dist/browser/$1.js` },
    ],
    globalSetup: [],
  },
};

export default defineConfig(({ mode }) => ({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/find-browser.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves a core idle, which is half of a small machine. One more fills the time that tests wait.
    maxWorkers: availableParallelism() + 1,
    // Files share their worker, so that TypeScript and the peers load once. A test undoes what it changes.
    isolate: false,
    // No test uses TLS, and with this set Node 20 parses every root certificate each time that it starts.
    env: { NODE_EXTRA_CA_CERTS: '' },
    // Tests meet the built package as users do: loaded by Node, not transformed by Vite.
    server: { deps: { external: [/[\\/]dist[\\/](browser[\\/])?[^\\/]+\.js$/] } },
    ...modes[mode],
  },
}));
