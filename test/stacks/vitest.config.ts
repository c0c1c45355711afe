import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// These install from the registry, so `npm test` leaves them to `npm run test:stacks`.
export default defineConfig({
  test: {
    include: ['test/stacks/*.stack.ts'],
    globalSetup: ['test/stacks/pack.ts'],
    maxWorkers: availableParallelism(),
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
