/** Doubles the dates of a limit's refinements until some way to extrapolate them meets a tolerance. */
import type { Estimate } from "../engine.js";
import type { InductiveTrade } from "../induction/trade.js";
import {
  extrapolate,
  fewestRefinements,
  greekSchemesFor,
  mostRefinements,
  NEAR_EXERCISE,
  type Scheme,
  schemesFor,
} from "./extrapolation.js";
import { isTooLarge, moreDoublings, mostDates, partsOfSteps } from "./most-dates.js";
import { exercisesInLimit } from "./near-exercise.js";
import { continuousEvent, gainsAtBarrier } from "./on-dates.js";
import { intrinsicOf, type Reading, type Refinements } from "./refinements.js";
import type { Spacing } from "./spacing.js";

/** A doubling of the dates cuts the error by less than this, so refinements that could not meet the tolerance are spared. */
const MOST_GAIN = 16;

/** Doublings beyond the usual take seconds, so they are made only while this gain from each would meet the tolerance. */
const LIKELY_GAIN = 6;

/** No extrapolation gets near the error of this level in space. */
export const FINEST_REFERENCE = 3;

export interface Sequence {
  readonly read: Reading;
  /** Given for a Greek, whose levels may err by far more than their floors: how far one may be from the level before. */
  readonly mostNoise?: number;
  /** By how much the contract with no early exercise is off its limit, and the error of that limit. */
  readonly control?: { readonly miss: Reading; readonly error: number };
  /** What the refinements up to one cannot show. */
  readonly hidden?: Reading;
  /** The limit if the holder exercises today. */
  readonly exercised: number;
}

/** How far the refinements were taken at one level in space, and the error of the best way to extrapolate them. */
interface Convergence {
  readonly error: number;
  /** The level in space. */
  readonly reference: number;
  /** Those of the last refinement. */
  readonly parts: number;
  valueAt(level: number): number;
}

export class Doubling {
  readonly isMonitoredContinuously: boolean;

  constructor(
    private readonly trade: InductiveTrade,
    private readonly spacing: Spacing,
    private readonly refinements: Refinements,
  ) {
    this.isMonitoredContinuously = continuousEvent(trade.script, "knock", "observe") !== undefined;
  }

  /** The first is the one that needs no control. */
  private schemes({ control, mostNoise }: Sequence, isNearExercise: boolean): Scheme[] {
    const { context, script } = this.trade;
    const index = context.market.between(0, script.expiry).process.blumenthalGetoor;
    const schemes = schemesFor(this.isMonitoredContinuously, index).filter((scheme) => control || !scheme.control);
    if (mostNoise && continuousEvent(script, "knock") && continuousEvent(script, "exercise") && !gainsAtBarrier(script))
      schemes.push(...greekSchemesFor(index));
    if (isNearExercise && !this.isMonitoredContinuously) schemes.push(...NEAR_EXERCISE);
    return schemes;
  }

  /** Whether the holder of the coarsest refinement exercises at once. */
  isNearExercise(level: number): boolean {
    const intrinsic = intrinsicOf(this.trade)?.[0] ?? 0;
    return intrinsic > 0 && this.refinements.valueAt(this.spacing.fewestParts, level)[0] <= intrinsic;
  }

  /** Undefined where the refinements cannot tell. Only a continuous barrier makes them wait longer than the limit does. */
  private exercisesToday(refinements: readonly number[], level: number, scheme: Scheme): boolean | undefined {
    const { trade, spacing } = this;
    const intrinsic = intrinsicOf(trade);
    if (!intrinsic || intrinsic[0] <= 0 || !continuousEvent(trade.script, "knock")) return false;
    const last = refinements.slice(-mostRefinements(scheme));
    const [steps, dates] = [last.map((parts) => spacing.meanStep(parts)), last.at(-1)! * spacing.count];
    return exercisesInLimit(
      intrinsic,
      last.map((parts) => this.refinements.valueAt(parts, level)),
      (values) => (last.length < fewestRefinements(scheme) ? undefined : extrapolate({ values, steps, dates }, scheme)),
    );
  }

  refine(sequence: Sequence, reference: number, tolerance: number): Convergence {
    const { read, control, hidden, mostNoise, exercised } = sequence;
    const { spacing, trade } = this;
    const isNearExercise = this.isNearExercise(reference);
    const schemes = this.schemes(sequence, isNearExercise);
    const fewest = fewestRefinements(schemes[0]);
    const refinements = partsOfSteps(trade, spacing, fewest, reference);
    const usual = refinements.length;
    for (let n = moreDoublings(trade); n > 0; n--) refinements.push(2 * refinements.at(-1)!);
    const extrapolated = (scheme: Scheme, count: number, level: number): Estimate => {
      const last = refinements.slice(0, count).slice(-mostRefinements(scheme));
      const along = (reading: Reading): number[] => last.map((parts) => reading(parts, level));
      const misses = scheme.control && { misses: along(control!.miss), error: control!.error };
      const [steps, dates] = [last.map((parts) => spacing.meanStep(parts)), refinements[count - 1] * spacing.count];
      const exercises = this.exercisesToday(refinements.slice(0, count), level, schemes[0]);
      if (exercises) return { value: exercised, error: 0 };
      const { value, error } = extrapolate({ values: along(read), steps, dates, control: misses }, scheme);
      return { value, error: exercises === undefined ? error + Math.abs(value - exercised) : error };
    };
    const needs = schemes.map(fewestRefinements);
    let best = { error: Infinity, scheme: schemes[0], count: needs[0] };
    for (let count = Math.min(...needs); count <= refinements.length && best.error > 0.7 * tolerance; count++) {
      const parts = refinements[count - 1];
      const dates = parts * spacing.count;
      const left = refinements.length - count;
      if (count > usual) {
        const isOutOfReach = count > Math.max(...needs) && best.error > tolerance * LIKELY_GAIN ** (left + 1);
        if (
          best.error <= tolerance ||
          isOutOfReach ||
          isTooLarge(dates, this.refinements.nodesAt(parts / 2, reference))
        )
          break;
      } else if (count > fewest && dates > mostDates(trade, reference)) break;
      while (
        mostNoise &&
        reference < FINEST_REFERENCE &&
        dates <= mostDates(trade, reference + 1) &&
        Math.abs(read(parts, reference) - read(parts, reference - 1)) > mostNoise
      ) {
        reference++;
        best.error = Infinity;
      }
      const unseen = hidden?.(parts, reference) ?? 0;
      for (const scheme of schemes.filter((_, n) => needs[n] <= count)) {
        const error = extrapolated(scheme, count, reference).error + unseen;
        if (error < best.error) best = { error, scheme, count };
      }
      // Near exercise the error falls all at once, when the refinements that exercise have been left behind.
      if (!isNearExercise && count >= Math.max(...needs) && best.error > tolerance * MOST_GAIN ** left) break;
    }
    const { error, scheme, count } = best;
    return {
      error,
      reference,
      parts: refinements[count - 1],
      valueAt: (level) => extrapolated(scheme, count, level).value,
    };
  }
}
