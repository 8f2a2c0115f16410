/** How a barrier's even dates are cut into blocks. */
import type { Side } from "../../contracts/terms.js";
import type { EvenBarrier } from "./fast-paths.js";

/** A block costs about as much as two dates taken one by one. */
const LEAST_BLOCK = 3;

/** With fewer dates than this, a pass costs little more than setting it up. */
export const FEWEST_FOR_BLOCKS = 24;

/** Whether the drift carries each date's knot away from a barrier, so that the next date does not end it. */
export function doKnotsStay(side: Side, drift: number): boolean {
  return side * drift > 0;
}

/** With more nodes than this, each matrix takes a third of a megabyte and a millisecond, so fewer are made. */
const FEW_NODES = 160;

/** Above this the matrices take seconds, and pay only where one trade has several dates for each node. */
const MANY_NODES = 360;

/** A ring of `MANY_NODES` has no room for many more dates than this. */
const MOST_ON_A_RING = 6000;

/**
 * Whether some passes, taken date by date, cost enough to make the matrices worth building. Those cost about as much
 * as 30 dates on a ring for each node, and are built sooner for several trades, since more are likely to follow. A date on
 * trees costs several times as much, and the matrices little more.
 */
export function isWorthBlocks(count: number, nodes: number, passes: number, isOnRings: boolean): boolean {
  if (isOnRings && passes === 1) return count > Math.min(MOST_ON_A_RING, 30 * nodes);
  return (nodes > MANY_NODES ? 1 : passes) * count > (isOnRings ? 12 : 4) * nodes;
}

/** The sizes to build, from 1 up. Each is twice the one before, or one more than that. */
export function sizesUpTo(largest: number): number[] {
  const sizes: number[] = [];
  for (let size = largest; size > 0; size >>= 1) sizes.unshift(size);
  return sizes;
}

/** The sizes to use, from the largest down. With few nodes, one block takes all the dates but the first and the last. */
export function blockSizes(count: number, nodes: number): number[] {
  if (nodes <= FEW_NODES)
    return sizesUpTo(count - 2)
      .filter((size) => size >= LEAST_BLOCK)
      .reverse();
  const largest = 2 ** Math.max(2, Math.min(8, Math.round(Math.log2(count)) - 4));
  return [largest, largest / 4, largest / 16].filter((size) => size >= LEAST_BLOCK);
}

/** The size of each block, from expiry back. */
export function blocksOf(
  { side, count, strike, spot }: EvenBarrier,
  drift: number,
  expiry: number,
  sizes: readonly number[],
): number[] {
  const knotsStay = doKnotsStay(side, drift);
  // No block may have the spot among knots that stay, or pass the strike's knot.
  const obstacle = knotsStay ? spot + drift * expiry : strike;
  const isPassed = (date: number): boolean =>
    (drift * ((expiry * date) / count) - obstacle) * (knotsStay ? side : -side) >= 0;
  // The last date is taken alone, since a spot beyond the barrier needs its outer tail.
  const fits = (from: number, to: number): boolean => to < count && isPassed(from - 1) === isPassed(to - 1);
  const blocks = [1];
  for (let date = 1; date < count; date += blocks[blocks.length - 1]) {
    blocks.push(sizes.find((size) => fits(date, date + size)) ?? 1);
  }
  return blocks;
}
