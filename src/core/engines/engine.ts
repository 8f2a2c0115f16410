import type { Contract } from "../contracts/contract.js";
import type { European, Legs, Passage } from "../contracts/legs.js";
import type { FlatMarket, Market } from "../market/market.js";
import type { Store } from "../store.js";

export interface Estimate {
  readonly value: number;
  /** Absolute, and on the safe side. */
  readonly error: number;
}

/** Order n of a value V is Sⁿ·∂ⁿV/∂Sⁿ: the price, S times delta, or S² times gamma. */
export type Order = 0 | 1 | 2;

/** An order, or theta: the change a year as every date comes closer. */
export type Sensitivity = Order | typeof THETA;
export const THETA = 3;

/** What an engine needs besides the contract. */
export interface Context<M = Market> {
  readonly market: M;
  /** Where the market is bumped for a Greek, the one that it came from. A grid sized by this one does not move. */
  readonly unbumped?: M;
  readonly spot: number;
  readonly store: Store;
  /** Whether the price would otherwise be refused, so that an engine may take many times longer than usual. */
  readonly isLastResort?: boolean;
}

/** For the engines that need constant rates and a stationary process. */
export type FlatContext = Context<FlatMarket>;

/** A price at each of an engine's levels of accuracy. At any one level it is smooth in the inputs, almost everywhere. */
export interface Levels {
  /** The shares of `size` that cover each level's own error. */
  readonly floors: readonly number[];
  readonly size: number;
  valueAt(index: number): number;
}

/** The exact price of another contract, for an engine that is built on such prices. */
export type ExactPrice = (context: Context, contract: Contract, tolerance: number) => Estimate;

/** Expected payoffs, with whatever is paid earlier carried to expiry at the rate r. */
export interface LegEngine {
  european(leg: European, order: Order, tolerance: number): Estimate;
  passage(leg: Passage, order: Order, tolerance: number): Estimate;
}

/** A few roundings of each term of a sum. */
export const ROUNDING = 8 * Number.EPSILON;

export function forwardOf({ market, spot }: Context, time: number): number {
  return market.forward(spot, time);
}

/** With no time left no level can be passed, and a European leg is its payoff. */
function engineAtExpiry(spot: number): LegEngine {
  return {
    european({ payoff, side, strike }, order) {
      const paid = { vanilla: [side * (spot - strike), side * spot], cash: [1, 0], asset: [spot, spot] }[payoff];
      return { value: side * (spot - strike) > 0 ? (paid[order] ?? 0) : 0, error: 0 };
    },
    passage: () => ({ value: 0, error: 0 }),
  };
}

/** Today's value of a sum of legs. `engineFor` is called only if there is time left. */
export function valueOfLegs(
  context: Context,
  legs: Legs,
  expiry: number,
  order: Order,
  tolerance: number,
  engineFor: () => LegEngine,
): Estimate {
  const discount = context.market.discount(0, expiry);
  const { market, spot } = context;
  const share = order === 0 ? market.forward(spot, expiry) : spot * market.growth(0, expiry);
  const linear = order < 2 ? legs.stock * share + legs.spot * spot : 0;
  const cash = order === 0 ? legs.cash : 0;
  let value = linear + cash;
  let error = expiry > 0 ? ROUNDING * (Math.abs(linear) + Math.abs(cash)) : 0;
  if (legs.european || legs.passage) {
    const engine = expiry > 0 ? engineFor() : engineAtExpiry(context.spot);
    const european = legs.european && engine.european(legs.european, order, tolerance / discount);
    const passage = legs.passage && engine.passage(legs.passage, order, (0.95 * tolerance) / discount);
    value += (european?.value ?? 0) + (passage?.value ?? 0);
    error += (european?.error ?? 0) + (passage?.error ?? 0);
  }
  return { value: (order === 0 ? legs.now : 0) + discount * value, error: discount * error };
}
