/**
 * Nodes x = scale·sinh(spacing·n), as fine as a spike needs at 0 and as wide as a heavy tail needs far from it. In each
 * cell a function is the polynomial through the nearest nodes, and beyond the ends it is constant.
 */
import { jetOfPolynomial, writeFit, writeLagrange } from "../../math/polynomial.js";

/** Nodes in a cell's stencil. The weights below and the convolution's inner loop are written for this many. */
export const STENCIL = 10;

/** Nodes at each end that only complete the stencils. */
export const MARGIN = STENCIL / 2 - 1;

/** The barycentric weights of evenly spaced nodes. */
const EVEN_WEIGHTS = Float64Array.of(1, -9, 36, -84, 126, -126, 84, -36, 9, -1);

export class Grid {
  /** Symmetric about 0. */
  readonly nodes: Float64Array;
  /** eˣ − 1 at each node. */
  readonly growths: Float64Array;
  /** For the cell below each node, its stencil's polynomials in the share of the way down from that node. */
  readonly lagrange: Float64Array;
  /** For the same stencils, their barycentric weights. */
  private readonly barycentric: Float64Array;

  constructor(
    private readonly scale: number,
    private readonly spacing: number,
    extent: number,
  ) {
    const half = Math.ceil(Math.asinh(extent / scale) / spacing) + MARGIN;
    const nodes = new Float64Array(2 * half + 1).map((_, n) => scale * Math.sinh((n - half) * spacing));
    this.nodes = nodes;
    this.growths = nodes.map(Math.expm1);
    this.lagrange = new Float64Array(nodes.length * STENCIL ** 2);
    this.barycentric = new Float64Array(nodes.length * STENCIL);
    const shares = new Float64Array(STENCIL);
    for (let top = MARGIN + 1; top < nodes.length - MARGIN; top++) {
      for (let k = 0; k < STENCIL; k++) shares[k] = (nodes[top] - nodes[top - MARGIN - 1 + k]) / this.widthBelow(top);
      writeLagrange(shares, this.lagrange, top * STENCIL ** 2);
      for (let k = 0; k < STENCIL; k++) {
        this.barycentric[top * STENCIL + k] = this.lagrange[(top * STENCIL + k + 1) * STENCIL - 1];
      }
    }
  }

  widthBelow(top: number): number {
    return this.nodes[top] - this.nodes[top - 1];
  }

  /** x as a number of nodes from the first. */
  private placeOf(x: number): number {
    const size = Math.abs(x) / this.scale;
    const away = Math.log(size + Math.sqrt(size * size + 1)) / this.spacing;
    return (this.nodes.length - 1) / 2 + (x < 0 ? -away : away);
  }

  /** The node at the top of the cell that holds x, or of the nearest cell. */
  topOf(x: number): number {
    return Math.max(MARGIN + 1, Math.min(this.nodes.length - MARGIN - 1, Math.ceil(this.placeOf(x))));
  }

  /**
   * By a polynomial in the node's number. One in x leans towards the finer cells, and would amplify a sawtooth each time
   * that a pass squeezes its function towards them.
   */
  valueAt(values: Float64Array, x: number): number {
    const place = this.placeOf(x);
    const last = values.length - MARGIN - 1;
    if (!(place > MARGIN && place < last)) return values[place >= last ? last : MARGIN];
    const below = Math.floor(place);
    if (place === below) return values[below];
    let sum = 0;
    let total = 0;
    for (let k = 0, n = below - MARGIN; k < STENCIL; k++, n++) {
      const weight = EVEN_WEIGHTS[k] / (place - n);
      sum += weight * values[n];
      total += weight;
    }
    return sum / total;
  }

  /** Writes what each node of a cell's stencil counts for in the value at x. */
  writeShares(x: number, top: number, out: Float64Array): void {
    let total = 0;
    for (let k = 0; k < STENCIL; k++) {
      total += out[k] = this.barycentric[top * STENCIL + k] / (x - this.nodes[top - MARGIN - 1 + k] || 1e-100);
    }
    for (let k = 0; k < STENCIL; k++) out[k] /= total;
  }

  /** The value at x, and its first and second derivatives. */
  jetAt(values: Float64Array, x: number): [number, number, number] {
    const top = this.topOf(x);
    const width = this.widthBelow(top);
    const share = (this.nodes[top] - x) / width;
    if (!(Math.abs(share - 0.5) < 0.6)) return [this.valueAt(values, x), 0, 0];
    const coefficients = new Float64Array(STENCIL);
    writeFit(this.lagrange, top * STENCIL ** 2, values, top - MARGIN - 1, coefficients);
    const [value, first, second] = jetOfPolynomial(coefficients, share);
    return [value, -first / width, second / width ** 2];
  }
}

/** Copies the outermost values over the margins. */
export function fillMargins(values: Float64Array): void {
  values.fill(values[MARGIN], 0, MARGIN);
  values.fill(values[values.length - MARGIN - 1], values.length - MARGIN);
}
