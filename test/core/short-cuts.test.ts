import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { forAll, trades } from "../support/arbitraries.js";
import { numbers, price } from "../support/cells.js";
import { expectNear } from "../support/comparisons.js";

const GREEKS = "price,delta,gamma,theta,vega,rho";
const bs = (sigma, r, q) => `BS(sigma=${sigma}, r=${r}, q=${q})`;
/** Jumps too rare to count take the same model through the general methods. */
const allButBs = (sigma, r, q) => `KOU(sigma=${sigma}, lambda=1e-10, p=0.5, eta1=50, eta2=50, r=${r}, q=${q})`;

describe("an American under Black-Scholes", () => {
  // QuantLib 1.29, QdFpAmericanEngine with 50 iterations on 90 points and tanh-sinh integrals to 1e-13. The spot is 100.
  it.each([
    [0.2, 1, 0.05, 0.02, 100, 6.66068623],
    [0.4, 3, 0.08, 0, 110, 23.59420005],
    [0.25, 0.25, 0.03, 0.07, 120, 21.2003723],
    [0.3, 10, 0.04, 0.04, 90, 23.10097021],
    [0.1, 0.02, 0.06, -0.01, 101, 1.12959448],
    [0.6, 25, 0.02, 0.01, 100, 67.39181594],
  ])(
    "has QuantLib's price at sigma %f and T %f, as does the call that mirrors it",
    async (sigma, T, r, q, K, value) => {
      const options = ["exercise", "american", "output", "price,error"];
      const [put, error] = await numbers("VANILLA.PUT", bs(sigma, r, q), 100, K, T, ...options);
      expectNear(put, value, error + 1e-6);
      expectNear(await price("VANILLA.CALL", bs(sigma, q, r), K, 100, T, ...options, "tolerance", 1e-8), value, 2e-6);
    },
  );

  it.each([
    ["VANILLA.PUT", 0.25, 0.06, 0.01, 105],
    ["VANILLA.CALL", 0.3, 0.02, 0.07, 90],
    ["VANILLA.PUT", 0.2, 0.06, 0, 160],
  ])("%s has the Greeks of the limit of Bermudans", async (name, sigma, r, q, K) => {
    const [own, limit] = await Promise.all(
      [bs, allButBs].map((model) =>
        numbers(name, model(sigma, r, q), 100, K, 1, "exercise", "american", "output", GREEKS),
      ),
    );
    [1e-3, 1e-4, 2e-5, 5e-3, 4e-2, 5e-2].forEach((within, at) =>
      expectNear(own[at], limit[at], within, `output ${at}`),
    );
  });
});

describe("two barriers under Black-Scholes", () => {
  it.each([
    ["DOUBLEBARRIER", 100, 80, 120, 1, "call"],
    ["DOUBLEBARRIER", 70, 90, 140, 0.5, "call", "knock", "in", "rebate", 2],
    ["DOUBLEBARRIER", 110, 99, 125, 2, "put"],
    ["DOUBLENOTOUCH", 85, 110, 0.3],
  ])("%s %f %f has the price and Greeks that Wiener-Hopf gives", async (name, ...terms) => {
    const [images, general] = await Promise.all(
      [bs, allButBs].map((model) =>
        numbers(name, model(0.18, 0.05, 0.01), 100, ...terms, "output", "price,delta,gamma", "tolerance", 1e-7),
      ),
    );
    images.forEach((value, at) => expectNear(value, general[at], 1e-5, `output ${at}`));
  });

  it("is the forward's payoff where there is almost no volatility, and nothing in a corridor too narrow to stay in", async () => {
    const forward = 100 * Math.exp(0.1);
    expectNear(
      await price("DOUBLEBARRIER", bs(1e-3, 0.1, 0), 100, 95, 90, 120, 1, "call"),
      (forward - 95) * Math.exp(-0.1),
      1e-10,
    );
    expect(await price("DOUBLENOTOUCH", bs(2, 0.1, 0), 100, 99.99, 100.01, 30)).toBe(0);
  });
});

describe("a lookback at the spot on even dates", () => {
  it("has the price that backward induction gives from an extreme just beyond the spot", () =>
    forAll(
      fc.tuple(trades(), fc.integer({ min: 1, max: 80 }), fc.constantFrom("call", "put")),
      async ([{ model, T }, dates, type]) => {
        const call = ["LOOKBACK.FLOATING", model, 100, T, type, "monitoring", dates, "output", "price,error"];
        const [own, error] = await numbers(...call);
        const [general, generalError] = await numbers(...call, "extreme", type === "put" ? 100 + 1e-9 : 100 - 1e-9);
        expect(error).toBeLessThan(1e-7);
        expectNear(own, general, error + generalError + 1e-8);
      },
    ));
});
