/**
 * Curves as sums of exponentials, with no grid and no domain. A curve is linear in the price between its knots, plus the
 * tails of the knots (see basis.ts). Knots move with the drift, so a step in time is exact however spiked its law is.
 * A knot's place is its x plus the drift left to expiry, and all values are carried to expiry at the rate r.
 */
import type { Dynamics } from "../../models/dynamics.js";
import type { Steps } from "../../store.js";
import type { Jet, Linear, Medium, Search } from "../induction/medium.js";
import type { Basis } from "./basis.js";
import { type Care, findBoundaries, type Gain } from "./boundaries.js";
import { compact, divideAt, gather, Knot, mainPlaces } from "./knots.js";
import { addJet } from "./wing.js";

export interface Curve {
  /** Years to expiry. */
  readonly left: number;
  /** The linear part below every knot, as cash and shares at expiry. */
  readonly lowest: Linear;
  readonly knots: readonly Knot[];
  /** The last exercise boundaries, their date and how fast the first was moving, from which to look for the next. */
  readonly exercised: { readonly places: readonly number[]; readonly left: number; readonly speed: number };
}

const NEVER: Curve["exercised"] = { places: [], left: 0, speed: 0 };

/** A gain under this share of the amounts that it is the difference of is rounding. */
const NOISE = 1e-13;

const sums = new Float64Array(4);

export function linearAbove({ lowest }: Curve, knotsBelow: readonly Knot[]): Linear {
  return knotsBelow.length > 0 ? knotsBelow[knotsBelow.length - 1].linear : lowest;
}

export class Exponentials implements Medium<Curve> {
  constructor(
    readonly dynamics: Dynamics,
    protected readonly basis: Basis,
    private readonly care: Care,
  ) {}

  linear(left: number, { cash, stock }: Linear): Curve {
    const { rate, dividend } = this.dynamics;
    const lowest = { cash: cash * Math.exp(rate * left), stock: stock * Math.exp(dividend * left) };
    return { left, lowest, knots: [], exercised: NEVER };
  }

  back(curve: Curve, left: number): Curve {
    if (left === curve.left) return curve;
    return { left, lowest: curve.lowest, knots: compact(curve.knots), exercised: curve.exercised };
  }

  /** A new knot cancels the tails of those that stay, where they cross it, and takes over those of the ones that go. */
  splice(below: Curve, above: Curve, x: number): Curve {
    const { basis } = this;
    const { left } = below;
    const place = x + this.dynamics.drift * left;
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
      stock: (to.stock - from.stock) * this.forward(x, left),
      above: gather(basis, knots, 1, place, left, -1, gather(basis, goneBelow, 1, place, left, 1)),
      below: gather(basis, rest, -1, place, left, -1, gather(basis, goneAbove, -1, place, left, 1)),
    };
    knots.push(Knot.at(place, left, to, source));
    const exercised = below.exercised === NEVER ? above.exercised : below.exercised;
    return { left, lowest: below.lowest, knots: knots.concat(rest), exercised };
  }

  larger(curve: Curve, worth: Linear, search: Search): Curve {
    const { left, exercised } = curve;
    const gainAt = (x: number): Gain => {
      const jet = this.at(curve, x);
      const stock = worth.stock * Math.exp(x);
      const noise = NOISE * (Math.abs(worth.cash) + Math.abs(stock));
      // A worthless claim may come out a little under 0. Exercise must not then seem to pay at the strike, and so beyond.
      const isWorthless = jet[0] < 0;
      return {
        x,
        value: worth.cash + stock - noise - (isWorthless ? 0 : jet[0]),
        slope: stock - (isWorthless ? 0 : jet[1]),
      };
    };
    const gap = left - exercised.left;
    const scale = Math.max(1e-5, (this.dynamics.volatility * Math.sqrt(gap)) / 4);
    const previous = exercised.places;
    const expected = previous.length > 0 ? previous[0] + exercised.speed * gap : undefined;
    const cusps = (): number[] => mainPlaces(curve.knots).map((place) => place - this.dynamics.drift * left);
    const landmarks = { previous, expected, scale, care: this.care, cusps };
    const { places, paysBelow } = findBoundaries(gainAt, search, landmarks);
    const payoff = this.linear(left, worth);
    let result = paysBelow ? payoff : curve;
    for (let n = 0; n < places.length; n++) {
      result = this.splice(result, paysBelow === (n % 2 === 0) ? curve : payoff, places[n]);
    }
    const speed = places.length > 0 && previous.length > 0 && gap > 0 ? (places[0] - previous[0]) / gap : 0;
    return { left, lowest: result.lowest, knots: result.knots, exercised: { places, left, speed } };
  }

  at(curve: Curve, x: number): Jet {
    const { rate, dividend, drift } = this.dynamics;
    const { left } = curve;
    const place = x + drift * left;
    const below: Knot[] = [];
    const above: Knot[] = [];
    divideAt(curve.knots, place, 1, below, above);
    sums.fill(0);
    this.addTails(below, 1, place, left);
    this.addTails(above, -1, place, left);
    const linear = linearAbove(curve, below);
    const stock = linear.stock * this.forward(x, left);
    const discount = Math.exp(-rate * left);
    const theta = rate * (linear.cash + sums[0]) + dividend * stock - drift * sums[1] - sums[3];
    return [
      discount * (linear.cash + stock + sums[0]),
      discount * (stock + sums[1]),
      discount * (sums[2] - sums[1]),
      discount * theta,
    ];
  }

  /** Computes the tails that reading the curve at x needs. */
  *settle({ knots, left }: Curve, x: number): Steps<void> {
    const place = x + this.dynamics.drift * left;
    const leaves = [...knots];
    for (let knot = leaves.pop(), done = 0; knot; knot = leaves.pop()) {
      if (knot.halves) leaves.push(...knot.halves);
      else knot.tailFor(this.basis, knot.last < place ? 1 : -1, left);
      if (++done % 32 === 0) yield;
    }
  }

  /** An upper bound, since tails are computed as they are needed: two cut, two projected and two joined for a knot. */
  bytesOf(curve: Curve): number {
    return curve.knots.reduce((sum, { count }) => sum + count, 0) * (48 * this.basis.nodes + 1500);
  }

  protected forward(x: number, left: number): number {
    return Math.exp(x + (this.dynamics.rate - this.dynamics.dividend) * left);
  }

  private addTails(knots: readonly Knot[], side: 1 | -1, place: number, left: number): void {
    const wing = this.basis.wing(side);
    for (let n = 0; n < knots.length; n++) {
      const knot = knots[n];
      const tail = knot.tailFor(this.basis, side, left);
      if (tail) addJet(wing, tail, left - knot.born, knot.distanceTo(side, place), sums);
    }
  }
}
