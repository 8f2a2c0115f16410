// The quick form of the sweep in `npm run validate`, on the built library.
import { expect, it } from "vitest";
import { CATALOGUE } from "../../src/sheet/catalogue.js";
import { drawCase, ROUND, runCase } from "../../validate/sweep/case.mjs";
import { FAMILY_NAMES } from "../../validate/sweep/models.mjs";
import { runCases } from "../../validate/sweep/threads.mjs";
import { evaluate } from "../../src/node/sheet.js";

const SEED = 1;

/** Early exercise of a barrier or a lookback may take many seconds, and is left to the whole sweep. */
function isQuick(index) {
  const { name, call = [] } = drawCase(SEED, index);
  return name.startsWith("VANILLA") || !call.some((word) => /^exercise/.test(word));
}

it("finds no fault and no refusal where each function meets each family", async () => {
  const results = [];
  const indexes = [...new Array(ROUND.length * FAMILY_NAMES.length).keys()].filter(isQuick);
  await runCases(SEED, indexes, (result) => results.push(result), 1);
  expect(results.filter(({ verdict }) => verdict !== "passed" && verdict !== "unchecked")).toEqual([]);
  const called = new Set(results.flatMap(({ name, formula }) => [name, /LEVY\.([\w.]+)/.exec(formula)[1]]));
  expect(CATALOGUE.map(({ name }) => name).filter((name) => !called.has(name))).toEqual([]);
}, 600_000);

it.each([
  ["beyond its bounds", (price) => -1 - price],
  ["off by more than its error", (price, call) => (call.includes("tolerance") ? price : 1.001 * price)],
])("finds a price that is %s", async (_, spoil) => {
  const index = ROUND.indexOf("ASIAN.FLOATING");
  const spoilt = async (...call) => (await evaluate(...call)).map(([price, ...rest]) => [spoil(price, call), ...rest]);
  expect((await runCase(evaluate, SEED, index)).verdict).toBe("passed");
  expect((await runCase(spoilt, SEED, index)).verdict).toBe("failed");
});
