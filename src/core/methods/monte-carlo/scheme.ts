/** How a trade is simulated: the steps of a path, the ε of each, and the ways in which variance is reduced. */
import { SAME_DATE } from "../../contracts/checks.js";
import { type Contract, isWatchedAlways, windowOf } from "../../contracts/contract.js";
import { watchedTimes, windowStart } from "../../contracts/time.js";
import { UnavailableError } from "../../errors.js";
import { type Dynamics, realExponent } from "../../models/dynamics.js";
import type { Market } from "../method.js";
import { corridorOf } from "./knock.js";
import { profileOf } from "./measure.js";
import { motionOf, type Truncation } from "./motion.js";
import { DEFAULT_PATHS, type SimulationOptions } from "./settings.js";
import { chooseEpsilon, spreadOf, type Stretch } from "./truncation.js";

export interface Scheme {
  /** Under continuous monitoring, the shares of the watched time at which steps end. Otherwise the dates end them. */
  readonly cuts?: readonly number[];
  /** One for each step, and undefined where its increment is exact. Neighbours share theirs. */
  readonly truncations: readonly (Truncation | undefined)[];
  /** Whether each path is used again with its Gaussian part reversed. */
  readonly antithetic: boolean;
  /** Whether some paths are drawn with the stock as numeraire, and all are weighted. */
  readonly tilts: boolean;
  /** The bias expected of an ε that was chosen here, in standard errors. */
  readonly bias: number;
}

/** The times at which a path's steps end. The last is expiry. */
export function stepTimes(contract: Contract, cuts: Scheme["cuts"]): readonly number[] {
  const { expiry } = contract;
  if (cuts) {
    const start = windowStart(contract);
    return [...(start > 0 ? [start] : []), ...cuts.map((cut) => start + cut * (expiry - start))];
  }
  if (contract.kind === "compound") return [contract.outerExpiry, expiry];
  const dates = watchedTimes(contract) ?? [expiry];
  return dates[dates.length - 1] < expiry * (1 - SAME_DATE) ? [...dates, expiry] : dates;
}

/** The fourth moment of the stock over its mean's, in logs, beyond which a sample misjudges its own variance. */
const HEAVIEST = 7;

function hasHeavyTail({ process }: Dynamics, expiry: number): boolean {
  // Close to the strip's edge the moment is finite, but is carried by jumps that are never drawn.
  if (process.strip[1] < 5) return true;
  return !(expiry * (realExponent(process, 4) - 4 * realExponent(process, 1)) < HEAVIEST);
}

const MOST_EVEN_STEPS = 2048;

/** The Brownian bridge is exact over any step for an extreme or a barrier. These need more than one. */
function evenSteps({ dynamics, spot }: Market, contract: Contract, variance: number, tilts: boolean): number {
  const years = contract.expiry - windowStart(contract);
  // The weights must follow the path closely enough to offset a high that does not last.
  let steps = tilts ? Math.max(8, 2 * dynamics.volatility ** 2 * years) : 1;
  // The average's relative error is about the square of a step's variance, over 1,000.
  if (contract.kind === "asian")
    steps = Math.max(steps, 4, (variance * years) / 0.02, 4 * Math.abs(dynamics.drift) * years);
  // The time of a hit is that of one barrier alone, so a step should not reach both.
  if (contract.kind === "double-barrier" && contract.knock === "out" && contract.rebate) {
    const { lower, upper } = corridorOf(contract, spot)!;
    steps = Math.max(steps, (16 * variance * years) / (upper - lower) ** 2);
  }
  return Math.min(MOST_EVEN_STEPS, Math.ceil(steps));
}

/** A truncation, and the share of the watched time up to which it serves. */
interface Stage {
  readonly until: number;
  readonly truncation: Truncation | undefined;
}

interface Staging {
  /** For the time before a window opens. */
  readonly leadIn: Truncation | undefined;
  /** The earliest first. */
  readonly stages: readonly Stage[];
  readonly excess: number;
}

/** A path that starts near a barrier needs a finer ε until it has got away. Each earlier stage is this much shorter. */
const STAGE_RATIO = 8;
const MOST_STAGES = 8;

function chosenStaging(market: Market, contract: Contract, paths: number, dropsSmall: boolean): Staging {
  const profile = profileOf(market.dynamics, market.store);
  const choose = (stretch: Stretch, worth = paths): Truncation & { excess: number } => ({
    ...chooseEpsilon(profile, stretch, worth, dropsSmall),
    dropsSmall,
  });
  const times = isWatchedAlways(contract) ? undefined : stepTimes(contract, undefined);
  const start = windowStart(contract);
  const years = contract.expiry - start;
  const { lower, upper } = corridorOf(contract, market.spot) ?? { lower: -Infinity, upper: Infinity };
  const scale = Math.min(spreadOf(profile, years), upper - lower);
  const nearest = start > 0 ? Infinity : Math.min(Math.abs(lower), Math.abs(upper));
  const looks = contract.kind === "asian" ? 1 : (times?.length ?? Infinity);
  const main = choose({ years, looks, scale: times ? Math.min(scale, 4 * nearest) : scale });
  const stages: Stage[] = [{ until: 1, truncation: main }];
  let { epsilon } = main;
  const wanted = times ? epsilon : epsilon * Math.min(1, (4 * nearest) / scale);
  for (let until = 1 / STAGE_RATIO; epsilon > wanted && stages.length < MOST_STAGES; until /= STAGE_RATIO) {
    const early = until * years;
    // Few paths outlive an early stage, so its bias counts for less.
    const finer = choose({ years: early, looks, scale: (scale * until) ** 0.5 * (4 * nearest) ** 0.5 }, paths / 4);
    epsilon = Math.min(epsilon, finer.epsilon);
    stages.unshift({ until, truncation: { epsilon, dropsSmall } });
  }
  const leadIn = start > 0 ? choose({ years: times?.[0] ?? start, looks: 1, scale: spreadOf(profile, start) }) : main;
  if (epsilon > nearest / 4 && !times && epsilon > wanted) {
    throw new UnavailableError(
      'The spot is too near the barrier for MC to tell a hit from a miss. Use "method","exact", or give an epsilon.',
    );
  }
  return { leadIn, stages, excess: Math.max(main.excess, leadIn.excess) };
}

/** An ε is aimed at this bias, in standard errors. */
const AIM = 1 / 3;

function stagingOf(market: Market, contract: Contract, options: SimulationOptions): Staging {
  const { paths = DEFAULT_PATHS, epsilon, smallJumps } = options;
  const { triplet, clock } = market.dynamics.process;
  const dropsSmall = smallJumps === "drop";
  const throughout = (truncation?: Truncation): Staging => ({
    leadIn: truncation,
    stages: [{ until: 1, truncation }],
    excess: 0,
  });
  if (epsilon !== undefined) return throughout({ epsilon, dropsSmall });
  if (!triplet!.logDensity || (clock && !smallJumps && !isWatchedAlways(contract))) return throughout();
  const staging = chosenStaging(market, contract, paths, dropsSmall);
  if (dropsSmall && AIM * staging.excess > 1) {
    const advice = 'Use "smallJumps","brownian", or give an epsilon to see its bias.';
    throw new UnavailableError(`This model has too many small jumps to drop them without bias. ${advice}`);
  }
  return staging;
}

/** Below this share of the variance, reversing the Gaussian part gives nearly the same path again. */
const LEAST_GAUSSIAN_SHARE = 0.25;

export function schemeOf(market: Market, contract: Contract, options: SimulationOptions): Scheme {
  const { dynamics, store } = market;
  const { leadIn, stages, excess } = stagingOf(market, contract, options);
  const main = stages[stages.length - 1].truncation;
  const { variance } = motionOf(dynamics, main, 0, store);
  const tilts = hasHeavyTail(dynamics, contract.expiry);
  const common = { antithetic: variance >= LEAST_GAUSSIAN_SHARE * dynamics.volatility ** 2, tilts, bias: AIM * excess };
  if (!isWatchedAlways(contract)) {
    return { ...common, truncations: stepTimes(contract, undefined).map((_, step) => (step === 0 ? leadIn : main)) };
  }
  const steps = evenSteps(market, contract, variance, tilts);
  const even = Array.from({ length: steps }, (_, step) => (step + 1) / steps);
  const cuts = [...new Set([...even, ...stages.map(({ until }) => until)])].sort((a, b) => a - b);
  const watched = cuts.map((cut) => stages.find(({ until }) => cut <= until)!.truncation);
  return { ...common, cuts, truncations: windowOf(contract) === undefined ? watched : [leadIn, ...watched] };
}
