import { defineConfig } from 'vitest/config';

// These install from the registry, so `npm test` leaves them to `npm run test:packaging`.
export default defineConfig({
  test: { include: ['test/packaging/*.install.ts'], testTimeout: 600_000, hookTimeout: 600_000 },
});
