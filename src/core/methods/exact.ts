/** The model's true price, by whichever engine suits the contract. */
import {
  type Contract,
  defaultTolerance,
  exerciseOf,
  isDouble,
  isEuropean,
  isTwoState,
  isWatchedAlways,
  type Vanilla,
  windowOf,
} from "../contracts/contract.js";
import { type Continuous, legsOf } from "../contracts/legs.js";
import { hasDates, simplest } from "../contracts/simplest.js";
import { unlessRefused } from "../errors.js";
import { asianLevels, asianValue } from "./asian/asian.js";
import { americanLevels, americanValue, hasBoundary } from "./black-scholes/american.js";
import { continuousValue } from "./continuous.js";
import { exactEngine, isGaussian } from "./engines.js";
import { spitzerValue } from "./fourier/spitzer.js";
import { datedLevels, datedValue, limitSlope } from "./hilbert/dated.js";
import {
  discountFactor,
  type Estimate,
  type Levels,
  type Market,
  type Measure,
  type Method,
  THETA,
  valueOfLegs,
} from "./method.js";
import { continuousWindowValue } from "./window/continuous.js";
import type { Windowed } from "./window/opening.js";
import { passageLevels } from "./wiener-hopf/passage.js";

function hasContinuousWindow(contract: Contract): boolean {
  return windowOf(contract) !== undefined && isWatchedAlways(contract);
}

/** For the contracts with dates that can do without backward induction. */
function shortCut(market: Market, contract: Contract, measure: Measure, tolerance: number): Estimate | undefined {
  if (hasBoundary(market.dynamics, contract))
    return unlessRefused(() => americanValue(market, contract as Vanilla, measure, tolerance));
  return measure === THETA ? undefined : spitzerValue(market, contract, measure);
}

/** For the contracts whose theta comes from the same work as their price. Undefined for the others. */
function timedValue(market: Market, contract: Contract, measure: Measure, tolerance: number): Estimate | undefined {
  if (contract.kind === "asian") return asianValue(market, contract, measure, tolerance);
  if (hasContinuousWindow(contract)) {
    return continuousWindowValue(market, contract as Windowed, EXACT, measure, tolerance);
  }
  if (!hasDates(contract)) return undefined;
  const quick = shortCut(market, contract, measure, tolerance);
  if (quick && quick.error <= tolerance) return quick;
  const general = datedValue(market, contract, measure, tolerance);
  return quick && quick.error < general.error ? quick : general;
}

/** The European leg has no levels, and must be this near to leave no noise in a difference over a tiny bump. */
const LEG_TOLERANCE = 1e-11;

function continuousLevels(market: Market, contract: Continuous): Levels | undefined {
  const { dynamics, spot } = market;
  const { expiry } = contract;
  const legs = legsOf(contract, spot);
  if (!legs.passage || isGaussian(dynamics)) return undefined;
  const tolerance = LEG_TOLERANCE * spot;
  const others = { ...legs, passage: undefined };
  const rest = valueOfLegs(market, others, expiry, 0, tolerance, () => exactEngine(market, expiry));
  if (!(rest.error <= tolerance)) return undefined;
  const passage = passageLevels(market, expiry, legs.passage);
  const discount = discountFactor(dynamics, expiry);
  const valueAt = (index: number): number => rest.value + discount * passage.valueAt(index);
  return { floors: passage.floors, size: discount * passage.size, valueAt };
}

export const EXACT: Method = {
  value(market, given, order, tolerance) {
    if (isEuropean(given)) return continuousValue(market, given, order, tolerance);
    const contract = simplest(given, market.spot, market.dynamics);
    return timedValue(market, contract, order, tolerance) ?? continuousValue(market, contract, order, tolerance);
  },
  theta: (market, given, tolerance) =>
    timedValue(market, simplest(given, market.spot, market.dynamics), THETA, tolerance),
  levels(market, given) {
    const contract = simplest(given, market.spot, market.dynamics);
    if (contract.kind === "asian") return asianLevels(market, contract);
    if (hasContinuousWindow(contract)) return undefined;
    if (hasBoundary(market.dynamics, contract)) return americanLevels(market, contract as Vanilla);
    if (hasDates(contract)) return datedLevels(market, contract);
    return isDouble(contract) ? undefined : continuousLevels(market, contract as Continuous);
  },
  slope(market, given, sides, bump, tolerance) {
    const contract = simplest(given, market.spot, market.dynamics);
    const isDated = contract.kind !== "asian" && !hasContinuousWindow(contract) && hasDates(contract);
    return isDated ? limitSlope(market, contract, sides, bump, tolerance) : undefined;
  },
  tolerance: defaultTolerance,
  // About the cube root of the error: 1e-13 for closed forms and Fourier integrals, 1e-8 for the others, more for limits and two states.
  bump({ dynamics, spot }, contract) {
    if (isTwoState(contract)) return 2.5e-2;
    if (exerciseOf(contract) === "american") return 1.5e-2;
    if (contract.kind === "asian" && contract.mean === "geometric") return 1e-4;
    if (windowOf(contract) !== undefined) return 1e-2;
    if (hasDates(contract) || isDouble(contract) || contract.kind === "asian") return 5e-3;
    const { passage } = legsOf(contract as Continuous, spot);
    return !passage || (isGaussian(dynamics) && (passage.atHit === 0 || dynamics.rate >= 0)) ? 1e-4 : 5e-3;
  },
};
