/** E f(x − Y) at a grid's nodes, for a step Y about its centre. Falls are rises of the mirrored function. */
import type { Steps } from "../../store.js";
import type { Wing } from "../hilbert/wing.js";
import { amplitudes, type Law, overZ, sumAt, sumReal } from "../law/law.js";
import { fillMargins, type Grid, MARGIN } from "./grid.js";
import { Rises } from "./rises.js";

export class Convolution {
  private readonly rises: Rises;
  private readonly falls: Rises;

  constructor(
    private readonly grid: Grid,
    law: Law,
    digits: number,
  ) {
    this.rises = new Rises(grid, law.rises, digits);
    this.falls = new Rises(grid, law.falls, digits);
  }

  *apply(time: number, values: Float64Array, out: Float64Array): Steps<void> {
    out.set(values);
    for (const half of [this.rises, this.falls]) {
      yield* half.add(time, values, out);
      values.reverse();
      out.reverse();
    }
    fillMargins(out);
    yield;
  }

  /** For a step that recurs. */
  *matrix(time: number): Steps<Float64Array> {
    const count = this.grid.nodes.length;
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
