/**
 * A holder who has only dates exercises sooner than one who has every moment. So every refinement may exercise at once
 * where the limit would wait, and they then agree on a value that is too low. What waiting is worth is at most what it
 * is worth on dates to a holder whose spot is a little further from exercise.
 */
import { extremeSide, levelOf } from "../../contracts/lookback.js";
import type { Sensitivity } from "../engine.js";
import type { InductiveTrade } from "../induction/trade.js";
import { continuousEvent, overshootOf } from "./on-dates.js";
import { intrinsicOf, type Reading, type Refinements } from "./refinements.js";
import type { Spacing } from "./spacing.js";

/** Dates move a continuous lookback's exercise boundary by up to this many times what they take from its European value. */
const BOUNDARY_SHIFT = 6;

/**
 * n exercise dates move the boundary by up to about 2σ√T/n in log price. This is three times that: as far as the price can go
 * in the first of n steps that crowd as sin².
 */
function shiftOf(
  { context: { market, store }, script: { expiry } }: InductiveTrade,
  spacing: Spacing,
  parts: number,
): number {
  const step = Math.max(spacing.dates(parts, store)[0], expiry * (Math.PI / (2 * parts * spacing.count)) ** 2);
  return Math.max(...[step, expiry].map((end) => overshootOf(market.between(0, end), step)));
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
 * A bound on what the refinements up to one cannot show. Undefined if the holder cannot exercise today.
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
    if (refinements.valueAt(parts / 4, level)[0] > intrinsic[0]) return 0;
    const miss = isLookback ? missOf()?.(parts, level) : undefined;
    const premiums = movedTrades(trade, shiftOf(trade, spacing, parts), miss).map((moved) =>
      Math.abs(refinements.valueFor(moved, parts, level)[sensitivity] - (intrinsicOf(moved)!.at(sensitivity) ?? 0)),
    );
    return Math.max(...premiums);
  };
}
