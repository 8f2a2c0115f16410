import { configDefaults, defineConfig } from "vitest/config";

const CORE_TESTS = "test/{core,sheet}/**/*.test.ts";
const BROWSER_TESTS = "test/browser/**/*.test.ts";

export default defineConfig({
  test: {
    // Generous, because a time limit is there to end a hang and says nothing of speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        // The core and the sheet are pure, so their files can share modules, and the compiler's work on them.
        test: { name: "core", include: [CORE_TESTS], isolate: false, maxWorkers: "100%" },
      },
      {
        extends: true,
        test: {
          name: "unit",
          include: ["test/**/*.test.{ts,tsx}"],
          exclude: [...configDefaults.exclude, CORE_TESTS, BROWSER_TESTS],
          // The default keeps a core back, which on two cores means one file at a time.
          maxWorkers: "100%",
        },
      },
      {
        extends: true,
        // Two browsers at a time, after the rest: each starts its own pool of workers.
        test: {
          name: "browser",
          include: [BROWSER_TESTS],
          maxWorkers: 2,
          sequence: { groupOrder: 1 },
          expect: { poll: { timeout: 60_000, interval: 500 } },
        },
      },
    ],
  },
});
