import { type Contract, exerciseOf, isWatchedAlways, unitOf } from "../../contracts/contract.js";
import { watchedDates } from "../../contracts/time.js";
import type { Estimate, Levels, Market, Measure, Moved } from "../method.js";
import { Limit } from "./limit.js";
import { FLOORS, Ladder } from "./pass.js";

/** The valuation last made in each market, so that a trade's price and its Greeks come from the same passes. */
const recent = new WeakMap<Market, { contract: Contract; valuation: Ladder | Limit }>();

function valuationOf(market: Market, contract: Contract): Ladder | Limit {
  const exercise = exerciseOf(contract);
  if (exercise === "american" || isWatchedAlways(contract)) return new Limit(market, contract);
  return new Ladder(market, contract, { expiry: contract.expiry, monitoring: watchedDates(contract), exercise });
}

function recentValuation(market: Market, contract: Contract): Ladder | Limit {
  let held = recent.get(market);
  if (held?.contract !== contract) recent.set(market, (held = { contract, valuation: valuationOf(market, contract) }));
  return held.valuation;
}

/** For a contract with time left that has dates, early exercise or two expiries. */
export function datedValue(market: Market, contract: Contract, measure: Measure, tolerance: number): Estimate {
  return recentValuation(market, contract).estimate(measure, tolerance);
}

/** Undefined where the price is extrapolated, over more and more dates. */
export function datedLevels(market: Market, contract: Contract): Levels | undefined {
  const valuation = recentValuation(market, contract);
  if (!(valuation instanceof Ladder)) return undefined;
  return { floors: FLOORS, size: unitOf(contract, market.spot), valueAt: (index) => valuation.jetAt(index)[0] };
}

/** Undefined unless the price is a limit of more and more dates. */
export function limitSlope(
  market: Market,
  contract: Contract,
  sides: readonly Moved[],
  bump: number,
  tolerance: number,
): Estimate | undefined {
  const centre = recentValuation(market, contract);
  return centre instanceof Limit ? centre.slope(sides, bump, tolerance) : undefined;
}
