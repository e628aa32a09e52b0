import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** The main job starts from an empty store and hands on what it built. Beside it run tests that need no toolchain. */
const FIRST = [
  'test/e2e/main-job.test.js',
  'test/{fetch,project,resolve,step,store,target}/**/*.test.js',
  'test/debian/{resolve,tree,version}.test.js',
  'test/cache/{kinds,network,spec}.test.js',
];

export default defineConfig({
  test: {
    // A test may be the first to need a toolchain, or may wait for another that is building it.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    maxWorkers: Math.max(3, availableParallelism()),
    setupFiles: ['test/support/setup.js'],
    projects: [
      { extends: true, test: { name: 'first', include: FIRST, sequence: { groupOrder: 1 } } },
      {
        extends: true,
        test: { name: 'rest', include: ['test/**/*.test.{js,ts}'], exclude: FIRST, sequence: { groupOrder: 2 } },
      },
    ],
  },
});
