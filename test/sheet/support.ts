import { expect } from "vitest";
import { createRuntime } from "../../src/runtime/runtime.js";
import { createEvaluator } from "../../src/sheet/evaluator.js";

export const evaluator = createEvaluator(createRuntime());
export const cells = (name, ...args) => evaluator(name, args);

/** The result of a call that must give exactly one cell. */
export async function cell(name, ...args) {
  const rows = await evaluator(name, args);
  expect(rows.map((row) => row.length)).toEqual([1]);
  return rows[0][0];
}

const errorWith = (error) => (text) => ({ error, message: expect.stringContaining(text) });
export const invalid = errorWith("#VALUE!");
export const unavailable = errorWith("#N/A");
export const near = (value, digits = 9) => expect.closeTo(value, digits);
export const nearEach = (values, digits) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, near(value, digits)]));
export const column = (...values) => values.map((value) => [value]);

export const BS = "BS(sigma=0.2, r=0.03)";
export const NIG = "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03)";

export const upAndOut = (...options) => cell("UOC", BS, 100, 100, 120, 1, ...options);

// Under BS with S = 100 and T = 1: Europeans from the Black-Scholes formula in mpmath 1.3, and the others by SciPy 1.17
// quadrature of the laws that the reflection principle gives. K is 100 and B is 120 unless named.
export const CALL = { 90: 15.429227240231878, 100: 9.413403383853016, 110: 5.293398058044902, 120: 2.7665576398914267 };
export const PUT = 6.457956738703834;
export const [DELTA, GAMMA, VEGA] = [0.5987063256829237, 0.019333405840142464, 38.66681168028493];
export const [CASH_DIGITAL, ASSET_DIGITAL] = [0.5045722918443936, 59.87063256829237];
export const [UP_AND_OUT_CALL, NO_TOUCH, CASH_AT_HIT] = [1.1553699998151012, 0.6030139185367902, 0.3730493573219384];
/** By the lowest price so far. */
export const FLOATING_CALL = { 100: 16.298644552340846, 90: 18.350327376429746 };
export const DISCOUNT = Math.exp(-0.03);

// The same model and terms with dates, by Simpson's rule in Python over the price on the one date before expiry, with
// closed forms after it. `exact` promises 1e-4 for these, and they are compared within half of that.
export const DATED_DIGITS = 4;
/** The up-and-out call, by the dates that are watched. */
export const WATCHED = { halfway: 6.273648231, expiry: 2.872750204, both: 2.545481992 };
/** With exercise at half a year too. */
export const BERMUDAN_PUT = 6.589679066;
/** Between 80 and 120, watched at half a year and at expiry. */
export const [DOUBLE_OUT_CALL, DOUBLE_NO_TOUCH] = [2.53699598, 0.612267316];
/** The outer option is struck at 5 and expires in a quarter of a year. */
export const COMPOUNDS = {
  "call on call": 4.953521736,
  "call on put": 2.377616285,
  "put on call": 0.502758627,
  "put on put": 0.88229982,
};
