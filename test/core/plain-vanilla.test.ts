import fc from "fast-check";
import { expect, it } from "vitest";
import { cells } from "../support/cells.js";
import { MODELS } from "../support/markets.js";

it("gives a vanilla alone the digits that it has beside its error", async () => {
  const trade = [
    fc.constantFrom("VANILLA.CALL", "VANILLA.PUT"),
    fc.constantFrom(...Object.values(MODELS)),
    fc.double({ min: -8, max: 8, noNaN: true }).map((x) => 100 * Math.exp(x ** 3 / 64)),
    fc.constantFrom(0, 0.004, 1, 30),
  ];
  const property = fc.asyncProperty(...trade, async (name, model, strike, expiry) => {
    const [price] = await cells(name, model, 100, strike, expiry, "output", "price,error");
    expect(await cells(name, model, 100, strike, expiry)).toEqual([price]);
  });
  await fc.assert(property, { seed: 3, numRuns: 400 });
});
