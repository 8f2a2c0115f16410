/**
 * Contracts on dates, by backward induction with the Hilbert transform.
 *
 * The method. In Fourier space a step in time multiplies a value function by the moment function, and a cut at a
 * barrier is a Hilbert transform, which the sinc rule takes with exponential accuracy (Feng and Linetsky, 2008). The
 * contours here are bent into hyperbolas, as in Boyarchenko and Levendorskii's sinh acceleration, so that some 50 nodes
 * a side are enough. The error is the difference between two levels of accuracy, which share no node.
 *
 * What is new. Each cut keeps its own origin, a knot, which moves with the drift. So the contours can bend both ways
 * under finite variation, where a short step's law is almost an atom, and there is no domain to truncate.
 *
 * Where it fails. The contours must be narrow where the drift swamps the randomness, and a wing of over 1,200 nodes is
 * refused. See also trees.ts.
 */
import { isBinary, unitOf } from "../../contracts/contract.js";
import { eventDates } from "../../contracts/events.js";
import { isAtSpot, type Lookback } from "../../contracts/lookback.js";
import { UnavailableError } from "../../errors.js";
import { labelOf, type Shared } from "../../store.js";
import type { Estimate, Levels, Sensitivity } from "../engine.js";
import { climbLadder } from "../error-ladder.js";
import type { Plan } from "../induction/plan.js";
import type { ValueWithGreeks } from "../induction/rollback.js";
import { type InductiveTrade, isTwoState, planOf } from "../induction/trade.js";
import type { Schedule } from "./contours.js";
import { FLOORS, LEVELS } from "./levels.js";
import { Passes, type Reader } from "./pass.js";
import type { Excerpt } from "./pieces.js";

/** The floors hold for a payoff of up to this many units. */
const USUAL_PAYOFF = 1.3;

/** All or nothing jumps by its whole unit at the barrier, where an option jumps by about a tenth of the spot. */
const BINARY_FACTOR = 10;

/** Dates times levels of the extreme. Each may leave a knot of a few kilobytes. */
const MOST_CUTS = 55_000;

/** The value functions near the spot, at some levels. */
interface Kept extends Shared {
  readonly excerpts: readonly Excerpt[];
}

/** A trade whose events are all on dates. Each level is computed once, for the price and its Greeks. */
export class DatedValuation {
  private readonly values: ValueWithGreeks[] = [];
  private plan: Plan | undefined;
  private planLabel: string | undefined;
  private ownPasses: Passes | undefined;
  private readonly excerpts: Excerpt[] = [];

  /**
   * @param intrinsic what the holder may take today instead, and S times its delta
   * @param schedule what the contours must resolve, if that is more than the trade's own dates
   */
  constructor(
    private readonly trade: InductiveTrade,
    private readonly intrinsic?: readonly [number, number],
    private readonly schedule?: Schedule,
  ) {}

  estimate(sensitivity: Sensitivity, tolerance: number): Estimate {
    if (isTwoState(this.trade)) return this.overExtremes(sensitivity, this.size(), tolerance);
    // Every estimate reads the first two levels.
    if (!this.excerpts[0]) this.keepLevels(0, 1);
    return climbLadder(FLOORS, this.size(), tolerance, (index) => this.valueAt(index)[sensitivity]);
  }

  levels(): Levels {
    const { contract, context } = this.trade;
    return { floors: FLOORS, size: unitOf(contract, context.spot), valueAt: (index) => this.valueAt(index)[0] };
  }

  /** A level errs in proportion to what the contract can pay, which may be far more than its unit. */
  private size(): number {
    const { contract, context, script } = this.trade;
    const unit = unitOf(contract, context.spot);
    if (isBinary(contract)) return BINARY_FACTOR * unit;
    const cash = script.events.reduce((most, { amount }) => Math.max(most, amount?.cash ?? 0), 0);
    const paid = cash * context.market.discount(0, script.expiry);
    return Math.max(unit, Math.max(paid, Math.abs(this.valueAt(0)[0])) / USUAL_PAYOFF);
  }

  /** Interpolating between levels of the extreme errs by the square of their spacing, and that much is removed. */
  private overExtremes(sensitivity: Sensitivity, size: number, tolerance: number): Estimate {
    const removed = (index: number): number => {
      if (index === 0) return 0;
      const refinement = (LEVELS[index].extremes - 1) / (LEVELS[index - 1].extremes - 1);
      return (this.valueAt(index)[sensitivity] - this.valueAt(index - 1)[sensitivity]) / (refinement ** 2 - 1);
    };
    // The kink where exercise at the extreme starts to pay falls anywhere between two levels, which leaves noise.
    const noise = (index: number): number => Math.abs(removed(index)) / 4;
    return climbLadder(FLOORS, size, tolerance, (index) => this.valueAt(index)[sensitivity] + removed(index), noise);
  }

  valueAt(level: number): ValueWithGreeks {
    return (this.values[level] ??= isTwoState(this.trade) ? this.withTwoStates(level) : this.withOneState(level));
  }

  /** The value functions near the spot, for a caller that keeps those of many passes together. */
  excerptAt(level: number): Excerpt {
    return this.passes().nearSpot(level, true);
  }

  nodesAt(level: number): number {
    return this.passes().discretisation(level).contours.nodes;
  }

  /** What is kept is asked for first, so that a new spot needs none of the work behind it. */
  private keepLevels(first: number, last: number): void {
    const { context, script } = this.trade;
    const { store, market } = context;
    const label = labelOf(market, script.expiry, `levels ${first} to ${last}${this.finer()}, `) + this.label();
    let isNew = false;
    const { excerpts } = store.keep("value function", label, (): Kept => {
      isNew = true;
      const made: Excerpt[] = [];
      for (let level = first; level <= last; level++) made.push(this.passes().nearSpot(level, false));
      return {
        excerpts: made,
        nodes: made[last - first].nodes,
        bytes: made.reduce((sum, { bytes }) => sum + bytes, 0),
      };
    });
    for (let level = first; level <= last; level++) this.excerpts[level] = excerpts[level - first];
    if (isNew && first === last) store.rest?.();
  }

  private withOneState(level: number): ValueWithGreeks {
    if (!this.excerpts[level]) this.keepLevels(level, level);
    const [plan, near] = [this.onePlan(), this.excerpts[level]];
    return readOff(plan, near.covers(plan.spot) ? near : this.passes().farFromSpot(level), this.intrinsic);
  }

  private withTwoStates(level: number): ValueWithGreeks {
    const { trade } = this;
    const { extremes } = LEVELS[level];
    if (eventDates(trade.script).length * extremes > MOST_CUTS) {
      const most = Math.floor(MOST_CUTS / extremes).toLocaleString("en-US");
      throw new UnavailableError(
        `A fixed-strike lookback with early exercise may have up to ${most} dates. Use fewer.`,
      );
    }
    const plan = planOf(trade, extremes);
    const { context, contract, script } = trade;
    const lookback = contract as Lookback;
    const terms = [context.spot, lookback.strike, isAtSpot(lookback, context.spot), this.intrinsic?.[0]].join();
    const label = `${labelOf(context.market, script.expiry, `level ${level}${this.finer()}`)}, ${plan.label()}, at ${terms}`;
    // Such passes are too large to stay in the store, and a refusal asks for them again to try the tolerance that it offers.
    return context.store.keep("value function", label, () => {
      const reader = new Passes(context, plan, plan.label(), this.schedule).anywhere(level);
      return { value: readOff(plan, reader, this.intrinsic), nodes: 0, bytes: 0 };
    }).value;
  }

  private finer(): string {
    return this.schedule ? ` for ${this.schedule.count} steps of ${this.schedule.shortestStep}` : "";
  }

  private onePlan(): Plan {
    return (this.plan ??= planOf(this.trade, 0));
  }

  private label(): string {
    return (this.planLabel ??= this.onePlan().label());
  }

  private passes(): Passes {
    return (this.ownPasses ??= new Passes(this.trade.context, this.onePlan(), this.label(), this.schedule));
  }
}

/** A plan's value, or what the holder may take today if that is more. */
export function readOff(plan: Plan, reader: Reader, intrinsic?: readonly [number, number]): ValueWithGreeks {
  const held = plan.read((index, x) => reader.at(index, x));
  return intrinsic && intrinsic[0] > held[0] ? [intrinsic[0], intrinsic[1], 0, 0] : held;
}
