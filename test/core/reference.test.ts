import { describe, expect, it } from "vitest";
import { numbers, price, referenceCases } from "../support/cells.js";

describe.each(["european", "continuous", "published", "miyachi"])("reference values: %s", (name) => {
  const cases = referenceCases(name);

  it(`are met in all ${cases.length} cases`, async () => {
    const prices = await Promise.all(cases.map(({ call }) => price(...call)));
    const misses = cases
      .map((expected, at) => ({ ...expected, price: prices[at] }))
      .filter(({ price, value, within }) => !(Math.abs(price - value) <= within));
    expect(misses).toEqual([]);
  });
});

describe("the error output", () => {
  it("covers the distance to a price a thousand times tighter", async () => {
    for (const { call } of referenceCases("continuous").filter(({ call }) => !call.includes("output"))) {
      const [value, error] = await numbers(...call, "output", "price,error");
      const [tight, tightError] = await numbers(...call, "output", "price,error", "tolerance", 3e-9);
      expect(Math.abs(value - tight), JSON.stringify(call)).toBeLessThanOrEqual(error + tightError);
    }
  });

  it("of RBS is its distance from the true price", async () => {
    // The paper's NIG case 4: its discounted 7.459, against 8.97898 from a separate Wiener-Hopf pricer.
    const [{ call }] = referenceCases("miyachi").filter(({ value }) => Math.abs(value - 8.97898) < 1e-5);
    const [value, error] = await numbers(...call, "method", "RBS", "output", "price,error");
    expect(value).toBeCloseTo(7.459, 2);
    expect(error).toBeCloseTo(8.97898 - value, 3);
  });
});
