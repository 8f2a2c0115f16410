import { describe, expect, it } from "vitest";
import { numbers, price } from "../../support/cells.js";
import { expectNear, expectRising } from "../../support/comparisons.js";
import { datesOf, EARLY, EXERCISE, MODELS, UNEVEN } from "../../support/markets.js";

const VOLATILITY = Math.sqrt(0.2 ** 2 + 0.18 ** 2 * 0.3);

/** Delta's stated accuracy, and 0.1% of the gamma, theta, vega and rho of a year's option at the money. */
const ACCURACY = { delta: 1e-4, gamma: 2e-5, theta: 4e-3, vega: 4e-2, rho: 4e-2 };

/** Each trade's name, its arguments after the spot and up to expiry, those after, and its dates. */
const TRADES = [
  ["UOC", [100, 120], ["rebate", 3], UNEVEN],
  ["DIP", [105, 90], ["rebate", 2], EARLY, EXERCISE],
  ["DOUBLEBARRIER", [100, 85, 120], ["put"], UNEVEN, EXERCISE],
  ["VANILLA.CALL", [90], [], undefined, EXERCISE],
  ["LOOKBACK.FLOATING", [], ["put"], UNEVEN, EXERCISE],
  ["LOOKBACK.FIXED", [105], ["put", "extreme", 93], EARLY],
];

/** The call for a trade under NIG, with its spot, the time, the volatility or the rate moved. */
function moved([name, levels, rest, watched, exercisable], { spot = 0, time = 0, volatility = 0, rate = 0 } = {}) {
  const scale = 1 + volatility / VOLATILITY;
  const model = `NIG(sigma=${0.2 * scale}, mu=${-0.18 * scale}, kappa=0.3, r=${0.03 + rate}, q=0.05)`;
  const closer = (dates) => dates?.map((date) => date - time);
  const dates = datesOf({ watched: closer(watched), exercisable: closer(exercisable) });
  return [name, model, 100 + spot, ...levels, 1 - time, ...rest, ...dates];
}

/** The first and second derivatives, to the fourth order. */
async function differences(trade, what, step) {
  const [a, b, c, d, e] = await Promise.all(
    [-2, -1, 0, 1, 2].map((steps) => price(...moved(trade, { [what]: steps * step }))),
  );
  return [(8 * (d - b) - (e - a)) / (12 * step), (16 * (b + d) - 30 * c - (a + e)) / (12 * step ** 2)];
}

it.each(TRADES)("the Greeks of %s are the differences of its prices", async (...trade) => {
  const [delta, gamma] = await differences(trade, "spot", 0.2);
  const [theta] = await differences(trade, "time", 0.004);
  const [vega] = await differences(trade, "volatility", 0.003);
  const [rho] = await differences(trade, "rate", 0.002);
  for (const [greek, wanted] of Object.entries({ delta, gamma, theta, vega, rho })) {
    expectNear(await price(...moved(trade), "output", greek), wanted, ACCURACY[greek], greek);
  }
});

describe.each(["BS", "NIG", "KOU"])("along a row of spots under %s", (family) => {
  const row = (from, step) => [Array.from({ length: 41 }, (_, at) => from + at * step)];

  it("gamma adds up to delta across a barrier", async () => {
    const step = 0.05;
    const trade = ["UOC", MODELS[family], row(119, step), 100, 120, 1, "monitoring", 12, "output"];
    const [deltas, gammas] = [await numbers(...trade, "delta"), await numbers(...trade, "gamma")];
    for (let at = 1; at < 40; at++) {
      const simpson = (gammas[at - 1] + 4 * gammas[at] + gammas[at + 1]) * (step / 3);
      expectNear(deltas[at + 1] - deltas[at - 1], simpson, 2 * step * ACCURACY.gamma);
    }
  });

  it("a Bermudan put stays convex across the exercise boundary", async () => {
    const trade = ["VANILLA.PUT", MODELS[family], row(50, 1), 100, 1, "exercise", 12, "output"];
    expectRising([-1, ...(await numbers(...trade, "delta")), 0], ACCURACY.delta);
    expect(Math.min(...(await numbers(...trade, "gamma")))).toBeGreaterThan(-ACCURACY.gamma);
  });
});
