import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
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
});
