import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests meet the built package as users do: loaded by Node, not transformed by Vite.
    server: { deps: { external: [/[\\/]dist[\\/][^\\/]+\.js$/] } },
  },
});
