import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // The tree reporter shows why a test was skipped.
    reporters: ['tree'],
    testTimeout: 60_000,
  },
});
