/**
 * Claims on the passage of a level, under continuous monitoring, by Wiener-Hopf factorisation: see kernel.ts for the
 * formulas. The error is the difference between two levels of accuracy, and the ladder is climbed until that is small.
 * It stays large where the price is not smooth in time to the resolution of the last level.
 */
import { distanceTo, type Passage } from "../../contracts/legs.js";
import { complex, polar, realExp } from "../../math/complex.js";
import { bilinear, dot } from "../../math/matrix.js";
import { labelOf } from "../../store.js";
import { type Estimate, forwardOf, type Levels, type Market, type Order } from "../method.js";
import { filterAt } from "./bromwich.js";
import { type Delay, delayFor } from "./delay.js";
import { ASSET, AT_HIT, buildKernel, CASH, EXCESS, type Kernel, TAIL_BLOCK, type Terms } from "./kernel.js";
import { climb, FLOORS, type Level, LEVELS } from "./levels.js";

/** A term is dropped once e^(−zx) is under e to minus this, which leaves room for the z² of gamma. */
export const CUTOFF = 38;

/** Kernels come in tiers of reach, so that trades share them. The first serves levels from 1.9% away. */
const FIRST_REACH = 2048;
const TIER_RATIO = 16;

/** An extreme this near the spot is at it: the excess differs by less than this share of the spot. */
const AT_SPOT = 1e-12;

const wave = complex();
let nearBuffer: Float64Array = new Float64Array(512);
let backBuffer: Float64Array = new Float64Array(512);

/** Writes e^(−zx) for each term that matters, and returns how many numbers that is. */
function fillExponentials({ exponents, rootCount }: Terms, distance: number, out: Float64Array): number {
  let at = 0;
  for (; at < exponents.length; at += 2) {
    const decay = exponents[at] * distance;
    if (decay > CUTOFF && at >= 2 * rootCount) break;
    if (decay > CUTOFF + 12) out[at] = out[at + 1] = 0;
    else {
      polar(realExp(-decay), -exponents[at + 1] * distance, wave);
      out[at] = wave.re;
      out[at + 1] = wave.im;
    }
  }
  return at;
}

function scaleTerm(vector: Float64Array, at: number, re: number, im: number): void {
  const next = vector[at] * re - vector[at + 1] * im;
  vector[at + 1] = vector[at] * im + vector[at + 1] * re;
  vector[at] = next;
}

/** e^(−zh) is S^(sz) times a constant, so each order brings down a factor sz, sz − 1. */
function differentiate({ exponents, side }: Terms, order: Order, vector: Float64Array, length: number): void {
  for (let n = 0; n < order; n++) {
    for (let at = 0; at < length; at += 2) scaleTerm(vector, at, side * exponents[at] - n, side * exponents[at + 1]);
  }
}

/** Divides by w(w + s), the transform of the comeback's payoff. */
function applyPayoff({ exponents, side }: Terms, vector: Float64Array, length: number): void {
  for (let at = 0; at < length; at += 2) {
    const re = exponents[at] * (exponents[at] - side) - exponents[at + 1] * exponents[at + 1];
    const im = exponents[at + 1] * (2 * exponents[at] - side);
    const scale = 1 / (re * re + im * im);
    scaleTerm(vector, at, re * scale, -im * scale);
  }
}

function filterRoots(
  { line, first, rootShares, leadingRoots }: Kernel,
  delay: Delay | undefined,
  vector: Float64Array,
): void {
  const shares = delay ? rootShares.slice() : rootShares;
  leadingRoots.forEach((root, n) => {
    if (root && delay)
      shares[2 * root.term] += filterAt(line, first + n, delay.centre) - (first > 0 ? 0 : filterAt(line, n));
  });
  for (let at = 0; at < shares.length; at += 2) scaleTerm(vector, at, shares[at], shares[at + 1]);
}

function sumBlock(kernel: Kernel, leg: Passage, h: number, d: number, order: Order, delay: Delay | undefined): number {
  const leads = kernel.lead.side === leg.side;
  const [near, back] = leads ? [kernel.lead, kernel.other] : [kernel.other, kernel.lead];
  const stride = near.exponents.length;
  if (nearBuffer.length < stride) nearBuffer = new Float64Array(stride);
  const length = fillExponentials(near, h, nearBuffer);
  differentiate(near, order, nearBuffer, length);
  if (leads) filterRoots(kernel, delay, nearBuffer);
  const claim = (row: number, amount: number): number =>
    amount === 0 ? 0 : amount * dot(near.claims, row * stride, nearBuffer, 0, length);
  const sum =
    claim(CASH, leg.cash) +
    claim(AT_HIT, leg.atHit) +
    claim(ASSET, leg.asset * leg.level) +
    claim(EXCESS, leg.excess * leg.level);
  if (leg.comeback === 0) return sum;

  if (backBuffer.length < back.exponents.length) backBuffer = new Float64Array(back.exponents.length);
  const backLength = fillExponentials(back, d, backBuffer);
  applyPayoff(back, backBuffer, backLength);
  if (!leads) filterRoots(kernel, delay, backBuffer);
  const width = kernel.other.exponents.length;
  const form = leads
    ? bilinear(kernel.coupling, width, nearBuffer, length, backBuffer, backLength)
    : bilinear(kernel.coupling, width, backBuffer, backLength, nearBuffer, length);
  return sum + leg.comeback * leg.strike * form;
}

export function reachFor(level: Level, h: number, d: number | undefined): number {
  // A strike at the level is cut off by the payoff's 1/w², against a density at the level of up to 1/h.
  const forStrike = d === undefined ? 0 : Math.min(CUTOFF / d, Math.exp(level.aliasing / 2) / Math.sqrt(h));
  const needed = h > 0 ? Math.max(CUTOFF / h, forStrike) : 0;
  let reach = FIRST_REACH;
  while (reach < needed) reach *= TIER_RATIO;
  return reach;
}

function valueAtLevel(market: Market, expiry: number, leg: Passage, order: Order, index: number): number {
  const { dynamics, spot, store } = market;
  const level = LEVELS[index];
  const distance = distanceTo(leg, spot);
  const h = leg.excess !== 0 && distance < AT_SPOT ? 0 : distance;
  const d = leg.comeback === 0 ? undefined : distanceTo(leg, leg.strike);
  const reach = reachFor(level, h, d);
  const label = labelOf(dynamics, expiry, `level ${index}, reach ${reach}`);
  const blocks: Kernel[] = [];
  const blockAt = (block: number): Kernel =>
    (blocks[block] ??= store.obtain("Wiener-Hopf kernel", block > 0 ? `${label}, tail ${block}` : label, () =>
      buildKernel(dynamics, expiry, level, reach, block),
    ));
  const kernel = blockAt(0);
  const leads = kernel.lead.side === leg.side;
  if (h === 0) return order === 2 ? 0 : leg.excess * leg.side * spot * ((leads ? kernel.lead : kernel.other).mean - 1);

  const negligible = Math.exp(-level.aliasing - 1);
  const delay = leads
    ? delayFor(blockAt, h, order, negligible)
    : d === undefined
      ? undefined
      : delayFor(blockAt, d, -1, negligible);
  let sum = sumBlock(kernel, leg, h, d ?? 0, order, delay);
  for (let block = 1; delay && kernel.line.count + (block - 1) * TAIL_BLOCK < delay.count; block++) {
    sum += sumBlock(blockAt(block), leg, h, d ?? 0, order, delay);
  }
  return sum;
}

/** About the most that a leg can pay. */
export function sizeOf(market: Market, expiry: number, leg: Passage): number {
  const shares = Math.abs(leg.asset) + Math.abs(leg.excess) + Math.abs(leg.comeback);
  return Math.abs(leg.cash) + Math.abs(leg.atHit) + shares * Math.max(market.spot, forwardOf(market, expiry));
}

export function passageLevels(market: Market, expiry: number, leg: Passage): Levels {
  const size = sizeOf(market, expiry, leg);
  return { floors: FLOORS, size, valueAt: (index) => valueAtLevel(market, expiry, leg, 0, index) };
}

export function wienerHopfPassage(
  market: Market,
  expiry: number,
  leg: Passage,
  order: Order,
  tolerance: number,
): Estimate {
  return climb(sizeOf(market, expiry, leg), tolerance, (index) => valueAtLevel(market, expiry, leg, order, index));
}
