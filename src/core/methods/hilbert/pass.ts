/**
 * Contracts with dates, by backward induction on sums of exponentials. The error is the difference between two levels
 * of accuracy, which share no node, and the ladder is climbed until that is small.
 */
import { MOST_DATES } from "../../contracts/checks.js";
import { type Contract, exerciseOf, unitOf } from "../../contracts/contract.js";
import { exerciseValue } from "../../contracts/payoff.js";
import { dualOf, type Dynamics } from "../../models/dynamics.js";
import { finish, labelOf, type Shared, type Steps, type Store } from "../../store.js";
import type { Jet } from "../induction/medium.js";
import type { Programme } from "../induction/programme.js";
import { programmeFor } from "../induction/programmes.js";
import { describe, gapsOf, type Timeline } from "../induction/stops.js";
import { climbLadder } from "../ladder.js";
import type { Estimate, Market, Measure } from "../method.js";
import { Basis } from "./basis.js";
import { type Curve, Exponentials } from "./curves.js";
import { Leaps } from "./leaps.js";
import { SweepingExponentials } from "./sweep.js";

interface Level {
  /** The rule's error over all the dates is about e to minus this. */
  readonly digits: number;
  /** The reach in z, for a standard deviation of 0.2 or more. */
  readonly reach: number;
  /** How many levels an extreme has, where it is a second state. */
  readonly extremes: number;
}

const LEVELS: readonly Level[] = [
  { digits: 15.5, reach: 2e4, extremes: 6 },
  { digits: 18.5, reach: 2e5, extremes: 11 },
  { digits: 22.5, reach: 1e7, extremes: 20 },
  { digits: 27, reach: 1e9, extremes: 36 },
  { digits: 31, reach: 1e11, extremes: 64 },
];

const FLOORS = LEVELS.map(({ digits }) => 4 * Math.exp(-digits));

const FARTHEST_REACH = 1e12;

interface Pass extends Shared {
  readonly medium: Exponentials;
  readonly curves: readonly Curve[];
}

function basisFor(dynamics: Dynamics, { timeline, barriers }: Programme, index: number, store: Store): [Basis, string] {
  const { expiry } = timeline;
  const { digits, reach } = LEVELS[index];
  const shortestStep = gapsOf(timeline).reduce((least, gap) => Math.min(least, gap));
  const spread = Math.min(1, 5 * dynamics.volatility * Math.sqrt(expiry));
  // A step whose law is a spike leaves a barrier's jump sharp, only as far from the barrier as the drift has taken it.
  const forStairs = barriers.length > 0 ? (digits * 3 ** index) / Math.abs(dynamics.drift * shortestStep) : 0;
  const resolution = {
    digits: digits + Math.log(Math.min(MOST_DATES, expiry / shortestStep)),
    shortestStep,
    reach: Math.min(FARTHEST_REACH, Math.max(reach / spread, forStairs)),
  };
  const label = labelOf(
    dynamics,
    expiry,
    `step ${shortestStep}, level ${index}${barriers.length > 0 ? ", barriers" : ""}`,
  );
  return [store.obtain("Hilbert step", label, () => Basis.build(dynamics.process, expiry, resolution)), label];
}

/** A doubling costs as much as about 300 dates, and halves what is left for each trade to do. */
function doublingsFor(count: number): number {
  return Math.max(0, Math.min(8, Math.round(Math.log2(count)) - 4));
}

function* runPass(programme: Programme, medium: Exponentials, nodes: number): Steps<Pass> {
  const curves = yield* programme.run(medium);
  // Reading computes the tails that were left until needed, which is best done here, where it may pause.
  for (const curve of curves) yield* medium.settle(curve);
  return { medium, curves, nodes, bytes: curves.reduce((sum, curve) => sum + medium.bytesOf(curve), 0) };
}

function passFor({ dynamics: own, store }: Market, programme: Programme, index: number): Omit<Pass, keyof Shared> {
  const { timeline } = programme;
  const { expiry } = timeline;
  const dynamics = programme.inShares ? dualOf(own) : own;
  const [basis, basisLabel] = basisFor(dynamics, programme, index, store);
  if (!programme.sweeps) {
    const label = `${basisLabel}, ${describe(timeline)}, ${programme.label}`;
    return store.obtain("backward pass", label, () =>
      runPass(programme, new Exponentials(dynamics, basis), basis.nodes),
    );
  }
  const { side, count } = programme.sweeps;
  const leaps = store.obtain("Hilbert step", `${basisLabel}, ${count} dates, ${side === 1 ? "up" : "down"}`, () =>
    Leaps.build(dynamics, basis, side, expiry / count, doublingsFor(count)),
  );
  const medium = new SweepingExponentials(dynamics, basis, leaps, expiry);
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
    return climbLadder(FLOORS, size, tolerance, (index) => this.jetAt(index)[measure]);
  }

  private jetAt(index: number): Jet {
    if (this.jets[index]) return this.jets[index];
    const programme = programmeFor(this.market, this.contract, this.timeline, LEVELS[index].extremes);
    const { medium, curves } = passFor(this.market, programme, index);
    const held = programme.read((curve, x) => medium.at(curves[curve], x));
    const now = exerciseOf(this.contract) === "american" ? exerciseValue(this.contract, this.market.spot) : undefined;
    return (this.jets[index] = now && now[0] > held[0] ? [now[0], now[1], 0, 0] : held);
  }
}
