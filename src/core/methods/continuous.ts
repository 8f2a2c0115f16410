import { type Contract, isDouble } from "../contracts/contract.js";
import { type Continuous, legsOf } from "../contracts/legs.js";
import { doubleBarrierValue } from "./double-barrier.js";
import { exactEngine } from "./engines.js";
import { type Estimate, type Market, type Order, valueOfLegs } from "./method.js";

/** For a contract with no dates and no window. Any right to exercise early is left out. */
export function continuousValue(market: Market, contract: Contract, order: Order, tolerance: number): Estimate {
  if (isDouble(contract)) return doubleBarrierValue(market, contract, order, tolerance);
  const legs = legsOf(contract as Continuous, market.spot);
  return valueOfLegs(market, legs, contract.expiry, order, tolerance, () => exactEngine(market, contract.expiry));
}
