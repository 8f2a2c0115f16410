/**
 * American exercise, and continuous monitoring beside early exercise, as the limit of more and more dates. See spacing.ts
 * for where they fall, doubling.ts for how many are taken, and extrapolation.ts for how the limit is found.
 */
import { unitOf } from "../../contracts/contract.js";
import { unlessRefused } from "../../errors.js";
import { isGaussian } from "../../market/dynamics.js";
import { type Context, type Estimate, type Sensitivity } from "../engine.js";
import { climbLadder, FLOOR_GAIN } from "../error-ladder.js";
import { type InductiveTrade, isTwoState } from "../induction/trade.js";
import { Doubling, FINEST_REFERENCE, type Sequence } from "./doubling.js";
import { FLOORS } from "./levels.js";
import { hiddenPremium } from "./near-exercise.js";
import { continuousEvent, exercisesAtBarrier } from "./on-dates.js";
import { intrinsicOf, type Reading, Refinements } from "./refinements.js";
import { Spacing } from "./spacing.js";

/** A control may be removed some times over, and its error with it. */
const CONTROL_SHARE = 1 / 50;

/** The coarsest level in space may serve for a price if its floor is under this share of the tolerance. */
const COARSE_SHARE = 1 / 6;

/** The extrapolated value errs in space by up to this many times what the last refinement does. */
const SPACE_GAIN = 3;

/** The refinements are compared at one level in space, fine enough for its noise not to count. */
function referenceLevel(trade: InductiveTrade, size: number, tolerance: number): number {
  // A finer level has more levels of the extreme, and so room for fewer dates than the refinements may need.
  if (isTwoState(trade)) return 1;
  return Math.min(FINEST_REFERENCE, Math.max(1, FLOORS.filter((floor) => floor * size > tolerance / 2).length));
}

/** The price or a Greek of the same contract with no early exercise, where that is known. */
export type EuropeanValue = (sensitivity: Sensitivity, tolerance: number) => Estimate | undefined;

export class Limit {
  private readonly refinements: Refinements;
  private readonly doubling: Doubling;
  private early: Limit | undefined;

  constructor(
    private readonly trade: InductiveTrade,
    private readonly european: EuropeanValue | undefined,
    private readonly spacing = new Spacing(trade),
    private readonly hasLayer = exercisesAtBarrier(trade),
  ) {
    this.refinements = new Refinements(trade, spacing, hasLayer);
    this.doubling = new Doubling(trade, spacing, this.refinements);
  }

  estimate(sensitivity: Sensitivity, tolerance: number): Estimate {
    const read: Reading = (parts, level) => this.refinements.valueAt(parts, level)[sensitivity];
    const control = this.control(sensitivity, tolerance);
    const sequence = {
      read,
      mostNoise: sensitivity > 0 ? tolerance : undefined,
      control,
      hidden: this.hidden(sensitivity, tolerance),
      exercised: intrinsicOf(this.trade)?.at(sensitivity) ?? 0,
    };
    const estimate = this.refinements.keeping(
      () => (sensitivity === 0 ? this.coarsely(sequence, tolerance) : undefined) ?? this.converge(sequence, tolerance),
    );
    const other = estimate.error <= tolerance ? undefined : this.alternative()?.estimate(sensitivity, tolerance);
    if (!other) return estimate;
    const error = Math.max(other.error, Math.abs(other.value - estimate.value) - estimate.error);
    return error < estimate.error ? { value: other.value, error } : estimate;
  }

  /** Other refinements with the same limit, which may converge where these have not. */
  private alternative(): Limit | undefined {
    const { trade, european, spacing } = this;
    // Where the fear of a jump keeps the holder well away from the barrier, a layer only adds to what must be removed.
    if (this.hasLayer)
      return isGaussian(trade.context.market.between(0, trade.script.expiry))
        ? undefined
        : new Limit(trade, european, spacing, false);
    if (this.doubling.isMonitoredContinuously || spacing.isEarly || !this.doubling.isNearExercise(1)) return undefined;
    return (this.early ??= new Limit(trade, european, new Spacing(trade, true)));
  }

  /**
   * The limit of the refinements' own slopes, towards the same trade in a market a bump down and a bump up, which the
   * levels take in turn. Undefined for a continuous lookback, whose refinements converge too slowly without the control.
   */
  slope(sides: readonly Context[], bump: number, tolerance: number): Estimate | undefined {
    const { trade, european, spacing, hasLayer } = this;
    if (continuousEvent(trade.script, "observe")) return undefined;
    const limits = sides.map((context) => new Limit({ ...trade, context }, european, spacing, hasLayer));
    const read: Reading = (parts, level) => {
      const [centre, moved] = [this, limits[level % 2]].map((limit) => limit.refinements.valueAt(parts, level)[0]);
      return (moved - centre) / (level % 2 ? bump : -bump);
    };
    // Two levels give the slopes on the two sides. Their mean is off by half their distance, for a bend, a kink or noise.
    const size = FLOOR_GAIN * this.unit();
    const premium = this.hidden(0, tolerance);
    const hidden: Reading | undefined = premium && ((parts, level) => (premium(parts, level) > 0 ? Infinity : 0));
    const inTime = this.doubling.refine(
      { read, mostNoise: 2 * tolerance, hidden, exercised: 0 },
      referenceLevel(trade, size, tolerance),
      tolerance,
    );
    let best: Estimate = { value: NaN, error: Infinity };
    for (let level = inTime.reference; level <= FINEST_REFERENCE; level++) {
      const [coarser, finer] = [inTime.valueAt(level - 1), inTime.valueAt(level)];
      const error = Math.abs(finer - coarser) / 2 + size * FLOORS[level] + inTime.error;
      if (error < best.error) best = { value: (coarser + finer) / 2, error };
      if (best.error <= tolerance || inTime.error > tolerance) break;
    }
    const other = best.error <= tolerance || hasLayer ? undefined : this.alternative()?.slope(sides, bump, tolerance);
    return other && other.error < best.error ? other : best;
  }

  private unit(): number {
    return unitOf(this.trade.contract, this.trade.context.spot);
  }

  /**
   * At a loose tolerance the coarsest level in space is enough, and the next level checks it on the last refinement.
   * Undefined where that misses the tolerance. The noise would be too much for continuous monitoring.
   */
  private coarsely(sequence: Sequence, tolerance: number): Estimate | undefined {
    const floor = FLOORS[0] * this.unit();
    if (this.doubling.isMonitoredContinuously || floor > COARSE_SHARE * tolerance) return undefined;
    const inTime = this.doubling.refine(sequence, 0, tolerance);
    const miss = sequence.read(inTime.parts, 1) - sequence.read(inTime.parts, 0);
    const error = inTime.error + SPACE_GAIN * Math.abs(miss) + floor;
    return error <= tolerance ? { value: inTime.valueAt(0) + miss, error } : undefined;
  }

  private converge(sequence: Sequence, tolerance: number): Estimate {
    const size = this.unit();
    const {
      error: known,
      reference,
      valueAt,
    } = this.doubling.refine(sequence, referenceLevel(this.trade, size, tolerance), tolerance);
    const { value, error } = climbLadder(
      FLOORS.slice(reference - 1, FINEST_REFERENCE + 1),
      size,
      known > tolerance ? Infinity : Math.max(tolerance - known, known / 3),
      (step) => valueAt(reference - 1 + step),
    );
    return { value, error: error + known };
  }

  /** Undefined unless the monitoring is continuous, and the contract can be priced with no early exercise. */
  private control(sensitivity: Sensitivity, tolerance: number): Sequence["control"] {
    const { european } = this;
    if (!european || !this.doubling.isMonitoredContinuously) return undefined;
    const limit = unlessRefused(() => european(sensitivity, CONTROL_SHARE * tolerance));
    const miss: Reading = (parts, level) => this.refinements.controlAt(parts, level)[sensitivity] - limit!.value;
    return limit && { miss, error: limit.error };
  }

  private hidden(sensitivity: Sensitivity, tolerance: number): Reading | undefined {
    const { trade, refinements, spacing } = this;
    return hiddenPremium(trade, refinements, spacing, sensitivity, () => this.control(0, tolerance)?.miss);
  }
}
