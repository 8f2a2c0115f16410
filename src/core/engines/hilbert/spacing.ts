/**
 * Where the dates of a limit fall. They crowd as sin² towards today, expiry, each of the contract's own dates and each
 * change in the market, so that the error falls in regular powers of their number. Where a barrier or the exercise boundary is hit early
 * or not at all, half of them are spread evenly in the logarithm of time.
 */
import { SAME_DATE } from "../../contracts/checks.js";
import { fingerprint, timesOf } from "../../contracts/dates.js";
import { changesOf, isContinuous, isFinalPayment } from "../../contracts/events.js";
import { type Dates, levelAt, type Side } from "../../contracts/terms.js";
import { exponentOf } from "../../market/dynamics.js";
import type { Period } from "../../market/market.js";
import { complex, modulus } from "../../math/complex.js";
import { SAME_TIME } from "../../models/curve.js";
import { atOnce, type Shared, type Store } from "../../store.js";
import type { InductiveTrade } from "../induction/trade.js";
import { continuousEvent } from "./on-dates.js";

const FEWEST_DATES = 8;

/** A barrier is near if the price reaches it within this share of the life. */
const EARLY = 1 / 16;

/** The share of the life from which the dates of a spot near exercise are spread in the logarithm of time. */
const EXERCISE_ONSET = 4 ** -5;

/** The last moment before an ex-date is this share of T before it: too short a time to be worth anything. */
const LAST_MOMENT = 1e-7;

const scratch = complex();

/** The side of each barrier that is monitored continuously, and its distance in log price. */
function barriersOf({ context: { market, spot }, script }: InductiveTrade): [side: Side, distance: number][] {
  const knock = continuousEvent(script, "knock");
  const escrow = market.escrow(0);
  return ([-1, 1] as const).flatMap((side): [Side, number][] => {
    const level = levelAt(side === 1 ? knock?.upper : knock?.lower, 0) ?? 0;
    return level > escrow ? [[side, side * Math.log((level - escrow) / (spot - escrow))]] : [];
  });
}

/** About how long the price takes to move as far as the nearest barrier. It is rounded, so that near spots agree. */
function onsetOf(trade: InductiveTrade, periods: readonly Period[]): number {
  const { expiry } = trade.script;
  const times = barriersOf(trade).map(([, distance]) => {
    exponentOf(periods[0].market, 1, 0, 1 / distance, scratch);
    return 1 / modulus(scratch.re, scratch.im);
  });
  const share = Math.min(...times) / expiry;
  return share < EARLY ? expiry * 4 ** Math.floor(Math.log2(share) / 2) : Infinity;
}

/** Under finite variation, many paths hit at the moment when drift alone reaches a barrier. */
function arrivalsOf(trade: InductiveTrade, periods: readonly Period[]): number[] {
  return barriersOf(trade).flatMap(([side, distance]) => {
    for (const { start, end, market, dividend } of periods) {
      if (market.process.blumenthalGetoor >= 1) break;
      const wait = distance / (side * market.drift);
      if (wait > 0 && start + wait < end) return [start + wait];
      distance -= side * (market.drift * (end - start) + Math.log1p(-(dividend?.proportional ?? 0)));
    }
    return [];
  });
}

export class Spacing {
  /** How many dates there are for each part. */
  readonly count: number;
  /** How many the contract has itself. */
  readonly ownCount: number;
  /** Names all that the dates depend on. */
  readonly label: string;
  private readonly hasMonitoringDates: boolean;
  private readonly expiry: number;
  private readonly onset: number;
  private readonly steps: readonly { start: number; end: number; weight: number }[];
  private readonly exDates: readonly number[];

  /** @param isEarly whether the spot is so near exercise that what happens soon matters most */
  constructor(
    trade: InductiveTrade,
    readonly isEarly = false,
  ) {
    const { script, context } = trade;
    const { expiry, events } = script;
    const periods = context.market.periods(expiry);
    const dated = events.filter((event) => !isFinalPayment(event) && !isContinuous(event.dates));
    const own = dated.length === 0 ? [expiry] : dated.flatMap(({ dates }) => timesOf(dates as Dates, expiry));
    const changes = events.flatMap((event) => (isContinuous(event.dates) ? changesOf(event, expiry) : []));
    const others = [...changes, ...periods.map(({ end }) => end), ...arrivalsOf(trade, periods)];
    const ends = [...own, ...others]
      .sort((a, b) => a - b)
      .filter((end, n, all) => !(end - all[n - 1] <= SAME_DATE * expiry));
    this.ownCount = own.length;
    this.hasMonitoringDates = dated.some(({ kind }) => kind !== "exercise");
    this.expiry = expiry;
    this.onset = isEarly ? EXERCISE_ONSET * expiry : onsetOf(trade, periods);
    this.steps = ends.map((end, n) => {
      const start = ends[n - 1] ?? 0;
      // The periods of a market may be of very different lengths.
      const forLength = periods.length > 1 ? Math.floor((ends.length * (end - start)) / expiry / 1.5) : 0;
      return {
        start,
        end,
        weight: 1 + forLength + Math.round(ends.length * (this.earliness(end) - this.earliness(start))),
      };
    });
    this.exDates = periods.filter(({ dividend }) => dividend).map(({ end }) => end);
    this.count = this.steps.reduce((sum, { weight }) => sum + weight, 0);
    const layout = fingerprint([...this.steps.flatMap(({ end, weight }) => [end, weight]), ...this.exDates]);
    this.label = `${ends.length} steps to ${expiry} from ${this.onset} (${layout})`;
  }

  /** Into how many parts the first refinement cuts each step. */
  get fewestParts(): number {
    return Math.ceil(FEWEST_DATES / this.count);
  }

  /**
   * As a share of an uncut step. Monitoring dates leave room for only a few parts each, and crowding does not yet halve
   * the mean of those. Otherwise there are enough parts to take it that it does.
   */
  meanStep(parts: number): number {
    return this.hasMonitoringDates && parts > 1 ? (parts / 2) * Math.sin(Math.PI / (2 * parts)) ** 2 : 1 / parts;
  }

  /** Trades that get the very same list share their passes without comparing it. */
  dates(parts: number, store: Store): readonly number[] {
    const build = (): Shared & { times: readonly number[] } => {
      const times = this.steps.flatMap(({ start, end, weight }) =>
        Array.from({ length: weight * parts }, (_, n) =>
          this.timeAt(start, end, Math.cos((Math.PI * (n + 1)) / (2 * weight * parts)) ** 2),
        ),
      );
      const moment = Math.max(LAST_MOMENT * this.expiry, 10 * SAME_TIME);
      for (const exDate of this.exDates) if (exDate > 2 * moment) times.push(exDate - moment);
      return { times: times.sort((a, b) => a - b), nodes: times.length, bytes: 8 * times.length };
    };
    return store.obtain("dates", `${this.label} in ${parts} parts`, () => atOnce(build)).times;
  }

  /** Rises from 0 today to 1 at expiry as the logarithm of time, and is 0 throughout if no barrier is near. */
  private earliness(time: number): number {
    return Math.log1p(time / this.onset) / Math.log1p(this.expiry / this.onset) || 0;
  }

  /** The time that leaves a share of a step to come, as measured by time and earliness together. */
  private timeAt(start: number, end: number, share: number): number {
    const { expiry, onset } = this;
    if (onset === Infinity || share < 1e-30) return end - share * (end - start);
    const clock = (time: number): number => time / expiry + this.earliness(time);
    const wanted = clock(end) - share * (clock(end) - clock(start));
    // That clock is concave, so Newton's method rises to the answer.
    for (let time = start; ;) {
      const move = (wanted - clock(time)) / (1 / expiry + 1 / ((onset + time) * Math.log1p(expiry / onset)));
      time += move;
      if (!(move > 1e-12 * time)) return time;
    }
  }
}
