import { expect, it } from "vitest";
import { refusals } from "../../bench/limits.mjs";

it("refuses what is beyond each limit under a small heap, and names the limit", async () => {
  const results = await refusals();
  expect(results.length).toBeGreaterThan(20);
  expect(results.filter(({ words, message }) => !message?.includes(words))).toEqual([]);
});
