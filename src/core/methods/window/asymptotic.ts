/**
 * The long-maturity formula of Hishida and Yasutomi (2009). With k the exponent of the log price, u its minimiser and t
 * the years until the window opens, the law of the opening log price x flattens towards
 *
 *   α(t)·ν(dx) = e^(t·k(u) − u·x) dx/√(2π·t·k″(u)),
 *
 * and the formula integrates the remainder (see opening.ts) against that in place of the true law. It is good where the
 * price's deviation by t is large beside the window's and beside the distance to the strike. If k falls all the way to
 * the edge of its strip, the integral diverges.
 */
import { type Contract, defaultTolerance, exerciseOf, windowOf } from "../../contracts/contract.js";
import { simplest } from "../../contracts/simplest.js";
import { windowStart } from "../../contracts/time.js";
import { UnavailableError } from "../../errors.js";
import { farthestWhere } from "../../math/bisect.js";
import { complex } from "../../math/complex.js";
import { type Dynamics, realExponent, slopeOf } from "../../models/dynamics.js";
import { meanAverage } from "../asian/averaging.js";
import { EXACT } from "../exact.js";
import { type Estimate, type Market, type Measure, type Method, THETA } from "../method.js";
import { type OpeningLaw, windowIntegral } from "./integral.js";
import type { Windowed } from "./opening.js";

const scratch = complex();

function saddleOf(dynamics: Dynamics): { at: number; level: number; bend: number } {
  const { process, drift } = dynamics;
  const slope = (u: number, im = 0): number => (
    slopeOf(dynamics, 1, u, im, scratch),
    im ? scratch.im / im : scratch.re
  );
  const sign = Math.sign(slope(0));
  const edge = process.strip[sign > 0 ? 0 : 1];
  let at = 0;
  // Each search gains three digits.
  for (let pass = 0; pass < 5 && sign !== 0; pass++) at = farthestWhere((u) => sign * slope(u) > 0, at, edge);
  const room = Math.min(1, Math.abs(edge - at));
  if (!(room > 1e-9)) {
    throw new UnavailableError(
      "The asymptotic integral diverges under this model, whose tail is too heavy for its drift. Use the method exact.",
    );
  }
  return { at, level: realExponent(process, at) + drift * at, bend: slope(at, 1e-6 * room) };
}

function flatLaw(dynamics: Dynamics, start: number): OpeningLaw {
  const { at: u, level, bend } = saddleOf(dynamics);
  const density = (x: number, wait: number): number =>
    Math.exp(wait * level - u * x) / Math.sqrt(2 * Math.PI * wait * bend);
  const mass = (from: number, to: number): number => {
    const fall = Math.abs(u * (to - from));
    const most = Math.max(density(from, start), density(to, start));
    return most * Math.abs(to - from) * (fall === 0 ? 1 : -Math.expm1(-fall) / fall);
  };
  const exponent = Float64Array.of(Math.abs(u), 0);
  return {
    widest: 1.5 / Math.abs(u),
    mass,
    beyond: (from, step) => 2 * mass(from, from + step),
    smoothness: () => Math.min(Math.sqrt(start * bend), 1 / Math.abs(u)),
    integral: (interpolation, pieces, shift, wait) =>
      pieces.reduce((sum, piece) => {
        const [near, far] = u >= 0 ? [piece.from, piece.to] : [piece.to, piece.from];
        const weight = Float64Array.of(density(near - shift, wait), 0);
        return sum + interpolation.integral(piece, near, far, 0, exponent, weight);
      }, 0),
  };
}

function checkCovered(contract: Contract): void {
  if (windowOf(contract) === undefined) {
    throw new UnavailableError(
      'The method asymptotic is for a barrier, touch, lookback or Asian with a "window" shorter than T. Use the method exact.',
    );
  }
  if (exerciseOf(contract) !== undefined) {
    throw new UnavailableError("The method asymptotic has no early exercise. Use the method exact.");
  }
  if (contract.kind === "asian" && contract.past && (contract.strike === undefined || contract.mean === "geometric")) {
    throw new UnavailableError(
      "The method asymptotic takes a past average only if it is arithmetic, with a fixed strike. Use the method exact.",
    );
  }
}

/** Whether the remainder is 0: the payoff is in proportion to the opening price, or sure, or the barrier is hit. */
function isAllTerms({ dynamics }: Market, contract: Contract): boolean {
  if (contract.kind !== "asian" && contract.kind !== "lookback") return windowOf(contract) === undefined;
  const known = contract.kind === "asian" ? meanAverage(dynamics, 1, contract).known : 0;
  return !(contract.strike! > known);
}

function asymptoticValue(market: Market, given: Contract, measure: Measure, tolerance: number): Estimate | undefined {
  checkCovered(given);
  const contract = simplest(given, market.spot, market.dynamics);
  if (isAllTerms(market, contract)) return undefined;
  const law = flatLaw(market.dynamics, windowStart(contract));
  return windowIntegral(market, contract as Windowed, law, EXACT, measure, tolerance);
}

export const ASYMPTOTIC: Method = {
  value: (market, contract, order, tolerance) =>
    asymptoticValue(market, contract, order, tolerance) ?? EXACT.value(market, contract, order, tolerance),
  theta: (market, contract, tolerance) =>
    asymptoticValue(market, contract, THETA, tolerance) ?? EXACT.theta!(market, contract, tolerance),
  tolerance: defaultTolerance,
  bump: EXACT.bump,
};
