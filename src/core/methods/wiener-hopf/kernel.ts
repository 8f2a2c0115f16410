/**
 * A kernel is the time inversion done once for a model and expiry, so that a trade costs only a few exponentials and
 * one bilinear form. With the density of a side's extreme Σ a·e^(−zx), the other's Σ b·e^(−wx), the level B at a
 * distance h on side s, and the strike K a further d back from it, the means at an exponential time are
 *
 *   cash      Σ a·e^(−zh)/z                      excess    B·Σ a·e^(−zh)/(z(z − s))
 *   asset     B·m′·Σ a·e^(−zh)/(z − s)           comeback  K·ΣΣ a·b·e^(−zh − wd)/((z + w)·w(w + s))
 *
 * where m′ is the mean of the other extreme over the spot. Cash at the hit is cash times q/(q − r).
 * The nodes z and w are the same for every q, so their coefficients are summed over q. The roots are not, and each
 * keeps a term of its own. Only real parts are needed, so a term is two real numbers and the form is a real matrix.
 */
import { opposite, type Side } from "../../contracts/contract.js";
import { UnavailableError } from "../../errors.js";
import { type Complex, complex, divide, modulus, multiply } from "../../math/complex.js";
import { type Dynamics, exponentOf } from "../../models/dynamics.js";
import { bytesOf, type Shared, type Steps } from "../../store.js";
import { filterAt, frequency, type Line, lineFor, weightAt } from "./bromwich.js";
import { buildContour, missedShare } from "./contour.js";
import { couple, type WeightedRoot } from "./coupling.js";
import { type Extreme, factorise } from "./factors.js";
import type { Level } from "./levels.js";

/** The rows of `Terms.claims`. */
export const [CASH, ASSET, AT_HIT, EXCESS] = [0, 1, 2, 3];

/** How many nodes of the line each block after the first holds. */
export const TAIL_BLOCK = 16;

/** Past this, features of the integrand are too far out to reach any price. */
const FARTHEST_HORIZON = 1e13;

/** One side's exponentials: its roots, then its nodes in order of Re z. */
export interface Terms {
  readonly side: Side;
  readonly exponents: Float64Array;
  readonly rootCount: number;
  /** Four rows that turn the exponentials into claims. */
  readonly claims: Float64Array;
  /** The mean of the extreme price over the spot. */
  readonly mean: number;
}

/** The leftmost root of the leading side at one node of the line. */
export interface LeadingRoot {
  /** Its place among the side's terms. */
  readonly term: number;
  readonly at: Complex;
  readonly motion: Complex;
  /** The size of its term in the cash claim at h = 0. */
  readonly size: number;
}

export interface Kernel extends Shared {
  readonly line: Line;
  /** The first node of the line in this block. */
  readonly first: number;
  /** The side towards which the process drifts, and the other. */
  readonly lead: Terms;
  readonly other: Terms;
  /** The leading side's roots are stored bare; this is χ times the filter for each. */
  readonly rootShares: Float64Array;
  readonly leadingRoots: readonly (LeadingRoot | undefined)[];
  /** Σ a·b/(z + w), with the leading side down the rows. */
  readonly coupling: Float64Array;
}

const a = complex();
const b = complex();

/** The ξ at which |k(iξ)| first reaches a size, within a factor of 2. */
function frequencyWhere(dynamics: Dynamics, size: number): number {
  let xi = 1 / 64;
  do exponentOf(dynamics, 1, 0, (xi *= 2), a);
  while (modulus(a.re, a.im) < size && xi < FARTHEST_HORIZON);
  return xi;
}

/** The side on which k(z) = iω has a root nearer the imaginary axis, where the filter falls. */
function leadingSide(dynamics: Dynamics, line: Line): Side {
  exponentOf(dynamics, 1, 0, frequencyWhere(dynamics, frequency(line, line.centre)), a);
  return a.im >= 0 ? 1 : -1;
}

export function* extremesFor(
  dynamics: Dynamics,
  level: Level,
  reach: number,
  lead: Side,
  rates: readonly Complex[],
  isTail: boolean,
): Steps<Extreme[]> {
  const { strip, sector: widest = Math.PI / 2 } = dynamics.process;
  const { re: abscissa, im: highest } = rates[rates.length - 1];
  const features = [
    frequencyWhere(dynamics, modulus(abscissa, highest)),
    ...strip.filter(Number.isFinite).map(Math.abs),
  ];
  const horizon = 4 * Math.min(FARTHEST_HORIZON, Math.max(...features));
  // A family's own limit is scaled too, so that two levels never share a contour.
  let sector = level.sector * Math.min(1, widest / 1.3);
  for (let attempt = 0; attempt < 5; attempt++, sector *= 0.7) {
    const layout = { abscissa, sector, rule: level.rule, reach, horizon };
    const contours = [lead, opposite(lead)].map((side) => buildContour(dynamics, side, layout));
    const live = [isTail ? 0 : contours[0].live, contours[1].live];
    const extremes = yield* factorise(dynamics, contours, live, rates, 1e-11 + 300 * Math.exp(-level.rule));
    if (extremes) return extremes;
  }
  throw new UnavailableError("The exact method could not factorise this model at this expiry. Check its parameters.");
}

/** For each node of the line, the weights of the four claims. */
function claimWeights(
  weights: readonly Complex[],
  rates: readonly Complex[],
  otherMeans: readonly Complex[],
  rate: number,
): Complex[][] {
  return weights.map((weight, n) => {
    const [asset, atHit] = [complex(), complex()];
    multiply(weight.re, weight.im, otherMeans[n].re, otherMeans[n].im, asset);
    divide(rates[n].re, rates[n].im, rates[n].re - rate, rates[n].im, atHit);
    multiply(weight.re, weight.im, atHit.re, atHit.im, atHit);
    return [weight, asset, atHit, weight];
  });
}

function termsOf(
  extreme: Extreme,
  roots: readonly WeightedRoot[],
  weights: readonly Complex[][],
  filters: readonly number[],
): Terms {
  const { side, points } = extreme.contour;
  const rates = filters.length;
  const nodes = extreme.terms.length / (4 * rates);
  const length = 2 * (roots.length + nodes);
  const exponents = new Float64Array(length);
  const claims = new Float64Array(4 * length);
  const put = (term: number, claim: number, re: number, im: number): void => {
    const [zRe, zIm] = [exponents[2 * term], exponents[2 * term + 1]];
    divide(re, im, claim === ASSET ? zRe - side : zRe, zIm, a);
    if (claim === EXCESS) divide(a.re, a.im, zRe - side, zIm, a);
    claims[claim * length + 2 * term] = a.re;
    claims[claim * length + 2 * term + 1] = -a.im;
  };
  roots.forEach(({ at, coefficient, rate, filter }, term) => {
    exponents[2 * term] = at.re;
    exponents[2 * term + 1] = at.im;
    weights[rate].forEach((weight, claim) => {
      multiply(coefficient.re, coefficient.im, filter * weight.re, filter * weight.im, b);
      put(term, claim, b.re, b.im);
    });
  });
  exponents.set(points.subarray(0, 2 * nodes), 2 * roots.length);
  for (const claim of [CASH, ASSET, AT_HIT]) {
    for (let node = 0; node < nodes; node++) {
      foldOverRates(extreme.terms, node, weights, claim, filters, b);
      put(roots.length + node, claim, b.re, b.im);
      if (claim === CASH) put(roots.length + node, EXCESS, b.re, b.im);
    }
  }
  // Inverting the mean less 1 leaves the rule's error in proportion to the lookback, not to the spot.
  const rise = extreme.means.reduce(
    (sum, { re, im }, n) => sum + filters[n] * (weights[n][CASH].re * (re - 1) - weights[n][CASH].im * im),
    0,
  );
  return { side, exponents, rootCount: roots.length, claims, mean: 1 + rise };
}

/** A node's coefficient summed over the line, plus the conjugate of its mirror image's. */
function foldOverRates(
  terms: Float64Array,
  node: number,
  weights: readonly Complex[][],
  claim: number,
  filters: readonly number[],
  out: Complex,
): void {
  let re = 0;
  let im = 0;
  for (let n = 0, at = 4 * node * filters.length; n < filters.length; n++, at += 4) {
    const weight = weights[n][claim];
    re += filters[n] * (weight.re * (terms[at] + terms[at + 2]) - weight.im * (terms[at + 1] + terms[at + 3]));
    im += filters[n] * (weight.re * (terms[at + 1] - terms[at + 3]) + weight.im * (terms[at] - terms[at + 2]));
  }
  out.re = re;
  out.im = im;
}

/** Block 0 is the inversion itself. The later blocks continue the line for the leading root alone. */
export function* buildKernel(
  dynamics: Dynamics,
  expiry: number,
  level: Level,
  reach: number,
  block: number,
): Steps<Kernel> {
  const line = lineFor(dynamics, expiry, level);
  const isTail = block > 0;
  const first = isTail ? line.count + (block - 1) * TAIL_BLOCK : 0;
  const rates = Array.from({ length: isTail ? TAIL_BLOCK : line.count }, (_, n) =>
    complex(line.abscissa, frequency(line, first + n)),
  );
  const filters = rates.map((_, n) => (isTail ? 0 : filterAt(line, n)));
  const weights = rates.map(() => complex());
  weights.forEach((weight, n) => weightAt(line, first + n, weight));
  const [lead, other] = yield* extremesFor(dynamics, level, reach, leadingSide(dynamics, line), rates, isTail);

  const negligible = Math.exp(-level.rule - 4);
  const leadRoots: WeightedRoot[] = [];
  const otherRoots: WeightedRoot[] = [];
  const shares: number[] = [];
  const leadingRoots = new Array<LeadingRoot | undefined>(rates.length);
  weights.forEach((weight, rate) => {
    lead.roots[rate].forEach(({ at, residue, motion }, rank) => {
      missedShare(lead.contour, at.re, at.im, a);
      if (rank > 0 && filters[rate] * modulus(a.re, a.im) < negligible) return;
      const size = (modulus(weight.re, weight.im) * modulus(residue.re, residue.im)) / modulus(at.re, at.im);
      if (rank === 0) leadingRoots[rate] = { term: leadRoots.length, at, motion, size };
      leadRoots.push({ at, coefficient: residue, rate, filter: 1 });
      shares.push(filters[rate] * a.re, filters[rate] * a.im);
    });
    for (const { at, residue } of other.roots[rate]) {
      const coefficient = complex();
      missedShare(other.contour, at.re, at.im, a);
      multiply(residue.re, residue.im, a.re, a.im, coefficient);
      if (modulus(a.re, a.im) >= negligible) otherRoots.push({ at, coefficient, rate, filter: filters[rate] });
    }
  });

  const leadTerms = termsOf(lead, leadRoots, claimWeights(weights, rates, other.means, dynamics.rate), filters);
  const otherTerms = termsOf(other, otherRoots, claimWeights(weights, rates, lead.means, dynamics.rate), filters);
  const coupling = yield* couple({ lead, leadRoots, other, otherRoots, weights, filters });
  const rootShares = new Float64Array(shares);
  const arrays = [coupling, rootShares, leadTerms.exponents, leadTerms.claims, otherTerms.exponents, otherTerms.claims];
  return {
    line,
    first,
    lead: leadTerms,
    other: otherTerms,
    rootShares,
    leadingRoots,
    coupling,
    nodes: 2 * (lead.contour.count + other.contour.count),
    // A leading root's three small objects take about 250 bytes.
    bytes: bytesOf(...arrays) + 250 * rates.length,
  };
}
