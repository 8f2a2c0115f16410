/**
 * American exercise, and continuous monitoring beside early exercise, as the limit of more and more dates.
 *
 * The dates crowd towards today, expiry and each of the contract's own dates, as sin². The error then falls in regular
 * powers of their number even beside the exercise boundary, and Richardson's extrapolation removes the first of these.
 */
import { LRUCache } from "lru-cache";
import { type Contract, type Dates, exerciseOf, isWatchedAlways, monitoringOf } from "../../contracts/contract.js";
import { UnavailableError } from "../../errors.js";
import { type Dynamics, envelopeOf } from "../../models/dynamics.js";
import { describe, type Timeline } from "../induction/stops.js";
import type { Estimate, Market, Measure } from "../method.js";
import { Ladder } from "./pass.js";

const FEWEST_DATES = 8;
const MOST_DATES = 4096;

/** An extrapolation is judged by its last three values, which takes four numbers of dates. */
const FEWEST_RUNGS = 4;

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

/** The best of the columns of Richardson's table. The next power is at least 1, so what is left is about a difference. */
function extrapolate(rungs: readonly Estimate[], powers: readonly number[]): Estimate {
  let best = { value: rungs[rungs.length - 1].value, error: Infinity };
  let column = rungs;
  for (const power of powers) {
    const weight = 1 / (2 ** power - 1);
    const coarser = column;
    column = coarser.slice(1).map(({ value, error }, n) => ({
      value: value + weight * (value - coarser[n].value),
      error: error + weight * (error + coarser[n].error),
    }));
    if (column.length < 3) break;
    const [first, second, { value, error }] = column.slice(-3);
    const change = Math.max(Math.abs(value - second.value), Math.abs(second.value - first.value) / 4);
    if (error + 2 * change < best.error) best = { value, error: error + 2 * change };
  }
  return best;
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
    const most = MOST_DATES / 2 ** (FEWEST_RUNGS - 1);
    if (count > most) {
      throw new UnavailableError(
        `With one of monitoring and exercise continuous, the other may have up to ${most} dates, but it has ${count}. Give dates for both.`,
      );
    }
    const noise = this.powers.reduce((gain, power) => (gain * (2 ** power + 1)) / (2 ** power - 1), 3);
    const rungs: Estimate[] = [];
    let best: Estimate = { value: NaN, error: Infinity };
    for (
      let parts = Math.ceil(FEWEST_DATES / count);
      parts * count <= MOST_DATES && !(best.error <= tolerance);
      parts *= 2
    ) {
      const ladder = (this.ladders[rungs.length] ??= new Ladder(this.market, this.contract, this.timeline(parts)));
      rungs.push(ladder.estimate(measure, tolerance / noise));
      const estimate = extrapolate(rungs, this.powers);
      if (estimate.error < best.error) best = estimate;
    }
    return best;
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
