import { type Contract, type Digital, isBinary, sideOf, type Vanilla } from "../../contracts/contract.js";
import { discountFactor, forwardOf, type Market } from "../method.js";
import { AsianPayoff } from "./asian.js";
import { compoundPayoff } from "./compound.js";
import { corridorOf, KnockPayoff } from "./knock.js";
import { lookbackPayoff } from "./lookback.js";
import type { Payoff } from "./path.js";

function europeanPayoff({ dynamics, spot }: Market, contract: Vanilla | Digital): Payoff {
  const { strike } = contract;
  const side = sideOf(contract.type);
  const level = Math.log(strike / spot);
  const discount = discountFactor(dynamics, contract.expiry);
  const [shares, cash] =
    contract.kind === "vanilla" ? [side, -side * strike] : contract.payout === "asset" ? [1, 0] : [0, 1];
  return {
    value({ final }) {
      if (side * (final - level) <= 0) return 0;
      return discount * (shares === 0 ? cash : shares * spot * Math.exp(final) + cash);
    },
  };
}

export function payoffOf(market: Market, contract: Contract): Payoff {
  switch (contract.kind) {
    case "vanilla":
    case "digital":
      return europeanPayoff(market, contract);
    case "lookback":
      return lookbackPayoff(market, contract);
    case "asian":
      return new AsianPayoff(market, contract);
    case "compound":
      return compoundPayoff(market, contract);
    default:
      return new KnockPayoff(market, contract);
  }
}

/** About how much a path of a kind that was never drawn would have changed the payoff, in today's money. */
export function surpriseOf(market: Market, contract: Contract): number {
  const { dynamics, spot } = market;
  const { expiry } = contract;
  const discount = discountFactor(dynamics, expiry);
  const [, variance, , fourth] = dynamics.process.cumulants;
  const move = Math.min(1, Math.sqrt(variance * expiry + fourth / variance));
  if (isBinary(contract)) {
    if (contract.kind !== "digital") return Math.max(1, discount);
    return discount * (contract.payout === "asset" ? contract.strike : 1);
  }
  const usual = discount * Math.max(spot, forwardOf(market, expiry)) * move;
  if (!("knock" in contract)) return usual;
  // A hit, or an escape, wins or loses all that the option is in the money by.
  const { lower, upper } = corridorOf(contract, spot)!;
  const gains = [0, lower, upper]
    .filter(Number.isFinite)
    .map((x) => sideOf(contract.type) * (spot * Math.exp(x) - contract.strike));
  return usual + (contract.rebate ?? 0) + discount * Math.min(spot + contract.strike, Math.max(0, ...gains));
}
