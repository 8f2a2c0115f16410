/**
 * Value functions as sums of exponentials, with no grid and no domain. One is linear in the price between its knots,
 * plus the tails of the knots (see basis.ts). Knots move with the drift (see frame.ts), so a step in time is exact
 * however spiked its law is.
 */
import type { Linear, Rollback, Search, ValueWithGreeks } from "../induction/rollback.js";
import { findBoundaries, type Gain, type SearchSettings } from "./boundaries.js";
import { Frame } from "./frame.js";
import type { Tracker } from "./tracker.js";

/** The last exercise boundaries, their date and how fast the first was moving, from which to look for the next. */
interface Exercised {
  readonly places: readonly number[];
  readonly tau: number;
  readonly speed: number;
}

export interface ValueFunction<Knots> {
  /** The time to expiry. */
  readonly tau: number;
  /** The linear part below every knot, as cash and shares at expiry. */
  readonly lowest: Linear;
  readonly knots: Knots;
  readonly exercised: Exercised;
}

const NEVER: Exercised = { places: [], tau: 0, speed: 0 };

/** A gain under this share of the amounts that it is the difference of is rounding. */
const NOISE = 1e-13;

/** The coarsest level may leave a worthless claim this far under 0. */
const WORTHLESS = -1e-4;

export function lastExercised(below: ValueFunction<unknown>, above: ValueFunction<unknown>): Exercised {
  return below.exercised === NEVER ? above.exercised : below.exercised;
}

/** What does not depend on how the knots are held. */
export abstract class ExponentialRollback<Knots> implements Rollback<ValueFunction<Knots>> {
  constructor(
    protected readonly frame: Frame,
    protected readonly settings: SearchSettings,
    private readonly noKnots: Knots,
    private readonly tracker?: Tracker,
  ) {}

  abstract back(value: ValueFunction<Knots>, tau: number): ValueFunction<Knots>;
  abstract splice(below: ValueFunction<Knots>, above: ValueFunction<Knots>, x: number): ValueFunction<Knots>;
  abstract add(first: ValueFunction<Knots>, second: ValueFunction<Knots>, units: number): ValueFunction<Knots>;
  abstract at(value: ValueFunction<Knots>, x: number): ValueWithGreeks;
  /** Where the function may have cusps. */
  protected abstract mainPlaces(knots: Knots): number[];

  linear(tau: number, worth: Linear): ValueFunction<Knots> {
    return { tau, lowest: this.frame.carried(tau, worth), knots: this.noKnots, exercised: NEVER };
  }

  larger(held: ValueFunction<Knots>, taken: ValueFunction<Knots>, search: Search): ValueFunction<Knots> {
    const { frame, settings } = this;
    const { tau, exercised } = held;
    const gainAt = (x: number): Gain => {
      const [waiting, now] = [this.at(held, x), this.at(taken, x)];
      const noise = NOISE * (Math.abs(now[0] - now[1]) + Math.abs(now[1]));
      // Otherwise exercise would seem to pay at the strike, and so beyond it.
      const isWorthless = waiting[0] < 0 && waiting[0] > WORTHLESS;
      return {
        x,
        value: now[0] - noise - (isWorthless ? 0 : waiting[0]),
        slope: now[1] - (isWorthless ? 0 : waiting[1]),
        noise,
      };
    };
    const gap = tau - exercised.tau;
    const scale = Math.max(1e-5, (frame.dynamicsAt(tau).volatility * Math.sqrt(gap)) / 4);
    const previous = exercised.places;
    const expected = previous.length > 0 ? previous[0] + exercised.speed * gap : undefined;
    const cusps = (): number[] => this.mainPlaces(held.knots).map((place) => place - frame.shift(tau));
    const landmarks = { previous, expected, scale, settings, cusps };
    const { places, paysBelow } = this.tracker
      ? this.tracker.find(gainAt, search, landmarks, tau, frame.indexAt(tau))
      : findBoundaries(gainAt, search, landmarks);
    let result = paysBelow ? taken : held;
    for (let n = 0; n < places.length; n++) {
      result = this.splice(result, paysBelow === (n % 2 === 0) ? held : taken, places[n]);
    }
    // A boundary jumps where a period ends, and that is no guide to the next.
    const isSteady =
      places.length > 0 && previous.length > 0 && gap > 0 && frame.indexAt(tau) === frame.indexAt(exercised.tau);
    const speed = isSteady ? (places[0] - previous[0]) / gap : 0;
    return { tau, lowest: result.lowest, knots: result.knots, exercised: { places, tau, speed } };
  }
}
