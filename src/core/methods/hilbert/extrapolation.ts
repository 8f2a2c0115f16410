/** Richardson's extrapolation over rungs, each with twice the dates of the last, and its error. */
import { type Contract, isWatchedAlways } from "../../contracts/contract.js";
import { activityOf, type Dynamics } from "../../models/dynamics.js";
import type { Estimate } from "../method.js";

export interface Scheme {
  /** The powers of the step to remove. */
  readonly powers: readonly number[];
  /** What the last changes of the extrapolated value are multiplied by, latest first, to bound what is left. */
  readonly doubts: readonly number[];
  /** For the change before those, where there is one. Two powers of opposite signs can make two in a row small. */
  readonly lastDoubt: number;
  /** They can do so from the start. So the error is at least this, over the dates, times what was removed. */
  readonly leastShare: number;
}

/** A missed exercise costs the step itself. The next power is at least 1, so about the last change is left. */
const EXERCISE: Scheme = { powers: [1], doubts: [2, 0.5], lastDoubt: 0.125, leastShare: 4 };

/** A thin region of exercise beside a barrier shows only once the steps are thinner, and until then the value may stall. */
const WATCHING_DOUBTS = [2.5, 1.25, 0.6];

/** A missed extreme costs the size of a step's move, which for Y of 1 or more is the step to the power 1/Y. */
export function schemeFor(dynamics: Dynamics, contract: Contract): Scheme {
  if (!isWatchedAlways(contract)) return EXERCISE;
  const activity = activityOf(dynamics);
  return {
    powers: activity > 0.999 ? [1 / activity, 1, 2 - 1 / activity] : [1],
    doubts: WATCHING_DOUBTS,
    lastDoubt: 0,
    leastShare: 0,
  };
}

/** The last rung has so many dates. */
export function extrapolate(
  rungs: readonly number[],
  dates: number,
  { powers, doubts, lastDoubt, leastShare }: Scheme,
): Estimate {
  const column = powers
    .reduce(
      (coarser, power) => coarser.slice(1).map((value, n) => value + (value - coarser[n]) / (2 ** power - 1)),
      [...rungs],
    )
    .reverse();
  const changes = column.slice(1).map((value, n) => Math.abs(column[n] - value));
  const doubted = changes.map((change, n) => (doubts[n] ?? lastDoubt) * change);
  const removed = Math.abs(column[0] - rungs[rungs.length - 1]);
  return { value: column[0], error: Math.max(...doubted, (leastShare * removed) / dates) };
}
