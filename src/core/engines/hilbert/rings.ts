/**
 * Value functions in WebAssembly (src/kernels/hilbert), for plans that only cut a value function at its ends. A cut changes the
 * value function in place, so the one that was cut must not be used again, and a pass cannot pause.
 */
import { type Kernels, openWorkspace } from "../../compiled/hilbert.js";
import { isFinalPayment } from "../../contracts/events.js";
import type { Dates } from "../../contracts/terms.js";
import type { Workspace } from "../../math/workspace.js";
import type { Plan } from "../induction/plan.js";
import type { Search, ValueWithGreeks } from "../induction/rollback.js";
import { anchorOf, rangeFor, type SearchSettings } from "./boundaries.js";
import { FILLER, openOn } from "./compiled-basis.js";
import type { Discretisation } from "./discretisation.js";
import type { LoneEvent } from "./fast-paths.js";
import { FEW_NEIGHBOURS, MOST_NEIGHBOURS, mostPieceLength, NARROW, Pieces, WIDE } from "./pieces.js";
import type { Tracker } from "./tracker.js";
import { ExponentialRollback, lastExercised, type ValueFunction } from "./value-function.js";

/** Its knots are the address of a ring. */
export type RingFunction = ValueFunction<number>;
const NO_KNOTS = 0;

/** The projections of this many nodes take half the workspace's resident area. */
const MOST_NODES = 360;

/** Cuts times the square of the nodes, which is about a fifth of a second of work. */
const MOST_WORK = 1e9;

/** A last resort may go this many times longer without a pause, since on trees it would take minutes. */
const LAST_RESORT_WORK = 8;

/** Knots times nodes, at 48 bytes each. */
const MOST_HELD = 2.4e6;

/** A ring's memory is not freed, so a pass that keeps starting value functions afresh is left to trees. */
const MOST_RINGS = 4;

/** The kernels' numbers for a period. */
const PERIOD_LENGTH = 8;

/** A scan flanks this many knots at each end. The more there are, the slighter each is. */
const CUSPS = 5;

const sums = new Float64Array(4);

/** Thrown where a pass turns out to need more than a ring can do. It is then made again on trees. */
export const NEEDS_TREES = Symbol("needs trees");

export function hasRings(nodes: number): boolean {
  return nodes <= MOST_NODES && openWorkspace() !== undefined;
}

/** How many knots a ring needs room for, or undefined if so many cuts are too long to go without a pause. */
export function knotsFor(
  { script }: Plan,
  cuts: number,
  nodes: number,
  stands: boolean,
  isLastResort?: boolean,
): number | undefined {
  if (cuts * nodes ** 2 > MOST_WORK * (isLastResort ? LAST_RESORT_WORK : 1)) return undefined;
  return 2 * script.events.filter(isFinalPayment).length + (stands ? 2 * script.events.length : cuts);
}

export function holdsAll(knots: number, nodes: number): boolean {
  return knots * nodes <= MOST_HELD;
}

/** The workspace, with the wings, the periods and an empty memo of factors. */
export function openFor({ contours, frame }: Discretisation): Workspace<Kernels> {
  const workspace = openOn(contours);
  const { kernels } = workspace;
  const count = frame.periods.length;
  const address = workspace.reserve(PERIOD_LENGTH * (count + 1));
  const { numbers } = workspace;
  for (let n = 0, at = address / 8; n <= count; n++) {
    const { tau, dynamics, shift, growth, interest } = n < count ? frame.periods[n] : frame.atExpiry;
    numbers[at++] = tau;
    numbers[at++] = dynamics.drift;
    numbers[at++] = dynamics.rate;
    numbers[at++] = dynamics.dividend;
    numbers[at++] = dynamics.volatility;
    numbers[at++] = shift;
    numbers[at++] = growth;
    numbers[at++] = interest;
  }
  kernels.usePeriods(address, count);
  kernels.useMemo(workspace.reserve(kernels.memoLength()));
  return workspace;
}

export class Rings extends ExponentialRollback<number> {
  protected readonly workspace: Workspace<Kernels>;
  private readonly room: number;
  private readonly reading: number;
  private ringCount = 0;
  /** A ring that no value function uses any more. */
  private spare = NO_KNOTS;

  /** @param knots the most that a value function may have */
  constructor(
    protected readonly discretisation: Discretisation,
    settings: SearchSettings,
    knots: number,
    tracker?: Tracker,
  ) {
    super(discretisation.frame, settings, NO_KNOTS, tracker);
    this.workspace = openFor(discretisation);
    this.room = Math.min(knots, Math.floor(MOST_HELD / discretisation.contours.nodes));
    this.reading = this.workspace.reserve(4);
  }

  back({ knots, lowest, exercised }: RingFunction, tau: number): RingFunction {
    return { tau, lowest, knots, exercised };
  }

  add(): RingFunction {
    throw NEEDS_TREES;
  }

  splice(below: RingFunction, above: RingFunction, x: number): RingFunction {
    if (below.knots !== NO_KNOTS && above.knots !== NO_KNOTS) throw NEEDS_TREES;
    const { frame } = this;
    const { kernels } = this.workspace;
    const { tau } = below;
    const side = above.knots === NO_KNOTS ? 1 : -1;
    const knots = this.ringOf(side === 1 ? below : above);
    const { cash, stock } = (side === 1 ? above : below).lowest;
    kernels.cut(knots, side, x + frame.shift(tau), tau, cash, stock, frame.forward(x, tau));
    if (kernels.knotCount(knots) > this.room) throw NEEDS_TREES;
    return { tau, lowest: below.lowest, knots, exercised: lastExercised(below, above) };
  }

  override larger(held: RingFunction, taken: RingFunction, search: Search): RingFunction {
    const result = super.larger(held, taken, search);
    if (result.knots === NO_KNOTS && held.knots !== NO_KNOTS) this.spare = held.knots;
    return result;
  }

  /** A pass reads only the value and its slope, so the other two are not numbers. */
  at({ knots, tau, lowest }: RingFunction, x: number): ValueWithGreeks {
    const { frame, workspace, reading } = this;
    if (knots === NO_KNOTS) return frame.valueAt(x, tau, lowest, sums.fill(0));
    workspace.kernels.read(knots, x + frame.shift(tau), tau, reading);
    const { numbers } = workspace;
    const at = reading / 8;
    sums[0] = numbers[at];
    sums[1] = numbers[at + 1];
    sums[2] = sums[3] = NaN;
    return frame.valueAt(x, tau, { cash: numbers[at + 2], stock: numbers[at + 3] }, sums);
  }

  /** Applies an event on all its dates, without leaving the kernels. */
  apply({ event, from, to, amount, side }: LoneEvent, ring: number, expiry: number): void {
    const { workspace } = this;
    const { kernels } = workspace;
    const dates = event.dates as Dates;
    const count = typeof dates === "number" ? dates : dates.length;
    const times = typeof dates === "number" ? 0 : workspace.reserve(count);
    if (typeof dates !== "number") workspace.numbers.set(dates, times / 8);
    kernels.useDates(times, count, expiry);
    if (event.kind === "knock") kernels.knockOnDates(ring, 0, count, from, to, amount.cash, amount.stock);
    else if (event.kind === "observe")
      kernels.observeOnDates(ring, from > -Infinity ? -1 : 1, from > -Infinity ? from : to);
    else {
      const search = { from, to, beyond: side };
      const [[low, high], anchor] = [rangeFor(search), anchorOf(search)];
      kernels.exerciseOnDates(ring, count, side!, amount.cash, amount.stock, low, high, anchor, this.settings.lastStep);
    }
  }

  /** The pieces of a ring near x, or only the one that holds it. They outlive the workspace. */
  piecesAround(ring: number, tau: number, x: number, hasNeighbours: boolean): Pieces {
    const { kernels } = this.workspace;
    const place = x + this.frame.shift(tau);
    const own = kernels.countBelow(ring, place, 1);
    const neighbours = (side: number): number => {
      if (!hasNeighbours) return 0;
      const wide = side * (kernels.countBelow(ring, place + side * WIDE, 1) - own);
      if (wide <= FEW_NEIGHBOURS) return wide;
      return Math.min(MOST_NEIGHBOURS, side * (kernels.countBelow(ring, place + side * NARROW, 1) - own));
    };
    return this.pieces(ring, tau, own - neighbours(-1), own + neighbours(1));
  }

  allPieces(ring: number, tau: number): Pieces {
    return this.pieces(ring, tau, 0, this.workspace.kernels.knotCount(ring));
  }

  ringOf({ knots, lowest }: RingFunction): number {
    if (knots !== NO_KNOTS) return knots;
    const { workspace } = this;
    // A cut works in a spare slot, and takes another.
    const capacity = this.room + 2;
    if (this.spare === NO_KNOTS && ++this.ringCount > MOST_RINGS) throw NEEDS_TREES;
    const address = this.spare || workspace.reserve(workspace.kernels.valueFunctionLength(capacity));
    this.spare = NO_KNOTS;
    workspace.kernels.startValueFunction(address, capacity, lowest.cash, lowest.stock);
    return address;
  }

  protected mainPlaces(ring: number): number[] {
    const { kernels } = this.workspace;
    const count = ring === NO_KNOTS ? 0 : kernels.knotCount(ring);
    const length = Math.min(count, 2 * CUSPS);
    return Array.from({ length }, (_, n) => kernels.knotPosition(ring, n < CUSPS ? n : count - length + n));
  }

  private pieces(ring: number, tau: number, first: number, last: number): Pieces {
    const { workspace, discretisation } = this;
    const address = workspace.reserve(
      (last - first + 1) * (mostPieceLength(discretisation.contours.nodes) + 2 * FILLER),
    );
    const length = workspace.kernels.writePieces(ring, first, last, tau, address);
    return new Pieces(discretisation, tau, workspace.numbers.slice(address / 8, address / 8 + length));
  }
}
