/**
 * What a simulation needs of a process. Several parts come in two forms: as they are, and *tilted* by e^X, which is
 * their law with the stock as numeraire.
 */
import type { Random } from "../math/random.js";

/** Jumps that come at a finite rate. */
export interface Jumps {
  /** How many a year. */
  readonly rate: number;
  /**
   * The size of an event that comes `ceiling` times a year, at least `rate`: 0 for those that are not jumps. It takes
   * the same draws whatever the parameters, so that two nearby models with one ceiling have nearly the same path.
   */
  draw(random: Random, ceiling: number): number;
}

/** The Lévy triplet but for its drift, which the martingale condition sets. It has at most one kind of jumps. */
export interface Triplet {
  /** The volatility of the Brownian part. */
  readonly diffusion: number;
  readonly finite?: FiniteActivity;
  /** Under infinite activity: the log of the Lévy density, whose tails fall as fast as the strip says. */
  readonly logDensity?: (size: number) => number;
}

/** The jumps of the measure e^(tilt·x)·ν(dx), for a tilt inside the strip. */
export type FiniteActivity = (tilt: number) => Jumps;

/** Draws the business time g that passes in some years, from its law tilted by e^(tilt·g). */
export type Clock = (random: Random, years: number, tilt: number) => number;

/** The triplet of `factor`·X. */
export function scaledTriplet({ diffusion, finite, logDensity }: Triplet, factor: number): Triplet {
  const larger = (jumps: Jumps): Jumps => ({
    rate: jumps.rate,
    draw: (random, ceiling) => factor * jumps.draw(random, ceiling),
  });
  return {
    diffusion: factor * diffusion,
    finite: finite && ((tilt) => larger(finite(factor * tilt))),
    logDensity: logDensity && ((size) => logDensity(size / factor) - Math.log(factor)),
  };
}
