/**
 * Value functions whose knots are balanced trees. They can be cut anywhere, and need no WebAssembly.
 *
 * Where drift carries knots from one cut to another many times over, on thousands of dates, noise in their tails can grow
 * with each crossing. Two levels then disagree, and the price is refused.
 */
import type { Steps } from "../../store.js";
import { addDerivatives } from "../contours/wing.js";
import { type Linear, plus, type ValueWithGreeks } from "../induction/rollback.js";
import type { Basis } from "./basis.js";
import type { SearchSettings } from "./boundaries.js";
import { Discretisation } from "./discretisation.js";
import { compact, divideAt, gather, interleave, Knot, mainPlaces, type Space } from "./knots.js";
import { packed, type Piece, Pieces, WIDE } from "./pieces.js";
import type { Tracker } from "./tracker.js";
import { ExponentialRollback, lastExercised, type ValueFunction } from "./value-function.js";

export type TreeFunction = ValueFunction<readonly Knot[]>;

const sums = new Float64Array(4);

export function linearAbove({ lowest }: TreeFunction, knotsBelow: readonly Knot[]): Linear {
  return knotsBelow.length > 0 ? knotsBelow[knotsBelow.length - 1].linear : lowest;
}

export class Trees extends ExponentialRollback<readonly Knot[]> {
  protected readonly space: Space;

  constructor(
    protected readonly discretisation: Discretisation,
    basis: Basis,
    settings: SearchSettings,
    tracker?: Tracker,
  ) {
    super(discretisation.frame, settings, [], tracker);
    this.space = { discretisation, basis };
  }

  back(value: TreeFunction, tau: number): TreeFunction {
    if (tau === value.tau) return value;
    return { tau, lowest: value.lowest, knots: compact(value.knots), exercised: value.exercised };
  }

  /** A new knot cancels the tails of those that stay, where they cross it, and takes over those of the ones that go. */
  splice(below: TreeFunction, above: TreeFunction, x: number): TreeFunction {
    const { space } = this;
    const { tau } = below;
    const place = x + this.frame.shift(tau);
    const knots: Knot[] = [];
    const goneAbove: Knot[] = [];
    const goneBelow: Knot[] = [];
    const rest: Knot[] = [];
    divideAt(below.knots, place, 1, knots, goneAbove);
    divideAt(above.knots, place, -1, goneBelow, rest);
    const from = linearAbove(below, knots);
    const to = linearAbove(above, goneBelow);
    const source = {
      cash: to.cash - from.cash,
      stock: (to.stock - from.stock) * this.frame.forward(x, tau),
      above: gather(space, knots, 1, place, tau, -1, gather(space, goneBelow, 1, place, tau, 1)),
      below: gather(space, rest, -1, place, tau, -1, gather(space, goneAbove, -1, place, tau, 1)),
    };
    knots.push(Knot.at(place, tau, to, source));
    return { tau, lowest: below.lowest, knots: knots.concat(rest), exercised: lastExercised(below, above) };
  }

  add(first: TreeFunction, second: TreeFunction, units: number): TreeFunction {
    const lowest = plus(first.lowest, second.lowest, units);
    return { tau: first.tau, lowest, knots: interleave(first, second, units), exercised: lastExercised(first, second) };
  }

  at(value: TreeFunction, x: number): ValueWithGreeks {
    const { tau } = value;
    const place = x + this.frame.shift(tau);
    const below: Knot[] = [];
    const above: Knot[] = [];
    divideAt(value.knots, place, 1, below, above);
    sums.fill(0);
    this.addTails(below, 1, place, tau);
    this.addTails(above, -1, place, tau);
    return this.frame.valueAt(x, tau, linearAbove(value, below), sums);
  }

  /** The piece between knots that holds x, and on each side up to `neighbours` more that come near x. */
  piecesAround(value: TreeFunction, x: number, neighbours: number): Pieces {
    const place = x + this.frame.shift(value.tau);
    const pieces = [this.pieceAt(value, place, 1)];
    for (let n = 0; n < neighbours; n++) {
      const [{ from }, { to }] = [pieces[0], pieces[pieces.length - 1]];
      if (from > place - WIDE) pieces.unshift(this.pieceAt(value, from, 1));
      if (to < place + WIDE) pieces.push(this.pieceAt(value, to, -1));
    }
    return new Pieces(this.discretisation, value.tau, packed(pieces));
  }

  /** Computes the tails that reading the value function at x needs. */
  *settle({ knots, tau }: TreeFunction, x: number): Steps<void> {
    const place = x + this.frame.shift(tau);
    const leaves = [...knots];
    for (let knot = leaves.pop(), done = 0; knot; knot = leaves.pop()) {
      if (knot.halves) leaves.push(...knot.halves);
      else knot.tailFor(this.space, knot.last < place ? 1 : -1, tau);
      if (++done % 32 === 0) yield;
    }
  }

  /** An upper bound, since tails are computed as they are needed: two cut, two projected and two joined for a knot. */
  bytesOf(value: TreeFunction): number {
    return value.knots.reduce((sum, { count }) => sum + count, 0) * (48 * this.discretisation.contours.nodes + 1500);
  }

  protected mainPlaces(knots: readonly Knot[]): number[] {
    return mainPlaces(knots);
  }

  private pieceAt(value: TreeFunction, place: number, ties: 1 | -1): Piece {
    const { space } = this;
    const { tau } = value;
    const below: Knot[] = [];
    const above: Knot[] = [];
    divideAt(value.knots, place, ties, below, above);
    const [from, to] = [below.at(-1)?.last ?? -Infinity, above[0]?.first ?? Infinity];
    const linear = linearAbove(value, below);
    return {
      from,
      to,
      linear,
      above: gather(space, below, 1, from, tau, 1),
      below: gather(space, above, -1, to, tau, 1),
    };
  }

  private addTails(knots: readonly Knot[], side: 1 | -1, place: number, tau: number): void {
    const { discretisation } = this;
    const now = discretisation.wingAt(side, tau).rates;
    for (let n = 0; n < knots.length; n++) {
      const knot = knots[n];
      const tail = knot.tailFor(this.space, side, tau);
      if (!tail) continue;
      const wing = discretisation.wingOver(side, knot.cutAt, tau);
      addDerivatives(wing, tail, tau - knot.cutAt, knot.distanceTo(side, place), sums, now);
    }
  }
}
