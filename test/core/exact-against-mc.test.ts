import { beforeAll, expect, it } from "vitest";
import { drawCase, ROUND } from "../../validate/cases.mjs";
import { compare, spreadOf } from "../../validate/compare.mjs";
import { cells } from "../support/cells.js";

/** If a case fails, find which method is wrong: do not change the seed. */
const SEED = 20261221;
const PATHS = 20_000;

const trades = Array.from({ length: 2 * ROUND }, (_, index) => drawCase(SEED, index));
const results = [];

beforeAll(async () => {
  for (const trade of trades) results.push(await compare(cells, trade, PATHS));
});

it.each([...new Set(trades.map(({ family }) => family))])("exact and MC agree on every contract under %s", (name) => {
  expect(results.filter(({ family, agrees }) => family === name && !agrees)).toEqual([]);
});

it("the differences are of the size that the standard errors state", () => {
  const { count, spread, least, most } = spreadOf(results);
  expect(count).toBeGreaterThan(trades.length / 2);
  expect(spread).toBeGreaterThan(least);
  expect(spread).toBeLessThan(most);
});

it("the trades have every way of being watched and seasoned", () => {
  const watched = trades.filter(({ isContinuous }) => isContinuous);
  const dated = trades.filter(({ call }) => call.includes("monitoring") || call.includes("schedule"));
  for (const group of [watched, dated]) {
    const words = group.flatMap(({ call }) => call);
    expect(words).toEqual(expect.arrayContaining(["window", "past", "extreme", "geometric", "hit", "in", "out"]));
  }
});

it("a price that is 2% off is caught", async () => {
  const trade = trades.find(({ call }) => call[0] === "ASIAN.FIXED");
  const inflated = async (...call) => (await cells(...call)).map((cell) => (call.includes("MC") ? cell : 1.02 * cell));
  expect(await compare(inflated, trade, 10 * PATHS)).toMatchObject({ agrees: false });
});
