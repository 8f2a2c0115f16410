/**
 * Put-call parity at one expiry: C − P = D·(F − K) is a line in the strike. It is fitted with Tukey's biweight from a
 * start of medians, since a chain's far strikes are often stale.
 */
import { groupBy, median, readingOf } from "./quotes.js";
import type { Quote } from "./task.js";

export interface Pair {
  readonly strike: number;
  /** The call less the put. */
  readonly gap: number;
  /** Its error, up to a factor that all pairs share. */
  readonly doubt: number;
}

/** A pair this many typical misses off the line does not count. */
const OUTLIER = 6;

/** In order of strike. */
export function pairsOf(quotes: readonly Quote[]): Pair[] {
  const pairs = [...groupBy(quotes, ({ strike }) => strike)].flatMap(([strike, group]) => {
    const [call, put] = ["call", "put"].map((type) => {
      const prices = group
        .filter((quote) => quote.type === type)
        .map(readingOf)
        .filter((reading) => typeof reading === "object" && "mid" in reading);
      return prices.sort((a, b) => (a.spread ?? 0) - (b.spread ?? 0)).at(0);
    });
    return call && put
      ? [{ strike, gap: call.mid - put.mid, doubt: Math.hypot(call.spread ?? 0, put.spread ?? 0) }]
      : [];
  });
  const least = median(pairs.map(({ doubt }) => doubt)) / 10;
  return pairs
    .map((pair) => ({ ...pair, doubt: least > 0 ? Math.max(least, pair.doubt) : 1 }))
    .sort((a, b) => a.strike - b.strike);
}

function weightsFor(pairs: readonly Pair[], discount: number, forward: number): number[] {
  const misses = pairs.map(({ strike, gap, doubt }) => Math.abs(gap - discount * (forward - strike)) / doubt);
  const typical = median(misses);
  return pairs.map(({ doubt }, n) => {
    const share = misses[n] / (OUTLIER * typical + (1e-12 * forward) / doubt);
    return share < 1 ? ((1 - share * share) / doubt) ** 2 : 0;
  });
}

function mean(pairs: readonly Pair[], weights: readonly number[], of: (pair: Pair) => number): number {
  return pairs.reduce((sum, pair, n) => sum + weights[n] * of(pair), 0) / weights.reduce((a, b) => a + b);
}

/** Given the discount factor. There is at least one pair. */
export function impliedForward(pairs: readonly Pair[], discount: number): number {
  const own = ({ strike, gap }: Pair): number => strike + gap / discount;
  let forward = median(pairs.map(own));
  for (let pass = 0; pass < 5 && forward > 0; pass++) forward = mean(pairs, weightsFor(pairs, discount, forward), own);
  return forward;
}

/** The discount factor and its standard error. Undefined with under two pairs, or if they slope the wrong way. */
export function impliedDiscount(pairs: readonly Pair[]): { value: number; error: number } | undefined {
  if (pairs.length < 2) return undefined;
  const half = pairs.length >> 1;
  let value = median(pairs.slice(half).map((far, n) => (pairs[n].gap - far.gap) / (far.strike - pairs[n].strike)));
  let error = Infinity;
  for (let pass = 0; pass < 5 && value > 0; pass++) {
    const weights = weightsFor(pairs, value, impliedForward(pairs, value));
    const [centre, level] = [mean(pairs, weights, ({ strike }) => strike), mean(pairs, weights, ({ gap }) => gap)];
    const variance = mean(pairs, weights, ({ strike }) => (strike - centre) ** 2);
    const slope = -mean(pairs, weights, ({ strike, gap }) => (strike - centre) * (gap - level)) / variance;
    const misfit = mean(pairs, weights, ({ strike, gap }) => (gap - level + slope * (strike - centre)) ** 2);
    const spare = weights.filter((weight) => weight > 0).length - 2;
    // Two pairs leave no misfit to judge by, so a price is then taken to be known to a basis point of the strike.
    [value, error] = [slope, Math.sqrt((spare > 0 ? misfit / spare : (1e-4 * centre) ** 2) / variance)];
  }
  return value > 0 ? { value, error: Math.max(1e-12, error) } : undefined;
}
