/** What a trade becomes when the price jumps to a new spot, and then stands there while some years pass. */
import { SAME_DATE } from "./checks.js";
import {
  type Asian,
  type Barrier,
  type Contract,
  directionOf,
  type Double,
  exerciseOf,
  extremeSide,
  isDouble,
  isTouch,
  type Lookback,
  monitoringOf,
  sideOf,
  type Touch,
  windowOf,
} from "./contract.js";
import { hasHit } from "./legs.js";
import { atOneBarrier } from "./simplest.js";
import { accrued, datesAfter, timesOf, watchedTimes, windowStart } from "./time.js";

/** So many of a contract. A trade with nothing left to chance is so many payments of 1. */
export interface Holding {
  readonly contract: Contract;
  readonly units: number;
}

/** What the watch on a contract has seen. */
interface Watch {
  /** How many dates have passed, or years if it is continuous. */
  readonly seen: number;
  /** Whether the new spot counts. */
  readonly counts: boolean;
  /** Whether all its dates have passed. */
  readonly isOver: boolean;
}

/** A date this near the horizon, as a share of T, has passed. Any that is left can then be told from today. */
const NEAR = 10 * SAME_DATE;

function cash(amount: number, expiry: number): Holding {
  return { contract: { kind: "one-touch", barrier: 1, direction: "up", hit: true, expiry }, units: amount };
}

function one(contract: Contract): Holding {
  return { contract, units: 1 };
}

function watchOf(contract: Contract, years: number): Watch {
  const horizon = years > 0 ? years + NEAR * contract.expiry : 0;
  const times = watchedTimes(contract);
  if (!times) {
    const start = windowStart(contract);
    return { seen: Math.max(0, years - start), counts: horizon >= start, isOver: years === contract.expiry };
  }
  const seen = times.filter((time) => time <= horizon).length;
  return { seen, counts: seen > 0, isOver: seen === times.length };
}

/** The same terms with every date nearer. Those that have passed are dropped, so no one exercises on them. */
function nearer<Terms extends Contract>(contract: Terms, years: number, { counts, isOver }: Watch): Terms {
  if (years === 0) return contract;
  const { expiry } = contract;
  const [monitoring, exercise, window] = [monitoringOf(contract), exerciseOf(contract), windowOf(contract)];
  const horizon = years + NEAR * expiry;
  const changes: { expiry: number; monitoring?: unknown; exercise?: unknown; window?: number } = {
    expiry: expiry - years,
  };
  if (exercise && exercise !== "american") changes.exercise = datesAfter(exercise, expiry, expiry, years, horizon);
  const isShut = window !== undefined && horizon < windowStart(contract);
  if (monitoring !== undefined && !(isShut && typeof monitoring === "number")) {
    changes.monitoring = datesAfter(monitoring, expiry, window ?? expiry, years, horizon);
  }
  if (window !== undefined && !isShut) {
    // Before its first date a lookback must still not count today's price, which only a window says.
    const isUnseen = contract.kind === "lookback" && !counts && !isOver;
    changes.window = isUnseen ? expiry - (years + watchedTimes(contract)![0]) / 2 : undefined;
  }
  return { ...contract, ...changes };
}

/** The contract on the barrier that a spot is at or beyond, if there is one. */
function reached(contract: Barrier | Touch | Double, spot: number): Barrier | Touch | undefined {
  const single = isDouble(contract) ? atOneBarrier(contract, spot >= contract.upper ? "up" : "down") : contract;
  return hasHit(single, spot) ? single : undefined;
}

function knocked(later: Barrier | Touch | Double, hitAt: number | undefined, spot: number, watch: Watch): Holding {
  const hit = hitAt === undefined ? undefined : reached(later, hitAt);
  if (hit) {
    // The barrier is put well behind the new spot, which may have come back, and where the Greeks' steps cannot cross it.
    const direction = directionOf(hit, hitAt!);
    const barrier = spot * 2 ** -sideOf(direction);
    return one({ ...hit, direction, barrier, monitoring: undefined, window: undefined });
  }
  const { expiry } = later;
  if (!watch.isOver) return one(later);
  if (!("knock" in later)) return cash(later.kind === "one-touch" ? 0 : 1, expiry);
  const { knock, type, strike, rebate = 0, exercise } = later;
  return knock === "in" ? cash(rebate, expiry) : one({ kind: "vanilla", type, strike, expiry, exercise });
}

function lookedBack(before: Lookback, later: Lookback, from: number, spot: number, watch: Watch): Holding {
  const side = extremeSide(before);
  const farthest = side === 1 ? Math.max : Math.min;
  const extreme = before.extreme === undefined ? undefined : farthest(before.extreme, from);
  if (!watch.isOver || later.expiry === 0) return one({ ...later, extreme });
  const { type, strike, expiry, exercise } = later;
  const level = farthest(extreme ?? spot, spot);
  if (strike === undefined) return one({ kind: "vanilla", type, strike: level, expiry, exercise });
  const paid = exercise === undefined ? expiry : exercise === "american" ? 0 : timesOf(exercise, expiry)[0];
  return cash(Math.max(0, side * (level - strike)), paid);
}

function averaged(later: Asian, spot: number, { seen, isOver }: Watch): Holding {
  if (seen === 0) return one(later);
  const fixed = accrued(later, seen, spot);
  if (!isOver) return one({ ...later, ...fixed });
  const { type, strike, expiry } = later;
  if (strike === undefined) return one({ kind: "vanilla", type, strike: fixed.average, expiry });
  return cash(Math.max(0, sideOf(type) * (fixed.average - strike)), expiry);
}

/**
 * The price was at `from`, jumps to `spot` at once, and stays for `elapsed` years. A trade that expires meanwhile
 * becomes its payoff, and what is paid on the way earns no interest.
 */
export function underScenario(contract: Contract, from: number, spot: number, elapsed: number): Holding {
  const life = contract.kind === "compound" ? contract.outerExpiry : contract.expiry;
  const years = elapsed >= life * (1 - NEAR) ? life : elapsed;
  if (contract.kind === "compound") {
    return one({ ...contract, expiry: contract.expiry - years, outerExpiry: life - years });
  }
  if (years === 0 && spot === from) return one(contract);
  const watch = watchOf(contract, years);
  const later = nearer(contract, years, watch);
  if (later.kind === "vanilla" || later.kind === "digital") return one(later);
  if (later.kind === "asian") return life === 0 ? one(later) : averaged(later, spot, watch);
  if (later.kind === "lookback") return lookedBack(contract as Lookback, later, from, spot, watch);
  const pinned = isTouch(later) ? { ...later, direction: directionOf(later, from) } : later;
  const isWatchedNow = (monitoringOf(contract) ?? windowOf(contract)) === undefined;
  const hadHit = pinned.hit === true || (isWatchedNow && reached(pinned, from) !== undefined);
  return knocked(pinned, hadHit ? from : watch.counts ? spot : undefined, spot, watch);
}
