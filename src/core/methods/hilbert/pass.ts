/**
 * Contracts with dates, by backward induction on sums of exponentials. The error is the difference between two levels
 * of accuracy, which share no node, and the ladder is climbed until that is small.
 */
import { MOST_DATES } from "../../contracts/checks.js";
import { type Contract, exerciseOf, isTwoState, unitOf } from "../../contracts/contract.js";
import { exerciseValue } from "../../contracts/payoff.js";
import { UnavailableError } from "../../errors.js";
import { dualOf, type Dynamics } from "../../models/dynamics.js";
import { finish, labelOf, type Shared, type Steps } from "../../store.js";
import type { Jet } from "../induction/medium.js";
import type { Programme } from "../induction/programme.js";
import { programmeFor } from "../induction/programmes.js";
import { describe, gapsOf, shortestStepOf, type Timeline } from "../induction/stops.js";
import { climbLadder } from "../ladder.js";
import type { Estimate, Market, Measure } from "../method.js";
import { Basis } from "./basis.js";
import type { Care } from "./boundaries.js";
import { type Curve, Exponentials } from "./curves.js";
import { framed } from "./frame.js";
import { Leaps } from "./leaps.js";
import { SweepingExponentials } from "./sweep.js";

interface Level extends Care {
  /** The rule's error over all the dates is about e to minus this. */
  readonly digits: number;
  /** The reach in z, for a standard deviation of 0.2 or more. */
  readonly reach: number;
  /** How many levels an extreme has, where it is a second state. */
  readonly extremes: number;
}

const LEVELS: readonly Level[] = [
  { digits: 14.6, reach: 2e4, extremes: 6, growth: 3.3, lastStep: 0.03 },
  { digits: 17, reach: 2e5, extremes: 11, growth: 2.4, lastStep: 0.01 },
  { digits: 21, reach: 1e7, extremes: 20, growth: 1.8, lastStep: 1e-3 },
  { digits: 26, reach: 1e9, extremes: 36, growth: 1.5, lastStep: 2e-4 },
  { digits: 31, reach: 1e11, extremes: 64, growth: 1.3, lastStep: 1e-4 },
];

export const FLOORS = LEVELS.map(({ digits }) => 3 * Math.exp(-digits));

const FARTHEST_REACH = 1e12;

/** Dates times levels of the extreme. Each may leave a knot of a few kilobytes. */
const MOST_CUTS = 55_000;

interface Pass extends Shared {
  readonly medium: Exponentials;
  readonly curves: readonly Curve[];
}

/** What all the passes of a model, an expiry and a shortest step start from. */
interface Footing extends Shared {
  readonly dynamics: Dynamics;
  readonly basis: Basis;
}

function* buildFooting(own: Dynamics, programme: Programme, shortestStep: number, index: number): Steps<Footing> {
  const { expiry } = programme.timeline;
  const { digits, reach } = LEVELS[index];
  const numeraire = programme.inShares ? dualOf(own) : own;
  const perDate = digits + Math.log(Math.min(MOST_DATES, expiry / shortestStep));
  const dynamics = framed(numeraire, expiry, shortestStep, perDate);
  const spread = Math.min(1, 5 * dynamics.volatility * Math.sqrt(expiry));
  // A step whose law is a spike leaves a barrier's cut sharp, only as far from the barrier as the drift has taken it.
  const forStairs = programme.barriers.length > 0 ? (digits * 3 ** index) / Math.abs(dynamics.drift * shortestStep) : 0;
  const basis = yield* Basis.build(dynamics.process, expiry, {
    digits: perDate,
    reach: Math.min(FARTHEST_REACH, Math.max(reach / spread, forStairs)),
    shortestStep,
  });
  return { dynamics, basis, nodes: basis.nodes, bytes: basis.bytes };
}

/** A doubling costs about as much as 250 dates taken one by one, and halves what is left for each trade to do. */
function doublingsFor(count: number): number {
  return Math.max(0, Math.min(8, Math.round(Math.log2(count)) - 5));
}

function* runPass(programme: Programme, medium: Exponentials, nodes: number): Steps<Pass> {
  const curves = yield* programme.run(medium);
  // Reading computes the tails that were left until needed, which is best done here, where it may pause.
  for (const curve of curves) yield* medium.settle(curve, programme.spot);
  return { medium, curves, nodes, bytes: curves.reduce((sum, curve) => sum + medium.bytesOf(curve), 0) };
}

function passFor(market: Market, programme: Programme, index: number): Omit<Pass, keyof Shared> {
  const { store } = market;
  const { timeline, inShares, barriers } = programme;
  const { expiry } = timeline;
  const shortestStep = shortestStepOf(timeline);
  const use = inShares ? ", in shares" : barriers.length > 0 ? ", barriers" : "";
  const basisLabel = labelOf(market.dynamics, expiry, `step ${shortestStep}, level ${index}${use}`);
  const { dynamics, basis } = store.obtain("Hilbert step", basisLabel, () =>
    buildFooting(market.dynamics, programme, shortestStep, index),
  );
  if (!programme.sweeps) {
    const label = `${basisLabel}, ${describe(timeline)}, ${programme.label}`;
    return store.obtain("backward pass", label, () =>
      runPass(programme, new Exponentials(dynamics, basis, LEVELS[index]), basis.nodes),
    );
  }
  const { side, count } = programme.sweeps;
  const leaps = store.obtain("Hilbert step", `${basisLabel}, ${count} dates, ${side === 1 ? "up" : "down"}`, () =>
    Leaps.build(dynamics, basis, side, expiry / count, doublingsFor(count)),
  );
  const medium = new SweepingExponentials(dynamics, basis, LEVELS[index], leaps, expiry);
  return { medium, curves: finish(programme.run(medium)) };
}

/** A trade's values on one timeline. Each level is computed once, for all its measures. */
export class Ladder {
  private readonly jets: Jet[] = [];

  constructor(
    private readonly market: Market,
    private readonly contract: Contract,
    private readonly timeline: Timeline,
  ) {}

  estimate(measure: Measure, tolerance: number): Estimate {
    const size = unitOf(this.contract, this.market.spot);
    if (isTwoState(this.contract)) return this.overExtremes(measure, size, tolerance);
    return climbLadder(FLOORS, size, tolerance, (index) => this.jetAt(index)[measure]);
  }

  /** Interpolating between levels of the extreme errs by the square of their spacing, and that much is removed. */
  private overExtremes(measure: Measure, size: number, tolerance: number): Estimate {
    const removed = (index: number): number => {
      if (index === 0) return 0;
      const refinement = (LEVELS[index].extremes - 1) / (LEVELS[index - 1].extremes - 1);
      return (this.jetAt(index)[measure] - this.jetAt(index - 1)[measure]) / (refinement ** 2 - 1);
    };
    // The kink where exercise at the extreme starts to pay falls anywhere between two levels, which leaves noise.
    const noise = (index: number): number => Math.abs(removed(index)) / 4;
    return climbLadder(FLOORS, size, tolerance, (index) => this.jetAt(index)[measure] + removed(index), noise);
  }

  jetAt(index: number): Jet {
    if (this.jets[index]) return this.jets[index];
    const { extremes } = LEVELS[index];
    if (isTwoState(this.contract) && gapsOf(this.timeline).length * extremes > MOST_CUTS) {
      const most = Math.floor(MOST_CUTS / extremes).toLocaleString("en-US");
      throw new UnavailableError(
        `A fixed-strike lookback with early exercise may have up to ${most} dates. Use fewer.`,
      );
    }
    const programme = programmeFor(this.market, this.contract, this.timeline, extremes);
    const { medium, curves } = passFor(this.market, programme, index);
    const held = programme.read((curve, x) => medium.at(curves[curve], x));
    const now = exerciseOf(this.contract) === "american" ? exerciseValue(this.contract, this.market.spot) : undefined;
    return (this.jets[index] = now && now[0] > held[0] ? [now[0], now[1], 0, 0] : held);
  }
}
