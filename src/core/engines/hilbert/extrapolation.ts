/**
 * Richardson's extrapolation over refinements, each with twice the dates of the last, and its error.
 *
 * Dates miss a continuous barrier or extreme by an amount with logarithms and odd powers in it. The same contract with no
 * early exercise misses by much the same function, and its limit is known. So its misses can be removed too.
 */
import type { Estimate } from "../engine.js";

export interface Scheme {
  /** The powers of the step to remove. Naming one twice also removes it times the step's logarithm. Several need steps that halve. */
  readonly powers: readonly number[];
  /** Whether the control's misses are removed: just as they are, or times whatever fits the refinements. */
  readonly control?: "whole" | "fitted";
  /** What the last changes of the extrapolated value are multiplied by, latest first, to bound what is left. */
  readonly safetyFactors: readonly number[];
  /** For the change before those, where there is one. Two powers of opposite signs can make two in a row small. */
  readonly lastFactor: number;
  /** They can do so from the start. So the error is at least this, over the dates, times what was removed. */
  readonly leastShare: number;
}

/** The values with more and more dates. */
export interface Refinements {
  readonly values: readonly number[];
  /** The mean step of each, in any unit. */
  readonly steps: readonly number[];
  /** How many dates the last has. */
  readonly dates: number;
  /** By how much each refinement's control is off its limit, and the error of that limit. */
  readonly control?: { readonly misses: readonly number[]; readonly error: number };
}

/** A missed exercise costs the step itself. The next power is at least 1, so about the last change is left. */
const EXERCISE: Scheme = { powers: [1], safetyFactors: [2, 0.5], lastFactor: 0.125, leastShare: 4 };

/**
 * More ways for a spot near the exercise boundary. Dates move that by about a step, and near it the value goes as the
 * square of the distance. The coarser refinements exercise at once, so as few are read as can be.
 */
export const NEAR_EXERCISE: readonly Scheme[] = [[1], [1, 2]].map((powers) => ({ ...EXERCISE, powers, lastFactor: 0 }));

/** A thin region of exercise beside a barrier shows only once the steps are thinner, and until then the value may stall. */
const MONITORING = { safetyFactors: [2.5, 1.25, 0.6], lastFactor: 0, leastShare: 0 };

/**
 * The ways to extrapolate, of which the first needs no control. A missed extreme costs the size of a step's move, which
 * for a Blumenthal-Getoor index of 1 or more is the step to the power 1/index.
 */
export function schemesFor(isMonitoredContinuously: boolean, index: number): readonly Scheme[] {
  if (!isMonitoredContinuously) return [EXERCISE];
  const isRough = index > 0.999;
  const powers = isRough ? [1 / index, 1, 2 - 1 / index] : [1];
  return [
    { ...MONITORING, powers },
    { ...MONITORING, powers: [...powers, isRough ? 2 : 1] },
    { ...MONITORING, powers, control: "whole" },
    { ...MONITORING, powers: [1], control: "fitted" },
    { ...MONITORING, powers: [1, powers[2] ?? 1], control: "fitted" },
  ];
}

/**
 * More ways for a Greek, where exercise does not pay at the barrier and so has no thin region. A Greek's refinements are
 * noisier than a price's, and the strict factors would ask for so many dates that the noise won. Near the exercise
 * boundary they also miss by the square of the step.
 */
export function greekSchemesFor(index: number): readonly Scheme[] {
  const ways = index > 1.001 ? [[1 / index, 1, 2 - 1 / index]] : [[1], [1, index > 0.999 ? 1 : 2]];
  return ways.map((powers) => ({ ...EXERCISE, powers }));
}

export function fewestRefinements({ powers, control, safetyFactors }: Scheme): number {
  return powers.length + (control === "fitted" ? 1 : 0) + safetyFactors.length + 1;
}

/** How many of the last refinements a scheme reads, if there are so many. */
export function mostRefinements(scheme: Scheme): number {
  return fewestRefinements(scheme) + (scheme.lastFactor > 0 ? 1 : 0);
}

/** The latest first. */
function withoutPowers(values: readonly number[], steps: readonly number[], powers: readonly number[]): number[] {
  const without = (coarser: number[], power: number): number[] =>
    coarser.slice(1).map((value, n) => value + (value - coarser[n]) / ((steps[n] / steps[n + 1]) ** power - 1));
  return powers.reduce(without, [...values]).reverse();
}

/** The extrapolated values, latest first, and the multiple of the control that the latest has had removed. */
function columnOf({ values, steps, control }: Refinements, scheme: Scheme): { column: number[]; multiple: number } {
  const own = withoutPowers(values, steps, scheme.powers);
  if (!scheme.control) return { column: own, multiple: 0 };
  const misses = withoutPowers(control!.misses, steps, scheme.powers);
  const multiples =
    scheme.control === "whole"
      ? own.map(() => 1)
      : own.slice(1).map((value, n) => (own[n] - value) / (misses[n] - misses[n + 1]));
  return { column: multiples.map((multiple, n) => own[n] - multiple * misses[n]), multiple: multiples[0] };
}

/** The error is not a number where a control that does not move is fitted. */
export function extrapolate(refinements: Refinements, scheme: Scheme): Estimate {
  const { values, dates, control } = refinements;
  const { safetyFactors, lastFactor, leastShare } = scheme;
  const { column, multiple } = columnOf(refinements, scheme);
  const changes = column.slice(1).map((value, n) => Math.abs(column[n] - value));
  const bounds = changes.map((change, n) => (safetyFactors[n] ?? lastFactor) * change);
  const removed = Math.abs(column[0] - values[values.length - 1]);
  const inherited = Math.abs(multiple) * (control?.error ?? 0);
  return { value: column[0], error: Math.max(...bounds, (leastShare * removed) / dates) + inherited };
}
