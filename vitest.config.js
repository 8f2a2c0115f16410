import { configDefaults, defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    exclude: configDefaults.exclude,
    // Generous, because a time limit is there to end a hang and says nothing of speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
