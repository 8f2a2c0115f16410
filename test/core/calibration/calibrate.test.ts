import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createRuntime } from "../../../src/runtime/runtime.js";
import { parametersOf } from "../../support/exponents.js";
import { MODELS } from "../../support/markets.js";
import { callPrice, chainOf, SPOT, uniforms } from "../../support/quotes.js";

const runtime = createRuntime();
const fit = (family, quotes, rest = {}) => runtime.fit({ task: "calibrate", family, quotes, spot: SPOT, ...rest });

const NIG = MODELS.NIG;
const CHAIN = chainOf(NIG);
const RATES = { rate: 0.03, dividend: 0.05 };
const isOutside = ({ type, strike, expiry }) => (type === "call") === strike > SPOT * Math.exp(-0.02 * expiry);
const OUTSIDE = CHAIN.filter(isOutside);

function expectModel(model, text, relative = 1e-4) {
  for (const [name, value] of Object.entries(parametersOf(text))) {
    expect(Math.abs(model.parameters[name] / value - 1), `${name} in ${model.text}`).toBeLessThan(relative);
  }
}

it.each(Object.entries(MODELS))("recovers %s, its r and its q from its prices, with no hint", async (family, model) => {
  const found = await fit(family, chainOf(model));
  expectModel(found.model, model);
  expect(found).toMatchObject({ converged: true, atBound: [], warnings: [], used: 27 });
  expect(found.dropped).toEqual({ "in the money": 27 });
  expect(found.rmse).toBeLessThan(1e-7);
});

it("recovers any NIG, whatever the order of its quotes", async () => {
  const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((n) => min + ((max - min) * n) / 1000);
  const property = fc.asyncProperty(
    between(0.1, 0.5),
    between(-0.4, -0.02),
    between(0.05, 1.5),
    async (sigma, mu, kappa) => {
      const model = `NIG(sigma=${sigma}, mu=${mu}, kappa=${kappa}, r=0.02, q=0.01)`;
      expectModel((await fit("NIG", chainOf(model, [2, 0.5]).reverse())).model, model);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 12 });
});

it("fits Black-Scholes to volatilities at their weighted mean", async () => {
  const quotes = [0.3, 0.22, 0.2].map((vol, n) => ({ expiry: 1, strike: 85 + 15 * n, vol, weight: n + 1 }));
  const found = await fit("BS", quotes, RATES);
  const mean = (0.3 + 2 * 0.22 + 3 * 0.2) / 6;
  expect(found.model.parameters.sigma).toBeCloseTo(mean, 5);
  expect(found.rmse).toBeCloseTo(Math.hypot(0.3 - mean, 0.22 - mean, 0.2 - mean) / Math.sqrt(3), 5);
  expect(found.warnings).toEqual([expect.stringContaining("The fit is poor")]);
});

it("minimises the error in prices if asked to", async () => {
  const { model, priceRmse } = await fit("BS", OUTSIDE, { ...RATES, weights: "price" });
  const calls = CHAIN.filter(({ type }) => type === "call");
  const errorAt = (sigma) => {
    const misses = calls.map(
      (call) => callPrice(`BS(sigma=${sigma}, r=0.03, q=0.05)`, call.strike, call.expiry) - call.price,
    );
    return Math.hypot(...misses) / Math.sqrt(calls.length);
  };
  const { sigma } = model.parameters;
  expect(priceRmse).toBeCloseTo(errorAt(sigma), 8);
  expect(Math.min(errorAt(sigma - 1e-4), errorAt(sigma + 1e-4))).toBeGreaterThan(priceRmse);
});

it("discounts a wide market if asked to weigh by spreads", async () => {
  const quotes = OUTSIDE.map(({ price, ...terms }, n) =>
    n === 4 ? { ...terms, bid: 0.9 * price, ask: 2 * price } : { ...terms, bid: price - 1e-3, ask: price + 1e-3 },
  );
  expectModel((await fit("NIG", quotes, { ...RATES, weights: "spread" })).model, NIG, 1e-3);
  expect((await fit("NIG", quotes, RATES)).model.parameters.kappa).not.toBeCloseTo(0.3, 2);
  await expect(fit("NIG", OUTSIDE, { ...RATES, weights: "spread" })).rejects.toThrow("a bid and an ask");
});

it("drops and counts each kind of unsound quote, and fits the rest", async () => {
  const at = { expiry: 1, strike: 150, type: "call" };
  const unsound = [
    ["expired", { ...at, expiry: -0.01, price: 1 }],
    ["zero bid", { ...at, bid: 0, ask: 0.5, price: 0.3 }],
    ["crossed", { ...at, bid: 0.6, ask: 0.5 }],
    ["no price", at],
    ["outside no-arbitrage bounds", { ...at, price: 99 }],
    ["outside no-arbitrage bounds", { ...at, type: "put", price: 40 }],
    ["too small to give a volatility", { ...at, price: 1e-12 }],
    ["in the money", { ...at, strike: 60, price: 45 }],
    ["zero weight", { ...at, price: 7, weight: 0 }],
  ];
  const found = await fit("NIG", [...unsound.map(([, quote]) => quote), ...OUTSIDE], RATES);
  expect(found.quotes.slice(0, unsound.length).map(({ status }) => status)).toEqual(unsound.map(([reason]) => reason));
  expect(found.dropped).toMatchObject({ expired: 1, "outside no-arbitrage bounds": 2 });
  expectModel(found.model, NIG);
});

it("uses calls just in the money where there are no puts", async () => {
  const found = await fit(
    "NIG",
    CHAIN.filter(({ type }) => type === "call"),
    RATES,
  );
  expect(found.quotes.slice(9, 14).map(({ status }) => status === "used")).toEqual([false, false, false, true, true]);
  expectModel(found.model, NIG);
  expect(found.quotes[12]).toMatchObject({ type: "call", modelPrice: expect.closeTo(CHAIN[24].price, 6) });
});

describe("put-call parity", () => {
  it("sees through noise and stale quotes", async () => {
    const uniform = uniforms(7);
    const quotes = CHAIN.map((quote) => {
      const isStale = quote.strike === 70 && quote.type === "call";
      return { ...quote, price: quote.price + 0.004 * (uniform() - 0.5) + (isStale ? 3 : 0) };
    });
    expect((await fit("NIG", quotes)).model.parameters).toMatchObject({
      r: expect.closeTo(0.03, 3),
      q: expect.closeTo(0.05, 3),
    });
  });

  it.each([{ spot: undefined }, { rate: 0.03 }, { dividend: 0.05 }, { ...RATES, spot: undefined }])(
    "implies what is left out of %j",
    async (given) => {
      const found = await fit("NIG", CHAIN, given);
      expectModel(found.model, NIG);
      expect(found.spot).toBeCloseTo(SPOT, 6);
    },
  );

  it("fits each expiry at its own forward, and says what flat rates then cost", async () => {
    const quotes = [...chainOf(NIG, [0.5]), ...chainOf(NIG.replace("q=0.05", "q=0.02"), [1])];
    const found = await fit("NIG", quotes);
    expect(found.forwards.map(({ forward }) => forward)).toEqual(
      [-0.01, 0.01].map((x) => expect.closeTo(100 * Math.exp(x), 6)),
    );
    expectModel(found.model, "sigma=0.2, mu=-0.18, kappa=0.3");
    expect(found.flatRmse).toBeGreaterThan(0.003);
    expect(found.warnings).toEqual([expect.stringContaining("miss a forward")]);
  });

  it("asks for r or S, and says that q is 0, where no strike has both", async () => {
    await expect(fit("NIG", OUTSIDE)).rejects.toThrow("Give r");
    await expect(fit("NIG", OUTSIDE, { rate: 0.03, spot: undefined })).rejects.toThrow("Give S");
    expect((await fit("NIG", OUTSIDE, { rate: 0.03 })).warnings).toContainEqual(expect.stringContaining("q could not"));
  });

  it("takes r as 0, and says so, where a few days of quotes cannot show it", async () => {
    const uniform = uniforms(3);
    const quotes = [98, 99, 100, 101, 102].flatMap((strike) => {
      const call = callPrice("BS(sigma=0.4, r=0.05)", strike, 0.01);
      const put = call - SPOT + strike * Math.exp(-0.0005) + 0.02 * (uniform() - 0.5);
      return [
        { expiry: 0.01, strike, type: "call", price: call },
        { expiry: 0.01, strike, type: "put", price: put },
      ];
    });
    const found = await fit("BS", quotes);
    expect(found.model.parameters).toMatchObject({ sigma: expect.closeTo(0.4, 2), r: 0 });
    expect(found.warnings).toContainEqual(expect.stringContaining("r is taken as 0"));
  });

  it("warns of an r or q that the quotes contradict", async () => {
    const found = await fit("NIG", CHAIN, { rate: 0.03, dividend: 0 });
    expect(found.warnings).toContainEqual(expect.stringContaining("miss a forward"));
  });
});

describe("fix and start", () => {
  it("hold a parameter, in either form of NIG", async () => {
    expect((await fit("NIG", CHAIN, { fix: { nu: 0.5 } })).model.parameters.kappa).toBe(0.5);
    const { model } = await fit("NIG", CHAIN, { fix: { beta: -4.5 } });
    expectModel(
      model,
      `beta=-4.5, delta=${0.2 / Math.sqrt(0.3)}, alpha=${Math.hypot(4.5, 1 / (0.2 * Math.sqrt(0.3)))}`,
    );
  });

  it("only judge a model that is all fixed, and outgrow a poor start", async () => {
    expect((await fit("NIG", CHAIN, { fix: { sigma: 0.2, mu: -0.18, kappa: 0.3 } })).rmse).toBeLessThan(1e-8);
    expectModel((await fit("NIG", CHAIN, { start: { sigma: 2, mu: 0.1, kappa: 1e-5 } })).model, NIG);
  });

  it.each([
    [{ fix: { r: 0.03 } }, "not fitted"],
    [{ fix: { kapa: 1 } }, "kappa"],
    [{ fix: { sigma: 20 } }, "percentage"],
    [{ fix: { sigma: 3, mu: 1, kappa: 1 } }, "No valid NIG"],
    [{ fix: { alpha: 9 }, start: { kappa: 1 } }, "not a mix"],
  ])("refuse %j", (options, text) => expect(fit("NIG", CHAIN, options)).rejects.toThrow(text));
});

it("reports a parameter at its bound", async () => {
  const found = await fit("CGMY", chainOf(MODELS.MERTON), { fix: { G: 5, M: 20, C: 3 } });
  expect(found).toMatchObject({ atBound: ["Y"], model: { parameters: { Y: 0 } } });
  expect(found.warnings).toContainEqual(expect.stringContaining("Y is at its lower bound"));
});

it.each([
  [[], "no quotes"],
  [OUTSIDE.slice(0, 2), "at least 3 usable quotes, but has 2"],
  [OUTSIDE.map((quote) => ({ ...quote, expiry: 0 })), "27 expired"],
  [[{ ...OUTSIDE[0], expiry: 46000, row: 7 }], "Row 7: T is 46000"],
  [[{ ...OUTSIDE[0], type: undefined }], "Quote 1: type"],
  [[{ ...OUTSIDE[0], price: NaN }], "price must be a number"],
])("names the cause of a refusal: %#", (quotes, text) => expect(fit("NIG", quotes, RATES)).rejects.toThrow(text));
