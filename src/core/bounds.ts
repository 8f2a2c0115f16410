/** The no-arbitrage bounds of each contract, to which every price is held. */
import { type Contract, isTouch, sideOf } from "./contracts/contract.js";
import { legsOf } from "./contracts/legs.js";
import { EXACT, exactEngine } from "./methods/exact.js";
import { discountFactor, forwardOf, type Market, valueOfLegs } from "./methods/method.js";

export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

export function boundsOf(market: Market, contract: Contract, tolerance: number): Bounds {
  const { expiry } = contract;
  const discount = discountFactor(market.dynamics, expiry);
  const forward = forwardOf(market, expiry);
  // Cash paid at the hit is worth most today, or under a negative rate at expiry.
  const anyTime = Math.max(1, discount);
  if (isTouch(contract)) return { lower: 0, upper: contract.pay === "hit" ? anyTime : discount };
  switch (contract.kind) {
    case "vanilla": {
      const intrinsic = Math.max(0, sideOf(contract.type) * (forward - contract.strike));
      return { lower: discount * intrinsic, upper: discount * (contract.type === "call" ? forward : contract.strike) };
    }
    case "digital":
      return { lower: 0, upper: discount * (contract.payout === "asset" ? forward : 1) };
    case "barrier": {
      const { type, strike, rebate = 0 } = contract;
      const vanilla = EXACT.value(market, { kind: "vanilla", type, strike, expiry }, 0, tolerance);
      return { lower: 0, upper: Math.max(0, vanilla.value) + rebate * anyTime };
    }
    case "lookback": {
      const lockedIn = { ...legsOf(contract, market.spot), passage: undefined };
      const lower = Math.max(0, valueOfLegs(market, lockedIn, expiry, 0, 0, () => exactEngine(market, expiry)).value);
      // Against a minimum, the most that can be paid is the strike or the stock.
      const isMinimum = (contract.type === "put") === (contract.strike !== undefined);
      return { lower, upper: isMinimum ? discount * (contract.strike ?? forward) : Infinity };
    }
  }
}
