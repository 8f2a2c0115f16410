import { describe, expect, it } from "vitest";
import { CATALOGUE } from "../../src/sheet/catalogue.js";
import { BS, CALL, cell, cells, column, invalid, near, NIG, unavailable } from "./support.js";

const MERTON = "MERTON(sigma=0.12, lambda=0.4, jumpMean=-0.12, jumpVol=0.18, r=0.03, q=0.01)";
const STEEP_NIG = "NIG(alpha=15, beta=-5, delta=0.5, r=0.03, q=0.01)";

it.each(CATALOGUE)("has an example of $name that works", async ({ name, example }) => {
  for (const value of (await cells(name, ...example)).flat()) expect(typeof value).toMatch(/number|string/);
});

describe("MODEL.<family>", () => {
  // Workbooks store this text, so it may never change.
  it.each([
    ["BS", [0.2, 0.03], "BS(sigma=0.2, r=0.03, q=0)"],
    ["BS", ["20%", 0, 1e-7], "BS(sigma=0.2, r=0, q=1e-7)"],
    ["VG", [0.2, -0.18, 0.06, 0.03, null], "VG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03, q=0)"],
    ["NIG", [0.2, -0.18, 0.06, 0.03, ""], "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03, q=0)"],
    ["CGMY", [4, 50, 60, 1, -0.005, 0.01], "CGMY(C=4, G=50, M=60, Y=1, r=-0.005, q=0.01)"],
    ["MEIXNER", [0.4, -1.5, 0.35, 0.03], "MEIXNER(alpha=0.4, beta=-1.5, delta=0.35, r=0.03, q=0)"],
    ["MERTON", [0.12, 0.4, -0.12, 0.18, 0.03, 0.01], MERTON],
    ["KOU", [0.15, 3, 0.2, 25, 10, 0.03], "KOU(sigma=0.15, lambda=3, p=0.2, eta1=25, eta2=10, r=0.03, q=0)"],
  ])("writes %s%j", async (family, values, text) => expect(await cell(`MODEL.${family}`, ...values)).toBe(text));

  it("needs r, and checks each element", async () => {
    expect(await cell("MODEL.BS", 0.2)).toEqual(invalid("r is missing"));
    expect(await cells("MODEL.VG", column(0.5, 20, 0.1), 0.4, 2, 0)).toEqual(
      column(invalid("no finite mean"), invalid("percentage"), "VG(sigma=0.1, mu=0.4, kappa=2, r=0, q=0)"),
    );
  });
});

describe("MODEL", () => {
  it("replaces parameters under any spelling, and takes 0 as a value", async () => {
    expect(await cell("MODEL", NIG, "Theta", 0, [["q", "1%"]])).toBe(
      "NIG(sigma=0.2, mu=0, kappa=0.06, r=0.03, q=0.01)",
    );
  });

  it("broadcasts", async () => {
    expect(await cells("MODEL", BS, "sigma", column(0.1, 0), "r", [[0, 0.05]])).toEqual([
      ["BS(sigma=0.1, r=0, q=0)", "BS(sigma=0.1, r=0.05, q=0)"],
      [invalid("sigma must be above 0"), invalid("sigma must be above 0")],
    ]);
  });

  it.each([
    [["sigma", ""], "sigma is missing"],
    [["lambda", 1], 'no parameter "lambda"'],
    [["mu", 0, "theta", 0], "mu is given twice"],
    [["sigma", 0.1, "alpha", 9], "not a mix"],
    [["mu", 9], "no finite mean"],
  ])("refuses %j", async (changes, message) => expect(await cell("MODEL", NIG, ...changes)).toEqual(invalid(message)));
});

describe("DESCRIBE", () => {
  // scipy.stats.norminvgauss at T = 0.5. Skewness falls as 1/√T, and excess kurtosis as 1/T.
  const [variance, skewness, kurtosis] = [0.019887378220871648, -0.5318295896944988, 1.2256517540566823];
  const volatility = near(Math.sqrt(2 * variance));

  it("has a column for each T, which is 1 if blank", async () => {
    expect(await cells("DESCRIBE", STEEP_NIG, column(0.5, null))).toEqual([
      ["family", "NIG", "NIG"],
      ["alpha", 15, 15],
      ["beta", -5, -5],
      ["delta", 0.5, 0.5],
      ["r", 0.03, 0.03],
      ["q", 0.01, 0.01],
      ["volatility", volatility, volatility],
      ["skewness", near(skewness), near(skewness / Math.SQRT2)],
      ["excess kurtosis", near(kurtosis), near(kurtosis / 2)],
    ]);
  });

  it("sets families side by side, and spoils only a bad model's column", async () => {
    expect((await cells("DESCRIBE", column(BS, "x", NIG))).slice(0, 3)).toEqual([
      ["family", "BS", invalid("model"), "NIG"],
      ["sigma", 0.2, invalid("model"), 0.2],
      ["mu", "", invalid("model"), -0.18],
    ]);
  });

  it("refuses T = 0, and too many columns", async () => {
    expect(await cell("DESCRIBE", BS, 0)).toEqual(invalid("T must be above 0"));
    expect(await cell("DESCRIBE", BS, new Array(1001).fill([1]))).toEqual(invalid("up to 1000"));
  });

  it("never gives an infinity, which Excel would show as 0", async () => {
    expect((await cells("DESCRIBE", NIG, 1e-320)).at(-1)).toEqual(["excess kurtosis", unavailable("too large")]);
  });
});

describe("DENSITY and CDF", () => {
  // At T = 0.5, by SciPy 1.17 and mpmath 1.3: norm, norminvgauss, normals mixed by a Poisson (Merton) or a gamma (VG)
  // law, and Meixner's density in |Γ|².
  it.each([
    [
      "BS(sigma=0.2, r=0.03, q=0.01)",
      [0.05166746338523017, 2.1969564473386116, 2.8209479177387813, 1.6073276729880188],
      [0.002338867490523633, 0.23975006109347674, 0.5, 0.8555778168267575],
    ],
    [
      STEEP_NIG,
      [0.10401801484709422, 1.903198011424012, 3.076414372033036, 1.7140541076025109],
      [0.009481166699315318, 0.2118611441311659, 0.4666932853489617, 0.8746839150769795],
    ],
    [
      MERTON,
      [0.12108254785800586, 1.626913742755806, 3.983457449901514, 1.4910745642419827],
      [0.014634352928712424, 0.14778845997065876, 0.43584565845466317, 0.9213756132442281],
    ],
    [
      "VG(sigma=0.2, mu=-0.14, kappa=0.2, r=0.03, q=0.01)",
      [0.13052159263751964, 1.8020138795239924, 3.0120069483990153, 1.648745404262398],
      [0.012647151957198115, 0.21833479932424626, 0.46125016995137547, 0.8719858771775317],
    ],
    [
      "MEIXNER(alpha=0.4, beta=-1.5, delta=0.35, r=0.03, q=0.01)",
      [0.15424219718832297, 1.1563540569854696, 3.3620712075655192, 1.3439929172198422],
      [0.029765381939546223, 0.16759408963806396, 0.3695133554922184, 0.922437603739708],
    ],
  ])("match the known law of %s", async (model, densities, probabilities) => {
    const returns = [[-0.4, -0.1, 0, 0.15]];
    expect(await cells("DENSITY", model, returns, 0.5)).toEqual([densities.map((value) => near(value))]);
    expect(await cells("CDF", model, returns, 0.5)).toEqual([probabilities.map((value) => near(value))]);
  });

  it("are a step and no density at T = 0", async () => {
    expect(await cells("CDF", NIG, [[-0.1, 0, 0.1]], 0)).toEqual([[0, 1, 1]]);
    expect(await cell("DENSITY", NIG, 0, 0)).toEqual(invalid("T must be above 0"));
  });
});

describe("IMPLIEDVOL and SMILE", () => {
  it("invert the Black-Scholes formula", async () => {
    const [strikes, prices] = [Object.keys(CALL), Object.values(CALL)];
    expect(await cells("IMPLIEDVOL", prices, 100, strikes, 1, "call", 0.03)).toEqual([prices.map(() => near(0.2, 12))]);
  });

  it("give the smile of Merton's series", async () => {
    // Forty terms of the series, inverted by scipy.optimize.brentq.
    const smile = [0.23036616080496547, 0.15930622227449528, 0.15398640372903186];
    expect(await cells("SMILE", MERTON, 100, [[80, 100, 120]], 0.5)).toEqual([smile.map((value) => near(value))]);
  });

  it.each([0, 2.9, 100.01])("give the bounds that a price of %f is outside", async (price) => {
    expect(await cell("IMPLIEDVOL", price, 100, 100, 1, "call", 0.03)).toEqual(invalid("2.955446645 and below 100"));
  });

  it("refuse a price that does not fix a volatility", async () => {
    expect(await cell("IMPLIEDVOL", 50 + 1e-14, 100, 50, 1, "call", 0)).toEqual(unavailable("too close to its bound"));
  });

  it("need time and a rate", async () => {
    expect(await cell("SMILE", BS, 100, 100, 0)).toEqual(invalid("T must be above 0"));
    expect(await cell("IMPLIEDVOL", 9, 100, 100, 1, "call")).toEqual(invalid("r is missing"));
    expect(await cell("IMPLIEDVOL", 9, 100, 100, 1, "call", 3)).toEqual(invalid("percentage"));
  });
});
