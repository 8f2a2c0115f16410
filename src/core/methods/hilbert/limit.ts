/**
 * American exercise, and continuous monitoring beside early exercise, as the limit of more and more dates.
 *
 * The dates crowd towards today, expiry and each of the contract's own dates, as sin². The error then falls in regular
 * powers of their number even beside the exercise boundary, and Richardson's extrapolation removes the first of these.
 */
import { LRUCache } from "lru-cache";
import {
  type Contract,
  type Dates,
  exerciseOf,
  isTwoState,
  isWatchedAlways,
  monitoringOf,
  unitOf,
} from "../../contracts/contract.js";
import { UnavailableError } from "../../errors.js";
import { type Dynamics, envelopeOf } from "../../models/dynamics.js";
import { describe, type Timeline } from "../induction/stops.js";
import { climbLadder } from "../ladder.js";
import type { Estimate, Market, Measure } from "../method.js";
import { FLOORS, Ladder } from "./pass.js";

const FEWEST_DATES = 8;
const MOST_DATES = 4096;

/** An extrapolation is judged by its last three values, which takes four numbers of dates. */
const FEWEST_RUNGS = 4;

/** No extrapolation gets near the error of this level. */
const FINEST_JUDGE = 3;

/** Trades that get the very same list share their passes without comparing it. */
const refined = new LRUCache<string, readonly number[]>({ maxSize: 1e5, sizeCalculation: ({ length }) => length });

function timesOf(dates: Dates, expiry: number): readonly number[] {
  if (typeof dates === "number") return Array.from({ length: dates }, (_, n) => (expiry * (n + 1)) / dates);
  return dates[dates.length - 1] < expiry ? [...dates, expiry] : dates;
}

function refine(own: Dates, expiry: number, parts: number): readonly number[] {
  const key = `${describe({ expiry, monitoring: own })} to ${expiry} in ${parts}`;
  let times = refined.get(key);
  if (times) return times;
  const shares = Array.from({ length: parts }, (_, n) => Math.cos((Math.PI * (n + 1)) / (2 * parts)) ** 2);
  times = timesOf(own, expiry).flatMap((end, n, ends) =>
    shares.map((share) => end - share * (end - (ends[n - 1] ?? 0))),
  );
  refined.set(key, times);
  return times;
}

/**
 * The powers of the step in the error. A missed exercise costs the step itself. A missed extreme costs the size of a
 * step's move, which is the step to the power 1/Y where the exponent grows as a power Y above 1.
 */
function powersFor({ process }: Dynamics, watchedAlways: boolean): number[] {
  const growth = Math.log2(envelopeOf(process, 0, 2e8) / envelopeOf(process, 0, 1e8));
  return watchedAlways && growth > 0.999 ? [1 / growth, 1, 2 - 1 / growth] : [1];
}

/** Richardson's table, with each of the powers removed in turn. The next is at least 1, so about a difference is left. */
function extrapolate(rungs: readonly number[], powers: readonly number[]): Estimate {
  const column = powers.reduce(
    (coarser, power) => coarser.slice(1).map((value, n) => value + (value - coarser[n]) / (2 ** power - 1)),
    rungs,
  );
  if (column.length < 3) return { value: NaN, error: Infinity };
  const [first, second, value] = column.slice(-3);
  return { value, error: 2 * Math.max(Math.abs(value - second), Math.abs(second - first) / 4) };
}

export class Limit {
  private readonly ladders: Ladder[] = [];
  private readonly own: Dates;
  private readonly powers: number[];

  constructor(
    private readonly market: Market,
    private readonly contract: Contract,
  ) {
    const exercise = exerciseOf(contract);
    this.own = monitoringOf(contract) ?? (exercise === "american" ? 1 : exercise!);
    this.powers = powersFor(market.dynamics, isWatchedAlways(contract));
  }

  estimate(measure: Measure, tolerance: number): Estimate {
    const count = typeof this.own === "number" ? this.own : this.own.length;
    const { contract, market, ladders } = this;
    const mostDates = isTwoState(contract) ? MOST_DATES / 4 : MOST_DATES;
    const most = mostDates / 2 ** (FEWEST_RUNGS - 1);
    if (count > most) {
      throw new UnavailableError(
        `With one of monitoring and exercise continuous, the other may have up to ${most} dates here, but it has ${count}. Give dates for both.`,
      );
    }
    const size = unitOf(contract, market.spot);
    // The dates are judged at one level in space, fine enough for its noise not to count.
    const level = Math.max(1, FLOORS.filter((floor) => floor * size > tolerance / 2).length);
    const valuesAt = (index: number, rungs: number): number[] =>
      ladders.slice(0, rungs).map((ladder) => ladder.jetAt(index)[measure]);
    let best = { error: Infinity, rungs: 0, powers: this.powers };
    for (let rungs = 1, parts = Math.ceil(FEWEST_DATES / count); parts * count <= mostDates; rungs++, parts *= 2) {
      ladders[rungs - 1] ??= new Ladder(market, contract, this.timeline(parts));
      if (rungs < FEWEST_RUNGS) continue;
      const values = valuesAt(Math.min(FINEST_JUDGE, level), rungs);
      for (let used = 1; used <= this.powers.length; used++) {
        const powers = this.powers.slice(0, used);
        const { error } = extrapolate(values, powers);
        if (error < best.error) best = { error, rungs, powers };
      }
      if (best.error <= 0.7 * tolerance) break;
    }
    const left = Math.max(tolerance - best.error, best.error / 3);
    const { value, error } = climbLadder(
      FLOORS,
      size,
      left,
      (index) => extrapolate(valuesAt(index, best.rungs), best.powers).value,
    );
    return { value, error: error + best.error };
  }

  private timeline(parts: number): Timeline {
    const { contract } = this;
    const { expiry } = contract;
    const many = refine(this.own, expiry, parts);
    const [monitoring, exercise] = [monitoringOf(contract), exerciseOf(contract)];
    if (exercise !== "american") return { expiry, monitoring: many, exercise };
    if (isWatchedAlways(contract)) return { expiry, monitoring: many, exercise: many };
    return { expiry, monitoring, exercise: many, lastMoment: monitoring !== undefined };
  }
}
