import fc from "fast-check";
import { expect, it } from "vitest";
import { BS, CALL, cells, invalid, near } from "../sheet/support.js";
import { MODELS } from "../support/markets.js";

it("gives a range of strikes the digits that each has alone", async () => {
  const strike = fc.double({ min: -8, max: 8, noNaN: true }).map((x) => 100 * Math.exp(x ** 3 / 64));
  const trade = [
    fc.constantFrom("VANILLA.CALL", "VANILLA.PUT"),
    fc.constantFrom(...Object.values(MODELS)),
    fc.array(fc.tuple(strike, strike), { minLength: 1, maxLength: 3 }),
    fc.constantFrom(0, 0.004, 1, 30),
  ];
  const property = fc.asyncProperty(...trade, async (name, model, strikes, expiry) => {
    const alone = async (one) => (await cells(name, model, 100, one, expiry))[0][0];
    const wanted = await Promise.all(strikes.map((row) => Promise.all(row.map(alone))));
    expect(await cells(name, model, 100, strikes, expiry)).toEqual(wanted);
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
});

it("still gives each cell of the range its own error", async () => {
  expect(await cells("VANILLA.CALL", BS, 100, [[90, 0]], 1)).toEqual([[near(CALL[90]), invalid("K (strike)")]]);
  expect(await cells("VANILLA.CALL", BS, 100, [[90, 100]], -1)).toEqual([[invalid("expired"), invalid("expired")]]);
});
