/** The no-arbitrage bounds of each contract, to which every price is held. */
import {
  type Asian,
  type Barrier,
  type Contract,
  type DoubleBarrier,
  exerciseOf,
  type Lookback,
  sideOf,
  type Vanilla,
} from "./contracts/contract.js";
import { legsOf } from "./contracts/legs.js";
import { exerciseValue } from "./contracts/payoff.js";
import { simplest } from "./contracts/simplest.js";
import { meanAverage } from "./methods/asian/averaging.js";
import { exactEngine } from "./methods/engines.js";
import { EXACT } from "./methods/exact.js";
import { discountFactor, forwardOf, type Market, valueOfLegs } from "./methods/method.js";

export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

function europeanPrice(market: Market, { type, strike, expiry }: Omit<Vanilla, "kind">, tolerance: number): number {
  return Math.max(0, EXACT.value(market, { kind: "vanilla", type, strike, expiry }, 0, tolerance).value);
}

/** What is paid at some time up to expiry is worth most today, or under a negative rate at expiry. */
function atAnyTime(rate: number, expiry: number): number {
  return Math.max(1, Math.exp(-rate * expiry));
}

/** The most that the stock, for a call, or the strike, for a put, is worth whenever it may be taken. */
function mostTaken({ dynamics, spot }: Market, isCall: boolean, strike: number, contract: Contract): number {
  const rate = isCall ? dynamics.dividend : dynamics.rate;
  const factor =
    exerciseOf(contract) === undefined ? Math.exp(-rate * contract.expiry) : atAnyTime(rate, contract.expiry);
  return factor * (isCall ? spot : strike);
}

function vanillaBounds(market: Market, contract: Vanilla, tolerance: number): Bounds {
  const { type, strike, expiry } = contract;
  const onForward = discountFactor(market.dynamics, expiry) * sideOf(type) * (forwardOf(market, expiry) - strike);
  const lower = contract.exercise === undefined ? Math.max(0, onForward) : europeanPrice(market, contract, tolerance);
  return { lower, upper: mostTaken(market, type === "call", strike, contract) };
}

function barrierBounds(market: Market, contract: Barrier | DoubleBarrier, tolerance: number): Bounds {
  const { type, strike, expiry, rebate = 0, exercise } = contract;
  const option =
    exercise === undefined
      ? europeanPrice(market, contract, tolerance)
      : mostTaken(market, type === "call", strike, contract);
  return { lower: 0, upper: option + rebate * atAnyTime(market.dynamics.rate, expiry) };
}

function lookbackBounds(market: Market, contract: Lookback): Bounds {
  const { expiry, strike, type } = contract;
  const lockedIn = { ...legsOf(contract, market.spot), passage: undefined };
  const lower =
    contract.window === undefined
      ? Math.max(0, valueOfLegs(market, lockedIn, expiry, 0, 0, () => exactEngine(market, expiry)).value)
      : 0;
  // Against a minimum, the most that can be paid is the strike or the stock.
  const isMinimum = (type === "put") === (strike !== undefined);
  return { lower, upper: isMinimum ? mostTaken(market, strike === undefined, strike ?? 0, contract) : Infinity };
}

/** Convexity gives the lower bound. A geometric average is at most the arithmetic one. */
function asianBounds(market: Market, contract: Asian): Bounds {
  const { expiry, strike, type } = contract;
  const { known, toCome } = meanAverage(market.dynamics, market.spot, contract);
  const [average, other] = [known + toCome, strike ?? forwardOf(market, expiry)];
  const receivesAverage = (type === "call") === (strike !== undefined);
  const [received, paid] = receivesAverage ? [average, other] : [other, average];
  const lower = receivesAverage && contract.mean === "geometric" ? 0 : Math.max(0, received - paid);
  const discount = discountFactor(market.dynamics, expiry);
  return { lower: discount * lower, upper: discount * received };
}

function boundsIfHeld(market: Market, contract: Contract, tolerance: number): Bounds {
  const { dynamics } = market;
  const { expiry } = contract;
  switch (contract.kind) {
    case "vanilla":
      return vanillaBounds(market, contract, tolerance);
    case "digital":
      return { lower: 0, upper: mostTaken(market, contract.payout === "asset", 1, contract) };
    case "barrier":
    case "double-barrier":
      return barrierBounds(market, contract, tolerance);
    case "lookback":
      return lookbackBounds(market, contract);
    case "asian":
      return asianBounds(market, contract);
    case "compound": {
      const cash = contract.outerStrike * discountFactor(dynamics, contract.outerExpiry);
      const inner = europeanPrice(market, contract, tolerance / 100);
      return {
        lower: Math.max(0, sideOf(contract.outerType) * (inner - cash)),
        upper: contract.outerType === "call" ? inner : cash,
      };
    }
    default: {
      const atHit = "pay" in contract && contract.pay === "hit";
      return { lower: 0, upper: atHit ? atAnyTime(dynamics.rate, expiry) : discountFactor(dynamics, expiry) };
    }
  }
}

export function boundsOf(market: Market, contract: Contract, tolerance: number): Bounds {
  const bounds = boundsIfHeld(market, contract, tolerance);
  if (exerciseOf(contract) !== "american") return bounds;
  const live = simplest(contract, market.spot, market.dynamics);
  const now = exerciseOf(live) && exerciseValue(live, market.spot);
  return now ? { lower: Math.max(bounds.lower, now[0]), upper: bounds.upper } : bounds;
}
