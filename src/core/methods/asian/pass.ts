/**
 * The law of a sum B = Σ weight·e^(X at a fixing), held as q(x) = E(1 − B·e^(−x))⁺, from which every strike follows. It
 * is built from the last fixing back, as B ← e^X·(weight + B) (Carverhill and Clewlow's recursion):
 *
 *   g(y) = (1 − weight·e^(−y))·q(ln(eʸ − weight)),   q(x) ← E g(x − X).
 *
 * Under finite variation q keeps a cusp, at the sum along the path with no jump. The grid's centre follows that cusp,
 * and the bulk of the law once time has smoothed it away.
 */
import type { Dynamics } from "../../models/dynamics.js";
import { bytesOf, type Shared, type Steps } from "../../store.js";
import { buildLaw, type Law, shapeOf } from "../law/law.js";
import { applyMatrix, Convolution, convolveKink } from "./convolution.js";
import { addFixing } from "./fixing.js";
import { Grid } from "./grid.js";

/** Times are increasing and above 0. */
export interface Fixings {
  readonly times: readonly number[];
  readonly weights: readonly number[];
}

export interface Level {
  /** The law's rule errs by about e to minus this over all the steps, as does cutting off the grid. */
  readonly digits: number;
  readonly spacing: number;
  /** The grid's scale as a share of the width of the first step's law, but at least `least` of the whole life's. */
  readonly first: number;
  readonly least: number;
  /** The least scale for a spike, as a share of the standard deviation. */
  readonly finest: number;
}

export interface Pass extends Shared {
  readonly grid: Grid;
  /** The x at the grid's centre. */
  readonly centre: number;
  readonly values: Float64Array;
}

/** Steps within this factor of each other share a law. */
const LAW_RATIO = 16;

/** A matrix costs about as much to build as this many steps without one. */
const MATRIX_COST = 5;
const MOST_MATRICES = 8;

export function gapsOf({ times }: Fixings): number[] {
  return times.map((time, n) => time - (n > 0 ? times[n - 1] : 0));
}

/** Gaps that differ only by rounding become one number. */
function snapped(gaps: readonly number[]): number[] {
  let last = NaN;
  return gaps.map((gap) => (Math.abs(gap - last) < 1e-9 * gap ? last : (last = Number(gap.toPrecision(10)))));
}

function gridFor({ process, volatility, drift }: Dynamics, { times, weights }: Fixings, level: Level): Grid {
  const last = times.length - 1;
  const deviation = volatility * Math.sqrt(times[last]);
  const gap = times[last] - (times[last - 1] ?? 0);
  const step = shapeOf(process, gap);
  // The next fixing's weight squeezes what the first step has smoothed.
  const squeeze = 1 + ((weights[last - 1] ?? 0) / weights[last]) * Math.exp(-(drift + step.velocity) * gap);
  const whole = Math.min(1, shapeOf(process, times[last]).width);
  const scale = Math.max(
    (level.first * Math.min(1, step.width)) / squeeze,
    level.least * whole,
    level.finest * Math.min(1, deviation),
  );
  return new Grid(scale, level.spacing, level.digits + 4 + 3 * Math.min(20, deviation));
}

/** The steps of a pass, with the laws and matrices that they share. */
class Stepper {
  private readonly laws = new Map<number, Law>();
  private readonly convolutions = new Map<Law, Convolution>();
  private readonly matrices = new Map<number, Float64Array | undefined>();
  private readonly commonest: number;
  private readonly digits: number;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly grid: Grid,
    private readonly gaps: readonly number[],
    level: Level,
  ) {
    this.digits = level.digits + Math.log(4 * gaps.length);
    const counts = new Map<number, number>();
    for (const gap of gaps) counts.set(gap, (counts.get(gap) ?? 0) + 1);
    const ranked = [...counts].sort((a, b) => b[1] - a[1]);
    this.commonest = ranked[0][0];
    for (const [gap, count] of ranked.slice(0, MOST_MATRICES))
      if (count > MATRIX_COST) this.matrices.set(gap, undefined);
  }

  private classOf(gap: number): number {
    return Math.round(Math.log(gap / this.commonest) / Math.log(LAW_RATIO));
  }

  lawFor(gap: number): Law {
    const key = this.classOf(gap);
    let law = this.laws.get(key);
    if (!law) {
      const { dynamics, gaps, digits } = this;
      const served = gaps.filter((other) => this.classOf(other) === key);
      const [shortest, longest] = [Math.min(...served), Math.max(...served)];
      const reach = Math.exp(digits) / Math.min(1, 10 * dynamics.volatility * Math.sqrt(longest * gaps.length));
      this.laws.set(key, (law = buildLaw(dynamics.process, shortest, longest, digits, reach)));
    }
    return law;
  }

  /** The step's matrix, if it has been built. */
  matrixFor(gap: number): Float64Array | undefined {
    return this.matrices.get(gap);
  }

  *step(law: Law, gap: number, values: Float64Array, out: Float64Array): Steps<void> {
    const convolution = this.convolutions.get(law) ?? new Convolution(this.grid, law, this.digits);
    this.convolutions.set(law, convolution);
    if (!this.matrices.has(gap)) return yield* convolution.apply(gap, values, out);
    const matrix = yield* convolution.matrix(gap);
    this.matrices.set(gap, matrix);
    applyMatrix(matrix, values, out);
  }
}

/** The grid and the laws are chosen for `unbumped`, as many fixings, so that a small change of the real ones is smooth. */
export function* runPass(dynamics: Dynamics, fixings: Fixings, level: Level, unbumped = fixings): Steps<Pass> {
  const { weights } = fixings;
  const [gaps, usual] = [snapped(gapsOf(fixings)), snapped(gapsOf(unbumped))];
  const grid = gridFor(dynamics, unbumped, level);
  const stepper = new Stepper(dynamics, grid, usual, level);
  const [values, spare] = [0, 1].map(() => new Float64Array(grid.nodes.length));
  let centre = 0;
  // How far the grid's centre is behind the law's finest feature, and that feature's speed as last judged.
  let lag = 0;
  let velocity = 0;
  for (let n = gaps.length - 1, life = 0, judged = 0; n >= 0; n--) {
    const law = stepper.lawFor(usual[n]);
    if (life === 0) {
      centre = Math.log(weights[n]);
      convolveKink(grid, law, gaps[n], values);
    } else {
      const ratio = weights[n] * Math.exp(-centre);
      const shift = Math.log1p(Math.expm1(lag) / (1 + ratio));
      addFixing(grid, values, { ratio, shift, negligible: Math.exp(-level.digits) }, spare);
      centre += Math.log1p(ratio) + shift;
      const matrix = stepper.matrixFor(gaps[n]);
      if (matrix) applyMatrix(matrix, spare, values);
      else yield* stepper.step(law, gaps[n], spare, values);
    }
    centre += (dynamics.drift + law.velocity) * gaps[n];
    life += usual[n];
    if (life > 2 * judged) velocity = shapeOf(dynamics.process, (judged = life)).velocity;
    lag = (velocity - law.velocity) * usual[n];
    if (n % 16 === 15) yield;
  }
  return { grid, centre, values, nodes: values.length, bytes: 12 * bytesOf(values) + bytesOf(grid.lagrange) };
}
