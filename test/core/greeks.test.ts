import { describe, expect, it } from "vitest";
import { forAll, trades } from "../support/arbitraries.js";
import { numbers, price } from "../support/cells.js";
import { expectNear } from "../support/comparisons.js";

describe.each([
  ["closed forms", "BS(sigma=0.2, r=0.05)"],
  ["Fourier inversion", "MERTON(sigma=0.2, lambda=0, jumpMean=0, jumpVol=0.1, r=0.05)"],
])("Black-Scholes Greeks by %s", (_, model) => {
  it("are the textbook's", async () => {
    // With S = K = 100 and T = 1, d₁ = 0.35 and d₂ = 0.15. Their normal probabilities are from tables.
    const [first, second, density] = [0.636830651, 0.559617692, Math.exp(-(0.35 ** 2) / 2) / Math.sqrt(2 * Math.PI)];
    const rho = 100 * Math.exp(-0.05) * second;
    const vega = 100 * density;
    const wanted = [first, density / 20, vega, -10 * density - 0.05 * rho, rho, vega, -100 * first];
    const greeks = await numbers(
      "VANILLA.CALL",
      model,
      100,
      100,
      1,
      "output",
      "delta,gamma,vega,theta,rho,d/sigma,d/q",
    );
    greeks.forEach((greek, at) => expectNear(greek, wanted[at], 1e-6 * Math.abs(wanted[at])));
  });
});

describe("under jumps", () => {
  it("delta and gamma are the slopes of the price", () =>
    forAll(
      trades(["NIG", "KOU", "MERTON", "MEIXNER"]),
      async ({ model, K, down, T }) => {
        const terms = [K, down - 5, T + 0.2];
        const [low, middle, high] = await numbers("DOC", model, [[99.98, 100, 100.02]], ...terms, "tolerance", 1e-9);
        const [delta, gamma] = await numbers("DOC", model, 100, ...terms, "output", "delta,gamma");
        expectNear(delta, (high - low) / 0.04, 1e-4);
        expectNear(gamma, (high + low - 2 * middle) / 0.02 ** 2, 2e-5 + 1e-3 * Math.abs(gamma));
      },
      12,
    ));

  it("vega is the change as the driving process is scaled", async () => {
    const scaled = (by) => `VG(sigma=${0.2 * by}, mu=${-0.18 * by}, kappa=0.5, r=0.03)`;
    const [low, high] = await numbers("UOC", [[scaled(0.999), scaled(1.001)]], 100, 100, 125, 1, "tolerance", 1e-9);
    const volatility = Math.sqrt(0.2 ** 2 + 0.5 * 0.18 ** 2);
    const vega = await price("UOC", scaled(1), 100, 100, 125, 1, "output", "vega");
    expectNear(vega, (high - low) / (0.002 * volatility), 1e-3 * Math.abs(vega));
  });

  it("a parameter at the edge of its domain has a one-sided sensitivity", async () => {
    const model = (lambda) => `KOU(sigma=0.2, lambda=${lambda}, p=0.3, eta1=20, eta2=10, r=0.03)`;
    const [none, few] = await numbers("VANILLA.PUT", [[model(0), model(1e-4)]], 100, 95, 1);
    expectNear(await price("VANILLA.PUT", model(0), 100, 95, 1, "output", "d/lambda"), (few - none) / 1e-4, 1e-3);
  });

  it("a new floating lookback is linear in the spot", async () => {
    const model = "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03)";
    const [value, delta, gamma] = await numbers(
      "LOOKBACK.FLOATING",
      model,
      100,
      1,
      "put",
      "output",
      "price,delta,gamma",
    );
    expectNear(delta, value / 100, 1e-6);
    expect(gamma).toBe(0);
  });
});
