/**
 * The law of each side's extreme M at an exponential time of rate q, as a sum of exponentials.
 *
 * Write L(w) = E e^(−wM), and L′ for the other side's. The Wiener-Hopf identity is L(−z)·L′(z) = q/(q − k(z)), and
 *
 *   ln L(w) = −(w/2πi)∫ f(η)/(η(η + w)) dη − Σ ln(1 + w/ρ),   f(η) = ln(q·Π(1 − η/ρ)/(q − k(η))),
 *
 * along the side's contour, where ρ are the roots. The identity then gives L(−z) on the contour from L′, and the
 * density (1/2πi)∫ L(−z)·e^(−zx) dz becomes one term for each node and one for each root.
 *
 * A function on a contour is kept as p + i·p′, where p and p′ take conjugate values at conjugate nodes. Only the
 * upper nodes of each are stored, and the Cauchy integrals for all q are one product of real matrices.
 */
import { assign, type Complex, complex, divide, exp, modulus, multiply } from "../../math/complex.js";
import { dot, twoRowsTimes } from "../../math/matrix.js";
import { type Dynamics, slopeOf } from "../../models/dynamics.js";
import type { Steps } from "../../store.js";
import type { Contour } from "./contour.js";
import { RootFinder } from "./roots.js";

export interface RootTerm {
  readonly at: Complex;
  /** Its term in the density is residue·e^(−at·x). */
  readonly residue: Complex;
  /** 1/k′: how the root moves with q. */
  readonly motion: Complex;
}

/** One side's extreme, for each rate. */
export interface Extreme {
  readonly contour: Contour;
  /** The coefficients of e^(−zx) at an upper node and at its conjugate: four numbers at 4·(node·rates + rate). */
  readonly terms: Float64Array;
  readonly roots: readonly (readonly RootTerm[])[];
  /** The mean of the extreme price over the spot. */
  readonly means: readonly Complex[];
}

const a = complex();
const b = complex();

/** ln L for one side and all rates. */
class Factor {
  /** p and p′ of f for each rate, as rows. */
  private readonly logs: Float64Array;
  /** The real and the imaginary part of the Cauchy integral at one w, as rows. */
  private readonly cauchy: Float64Array;
  /** dη/(2πi·η). */
  private readonly measure: Float64Array;
  private readonly length: number;

  constructor(
    readonly contour: Contour,
    private readonly rates: readonly Complex[],
    readonly roots: readonly (readonly Complex[])[],
  ) {
    const { points, weights } = contour;
    this.length = points.length;
    this.logs = new Float64Array(2 * rates.length * this.length);
    this.cauchy = new Float64Array(2 * this.length);
    this.measure = new Float64Array(this.length);
    for (let at = 0; at < this.length; at += 2) {
      divide(weights[at], weights[at + 1], points[at], points[at + 1], a);
      this.measure[at] = a.re;
      this.measure[at + 1] = a.im;
    }
  }

  /** Takes f along the contour, on the branch that is continuous from the vertex. */
  takeLogs(rate: number): void {
    const { points, exponents } = this.contour;
    const { logs, length } = this;
    const q = this.rates[rate];
    const row = 2 * rate * length;
    let start = 0;
    for (let half = 1; half >= -1; half -= 2) {
      let phase = start;
      for (let at = 0; at < length; at += 2) {
        rootProduct(this.roots[rate], -points[at], -half * points[at + 1], q, a);
        divide(a.re, a.im, q.re - exponents[at], q.im - half * exponents[at + 1], a);
        const principal = Math.atan2(a.im, a.re);
        phase = principal + 2 * Math.PI * Math.round((phase - principal) / (2 * Math.PI));
        if (at === 0) start = phase;
        const re = Math.log(a.re * a.re + a.im * a.im) / 4;
        logs[row + at] += re;
        logs[row + at + 1] += (half * phase) / 2;
        logs[row + length + at] += phase / 2;
        logs[row + length + at + 1] -= half * re;
      }
    }
  }

  /** The integral at w for every rate: of p, then of p′, four numbers a rate. */
  integralsAt(re: number, im: number, out: Float64Array): void {
    this.aim(re, im);
    twoRowsTimes(this.cauchy, 0, this.logs, 2 * this.rates.length, this.length, out);
  }

  /** 1/L(w) for one rate. */
  reciprocalAt(rate: number, re: number, im: number, out: Complex): void {
    const { cauchy, logs, length } = this;
    const row = 2 * rate * length;
    this.aim(re, im);
    const logRe = dot(cauchy, 0, logs, row, length) - dot(cauchy, length, logs, row + length, length);
    const logIm = dot(cauchy, length, logs, row, length) + dot(cauchy, 0, logs, row + length, length);
    exp(-logRe, -logIm, out);
    rootProduct(this.roots[rate], re, im, out, out);
  }

  private aim(wRe: number, wIm: number): void {
    const { points } = this.contour;
    const { cauchy, measure, length } = this;
    for (let at = 0; at < length; at += 2) {
      const re = points[at] + wRe;
      const above = wIm + points[at + 1];
      const below = wIm - points[at + 1];
      const overAbove = 1 / (re * re + above * above);
      const overBelow = 1 / (re * re + below * below);
      const mRe = measure[at];
      const mIm = measure[at + 1];
      const upRe = (mRe * re + mIm * above) * overAbove;
      const upIm = (mIm * re - mRe * above) * overAbove;
      const downRe = (mRe * re - mIm * below) * overBelow;
      const downIm = -(mIm * re + mRe * below) * overBelow;
      cauchy[at] = wIm * (upIm + downIm) - wRe * (upRe + downRe);
      cauchy[at + 1] = wRe * (upIm - downIm) + wIm * (upRe - downRe);
      cauchy[length + at] = -wRe * (upIm + downIm) - wIm * (upRe + downRe);
      cauchy[length + at + 1] = wIm * (upIm - downIm) - wRe * (upRe - downRe);
    }
  }
}

/** factor·Π(1 + w/ρ). */
function rootProduct(roots: readonly Complex[], re: number, im: number, factor: Complex, out: Complex): void {
  let productRe = factor.re;
  let productIm = factor.im;
  for (let n = 0; n < roots.length; n++) {
    const root = roots[n];
    const scale = 1 / (root.re * root.re + root.im * root.im);
    const termRe = 1 + (re * root.re + im * root.im) * scale;
    const termIm = (im * root.re - re * root.im) * scale;
    const next = productRe * termRe - productIm * termIm;
    productIm = productRe * termIm + productIm * termRe;
    productRe = next;
  }
  assign(productRe, productIm, out);
}

function* factorOn(dynamics: Dynamics, contour: Contour, rates: readonly Complex[]): Steps<Factor | undefined> {
  const finder = new RootFinder(dynamics, contour);
  const roots = new Array<Complex[]>(rates.length);
  const factor = new Factor(contour, rates, roots);
  // From the highest q down: there the leading root is nearest the imaginary axis and cannot be missed.
  for (let rate = rates.length - 1; rate >= 0; rate--) {
    const found = finder.find(rates[rate], roots[rate + 1]);
    if (!found) return undefined;
    roots[rate] = found;
    factor.takeLogs(rate);
    yield;
  }
  return factor;
}

/** The coefficients weight·q/((q − k)·L′) at one node and its conjugate, for every rate. */
function fillTerms(
  contour: Contour,
  node: number,
  other: Factor,
  rates: readonly Complex[],
  integrals: Float64Array,
  terms: Float64Array,
): void {
  const { points, weights, exponents } = contour;
  const at = 2 * node;
  other.integralsAt(points[at], points[at + 1], integrals);
  for (let rate = 0, to = 4 * node * rates.length; rate < rates.length; rate++) {
    const q = rates[rate];
    const from = 4 * rate;
    for (let half = 1; half >= -1; half -= 2, to += 2) {
      exp(half * integrals[from + 3] - integrals[from], -half * integrals[from + 1] - integrals[from + 2], a);
      rootProduct(other.roots[rate], points[at], half * points[at + 1], a, a);
      multiply(q.re, q.im, weights[at], half * weights[at + 1], b);
      multiply(a.re, a.im, b.re, b.im, a);
      divide(a.re, a.im, q.re - exponents[at], q.im - half * exponents[at + 1], a);
      terms[to] = a.re;
      terms[to + 1] = a.im;
    }
  }
}

function* extremeOf(
  dynamics: Dynamics,
  own: Factor,
  other: Factor,
  rates: readonly Complex[],
  live: number,
): Steps<Extreme> {
  const { contour } = own;
  const terms = new Float64Array(4 * live * rates.length);
  const integrals = new Float64Array(4 * rates.length);
  for (let node = 0; node < live; node++) {
    fillTerms(contour, node, other, rates, integrals, terms);
    yield;
  }
  const roots: RootTerm[][] = [];
  const means: Complex[] = [];
  for (const [rate, q] of rates.entries()) {
    roots[rate] = own.roots[rate].map((at) => {
      const [residue, motion] = [complex(), complex()];
      slopeOf(dynamics, contour.side, at.re, at.im, motion);
      divide(1, 0, motion.re, motion.im, motion);
      other.reciprocalAt(rate, at.re, at.im, residue);
      multiply(residue.re, residue.im, q.re, q.im, residue);
      multiply(residue.re, residue.im, motion.re, motion.im, residue);
      return { at, residue, motion };
    });
    own.reciprocalAt(rate, -contour.side, 0, a);
    divide(1, 0, a.re, a.im, (means[rate] = complex()));
    yield;
  }
  return { contour, terms, roots, means };
}

/**
 * Both extremes, with terms for the first `live` nodes of each contour. Undefined if a root is missing, or if the
 * identity, which the two means must meet at z = 1, fails by more than `tolerance`.
 */
export function* factorise(
  dynamics: Dynamics,
  contours: readonly Contour[],
  live: readonly number[],
  rates: readonly Complex[],
  tolerance: number,
): Steps<Extreme[] | undefined> {
  const first = yield* factorOn(dynamics, contours[0], rates);
  const second = first && (yield* factorOn(dynamics, contours[1], rates));
  if (!second) return undefined;
  const extremes = [
    yield* extremeOf(dynamics, first, second, rates, live[0]),
    yield* extremeOf(dynamics, second, first, rates, live[1]),
  ];
  const holds = rates.every((q, rate) => {
    const [one, two] = extremes.map(({ means }) => means[rate]);
    multiply(one.re, one.im, two.re, two.im, a);
    divide(q.re, q.im, q.re - dynamics.rate + dynamics.dividend, q.im, b);
    return modulus(a.re - b.re, a.im - b.im) <= tolerance;
  });
  return holds ? extremes : undefined;
}
