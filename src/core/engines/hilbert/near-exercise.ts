/**
 * Dates move an American's exercise boundary. For a spot between a refinement's boundary and the limit's, the refinements
 * converge smoothly to the wrong value, and their changes say nothing of it.
 */
import { extremeSide, levelOf } from "../../contracts/lookback.js";
import type { Estimate, Sensitivity } from "../engine.js";
import type { ValueWithGreeks } from "../induction/rollback.js";
import type { InductiveTrade } from "../induction/trade.js";
import { continuousEvent, overshootOf } from "./on-dates.js";
import { intrinsicOf, type Reading, type Refinements } from "./refinements.js";
import type { Spacing } from "./spacing.js";

/** Dates move a continuous lookback's exercise boundary by up to this many times what they take from its European value. */
const BOUNDARY_SHIFT = 6;

/** Dates move a barrier by 0.58 deviations of a step. Three times that is this share of the furthest that a step can go. */
const BARRIER_SHIFT = 0.4;

/**
 * Three times as far as dates can move the boundary, in log price. n exercise dates move it by up to about 2σ√T/n, and the
 * price can go three times that in the first of n steps that crowd as sin². Missed hits move it too, if they lose a rebate.
 */
function shiftOf({ context: { market, store }, script }: InductiveTrade, spacing: Spacing, parts: number): number {
  const { expiry } = script;
  const angle = Math.PI / (2 * parts * spacing.count);
  const reachIn = (step: number): number =>
    Math.max(...[step, expiry].map((end) => overshootOf(market.between(0, end), step)));
  const forHits = continuousEvent(script, "knock")?.amount ? BARRIER_SHIFT * reachIn(expiry * angle) : 0;
  return Math.max(forHits, reachIn(Math.max(spacing.dates(parts, store)[0], expiry * angle ** 2)));
}

/** The same trade at spots that are surely further from exercise than the boundary has moved. One of two may not be. */
function movedTrades(trade: InductiveTrade, shift: number, miss: number | undefined): InductiveTrade[] {
  const { context, contract, script } = trade;
  const { market, spot } = context;
  if (contract.kind !== "lookback") {
    const escrow = market.escrow(0);
    const spots = [shift, -shift].map((move) => escrow + (spot - escrow) * Math.exp(move));
    return spots.map((moved) => ({ context: { ...context, spot: moved }, contract, script }));
  }
  const [side, extreme] = [extremeSide(contract), levelOf(contract, spot)];
  const forExtreme = continuousEvent(script, "observe") ? BOUNDARY_SHIFT * Math.abs(miss ?? Infinity) : 0;
  const move = Math.min(Math.max(forExtreme, spot * Math.expm1(shift)), side * (extreme - spot));
  return [{ context: { ...context, spot: spot + side * move }, contract: { ...contract, extreme }, script }];
}

/**
 * A holder who has only dates exercises sooner, so every refinement may exercise at once where the limit would wait. This
 * bounds what waiting is worth, by its worth on dates at a spot further from exercise. Undefined if exercise pays nothing today.
 * @param missOf gives what dates take from the European value, where that is known
 */
export function hiddenPremium(
  trade: InductiveTrade,
  refinements: Refinements,
  spacing: Spacing,
  sensitivity: Sensitivity,
  missOf: () => Reading | undefined,
): Reading | undefined {
  const intrinsic = intrinsicOf(trade);
  if (!intrinsic || intrinsic[0] <= 0) return undefined;
  const isLookback = trade.contract.kind === "lookback";
  return (parts, level) => {
    // A value that has only just begun to rise says too little of its limit.
    if ([parts / 4, parts].every((own) => refinements.valueAt(own, level)[0] > intrinsic[0])) return 0;
    const miss = isLookback ? missOf()?.(parts, level) : undefined;
    const premiums = movedTrades(trade, shiftOf(trade, spacing, parts), miss).map((moved) =>
      Math.abs(refinements.valueFor(moved, parts, level)[sensitivity] - (intrinsicOf(moved)!.at(sensitivity) ?? 0)),
    );
    return Math.max(...premiums);
  };
}

/** A premium of more than this many times its last fall does not reach 0, even if it falls as the square root of the step. */
const SURE_PREMIUM = 3;

/**
 * Dates miss hits of a barrier, so every refinement may wait where the limit would exercise. A premium over its slope is in
 * proportion to the distance from the boundary, and the sign of that ratio's limit decides. Undefined if it is too near 0.
 * @param values of the refinements so far, the last of which has the most dates
 * @param limitOf extrapolates a number from each of them, if there are enough
 */
export function exercisesInLimit(
  [payoff, payoffSlope]: readonly [number, number],
  values: readonly ValueWithGreeks[],
  limitOf: (numbers: readonly number[]) => Estimate | undefined,
): boolean | undefined {
  const [before, last] = values.slice(-2).map(([value]) => value - payoff);
  if (last <= 0) return true;
  if (last > SURE_PREMIUM * (before - last)) return false;
  const distance = limitOf(values.map(([value, slope]) => (value - payoff) / Math.abs(slope - payoffSlope)));
  return distance && Math.abs(distance.value) > distance.error ? distance.value < 0 : undefined;
}
