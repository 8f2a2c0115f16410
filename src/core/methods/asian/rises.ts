/**
 * The rises of a step on a grid. Each exponential of their law is a recursion over the cells,
 *
 *   R(xₙ) = e^(−z·width)·R(xₙ₋₁) + ∫ e^(−zy)·f(xₙ − y) dy over the cell,
 *
 * which is exact for the grid's polynomials, and they add Σ a·(R − f/z) to the mean of f. An exponential that dies within
 * the next cell needs no state, so those are summed first.
 */
import { writeFit } from "../../math/polynomial.js";
import type { Steps } from "../../store.js";
import type { Wing } from "../hilbert/wing.js";
import { amplitudes, overZ, sumReal } from "../law/law.js";
import { writeMoments } from "../law/moments.js";
import { type Grid, MARGIN, STENCIL } from "./grid.js";

/** For each cell and exponential: its decay over the cell, and its moments. */
const BLOCK = 2 * (STENCIL + 1);

const summed = new Float64Array(STENCIL);
const fitted = new Float64Array(STENCIL);

export class Rises {
  /** Twice the number of exponentials. */
  private readonly size: number;
  /** Of every cell. Only steps with no matrix need them all at once. */
  private moments: Float64Array | undefined = undefined;

  /** Terms under e^(−digits) are dropped. */
  constructor(
    private readonly grid: Grid,
    private readonly wing: Wing,
    private readonly digits: number,
  ) {
    this.size = wing.points.length;
  }

  private writeCell(top: number, moments: Float64Array, start: number): void {
    const { points } = this.wing;
    const width = this.grid.widthBelow(top);
    for (let at = 0, block = start; at < points.length; at += 2, block += BLOCK) {
      writeMoments(points[at] * width, points[at + 1] * width, STENCIL, moments, block);
    }
  }

  /** Twice the number of exponentials that outlive the cell above a node. */
  private liveAbove(top: number): number {
    const { points } = this.wing;
    const most = this.digits / this.grid.widthBelow(top + 1);
    let live = 0;
    while (live < points.length && points[live] < most) live += 2;
    return live;
  }

  *add(time: number, values: Float64Array, out: Float64Array): Steps<void> {
    const { grid, size } = this;
    const stride = (size * BLOCK) / 2;
    if (!this.moments) {
      this.moments = new Float64Array(values.length * stride);
      for (let top = MARGIN + 1; top < values.length - MARGIN; top++) {
        this.writeCell(top, this.moments, top * stride);
        if (top % 128 === 0) yield;
      }
    }
    const weights = amplitudes(this.wing, time);
    const state = overZ(this.wing, weights);
    const mass = sumReal(state);
    for (let at = 0; at < size; at++) state[at] *= values[MARGIN];
    for (let top = MARGIN + 1; top < values.length - MARGIN; top++) {
      writeFit(grid.lagrange, top * STENCIL ** 2, values, top - MARGIN - 1, fitted);
      const carried = carry(this.moments, top * stride, state, 0, size);
      const added = addCell(this.moments, top * stride, weights, size, grid.widthBelow(top), fitted, 0, state, 0);
      out[top] += carried + added - mass * values[top];
    }
  }

  /** Adds the same as a matrix, whose entry (row, column) is at `origin` + `stride`·(row·count + column). */
  *addMatrix(time: number, matrix: Float64Array, origin: number, stride: number): Steps<void> {
    const { size } = this;
    const count = this.grid.nodes.length;
    const weights = amplitudes(this.wing, time);
    const masses = overZ(this.wing, weights);
    const columns = { states: new Float64Array(count * size), lengths: new Int32Array(count), first: 0 };
    const cell = new Float64Array((size * BLOCK) / 2);
    const mass = sumReal(masses);
    columns.states.set(masses, MARGIN * size);
    columns.lengths[MARGIN] = size;
    for (let top = MARGIN + 1; top < count - MARGIN; top++) {
      const row = origin + stride * top * count;
      this.writeCell(top, cell, 0);
      this.carryColumns(top, cell, columns, matrix, row, stride);
      this.feedColumns(top, cell, weights, columns, matrix, row, stride);
      matrix[row + stride * top] -= mass;
      if (top % 64 === 0) yield;
    }
  }

  private carryColumns(
    top: number,
    cell: Float64Array,
    columns: Columns,
    matrix: Float64Array,
    row: number,
    stride: number,
  ): void {
    const { states, lengths } = columns;
    const least = Math.exp(-this.digits);
    for (let column = columns.first; column < top + MARGIN; column++) {
      const from = column * this.size;
      let length = lengths[column];
      matrix[row + stride * column] += carry(cell, 0, states, from, length);
      while (length > 0 && Math.abs(states[from + length - 2]) + Math.abs(states[from + length - 1]) < least)
        length -= 2;
      lengths[column] = length;
    }
    while (columns.first < top - MARGIN - 1 && lengths[columns.first] === 0) columns.first++;
  }

  private feedColumns(
    top: number,
    cell: Float64Array,
    weights: Float64Array,
    { states, lengths }: Columns,
    matrix: Float64Array,
    row: number,
    stride: number,
  ): void {
    const { lagrange } = this.grid;
    const width = this.grid.widthBelow(top);
    const live = this.liveAbove(top);
    sumMoments(cell, weights, live, summed);
    for (let k = 0, column = top - MARGIN - 1; k < STENCIL; k++, column++) {
      const first = (top * STENCIL + k) * STENCIL;
      let entry = addCell(cell, 0, weights, live, width, lagrange, first, states, column * this.size);
      for (let m = 0; m < STENCIL; m++) entry += width * summed[m] * lagrange[first + m];
      matrix[row + stride * column] += entry;
      if (lengths[column] < live) lengths[column] = live;
    }
  }
}

/** Each column's recursions, how many numbers of each still count, and the first column with any. */
interface Columns {
  readonly states: Float64Array;
  readonly lengths: Int32Array;
  first: number;
}

/** Re Σ a·moment over the exponentials from some on. */
function sumMoments(cell: Float64Array, weights: Float64Array, from: number, out: Float64Array): void {
  for (let m = 0; m < STENCIL; m++) {
    let sum = 0;
    for (let at = from, b = (from >> 1) * BLOCK + 2 + 2 * m; at < weights.length; at += 2, b += BLOCK) {
      sum += weights[at] * cell[b] - weights[at + 1] * cell[b + 1];
    }
    out[m] = sum;
  }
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
  length: number,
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
  for (let at = 0, b = start + 2; at < length; at += 2, b += BLOCK) {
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
