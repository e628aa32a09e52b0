import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    // A test may be the first to need a toolchain, or may wait for another that is building it.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    maxWorkers: Math.max(3, availableParallelism()),
    setupFiles: ['test/support/setup.js'],
  },
});
