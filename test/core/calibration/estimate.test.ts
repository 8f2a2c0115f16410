import { expect, it } from "vitest";
import { createRuntime } from "../../../src/runtime/runtime.js";
import { logReturns, mertonHistory } from "../../support/quotes.js";

const runtime = createRuntime();
const estimate = (family, prices, rest = {}) => runtime.fit({ task: "estimate", family, prices, rate: 0.03, ...rest });

const TRUTH = { sigma: 0.12, lambda: 40, jumpMean: -0.005, jumpVol: 0.02 };
const PRICES = mertonHistory(TRUTH, 0.3, 2000, 11);
const RETURNS = logReturns(PRICES).sort((a, b) => a - b);
const sum = (values) => values.reduce((a, b) => a + b);
const gauss = (x, mean, variance) => Math.exp(-((x - mean) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);

/** By Merton's series. `mean` is the mean log return a year. */
function mertonLoglik({ sigma, lambda, jumpMean, jumpVol, mean }) {
  const density = (x) => {
    let [total, chance] = [0, Math.exp(-lambda / 252)];
    for (let jumps = 0; jumps < 20; chance *= lambda / 252 / ++jumps) {
      total +=
        chance * gauss(x, (mean - lambda * jumpMean) / 252 + jumps * jumpMean, sigma ** 2 / 252 + jumps * jumpVol ** 2);
    }
    return total;
  };
  return sum(RETURNS.map((x) => Math.log(density(x))));
}

it("gives the normal law its sample moments, its likelihood and its Kolmogorov-Smirnov distance", async () => {
  const count = RETURNS.length;
  const mean = sum(RETURNS) / count;
  const variance = sum(RETURNS.map((x) => (x - mean) ** 2)) / count;
  const below = (x) =>
    0.5 +
    sum(Array.from({ length: 400 }, (_, n) => gauss(mean + ((x - mean) * (n + 0.5)) / 400, mean, variance))) *
      ((x - mean) / 400);
  const ks = Math.max(...RETURNS.map((x, n) => Math.max(below(x) - n / count, (n + 1) / count - below(x))));
  const found = await estimate("BS", PRICES, { periods: 52, dividend: 0.01 });
  expect(found.model.parameters).toEqual({ sigma: expect.closeTo(Math.sqrt(52 * variance), 4), r: 0.03, q: 0.01 });
  expect(found.mean).toBeCloseTo(52 * mean, 4);
  expect(found.loglik).toBeCloseTo((-count / 2) * (Math.log(2 * Math.PI * variance) + 1), 3);
  expect(found.ks).toBeCloseTo(ks, 4);
  expect(found.warnings).toEqual([expect.stringContaining("rejects this family")]);
  expect(found.quantiles[0].sample).toBe(RETURNS[0]);
  expect(below(found.quantiles[0].model)).toBeCloseTo(0.5 / count, 5);
});

it("finds the top of Merton's likelihood, near the model that made the prices", async () => {
  const found = await estimate("MERTON", PRICES);
  const best = { ...found.model.parameters, mean: found.mean };
  expect(found.loglik).toBeCloseTo(mertonLoglik(best), 5);
  for (const name of [...Object.keys(TRUTH), "mean"]) {
    for (const factor of [0.97, 1.03])
      expect(mertonLoglik({ ...best, [name]: factor * best[name] })).toBeLessThan(found.loglik);
  }
  // Twice the gain over the truth is χ² with 5 degrees of freedom, and 20.5 is its 0.1% point.
  const gain = found.loglik - mertonLoglik({ ...TRUTH, mean: 0.3 + TRUTH.lambda * TRUTH.jumpMean });
  expect(gain).toBeGreaterThan(0);
  expect(2 * gain).toBeLessThan(20.5);
  expect(found).toMatchObject({ converged: true, atBound: [], warnings: [], returns: 2000 });
});

it("ranks the families that contain others above them", async () => {
  const families = ["BS", "VG", "CGMY", "NIG", "MEIXNER", "KOU"];
  const fits = await Promise.all(families.map((family) => estimate(family, PRICES.slice(0, 500))));
  const [normal, vg, cgmy, ...others] = fits.map(({ loglik }) => loglik);
  expect(Math.min(vg, ...others)).toBeGreaterThan(normal + 20);
  expect(cgmy).toBeGreaterThan(vg - 0.01);
  expect(fits.every(({ converged }) => converged)).toBe(true);
});

it("counts a crash in full, though its normal density is too small for a double", async () => {
  const calm = mertonHistory({ sigma: 0.08, lambda: 0 }, 0, 3000, 5);
  const prices = calm.map((price, n) => (n > 700 ? price / 2 : price));
  const returns = logReturns(prices);
  const variance = sum(returns.map((x) => x * x)) / 3000 - (sum(returns) / 3000) ** 2;
  const [normal, nig] = await Promise.all(["BS", "NIG"].map((family) => estimate(family, prices)));
  expect(normal.model.parameters.sigma).toBeCloseTo(Math.sqrt(252 * variance), 4);
  expect(normal.loglik).toBeCloseTo(-1500 * (Math.log(2 * Math.PI * variance) + 1), 3);
  expect(nig.loglik).toBeGreaterThan(normal.loglik + 1000);
});

it("warns of stale prices", async () => {
  const stale = PRICES.slice(0, 300).map((price, n) => (n % 5 === 4 ? PRICES[n - 1] : price));
  expect((await estimate("NIG", stale)).warnings).toContainEqual(expect.stringContaining("60 returns are exactly 0"));
});

it.each([
  [PRICES.slice(0, 5), {}, "but has 5"],
  [[...PRICES, 0], {}, "Price 2002"],
  [new Array(30).fill(100), {}, "hardly move"],
  [PRICES, { periods: 0.5 }, "periods"],
  [PRICES, { rate: 3 }, "percentage"],
])("names the cause of a refusal: %#", (prices, rest, text) =>
  expect(estimate("NIG", prices, rest)).rejects.toThrow(text),
);
