/** When a contract is watched, and what it becomes as time passes. */
import { LRUCache } from "lru-cache";
import { type Asian, type Contract, type Dates, exerciseOf, monitoringOf, windowOf } from "./contract.js";

/** Trades that get the very same list share their work without comparing it. */
const evenTimes = new LRUCache<string, readonly number[]>({ maxSize: 1e5, sizeCalculation: ({ length }) => length });

/** The times of some dates. A count divides the last `span` years. */
export function timesOf(dates: Dates, expiry: number, span = expiry): readonly number[] {
  if (typeof dates !== "number") return dates;
  const key = `${dates} ${span} ${expiry}`;
  let times = evenTimes.get(key);
  if (!times) {
    times = Array.from({ length: dates }, (_, n) => expiry - (span * (dates - 1 - n)) / dates);
    evenTimes.set(key, times);
  }
  return times;
}

/** Undefined under continuous monitoring. */
export function watchedTimes(contract: Contract): readonly number[] | undefined {
  const monitoring = monitoringOf(contract);
  return monitoring === undefined ? undefined : timesOf(monitoring, contract.expiry, windowOf(contract));
}

/** The monitoring dates, as a count only if that divides the whole life. */
export function watchedDates(contract: Contract): Dates | undefined {
  return windowOf(contract) === undefined ? monitoringOf(contract) : watchedTimes(contract);
}

/** Years until the window opens: 0 with none. */
export function windowStart(contract: Contract): number {
  return contract.expiry - (windowOf(contract) ?? contract.expiry);
}

/** Years until the first date, or the opening of a continuous window, or else expiry. */
export function quietTime(contract: Contract): number {
  const { expiry } = contract;
  const exercise = exerciseOf(contract);
  const exercised = exercise === undefined || exercise === "american" ? expiry : timesOf(exercise, expiry)[0];
  const watched = watchedTimes(contract)?.[0] ?? (windowStart(contract) || expiry);
  return Math.min(exercised, watched, contract.kind === "compound" ? contract.outerExpiry : expiry);
}

/** Trades with the same dates left get the very same list. */
const timesLeft = new WeakMap<readonly number[], { years: number; left: readonly number[] }>();

/**
 * The dates after `horizon`, counted from `years` on, or undefined if there are none. They are a count again if they
 * divide what is left of the life.
 */
export function datesAfter(
  dates: Dates,
  expiry: number,
  span: number,
  years: number,
  horizon: number,
): Dates | undefined {
  const times = timesOf(dates, expiry, span);
  let known = timesLeft.get(times);
  if (known?.years !== years) {
    known = { years, left: times.filter((time) => time > horizon).map((time) => time - years) };
    timesLeft.set(times, known);
  }
  const { left } = known;
  if (left.length === 0) return undefined;
  return typeof dates === "number" && Math.abs(left[0] - span / dates) <= horizon - years ? left.length : left;
}

/** An average after so many more years at the spot, or fixings if it is on dates. */
export function accrued(
  { mean, past = 0, average }: Asian,
  years: number,
  spot: number,
): { past: number; average: number } {
  const [before, share] = [average ?? spot, years / (past + years)];
  const after = mean === "geometric" ? before * (spot / before) ** share : before + share * (spot - before);
  return { past: past + years, average: after };
}

/** The contract once some years, fewer than its quiet time, have passed with the price standing at `spot`. */
export function elapsed(contract: Contract, years: number, spot: number): Contract {
  if (years === 0) return contract;
  const expiry = contract.expiry - years;
  if (contract.kind === "compound") return { ...contract, expiry, outerExpiry: contract.outerExpiry - years };
  const nearer = (times: readonly number[]): number[] => times.map((time) => time - years);
  const [watched, exercise] = [watchedTimes(contract), exerciseOf(contract)];
  return {
    ...contract,
    expiry,
    ...(watched && { monitoring: nearer(watched) }),
    ...(exercise && exercise !== "american" && { exercise: nearer(timesOf(exercise, contract.expiry)) }),
    ...(contract.kind === "asian" && !watched && contract.window === undefined && accrued(contract, years, spot)),
  };
}
