import { openWorkspace } from "../../compiled/fourier.js";
import { complex, polar, realExp } from "../../math/complex.js";
import { type Estimate, type Order, ROUNDING } from "../method.js";
import { type Contour, DIGITS, NODE_SIZE } from "./contour.js";

/** R(z) = 1 over z, z − 1, both or neither. Order n multiplies it by z(z − 1)…, to n factors. */
export interface Transform {
  readonly overZ: boolean;
  readonly overZLessOne: boolean;
}

/** A term this far under the sum of the sizes so far ends the sum. */
const NEGLIGIBLE = 1e-15;
const RULE_ERROR = 30 * Math.exp(-DIGITS);

const wave = complex();

/** The sum, the sum with alternating signs, the sum of the sizes, the rounding, and the last two sizes or two zeros. */
const SUMS = 6;
const sums = new Float64Array(SUMS);

/** Fills `sums`, where R(z) is z^zPower·(z − 1)^lessOnePower. */
function sumAlong(points: Float64Array, zPower: number, lessOnePower: number, xi: number, shift: number): void {
  let sum = 0;
  let alternating = 0;
  let total = 0;
  let rounding = 0;
  let size = Infinity;
  let before = Infinity;
  let finished = false;
  for (let at = 0, sign = 1; at < points.length && !finished; at += NODE_SIZE, sign = -sign) {
    const zRe = points[at];
    const zIm = points[at + 1];
    let re = points[at + 2];
    let im = points[at + 3];
    let divisor = 1;
    if (zPower !== 0) {
      const next = re * zRe - zPower * im * zIm;
      im = im * zRe + zPower * re * zIm;
      re = next;
      if (zPower < 0) divisor = zRe * zRe + zIm * zIm;
    }
    if (lessOnePower !== 0) {
      const next = re * (zRe - 1) - lessOnePower * im * zIm;
      im = im * (zRe - 1) + lessOnePower * re * zIm;
      re = next;
      if (lessOnePower < 0) divisor *= (zRe - 1) * (zRe - 1) + zIm * zIm;
    }
    const scale = realExp(points[at + 4] - zRe * xi + shift) / divisor;
    polar(scale, points[at + 5] - zIm * xi, wave);
    const term = re * wave.re - im * wave.im;
    sum += term;
    alternating += sign * term;
    before = size;
    size = scale * Math.sqrt(re * re + im * im);
    total += size;
    rounding += size * (1 + Math.abs(points[at + 4]) + Math.abs(points[at + 5]) + (Math.abs(zRe) + zIm) * Math.abs(xi));
    finished = size <= NEGLIGIBLE * total && size * Math.exp(points[at + 6]) <= NEGLIGIBLE * total;
  }
  sums[0] = sum;
  sums[1] = alternating;
  sums[2] = total;
  sums[3] = rounding;
  sums[4] = finished ? 0 : before;
  sums[5] = finished ? 0 : size;
}

function estimateFrom(numbers: Float64Array, at: number, onEdge: number): Estimate {
  const alternating = numbers[at + 1];
  const total = numbers[at + 2];
  const before = numbers[at + 4];
  const size = numbers[at + 5];
  const beyond = size === 0 ? 0 : size < before ? (2 * size * before) / (before - size) : Infinity;
  const check = total > 0 ? 10 * alternating * (alternating / total) : 0;
  const error = RULE_ERROR * (total + onEdge) + (ROUNDING / 4) * numbers[at + 3] + beyond + check;
  return { value: numbers[at], error };
}

/**
 * e^shift·(1/2πi)∫ e^(T·k₀(z) − zξ)·R(z) dz along a contour that serves ξ.
 *
 * The error adds up the bound that the step was chosen for, rounding, what lies beyond an unfinished wing, and a
 * check on that bound: the rule on every other node, whose relative error is about the square root of this rule's.
 */
export function integrate(contour: Contour, transform: Transform, order: Order, xi: number, shift: number): Estimate {
  const zPower = (order > 0 ? 1 : 0) - (transform.overZ ? 1 : 0);
  const lessOnePower = (order > 1 ? 1 : 0) - (transform.overZLessOne ? 1 : 0);
  const onEdge = Math.exp(contour.edgeExponent - contour.edge * xi + shift);
  const space = openWorkspace();
  if (!space) {
    sumAlong(contour.points, zPower, lessOnePower, xi, shift);
    return estimateFrom(sums, 0, onEdge);
  }
  const out = space.reserve(SUMS);
  space.kernels.sumAlong(
    space.resident(contour.points),
    contour.nodes,
    zPower,
    lessOnePower,
    xi,
    shift,
    NEGLIGIBLE,
    out,
  );
  return estimateFrom(space.numbers, out / 8, onEdge);
}
