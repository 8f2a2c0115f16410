import { expect, it } from "vitest";
import { cells, numbers, price } from "../../support/cells.js";

it("takes more dates than usual for a price at the default tolerance, and not for a tighter one", async () => {
  const model = "NIG(sigma=0.02313, mu=-0.06401, kappa=0.3672, r=0.08081)";
  const trade = ["UOP", model, 100, 104.851, 100.11, 0.4846, "rebate", 0.6287];
  const [value, error] = await numbers(...trade, "exercise", 50, "output", "price,error");
  expect(error).toBeLessThan(1e-4);
  // Dates miss some hits, and so give more. Ten times as many close most of the gap.
  const [few, many] = await Promise.all(
    [500, 5000].map((dates) => price(...trade, "exercise", 50, "monitoring", dates)),
  );
  expect(many).toBeGreaterThan(value);
  expect(many - value).toBeLessThan((few - value) / 3);
  expect(await cells(...trade, "exercise", 50, "tolerance", 9e-7)).toMatchObject([{ error: "#N/A" }]);
});

it("finds no boundaries in the rounding of a gain from exercise that is only cash", async () => {
  const model = "MEIXNER(alpha=0.009199, beta=-1.835, delta=1.991, r=-0.004346)";
  const trade = ["DIC", model, 100, 100.303, 99.605, 1.51];
  const [value, error] = await numbers(...trade, "exercise", "american", "output", "price,error", "tolerance", 4e-8);
  expect(error).toBeLessThan(4e-6);
  expect(value).toBeGreaterThan(await price(...trade));
  expect(value).toBeLessThan(await price("VANILLA.CALL", model, 100, 100.303, 1.51, "exercise", "american"));
});
