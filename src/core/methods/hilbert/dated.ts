import { type Contract, exerciseOf, isWatchedAlways } from "../../contracts/contract.js";
import { watchedDates } from "../../contracts/time.js";
import type { Estimate, Market, Measure } from "../method.js";
import { Limit } from "./limit.js";
import { Ladder } from "./pass.js";

/** The valuation last made in each market, so that a trade's price and its Greeks come from the same passes. */
const recent = new WeakMap<Market, { contract: Contract; valuation: Ladder | Limit }>();

function valuationOf(market: Market, contract: Contract): Ladder | Limit {
  const exercise = exerciseOf(contract);
  if (exercise === "american" || isWatchedAlways(contract)) return new Limit(market, contract);
  return new Ladder(market, contract, { expiry: contract.expiry, monitoring: watchedDates(contract), exercise });
}

/** For a contract with time left that has dates, early exercise or two expiries. */
export function datedValue(market: Market, contract: Contract, measure: Measure, tolerance: number): Estimate {
  let held = recent.get(market);
  if (held?.contract !== contract) recent.set(market, (held = { contract, valuation: valuationOf(market, contract) }));
  return held.valuation.estimate(measure, tolerance);
}
