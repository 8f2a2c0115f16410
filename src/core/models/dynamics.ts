import { InputError } from "../errors.js";
import { assign, type Complex, complex } from "../math/complex.js";
import { familyNamed } from "./families.js";
import type { Parameters, Process } from "./family.js";
import { type Model, processOf, processOfModel } from "./model.js";
import { scaledTriplet } from "./triplet.js";

/** The risk-neutral log price, drift·t + X_t, whose exponent is k(z) = drift·z + k₀(z). */
export interface Dynamics {
  /** Equal labels mean equal dynamics, so the label is a cache key too. */
  readonly label: string;
  readonly family: string;
  readonly process: Process;
  readonly rate: number;
  readonly dividend: number;
  /** r − q − k₀(1), which makes the discounted stock a martingale. */
  readonly drift: number;
  /** The standard deviation of a year's log return. */
  readonly volatility: number;
}

const scratch = complex();

/** k₀ at a real point of the strip. */
export function realExponent(process: Process, z: number): number {
  process.exponent(z, 0, scratch);
  return scratch.re;
}

function meanCorrected(label: string, family: string, process: Process, rate: number, dividend: number): Dynamics {
  const drift = rate - dividend - realExponent(process, 1);
  if (!(process.strip[1] > 1 && Number.isFinite(drift))) {
    throw new InputError(`The stock has no finite mean under ${label}.`);
  }
  return { label, family, process, rate, dividend, drift, volatility: Math.sqrt(process.cumulants[1]) };
}

export function dynamicsFrom(family: string, parameters: Parameters, label: string): Dynamics {
  return meanCorrected(label, family, processOf(familyNamed(family), parameters), parameters.r, parameters.q);
}

const known = new WeakMap<Model, Dynamics>();

export function dynamicsOf(model: Model): Dynamics {
  let dynamics = known.get(model);
  if (dynamics) return dynamics;
  const { text, family, parameters } = model;
  known.set(model, (dynamics = meanCorrected(text, family, processOfModel(model), parameters.r, parameters.q)));
  return dynamics;
}

/** The dynamics driven by `factor`·X in place of X. */
export function scaled({ label, family, process, rate, dividend }: Dynamics, factor: number): Dynamics {
  const { strip, cumulants, sector, envelope, subordination, triplet, clock } = process;
  const larger: Process = {
    exponent: (re, im, out) => process.exponent(factor * re, factor * im, out),
    slope(re, im, out) {
      process.slope(factor * re, factor * im, out);
      assign(factor * out.re, factor * out.im, out);
    },
    strip: [strip[0] / factor, strip[1] / factor],
    cumulants: [
      cumulants[0] * factor,
      cumulants[1] * factor ** 2,
      cumulants[2] * factor ** 3,
      cumulants[3] * factor ** 4,
    ],
    sector,
    envelope: envelope && ((re, im) => envelope(factor * re, factor * im)),
    subordination: subordination && {
      ...subordination,
      sigma: subordination.sigma * factor,
      mu: subordination.mu * factor,
    },
    triplet: triplet && scaledTriplet(triplet, factor),
    clock,
  };
  return meanCorrected(`${label} scaled by ${factor}`, family, larger, rate, dividend);
}

/** The log of 1/S with the stock as numeraire: k(1 − z) − k(1), with the rate and the yield exchanged. */
export function dualOf({ label, family, process, rate, dividend }: Dynamics): Dynamics {
  const { strip, sector, envelope } = process;
  const atOne = realExponent(process, 1);
  const slope: Process["slope"] = (re, im, out) => {
    process.slope(1 - re, -im, out);
    assign(-out.re, -out.im, out);
  };
  // The cumulants only size grids, so differences will do.
  const step = 1e-3 * Math.min(1, strip[1] - 1);
  const [left, centre, right] = [-step, 0, step].map((re) => {
    slope(re, step, scratch);
    return { mean: scratch.re, variance: scratch.im / step };
  });
  const dual: Process = {
    exponent(re, im, out) {
      process.exponent(1 - re, -im, out);
      out.re -= atOne;
    },
    slope,
    strip: [1 - strip[1], 1 - strip[0]],
    cumulants: [
      centre.mean,
      centre.variance,
      (right.variance - left.variance) / (2 * step),
      (right.variance + left.variance - 2 * centre.variance) / step ** 2,
    ],
    sector,
    envelope: envelope && ((re, im) => envelope(1 - re, -im) - atOne),
  };
  return meanCorrected(`${label} in shares`, family, dual, dividend, rate);
}

/** A bound on Re k₀ that does not oscillate. */
export function envelopeOf(process: Process, re: number, im: number): number {
  if (process.envelope) return process.envelope(re, im);
  process.exponent(re, im, scratch);
  return scratch.re;
}

/** The power Y by which the exponent grows: 2 with any diffusion, 1 for NIG and Meixner, and about 0 for VG. */
export function activityOf({ process }: Dynamics): number {
  return Math.log2(envelopeOf(process, 0, 2e8) / envelopeOf(process, 0, 1e8));
}

/** k(side·z): the exponent of the log price, or with side = −1 of its mirror image. */
export function exponentOf({ process, drift }: Dynamics, side: number, re: number, im: number, out: Complex): void {
  process.exponent(side * re, side * im, out);
  assign(out.re + drift * side * re, out.im + drift * side * im, out);
}

/** The derivative in z of k(side·z). */
export function slopeOf({ process, drift }: Dynamics, side: number, re: number, im: number, out: Complex): void {
  process.slope(side * re, side * im, out);
  assign(side * (out.re + drift), side * out.im, out);
}
