/** A single barrier on even dates, taken many dates at a time. */
import { opposite } from "../../contracts/contract.js";
import type { Dynamics } from "../../models/dynamics.js";
import { replaceBeyond, type Sweep } from "../induction/medium.js";
import type { Basis } from "./basis.js";
import type { Care } from "./boundaries.js";
import { type Curve, Exponentials, linearAbove } from "./curves.js";
import { divideAt, gather, Knot } from "./knots.js";
import { JUMPS, type Leaps } from "./leaps.js";
import { zeros } from "./wing.js";

export class SweepingExponentials extends Exponentials {
  constructor(
    dynamics: Dynamics,
    basis: Basis,
    care: Care,
    private readonly leaps: Leaps,
    private readonly expiry: number,
  ) {
    super(dynamics, basis, care);
  }

  sweep(payoff: Curve, sweep: Sweep): Curve {
    const { side, rebate, count, spot } = sweep;
    const { leaps, expiry } = this;
    const { drift } = this.dynamics;
    const leftAt = (date: number): number => (expiry * date) / count;
    // No run may have the spot among knots that stay, or pass the strike's knot.
    const obstacle = leaps.knotsStay ? spot + drift * expiry : payoff.knots[0].first;
    const isPassed = (date: number): boolean =>
      (drift * leftAt(date) - obstacle) * (leaps.knotsStay ? side : -side) >= 0;
    let curve = payoff;
    for (let date = 0; date < count;) {
      curve = this.back(curve, leftAt(date));
      let power = date === 0 ? -1 : leaps.matrices.length - 1;
      // The last date is taken alone, since a spot beyond the barrier needs its outer tail.
      while (power >= 0 && (date + 2 ** power >= count || isPassed(date - 1) !== isPassed(date + 2 ** power - 1)))
        power--;
      curve =
        power < 0
          ? replaceBeyond(this, curve, this.linear(curve.left, { cash: rebate, stock: 0 }), side, 0)
          : this.leap(curve, sweep, power, leftAt(date + 2 ** power - 1));
      date += 2 ** Math.max(0, power);
    }
    return this.back(curve, expiry);
  }

  /** From the curve just before a run's first date to that just after its last, at `until` years left. */
  private leap(curve: Curve, { side, rebate }: Sweep, power: number, until: number): Curve {
    const { leaps, basis } = this;
    const { left } = curve;
    const start = this.dynamics.drift * left;
    const end = this.dynamics.drift * until;
    const below: Knot[] = [];
    const above: Knot[] = [];
    divideAt(curve.knots, start, side, below, above);
    const alive = side === 1 ? below : above;
    const live = linearAbove(curve, below);
    const input = zeros(leaps.inputLength);
    input[0] = -side * live.cash;
    input[1] = -side * live.stock * this.forward(0, left);
    input[2] = side * rebate * Math.exp(this.dynamics.rate * left);
    const split = JUMPS + leaps.outerLength;
    gather(basis, alive, side, leaps.knotsStay ? start : end, left, 1, input.subarray(JUMPS, split));
    if (!leaps.knotsStay)
      gather(basis, side === 1 ? above : below, opposite(side), start, left, 1, input.subarray(split));

    const output = zeros(leaps.outputLength);
    leaps.apply(power, input, output);
    const inner = output.subarray(0, leaps.innerLength);
    const outer = leaps.knotsStay ? output.subarray(leaps.innerLength) : undefined;
    const dead = this.linear(until, { cash: rebate, stock: 0 }).lowest;
    const origin = leaps.knotsStay ? start : end;
    if (side === 1) alive.push(Knot.spanning(origin, end, until, dead, { above: outer, below: inner }));
    else alive.unshift(Knot.spanning(end, origin, until, live, { above: inner, below: outer }));
    return { left: until, lowest: side === 1 ? curve.lowest : dead, knots: alive, exercised: curve.exercised };
  }
}
