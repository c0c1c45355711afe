import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** The folders that test Node's loader, threads, permissions or files. CI runs them on other versions too. */
const dependOnNode = ['compilers', 'finding', 'isolation', 'lazy', 'live', 'packages', 'released'];

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'node-versions' ? `test/{${dependOnNode}}/**/*.test.ts` : 'test/**/*.test.ts'],
    globalSetup: mode === 'node-versions' ? [] : ['test/support/find-browser.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves a core idle, which is half of a small machine. One more fills the time that tests wait.
    maxWorkers: availableParallelism() + 1,
    // Files share their worker, so that TypeScript and the peers load once. A test undoes what it changes.
    isolate: false,
    // No test uses TLS, and with this set Node 20 parses every root certificate each time that it starts.
    env: { NODE_EXTRA_CA_CERTS: '' },
    // Tests meet the built package as users do: loaded by Node, not transformed by Vite.
    server: { deps: { external: [/[\\/]dist[\\/][^\\/]+\.js$/] } },
  },
}));
