/** How many dates the refinements of a limit may have. These bounds keep a price to seconds, and to some hundreds of megabytes. */
import type { ContractEvent } from "../../contracts/events.js";
import { UnavailableError } from "../../errors.js";
import { dualOf } from "../../market/dynamics.js";
import type { Period } from "../../market/market.js";
import { Induction } from "../induction/induction.js";
import { type InductiveTrade, isTwoState } from "../induction/trade.js";
import { absorbingDrift } from "./frame.js";
import { americanKnockOut, continuousEvent } from "./on-dates.js";
import type { Spacing } from "./spacing.js";

const MOST_DATES = 4096;

/** The contract's own dates, which must leave room to double three times. */
const MOST_OWN_DATES = MOST_DATES / 8;

/** Of the log return over the life. */
const LARGE_VARIANCE = 1;

/** A pass may hold 40 bytes for each node on each date. */
const MOST_DATES_TIMES_NODES = 1.5e7;

/** Any other exercise is searched for on every date, which takes many times longer. */
function hasOneBoundary({ contract, context, script }: InductiveTrade, exercise: ContractEvent): boolean {
  return (
    contract.kind === "lookback" || new Induction(script, context.market, 1, 1).exerciseSide(exercise) !== undefined
  );
}

/** Such a life needs more dates, and its smooth value takes few nodes. */
function isLongAndVolatile({ context, script: { expiry } }: InductiveTrade): boolean {
  return context.market.between(0, expiry).volatility ** 2 * expiry > LARGE_VARIANCE;
}

/** A second state costs some twenty value functions. A date that only replaces a standing knot costs little, and no memory. */
export function mostDates(trade: InductiveTrade, level: number): number {
  const { contract, context, script } = trade;
  if (isTwoState(trade)) return MOST_DATES / 8;
  const exercise = continuousEvent(script, "exercise");
  if (!exercise) {
    const stands = ({ market }: Period): boolean =>
      absorbingDrift(contract.kind === "lookback" ? dualOf(market) : market, script.expiry, 1e-9).drift === 0;
    return context.market.periods(script.expiry).every(stands) ? 8 * MOST_DATES : 2 * MOST_DATES;
  }
  // A barrier needs more nodes at each level, and may leave two knots a date.
  if (americanKnockOut(script)) return level > 1 ? MOST_DATES / 2 : MOST_DATES;
  if (hasOneBoundary(trade, exercise)) return MOST_DATES;
  return isLongAndVolatile(trade) ? 2 * MOST_DATES : MOST_DATES / 4;
}

/** Into how many parts each of the spacing's steps is cut, refinement by refinement. */
export function partsOfSteps(trade: InductiveTrade, spacing: Spacing, fewest: number, level: number): number[] {
  const { count, ownCount } = spacing;
  const most = Math.min(MOST_OWN_DATES, (2 * MOST_DATES) / 2 ** (fewest - 1));
  if (ownCount > most) {
    throw new UnavailableError(
      `With one of monitoring and exercise continuous, the other may have up to ${most} dates here, but it has ${ownCount}. Give dates for both.`,
    );
  }
  const dates = mostDates(trade, level);
  const parts = [spacing.fewestParts];
  while (parts.length < fewest || 2 * parts[parts.length - 1] * count <= dates) parts.push(2 * parts[parts.length - 1]);
  return parts;
}

/** Beyond the usual dates, for a price that would be refused. */
export function moreDoublings(trade: InductiveTrade): number {
  const { context, script } = trade;
  if (!context.isLastResort || isTwoState(trade)) return 0;
  const exercise = continuousEvent(script, "exercise");
  if (americanKnockOut(script)) return 1;
  if (!exercise || hasOneBoundary(trade, exercise)) return 3;
  return isLongAndVolatile(trade) ? 0 : 2;
}

export function isTooLarge(dates: number, nodes: number): boolean {
  return dates * nodes > MOST_DATES_TIMES_NODES;
}
