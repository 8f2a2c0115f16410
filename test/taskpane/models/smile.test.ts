import { expect, it } from "vitest";
import { resolveDraft } from "../../../src/taskpane/models/draft.js";
import { FORMS } from "../../../src/taskpane/models/forms.js";
import { atTheMoney, computeSmile, volatilityTicks } from "../../../src/taskpane/models/smile.js";
import { evaluator } from "../../sheet/support.js";

it("is flat under Black-Scholes, between two marks of the axis", async () => {
  const smile = await computeSmile(evaluator, "BS(sigma=0.3, r=0.03)");
  for (const volatility of smile.flatMap(({ volatilities }) => volatilities)) expect(volatility).toBeCloseTo(0.3, 4);
  expect(volatilityTicks(smile)).toEqual([0.29, 0.3, 0.31]);
});

it.each(FORMS)("has an axis that spans the smile of a new $title", async (form) => {
  const smile = await computeSmile(evaluator, resolveDraft({ form, texts: {} }, undefined).model.text);
  const ticks = volatilityTicks(smile);
  const drawn = smile.flatMap(({ volatilities }) => volatilities).filter((volatility) => volatility !== null);
  expect(atTheMoney(smile).volatilities).not.toContain(null);
  expect(ticks[0]).toBeLessThan(Math.min(...drawn));
  expect(ticks.at(-1)).toBeGreaterThan(Math.max(...drawn));
  expect(ticks.length).toBeLessThanOrEqual(6);
});

it("leaves a gap where an option is worth too little to imply a volatility", async () => {
  // At one month the lowest strike is 77 standard deviations away, and at a year 22.
  const [sigma, kappa] = [0.01, 0.0001];
  const smile = await computeSmile(evaluator, `NIG(sigma=${sigma}, mu=0, kappa=${kappa}, r=0)`);
  expect(smile[0].volatilities[0]).toBeNull();
  expect(smile[0].volatilities[2]).toBeGreaterThan(sigma);
  // At the money the volatility is σ·E√(clock / T), which is σ·(1 − κ / 8T) to first order.
  expect(atTheMoney(smile).volatilities[0]).toBeCloseTo(sigma * (1 - (12 * kappa) / 8), 6);
  expect(volatilityTicks(smile)[0]).toBeLessThan(sigma);
});

it("gives the reason when there is nothing to draw", async () => {
  await expect(computeSmile(evaluator, "BS(sigma=-1, r=0)")).rejects.toThrow(/sigma/);
});
