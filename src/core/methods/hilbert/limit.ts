/**
 * American exercise, and continuous monitoring beside early exercise, as the limit of more and more dates.
 *
 * The dates crowd towards today, expiry and each of the contract's own dates, as sin². The error then falls in regular
 * powers of their number even beside the exercise boundary, and Richardson's extrapolation removes the first of these.
 */
import { LRUCache } from "lru-cache";
import {
  type Barrier,
  type Contract,
  type Dates,
  type DoubleBarrier,
  exerciseOf,
  isTwoState,
  isWatchedAlways,
  sideOf,
  unitOf,
} from "../../contracts/contract.js";
import { timesOf, watchedDates } from "../../contracts/time.js";
import { UnavailableError, unlessRefused } from "../../errors.js";
import { activityOf, dualOf, type Dynamics } from "../../models/dynamics.js";
import { continuousValue } from "../continuous.js";
import { isGaussian } from "../engines.js";
import { convexSearch } from "../induction/programme.js";
import { describe, type Timeline } from "../induction/stops.js";
import { climbLadder, FLOOR_GAIN } from "../ladder.js";
import { type Estimate, type Market, type Measure, THETA } from "../method.js";
import { extrapolate, type Scheme, schemeFor } from "./extrapolation.js";
import { framed } from "./frame.js";
import { FLOORS, Ladder } from "./pass.js";

const FEWEST_DATES = 8;
const MOST_DATES = 4096;

/** The contract's own dates, which must leave room to double three times. */
const MOST_OWN_DATES = MOST_DATES / 8;

/** A doubling of the dates cuts the error by less than this, so rungs that could not meet the tolerance are spared. */
const MOST_GAIN = 16;

/** No extrapolation gets near the error of this level in space. */
const FINEST_JUDGE = 3;

/** Trades that get the very same list share their passes without comparing it. */
const refined = new LRUCache<string, readonly number[]>({ maxSize: 1e5, sizeCalculation: ({ length }) => length });

function endsOfSteps(dates: Dates, expiry: number): readonly number[] {
  const times = timesOf(dates, expiry);
  return times[times.length - 1] < expiry ? [...times, expiry] : times;
}

function refine(own: Dates, expiry: number, parts: number): readonly number[] {
  const key = `${describe({ expiry, monitoring: own })} to ${expiry} in ${parts}`;
  let times = refined.get(key);
  if (times) return times;
  const shares = Array.from({ length: parts }, (_, n) => Math.cos((Math.PI * (n + 1)) / (2 * parts)) ** 2);
  times = endsOfSteps(own, expiry).flatMap((end, n, ends) =>
    shares.map((share) => end - share * (end - (ends[n - 1] ?? 0))),
  );
  refined.set(key, times);
  return times;
}

function payoffAtBarrier(contract: Barrier | DoubleBarrier): number {
  const barriers = contract.kind === "barrier" ? [contract.barrier] : [contract.lower, contract.upper];
  return Math.max(...barriers.map((barrier) => sideOf(contract.type) * (barrier - contract.strike)));
}

/**
 * An American holder exercises rather than be knocked out for less. Where the price all but creeps to the barrier, a
 * holder with dates must do that some steps early, at a cost that is no power of the step. Under Black-Scholes it is
 * the same to be paid the payoff at the barrier.
 */
function withoutRace(dynamics: Dynamics, contract: Contract): Contract {
  if (
    !("knock" in contract) ||
    contract.knock === "in" ||
    contract.exercise !== "american" ||
    !isWatchedAlways(contract)
  )
    return contract;
  const payoff = payoffAtBarrier(contract);
  if (payoff <= (contract.rebate ?? 0) || activityOf(dynamics) < 1.05) return contract;
  if (isGaussian(dynamics) && contract.kind === "barrier") return { ...contract, rebate: payoff };
  throw new UnavailableError(
    "Under this model, an American knock-out that is in the money at a continuous barrier has no reliable error. Give monitoring or exercise dates.",
  );
}

/**
 * Dates miss a continuous extreme or barrier alike with and without early exercise, so the difference of the two has far
 * less to extrapolate. That does not hold where the holder may exercise to escape a knock-out.
 */
function hasControl(contract: Contract): boolean {
  if (!isWatchedAlways(contract)) return false;
  return !("knock" in contract) || contract.knock === "in" || payoffAtBarrier(contract) <= (contract.rebate ?? 0);
}

/** Whether an American's exercise may pay in more places than beyond one boundary. */
function isSearchedWidely(dynamics: Dynamics, contract: Contract): boolean {
  if (exerciseOf(contract) !== "american" || !("type" in contract) || contract.kind === "lookback") return false;
  return ("knock" in contract && contract.knock === "out") || !convexSearch(dynamics, sideOf(contract.type), 0).beyond;
}

/** The dates are judged at one level in space, fine enough for its noise not to count. */
function judgeFor(size: number, tolerance: number): number {
  return Math.min(FINEST_JUDGE, Math.max(1, FLOORS.filter((floor) => floor * size > tolerance / 2).length));
}

/** A value at a level in space, with each of the contract's own steps cut into so many parts. */
type Reading = (parts: number, level: number) => number;

export class Limit {
  private readonly contract: Contract;
  private readonly own: Dates;
  private readonly scheme: Scheme;
  /** For each number of dates, the contract and its control. */
  private readonly rungs = new Map<number, readonly [Ladder, Ladder]>();

  constructor(
    private readonly market: Market,
    contract: Contract,
  ) {
    const exercise = exerciseOf(contract);
    this.contract = withoutRace(market.dynamics, contract);
    this.own = watchedDates(contract) ?? (exercise === "american" ? 1 : exercise!);
    this.scheme = schemeFor(market.dynamics, contract);
  }

  private get steps(): number {
    return typeof this.own === "number" ? this.own : this.own.length;
  }

  estimate(measure: Measure, tolerance: number): Estimate {
    const control = this.control(measure, tolerance / 10);
    const read: Reading = (parts, level) => {
      const [own, european] = this.rungWith(parts);
      return own.jetAt(level)[measure] - (control ? european.jetAt(level)[measure] : 0);
    };
    const { value, error } = this.converge(read, 1, tolerance, control?.error ?? 0);
    return { value: value + (control?.value ?? 0), error };
  }

  /**
   * The limit of the rungs' own slopes, towards the same contract a bump down and a bump up, which the levels take in
   * turn. Undefined for a lookback that is watched always, whose rungs converge too slowly without the control.
   */
  slope(sides: readonly Limit[], bump: number, tolerance: number): Estimate | undefined {
    if (this.contract.kind === "lookback" && hasControl(this.contract)) return undefined;
    const read: Reading = (parts, level) => {
      const [centre, moved] = [this, sides[level % 2]].map((limit) => limit.rungWith(parts)[0].jetAt(level)[0]);
      return (moved - centre) / (level % 2 ? bump : -bump);
    };
    return this.converge(read, FLOOR_GAIN, tolerance, 0);
  }

  /** `gain` multiplies the levels' floors, and `spent` is the error of any other part of the value. */
  private converge(read: Reading, gain: number, tolerance: number, spent: number): Estimate {
    const { contract, market, scheme } = this;
    const fewestRungs = scheme.powers.length + scheme.doubts.length + 1;
    const size = gain * unitOf(contract, market.spot);
    const judge = judgeFor(size, tolerance);
    const rungs = this.partsOfSteps(fewestRungs, judge);
    const extrapolated = (level: number, count: number): Estimate =>
      extrapolate(
        rungs
          .slice(Math.max(0, count - fewestRungs - (scheme.lastDoubt > 0 ? 1 : 0)), count)
          .map((parts) => read(parts, level)),
        rungs[count - 1] * this.steps,
        scheme,
      );
    let best = { error: Infinity, count: fewestRungs };
    for (let count = fewestRungs; count <= rungs.length && best.error > 0.7 * tolerance; count++) {
      const { error } = extrapolated(judge, count);
      if (error < best.error) best = { error, count };
      if (best.error > tolerance * MOST_GAIN ** (rungs.length - count)) break;
    }
    const known = best.error + spent;
    const { value, error } = climbLadder(
      FLOORS.slice(judge - 1, FINEST_JUDGE + 1),
      size,
      known > tolerance ? known : Math.max(tolerance - known, known / 3),
      (step) => extrapolated(judge - 1 + step, best.count).value,
    );
    const reached = error + known;
    if (reached <= tolerance || judgeFor(size, reached) === judge) return { value, error: reached };
    // A refusal offers about this error as a tolerance, and that would be judged at a coarser level.
    return { value, error: Math.max(reached, this.converge(read, gain, reached, spent).error) };
  }

  /** The contract without early exercise, if it is a control and can be priced. */
  private control(measure: Measure, tolerance: number): Estimate | undefined {
    const { contract, market } = this;
    if (!hasControl(contract) || measure === THETA) return undefined;
    const control = unlessRefused(() => continuousValue(market, contract, measure, tolerance));
    return control && (contract.kind === "lookback" || control.error < 3 * tolerance) ? control : undefined;
  }

  /** Into how many parts each of the contract's own steps is cut, rung by rung. */
  private partsOfSteps(fewestRungs: number, level: number): number[] {
    const count = this.steps;
    const most = Math.min(MOST_OWN_DATES, (2 * MOST_DATES) / 2 ** (fewestRungs - 1));
    if (count > most) {
      throw new UnavailableError(
        `With one of monitoring and exercise continuous, the other may have up to ${most} dates here, but it has ${count}. Give dates for both.`,
      );
    }
    const mostDates = this.mostDates(level);
    const parts = [Math.ceil(FEWEST_DATES / count)];
    while (parts.length < fewestRungs || 2 * parts[parts.length - 1] * count <= mostDates)
      parts.push(2 * parts[parts.length - 1]);
    return parts;
  }

  /** A second state costs some twenty curves. A date that only replaces a standing knot costs little, and no memory. */
  private mostDates(level: number): number {
    const { contract, market } = this;
    if (isTwoState(contract)) return MOST_DATES / 8;
    // Searching every date for every boundary would take minutes. Only a knock-out needs it, and gets it at a coarse level.
    const isSpared = level > 1 || !("knock" in contract && contract.knock === "out");
    if (isSpared && isSearchedWidely(market.dynamics, contract)) return MOST_DATES / 4;
    const dynamics = contract.kind === "lookback" ? dualOf(market.dynamics) : market.dynamics;
    const isCheap = exerciseOf(contract) !== "american" && framed(dynamics, contract.expiry, 1e-9).drift === 0;
    return isCheap ? 8 * MOST_DATES : MOST_DATES;
  }

  private rungWith(parts: number): readonly [Ladder, Ladder] {
    let rung = this.rungs.get(parts);
    if (!rung) this.rungs.set(parts, (rung = this.buildRung(parts)));
    return rung;
  }

  private buildRung(parts: number): [Ladder, Ladder] {
    const { contract, market } = this;
    const { expiry } = contract;
    const many = refine(this.own, expiry, parts);
    const [monitoring, exercise] = [watchedDates(contract), exerciseOf(contract)];
    const timeline: Timeline = {
      expiry,
      monitoring: isWatchedAlways(contract) ? many : monitoring,
      exercise: exercise === "american" ? many : exercise,
      lastMoment: monitoring !== undefined,
    };
    const european = { ...contract, exercise: undefined };
    return [new Ladder(market, contract, timeline), new Ladder(market, european, { expiry, monitoring: many })];
  }
}
