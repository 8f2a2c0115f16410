import { describe, expect, it } from "vitest";
import { InputError } from "../../../src/core/errors.js";
import { createModel, parametersWith, replaceParameters } from "../../../src/core/models/model.js";
import { nearEach } from "../../sheet/support.js";

const create = (family, parameters) => createModel(family, Object.entries({ r: 0.03, ...parameters }));

const KOU = { sigma: 0.15, lambda: 3, p: 0.2, eta1: 25, eta2: 10 };
const CGMY = { C: 1, G: 5, M: 10, Y: 0.5 };

it("is frozen, and writes its parameters in the family's order under their main names", () => {
  const model = create(" vg ", { NU: 0.06, theta: -0, Sigma: 0.1 + 0.2 });
  expect(model.text).toBe("VG(sigma=0.30000000000000004, mu=0, kappa=0.06, r=0.03, q=0)");
  expect(model.parameters.mu).toBe(0);
  expect(Object.isFrozen(model) && Object.isFrozen(model.parameters)).toBe(true);
});

it.each([
  ["BS", { sigma: 0 }, "sigma must be above 0"],
  ["BS", { sigma: NaN }, "sigma must be a finite number"],
  ["BS", { sigma: "0.2" }, "sigma must be a number, but its type is string"],
  ["BS", { sigma: 20 }, "For 20% type 0.2."],
  ["BS", { sigma: 0.2, q: -1.5 }, "For -1.5% type -0.015."],
  ["BS", { sigma: 0.2, r: 46000 }, "Its size may be up to 1."],
  ["BS", { sigma: 1e-200 }, "too extreme"],
  ["BS", { sigm: 0.2 }, 'Did you mean "sigma"?'],
  ["BS", { sigma: 0.2, kappa: 1 }, "Use sigma, r or q."],
  ["Heston", {}, "Use BS, VG, NIG, CGMY, MEIXNER, MERTON or KOU."],
  ["VG", { sigma: 0.2, mu: 0 }, "needs kappa"],
  ["VG", { sigma: 0.2, mu: 0, theta: 0, kappa: 1 }, "mu is given twice"],
  ["VG", { sigma: 0.2, mu: 0, kappa: 1e-320 }, "too extreme"],
  ["NIG", { sigma: 0.2, beta: 0, kappa: 1 }, "not a mix"],
  ["NIG", { alpha: 5, beta: -5, delta: 1 }, "strictly between -alpha and alpha"],
  ["CGMY", { ...CGMY, Y: 2 }, "below 2"],
  ["CGMY", { ...CGMY, Y: -0.1 }, "Y must be 0 or more"],
  ["CGMY", { C: 2e22, G: 1e12, M: 1e12, Y: 0 }, "too many to add up accurately"],
  ["MEIXNER", { alpha: 0.4, beta: -Math.PI, delta: 1 }, "strictly between -π and π"],
  ["MERTON", { sigma: 0.1, lambda: 1, jumpMean: -12, jumpVol: 0.1 }, "For -12% type -0.12."],
  ["MERTON", { sigma: 0.1, lambda: 1e305, jumpMean: 1, jumpVol: 4.5 }, "too extreme"],
  ["KOU", { ...KOU, p: 33.3 }, "For 33.3% type 0.333."],
  ["KOU", { ...KOU, p: 250 }, /but is 250\.$/],
])("refuses %s %o", (family, parameters, message) => {
  expect(() => create(family, parameters)).toThrow(InputError);
  expect(() => create(family, parameters)).toThrow(message);
});

it.each([
  ["VG", { sigma: 0.2, kappa: 2 }, "mu", 0.48, -1],
  ["NIG", { sigma: 0.2, kappa: 2 }, "mu", 0.23, -1],
  ["NIG", { alpha: 5, delta: 1 }, "beta", 4, -1],
  ["CGMY", CGMY, "M", 1, 1],
  ["MEIXNER", { beta: 1, delta: 1 }, "alpha", Math.PI - 1, -1],
  ["KOU", KOU, "eta1", 1, 1],
])("takes %s %o only on the side of %s = %f where the stock has a mean", (family, others, name, edge, side) => {
  const [inside, outside] = [edge + side * 1e-9, edge - side * 1e-9];
  expect(create(family, { ...others, [name]: inside }).parameters[name]).toBe(inside);
  expect(() => create(family, { ...others, [name]: outside })).toThrow("no finite mean");
});

describe("NIG's two forms", () => {
  // With γ = √(α² − β²) = 12: σ² = δ/γ, μ = βδ/γ and κ = 1/(δγ).
  const main = { sigma: 0.2, mu: -0.2, kappa: 1 / 5.76, r: 0.03, q: 0.01 };
  const other = { alpha: 13, beta: -5, delta: 0.48, r: 0.03, q: 0.01 };

  it("convert into each other", () => {
    expect(parametersWith(create("NIG", main), ["alpha"])).toEqual(nearEach(other, 12));
    expect(parametersWith(create("NIG", other), ["kappa"])).toEqual(nearEach(main, 12));
  });

  it("change only when a parameter of the other form is replaced", () => {
    const model = create("NIG", other);
    expect(replaceParameters(model, [["r", 0.05]]).text).toBe("NIG(alpha=13, beta=-5, delta=0.48, r=0.05, q=0.01)");
    expect(replaceParameters(model, [["nu", 0.5]]).parameters).toEqual(nearEach({ ...main, kappa: 0.5 }, 12));
  });
});
