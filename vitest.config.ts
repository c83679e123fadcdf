import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // The tree reporter shows why a test was skipped.
    reporters: ['tree'],
    // Tests wait on sockets and programs as much as they compute, and share no state but loaded modules.
    maxWorkers: availableParallelism() + 1,
    isolate: false,
    // Child processes and worker threads run dist/, and are not counted.
    coverage: { include: ['src/**', 'views/**'], reporter: ['text', 'html'] },
    testTimeout: 60_000,
    // A clean-up may remove an image store or a whole install, which takes long on a busy disk.
    hookTimeout: 300_000,
  },
});
