/** The matrix of a kernel's bilinear form: Σ over the line of weight·a·b/(z + w), in real numbers. */
import { type Complex, complex, divide, multiply } from "../../math/complex.js";
import { twoRowsTimes } from "../../math/matrix.js";
import type { Steps } from "../../store.js";
import type { Extreme } from "./factors.js";

export interface WeightedRoot {
  readonly at: Complex;
  readonly coefficient: Complex;
  /** The node of the line that it belongs to. */
  readonly rate: number;
  /** The filter that its claims carry. */
  readonly filter: number;
}

export interface Sides {
  readonly lead: Extreme;
  readonly leadRoots: readonly WeightedRoot[];
  readonly other: Extreme;
  readonly otherRoots: readonly WeightedRoot[];
  readonly weights: readonly Complex[];
  /** Carried by the leading side's nodes. Its roots get theirs from the trade. */
  readonly filters: readonly number[];
}

const direct = complex();
const mirror = complex();
const factor = complex();

class Coupling {
  readonly matrix: Float64Array;
  readonly leadNodes: number;
  private readonly otherNodes: number;
  private readonly stride: number;
  private readonly rates: number;
  /** The symmetric parts of the other side's terms: two rows a node, two columns a rate. */
  private readonly otherParts: Float64Array;
  /** One leading node's weighted terms, their symmetric parts, and the products of those with the other side's. */
  private readonly weighted: Float64Array;
  private readonly leadParts: Float64Array;
  private readonly products: Float64Array;

  constructor(private readonly sides: Sides) {
    const { lead, leadRoots, other, otherRoots, filters } = sides;
    this.rates = filters.length;
    this.leadNodes = lead.terms.length / (4 * this.rates);
    this.otherNodes = other.terms.length / (4 * this.rates);
    this.stride = 2 * (otherRoots.length + this.otherNodes);
    this.matrix = new Float64Array(2 * (leadRoots.length + this.leadNodes) * this.stride);
    this.otherParts = new Float64Array(this.leadNodes > 0 ? other.terms.length : 0);
    for (let at = 0; at < this.otherParts.length; at += 4 * this.rates)
      split(other.terms, at, this.rates, -1, this.otherParts);
    this.weighted = new Float64Array(4 * this.rates);
    this.leadParts = new Float64Array(4 * this.rates);
    this.products = new Float64Array(4 * this.otherNodes);
  }

  fillRootRow(row: number): void {
    const { other, otherRoots, leadRoots, weights } = this.sides;
    const { at: z, coefficient, rate } = leadRoots[row];
    const { terms } = other;
    multiply(coefficient.re, coefficient.im, weights[rate].re, weights[rate].im, factor);
    for (let column = 0; column < otherRoots.length; column++) {
      const root = otherRoots[column];
      if (root.rate !== rate) continue;
      multiply(factor.re, factor.im, root.coefficient.re, root.coefficient.im, direct);
      mirror.re = mirror.im = 0;
      this.put(row, column, z.re, z.im, root.at.re, root.at.im);
    }
    const { points } = other.contour;
    for (let node = 0, at = 4 * rate; node < this.otherNodes; node++, at += 4 * this.rates) {
      multiply(factor.re, factor.im, terms[at], terms[at + 1], direct);
      multiply(factor.re, factor.im, terms[at + 2], terms[at + 3], mirror);
      this.put(row, otherRoots.length + node, z.re, z.im, points[2 * node], points[2 * node + 1]);
    }
  }

  fillNodeRow(node: number): void {
    const { lead, leadRoots, other, otherRoots, weights, filters } = this.sides;
    const { weighted, products, rates } = this;
    const row = leadRoots.length + node;
    const zRe = lead.contour.points[2 * node];
    const zIm = lead.contour.points[2 * node + 1];
    for (let to = 0, from = 4 * node * rates; to < 4 * rates; to += 2, from += 2) {
      const weight = weights[to >> 2];
      multiply(lead.terms[from], lead.terms[from + 1], weight.re, weight.im, factor);
      weighted[to] = filters[to >> 2] * factor.re;
      weighted[to + 1] = filters[to >> 2] * factor.im;
    }
    for (let column = 0; column < otherRoots.length; column++) {
      const { at: w, coefficient, rate } = otherRoots[column];
      multiply(coefficient.re, coefficient.im, weighted[4 * rate], weighted[4 * rate + 1], direct);
      multiply(coefficient.re, -coefficient.im, weighted[4 * rate + 2], -weighted[4 * rate + 3], mirror);
      this.put(row, column, zRe, zIm, w.re, w.im);
    }
    split(weighted, 0, rates, 2, this.leadParts, 2);
    twoRowsTimes(this.leadParts, 0, this.otherParts, 2 * this.otherNodes, 2 * rates, products);
    const { points } = other.contour;
    for (let column = 0, at = 0; column < this.otherNodes; column++, at += 4) {
      direct.re = products[at] - products[at + 3];
      direct.im = products[at + 1] + products[at + 2];
      mirror.re = products[at] + products[at + 3];
      mirror.im = products[at + 1] - products[at + 2];
      this.put(row, otherRoots.length + column, zRe, zIm, points[2 * column], points[2 * column + 1]);
    }
  }

  /** Stores Re(x·(direct·y/(z + w) + mirror·ȳ/(z + w̄))) as a form in the real and imaginary parts of x and y. */
  private put(row: number, column: number, zRe: number, zIm: number, wRe: number, wIm: number): void {
    const at = 2 * (row * this.stride + column);
    divide(direct.re, direct.im, zRe + wRe, zIm + wIm, direct);
    divide(mirror.re, mirror.im, zRe + wRe, zIm - wIm, mirror);
    this.matrix[at] = direct.re + mirror.re;
    this.matrix[at + 1] = mirror.im - direct.im;
    this.matrix[at + this.stride] = -direct.im - mirror.im;
    this.matrix[at + this.stride + 1] = mirror.re - direct.re;
  }
}

/** One node's terms as p + i·p′: a row of real parts and a row of imaginary parts, each scaled as given. */
function split(
  terms: Float64Array,
  start: number,
  rates: number,
  secondScale: number,
  out: Float64Array,
  firstScale = 1,
): void {
  for (let from = start, to = start; from < start + 4 * rates; from += 4, to += 2) {
    out[to] = (firstScale * (terms[from] + terms[from + 2])) / 2;
    out[to + 2 * rates] = (firstScale * (terms[from + 1] - terms[from + 3])) / 2;
    out[to + 1] = (secondScale * (terms[from + 1] + terms[from + 3])) / 2;
    out[to + 2 * rates + 1] = (secondScale * (terms[from + 2] - terms[from])) / 2;
  }
}

export function* couple(sides: Sides): Steps<Float64Array> {
  const coupling = new Coupling(sides);
  for (let row = 0; row < sides.leadRoots.length; row++) coupling.fillRootRow(row);
  for (let node = 0; node < coupling.leadNodes; node++) {
    yield;
    coupling.fillNodeRow(node);
  }
  return coupling.matrix;
}
