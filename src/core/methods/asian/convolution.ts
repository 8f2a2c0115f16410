/**
 * E f(x − Y) at a grid's nodes, for a step Y about its centre. Each exponential of the law is a recursion over the cells,
 *
 *   R(xₙ) = e^(−z·width)·R(xₙ₋₁) + ∫ e^(−zy)·f(xₙ − y) dy over the cell,
 *
 * which is exact for the grid's polynomials. Falls are rises of the mirrored function. A step that recurs is a matrix.
 */
import { writeFit } from "../../math/polynomial.js";
import type { Steps } from "../../store.js";
import type { Wing } from "../hilbert/wing.js";
import { amplitudes, type Law, overZ, sumAt } from "../law/law.js";
import { writeMoments } from "../law/moments.js";
import { fillMargins, type Grid, MARGIN, STENCIL } from "./grid.js";

/** For each cell and exponential: its decay over the cell, and its moments. */
const BLOCK = 2 * (STENCIL + 1);

/** A term of a matrix's entry that is under this is dropped. */
const NEGLIGIBLE = 1e-15;

/** The rises of a law on a grid. */
class Half {
  /** Twice the number of exponentials. */
  private readonly size: number;
  private readonly moments: Float64Array;

  constructor(
    private readonly grid: Grid,
    private readonly wing: Wing,
  ) {
    this.size = wing.points.length;
    this.moments = new Float64Array((grid.nodes.length * this.size * BLOCK) / 2);
  }

  *prepare(): Steps<Half> {
    const { grid, size } = this;
    for (let top = MARGIN + 1; top < grid.nodes.length - MARGIN; top++) {
      writeCell(this.wing.points, grid.widthBelow(top), this.moments, (top * size * BLOCK) / 2);
      if (top % 128 === 0) yield;
    }
    return this;
  }

  /** Adds Σ a·(R − f/z) to `out`. */
  add(time: number, values: Float64Array, out: Float64Array): void {
    const { grid, size, moments } = this;
    const weights = amplitudes(this.wing, time);
    const state = overZ(this.wing, weights);
    const mass = sumReal(state);
    const coefficients = new Float64Array(STENCIL);
    for (let at = 0; at < size; at++) state[at] *= values[MARGIN];
    for (let top = MARGIN + 1; top < values.length - MARGIN; top++) {
      writeFit(grid.lagrange, top * STENCIL ** 2, values, top - MARGIN - 1, coefficients);
      const start = (top * size * BLOCK) / 2;
      carry(moments, start, state, 0, size);
      addCell(moments, start, weights, grid.widthBelow(top), coefficients, 0, state, 0);
      out[top] += sumReal(state) - mass * values[top];
    }
  }

  /** Adds the same as a matrix, whose entry (row, column) is at `origin` + `stride`·(row·count + column). */
  *addMatrix(time: number, matrix: Float64Array, origin: number, stride: number): Steps<void> {
    const { grid, size, moments } = this;
    const count = grid.nodes.length;
    const weights = amplitudes(this.wing, time);
    const masses = overZ(this.wing, weights);
    const mass = sumReal(masses);
    const states = new Float64Array(count * size);
    const lengths = new Int32Array(count).fill(size);
    states.set(masses, MARGIN * size);
    for (let top = MARGIN + 1; top < count - MARGIN; top++) {
      const start = (top * size * BLOCK) / 2;
      const first = top - MARGIN - 1;
      const row = origin + stride * top * count;
      for (let column = 0; column < first; column++) {
        matrix[row + stride * column] += carry(moments, start, states, column * size, lengths[column]);
        lengths[column] = trimmed(states, column * size, lengths[column]);
      }
      for (let k = 0, width = grid.widthBelow(top); k < STENCIL; k++) {
        const at = (first + k) * size;
        const carried = carry(moments, start, states, at, size);
        const added = addCell(moments, start, weights, width, grid.lagrange, (top * STENCIL + k) * STENCIL, states, at);
        matrix[row + stride * (first + k)] += carried + added;
      }
      matrix[row + stride * top] -= mass;
      if (top % 64 === 0) yield;
    }
  }
}

function writeCell(points: Float64Array, width: number, moments: Float64Array, start: number): void {
  for (let at = 0, block = start; at < points.length; at += 2, block += BLOCK) {
    writeMoments(points[at] * width, points[at + 1] * width, STENCIL, moments, block);
  }
}

function sumReal(pairs: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < pairs.length; at += 2) sum += pairs[at];
  return sum;
}

function trimmed(states: Float64Array, from: number, length: number): number {
  let end = from + length;
  while (end > from && Math.abs(states[end - 2]) + Math.abs(states[end - 1]) < NEGLIGIBLE) end -= 2;
  return end - from;
}

/** Takes some states across a cell, and returns the real part of their sum. */
function carry(moments: Float64Array, start: number, states: Float64Array, from: number, length: number): number {
  let sum = 0;
  for (let at = from, block = start; at < from + length; at += 2, block += BLOCK) {
    const re = states[at];
    const im = states[at + 1];
    sum += states[at] = re * moments[block] - im * moments[block + 1];
    states[at + 1] = re * moments[block + 1] + im * moments[block];
  }
  return sum;
}

/** Adds a·∫ e^(−zy)·p dy over a cell to each state, and returns the real part of all that it added. Unrolled for speed. */
function addCell(
  moments: Float64Array,
  start: number,
  weights: Float64Array,
  width: number,
  p: Float64Array,
  first: number,
  states: Float64Array,
  from: number,
): number {
  const p0 = p[first], p1 = p[first + 1], p2 = p[first + 2], p3 = p[first + 3], p4 = p[first + 4]; // prettier-ignore
  const p5 = p[first + 5], p6 = p[first + 6], p7 = p[first + 7], p8 = p[first + 8], p9 = p[first + 9]; // prettier-ignore
  const m = moments;
  let sum = 0;
  for (let at = 0, b = start + 2; at < weights.length; at += 2, b += BLOCK) {
    // prettier-ignore
    const re = width * (p0 * m[b] + p1 * m[b + 2] + p2 * m[b + 4] + p3 * m[b + 6] + p4 * m[b + 8]
      + (p5 * m[b + 10] + p6 * m[b + 12] + p7 * m[b + 14] + p8 * m[b + 16] + p9 * m[b + 18]));
    // prettier-ignore
    const im = width * (p0 * m[b + 1] + p1 * m[b + 3] + p2 * m[b + 5] + p3 * m[b + 7] + p4 * m[b + 9]
      + (p5 * m[b + 11] + p6 * m[b + 13] + p7 * m[b + 15] + p8 * m[b + 17] + p9 * m[b + 19]));
    const added = re * weights[at] - im * weights[at + 1];
    states[from + at] += added;
    states[from + at + 1] += re * weights[at + 1] + im * weights[at];
    sum += added;
  }
  return sum;
}

export class Convolution {
  private constructor(
    private readonly count: number,
    private readonly rises: Half,
    private readonly falls: Half,
  ) {}

  static *build(grid: Grid, { rises, falls }: Law): Steps<Convolution> {
    const [up, down] = [new Half(grid, rises), new Half(grid, falls)];
    return new Convolution(grid.nodes.length, yield* up.prepare(), yield* down.prepare());
  }

  apply(time: number, values: Float64Array, out: Float64Array): void {
    out.set(values);
    for (const half of [this.rises, this.falls]) {
      half.add(time, values, out);
      values.reverse();
      out.reverse();
    }
    fillMargins(out);
  }

  *matrix(time: number): Steps<Float64Array> {
    const { count } = this;
    const matrix = new Float64Array(count * count);
    for (let n = 0; n < count; n++) matrix[n * count + n] = 1;
    yield* this.rises.addMatrix(time, matrix, 0, 1);
    yield* this.falls.addMatrix(time, matrix, matrix.length - 1, -1);
    return matrix;
  }
}

export function applyMatrix(matrix: Float64Array, values: Float64Array, out: Float64Array): void {
  const count = values.length;
  // The function is 0 on the left, up to the strike that the first fixing alone would meet.
  let first = 0;
  while (first < count && values[first] === 0) first++;
  // Four rows at a time, the last of which may run into the margin.
  for (let n = MARGIN; n < count - MARGIN; n += 4) {
    let s0 = 0, s1 = 0, s2 = 0, s3 = 0; // prettier-ignore
    for (let column = first, at = n * count + first; column < count; column++, at++) {
      const value = values[column];
      s0 += matrix[at] * value;
      s1 += matrix[at + count] * value;
      s2 += matrix[at + 2 * count] * value;
      s3 += matrix[at + 3 * count] * value;
    }
    out[n] = s0;
    out[n + 1] = s1;
    out[n + 2] = s2;
    out[n + 3] = s3;
  }
  fillMargins(out);
}

/** The same mean for f = (1 − e^(−x))⁺, whose kink no polynomial follows, in closed form. */
export function convolveKink({ nodes }: Grid, { rises, falls }: Law, time: number, out: Float64Array): void {
  const twiceOver = (wing: Wing, shift: number): Float64Array =>
    overZ(wing, overZ(wing, amplitudes(wing, time)), shift);
  // With a for the rises and b for the falls, it is f − Σ a·(e^(−x) − e^(−zx))/(z(z − 1)) + Σ b·e^(−x)/(z(z + 1)) above 0,
  // and Σ b·e^(zx)/(z(z + 1)) below.
  const [up, down] = [twiceOver(rises, -1), twiceOver(falls, 1)];
  const level = sumReal(down) - sumReal(up);
  for (let n = 0; n < nodes.length; n++) {
    const x = nodes[n];
    out[n] = x > 0 ? level * Math.exp(-x) - Math.expm1(-x) + sumAt(rises, up, x) : sumAt(falls, down, -x);
  }
}
