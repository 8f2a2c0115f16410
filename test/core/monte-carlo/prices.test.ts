import { describe, expect, it } from "vitest";
import { exact, expectWithin, MODELS, outputs, simulated } from "./support.js";

const call = { kind: "vanilla", type: "call", strike: 100, expiry: 1 };
const barrier = { ...call, kind: "barrier", direction: "down", knock: "out", barrier: 90 };
const asian = { ...call, kind: "asian" };
const floating = { kind: "lookback", type: "put", expiry: 1 };
const refusal = (text) => ({ fault: "unavailable", message: expect.stringContaining(text) });

// Dia, "Pricing of exotic options under infinite activity Lévy model", Premia 14. The benchmarks of tables 5.1 to 5.3
// are Becker's, and Feng and Linetsky's. Table 5.4 has K = 90, and its NIG rate is 0.0367.
describe("Dia's tables", () => {
  const VG = "VG(sigma=0.1927, mu=-0.2859, kappa=0.2505, r=0.0548)";
  const short = { ...floating, type: "call", expiry: 0.40504 };
  const daily = { ...floating, monitoring: 252 };
  const rows = [
    ["5.1", VG, short, 9.39827, { epsilon: 0.001, smallJumps: "drop" }],
    ["5.2", "CGMY(C=4, G=50, M=60, Y=0.7, r=0.05, q=0.02)", daily, 13.86, { epsilon: 0.01 }],
    ["5.3", MODELS.NIG, daily, 12.2224, { epsilon: 0.01 }],
    [
      "5.4",
      "NIG(alpha=6.1882, beta=-3.8941, delta=0.1622, r=0.0367)",
      { ...asian, strike: 90 },
      12.675,
      { epsilon: 0.01 },
    ],
    ["5.4", "CGMY(C=0.2703, G=17.56, M=54.82, Y=0.8, r=0.04)", { ...asian, strike: 90 }, 11.642, { epsilon: 0.01 }],
  ];

  it.each(rows)("%s is met under %s", (_, model, contract, value, truncation) => {
    // Half a unit in the last place of table 5.4.
    expectWithin(simulated(model, contract, { paths: 20_000, ...truncation }), value, 0.0005);
    expectWithin(simulated(model, contract, { paths: 10_000 }), value, 0.0005);
  });

  it("5.1 converges as epsilon falls", () => {
    const miss = (epsilon) => 9.39827 - simulated(VG, short, { epsilon, smallJumps: "drop" }).price;
    const [coarse, middle, fine] = [0.1, 0.03, 0.001].map(miss);
    expect(coarse).toBeGreaterThan(3 * middle);
    expect(middle).toBeGreaterThan(3 * Math.abs(fine));
  });
});

const corridor = { lower: 85, upper: 120, expiry: 1 };
const CONTRACTS = {
  call,
  "asset digital": { ...call, kind: "digital", payout: "asset", type: "put" },
  "knock-out with a rebate": { ...barrier, rebate: 3 },
  "knock-out 0.1% from its barrier": { ...barrier, barrier: 99.9 },
  "knock-in on a schedule": { ...barrier, type: "put", knock: "in", rebate: 2, monitoring: [0.1, 0.5, 0.7] },
  "windowed barrier that the spot is beyond": { ...barrier, barrier: 102, rebate: 1, window: 0.3 },
  "double barrier": { ...call, ...corridor, kind: "double-barrier", knock: "out", rebate: 2 },
  "dated double no-touch": { ...corridor, kind: "double-no-touch", monitoring: 6 },
  "seasoned lookback": { ...floating, strike: 100, extreme: 95 },
  "windowed lookback": { ...floating, window: 0.5, monitoring: 4 },
  compound: { ...call, kind: "compound", type: "put", outerType: "call", outerStrike: 4, outerExpiry: 0.4 },
  "seasoned floating Asian": { ...asian, strike: undefined, monitoring: 6, past: 3, average: 97 },
  "geometric Asian in a window": { ...asian, mean: "geometric", window: 0.5 },
};

describe.each(Object.entries(MODELS))("under %s the exact price is met for a", (_, model) => {
  it.each(Object.entries(CONTRACTS))("%s", (_, contract) =>
    expectWithin(simulated(model, contract, { paths: 4000 }), exact(model, contract)),
  );
});

it.each([0, 1])("prices a compound option whose outer expiry is %d, so that one step takes no time", (outerExpiry) => {
  const contract = { ...CONTRACTS.compound, outerExpiry };
  expectWithin(simulated(MODELS.NIG, contract, { paths: 10_000 }), exact(MODELS.NIG, contract));
});

it("suits epsilon to dates that end long before expiry", () => {
  const contract = { ...asian, monitoring: [0.004, 0.008], expiry: 10 };
  expectWithin(simulated(MODELS.Meixner, contract), exact(MODELS.Meixner, contract));
});

it("discounts a payment from the time of the hit, within one step", () => {
  const model = "BS(sigma=0.3, r=0.3, q=0.25)";
  const touch = { kind: "one-touch", barrier: 115, pay: "hit", expiry: 5 };
  const estimate = simulated(model, touch);
  expect(estimate.error).toBeLessThan(2e-3);
  expectWithin(estimate, exact(model, touch));
});

describe("the error", () => {
  it.each([
    ["an Asian with its controls", MODELS.BS, { ...asian, monitoring: 4 }],
    ["a call on a stock with no variance", "KOU(sigma=0.2, lambda=0.5, p=0.4, eta1=1.5, eta2=3, r=0.03)", call],
    ["a call whose mean lies on rare paths", "BS(sigma=0.6, r=0.03)", { ...call, expiry: 30 }],
  ])("is the scatter over seeds for %s", (_, model, contract) => {
    const wanted = exact(model, contract);
    const runs = Array.from({ length: 100 }, (_, seed) => simulated(model, contract, { paths: 4000, seed }));
    const scatter = Math.sqrt(runs.reduce((sum, { price, error }) => sum + ((price - wanted) / error) ** 2, 0) / 100);
    // A hundred runs fix it to 7%. It may fall short of 1, since the error also allows for paths not drawn.
    expect(scatter).toBeLessThan(1.28);
    expect(scatter).toBeGreaterThan(0.3);
  });

  it.each([
    ["no path pays", { ...call, strike: 260 }],
    ["the control explains every path", { ...call, strike: 42 }],
    ["no path hits", { kind: "no-touch", barrier: 250, monitoring: 2, expiry: 1 }],
  ])("covers the exact price where %s", (_, contract) => {
    const { price, error } = simulated(MODELS.BS, contract, { paths: 2000 });
    expect(error).toBeGreaterThan(Math.abs(price - exact(MODELS.BS, contract)));
    expect(error).toBeGreaterThan(1e-4);
  });
});

describe("a Greek", () => {
  it.each([
    ["BS", call, ["delta", "gamma", "vega", "theta", "rho", "d/sigma"]],
    ["BS", { ...floating, extreme: 100, monitoring: 4 }, ["delta"]],
    ["BS", barrier, ["delta", "rho"]],
    ["Kou", { ...asian, monitoring: 4 }, ["vega", "theta", "d/eta2"]],
    ["BS", { ...asian, past: 0.05, average: 95 }, ["theta"]],
    ["VG", call, ["delta", "vega"]],
    ["Meixner", call, ["d/alpha"]],
  ])("under %s is near the exact one in case %#", (family, contract, names) => {
    const values = outputs(MODELS[family], contract, names, { paths: 50_000 });
    // Three times the standard error that is allowed.
    names.forEach((name, at) =>
      expect(Math.abs(values[at] / exact(MODELS[family], contract, name) - 1)).toBeLessThan(0.09),
    );
  });

  it("is refused where it is noise, and spoils no other output", () => {
    const digital = { ...call, kind: "digital" };
    expect(outputs(MODELS.BS, digital, ["gamma", "price"], { paths: 2000 })).toEqual([
      refusal("too noisy"),
      simulated(MODELS.BS, digital, { paths: 2000 }).price,
    ]);
  });

  it("is refused where the step spans a kink", () => {
    const expiry = 0.02;
    const { VG } = MODELS;
    // Nearly every path ends at the drift, which this strike is just beside.
    expect(outputs(VG, { ...call, kind: "digital", strike: 100.22, expiry }, ["delta"])).toEqual([refusal("bends")]);
  });
});
