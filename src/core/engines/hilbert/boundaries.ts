/** Finds where the gain from exercise changes sign. */
import type { Side } from "../../contracts/terms.js";
import type { Search } from "../induction/rollback.js";

export interface Gain {
  readonly x: number;
  readonly value: number;
  readonly slope: number;
  /** What has been taken off the value, so that rounding alone never makes exercise pay. */
  readonly noise: number;
}

export interface Boundaries {
  /** In increasing order. */
  readonly places: readonly number[];
  /** Whether exercise pays below the first. */
  readonly paysBelow: boolean;
}

/** A range with no end is searched this far in x. */
const FAR = 30;

/** No strike lies so high in x. */
const HIGH = 10;

/** The value lost by a misplaced boundary goes as the square of the miss. */
const PRECISION = 2e-6;

/** A wider region is never taken for noise. */
const SLIVER_WIDTH = 1e-3;

/** Newton's method in a bracket, where exercise pays towards `side`. If it never stops or starts to, that end. */
function crossing(
  gainAt: (x: number) => Gain,
  from: number,
  to: number,
  side: Side,
  start: number,
  lastStep: number,
  sliver = 0,
): number {
  let low = from;
  let high = to;
  for (let x = start, pass = 0, stride = Infinity; ; pass++) {
    const { value, slope } = gainAt(x);
    const isAbove = value > 0 === (side === 1);
    if (x === (isAbove ? from : to)) return isAbove ? -Infinity : Infinity;
    if (isAbove) high = x;
    else low = x;
    const step = -value / slope;
    const isInside = x + step >= low && x + step <= high;
    if (isInside && (Math.abs(step) < lastStep || Math.abs(value * step) < sliver)) return x + step;
    const end = isAbove ? low : high;
    const isUntried = end === (isAbove ? from : to) && end !== start && stride >= 0;
    if (isInside && (pass < 3 || Math.abs(step) < 0.9 * Math.abs(stride))) {
      x += step;
      stride = stride < 0 ? -Math.abs(step) : Math.abs(step);
    } else if (isUntried) {
      x = end;
      // A negative stride records that the ends have been tried.
      stride = -(high - low);
    } else if (high - low < PRECISION * PRECISION ** 0.5 || pass > 200) return x;
    else x = (low + high) / 2;
  }
}

/** Each level of accuracy looks at other points, so that one which misses something disagrees with the next. */
export interface SearchSettings {
  /** By how much the spacing of a search grows from point to point. */
  readonly growth: number;
  /** Newton's method ends a lone boundary with a step under this share of the scale, and misses by about its square. */
  readonly lastStep: number;
  /** A region in which the gain times the width is under this is noise, or is worth no more than noise. */
  readonly sliver: number;
}

/** For each level of accuracy. */
export const SEARCH_SETTINGS: readonly SearchSettings[] = [
  { growth: 3.3, lastStep: 0.03, sliver: 2e-11 },
  { growth: 2.4, lastStep: 0.01, sliver: 2e-12 },
  { growth: 1.8, lastStep: 1e-3, sliver: 5e-14 },
  { growth: 1.5, lastStep: 2e-4, sliver: 3e-16 },
  { growth: 1.3, lastStep: 1e-4, sliver: 2e-18 },
];

/** What is known of where the value function turns. */
export interface Landmarks {
  /** The boundaries of the date after. */
  readonly previous: readonly number[];
  /** How far the price moves between the two dates. */
  readonly scale: number;
  /** Where the first of them is likely to be now. */
  readonly expected: number | undefined;
  readonly settings: SearchSettings;
  /** Where earlier cuts have drifted to. A step whose law is a spike leaves a cusp there. */
  cusps(): readonly number[];
}

/** Points that crowd towards each end and feature, and flank each cusp. */
function samplesFor({ from, to, features = [] }: Search, { previous, scale, settings, cusps }: Landmarks): number[] {
  const xs = [
    ...previous.flatMap((x) => [x - scale, x + scale]),
    ...cusps().flatMap((x) => [x - PRECISION, x + PRECISION]),
  ];
  const anchors = [from, to, ...features].filter(Number.isFinite);
  // There may be none, where a later strike is under the value of the cash dividends to come.
  for (const anchor of new Set(anchors.length > 0 ? anchors : [0])) {
    xs.push(anchor);
    // Beyond a unit of log price the value function is all but linear.
    for (let distance = scale; distance < 4 * FAR; distance *= distance < 1 ? settings.growth : 4) {
      xs.push(anchor - distance, anchor + distance);
    }
  }
  return xs.filter((x) => x >= from && x <= to && Math.abs(x) < 3 * FAR).sort((a, b) => a - b);
}

/** Between two points of one sign that both slope towards 0, a point of the other sign, if there is one. */
function hiddenBetween(gainAt: (x: number) => Gain, left: Gain, right: Gain): Gain | undefined {
  const sign = left.value > 0 ? -1 : 1;
  while (sign * left.slope > 0 && sign * right.slope < 0 && right.x - left.x > PRECISION) {
    const width = right.x - left.x;
    const reach = Math.max(sign * (left.value + left.slope * width), sign * (right.value - right.slope * width));
    if (reach < 0) break;
    const middle = gainAt(left.x + width / 2);
    if (middle.value > 0 !== left.value > 0) return middle;
    if (sign * middle.slope > 0) left = middle;
    else right = middle;
  }
  return undefined;
}

function isSliver(gainAt: (x: number) => Gain, from: number, to: number, sliver: number): boolean {
  return to - from < SLIVER_WIDTH && Math.abs(gainAt((from + to) / 2).value) * (to - from) < sliver;
}

function isLostInRounding({ x, value, noise }: Gain): boolean {
  return x > HIGH && Math.abs(value) < 2 * noise;
}

function scan(gainAt: (x: number) => Gain, xs: readonly number[], { sliver }: SearchSettings): Boundaries {
  const samples = xs.map(gainAt);
  // At a high enough price, a gain in cash is lost in the rounding of the stock. A boundary there would only breed more.
  while (samples.length > 1 && isLostInRounding(samples[samples.length - 1])) samples.pop();
  const places: number[] = [];
  for (let n = 1; n < samples.length; n++) {
    const left = samples[n - 1];
    const hidden = left.value > 0 === samples[n].value > 0 && hiddenBetween(gainAt, left, samples[n]);
    if (hidden) samples.splice(n, 0, hidden);
    const right = samples[n];
    if (left.value > 0 === right.value > 0) continue;
    const start = left.x + ((right.x - left.x) * left.value) / (left.value - right.value);
    const place = crossing(gainAt, left.x, right.x, right.value > 0 ? 1 : -1, start, PRECISION, sliver);
    places.push(Math.max(left.x, Math.min(right.x, place)));
    if (places.length > 1 && isSliver(gainAt, places[places.length - 2], places[places.length - 1], sliver))
      places.length -= 2;
  }
  return { places, paysBelow: samples[0].value > 0 };
}

/** The end of the range from which a lone boundary is first looked for. */
export function anchorOf({ beyond, from, to }: Search): number {
  const near = beyond === 1 ? from : to;
  return Number.isFinite(near) ? near : 0;
}

/** The finite range in which a lone boundary is looked for. */
export function rangeFor(search: Search): [from: number, to: number] {
  return [Math.max(search.from, anchorOf(search) - FAR), Math.min(search.to, anchorOf(search) + FAR)];
}

/** Where some boundaries have moved to since the date after. Undefined if one of them is no longer there. */
export function followBoundaries(
  gainAt: (x: number) => Gain,
  search: Search,
  { previous, expected, settings }: Landmarks,
  paysBelow: boolean,
): Boundaries | undefined {
  const places = previous.map((x, n) => {
    const from = n > 0 ? (previous[n - 1] + x) / 2 : Math.max(search.from, x - FAR);
    const to = n + 1 < previous.length ? (x + previous[n + 1]) / 2 : Math.min(search.to, x + FAR);
    const start = Math.max(from, Math.min(to, n === 0 ? expected! : x));
    return from < to
      ? crossing(gainAt, from, to, paysBelow === (n % 2 === 0) ? -1 : 1, start, PRECISION, settings.sliver)
      : NaN;
  });
  return places.every(Number.isFinite) ? { places, paysBelow } : undefined;
}

export function findBoundaries(gainAt: (x: number) => Gain, search: Search, landmarks: Landmarks): Boundaries {
  const { beyond } = search;
  if (beyond === undefined) return scan(gainAt, samplesFor(search, landmarks), landmarks.settings);
  const { expected, scale, settings } = landmarks;
  const anchor = anchorOf(search);
  const [from, to] = rangeFor(search);
  const start = Math.max(from, Math.min(to, expected ?? anchor + beyond * scale));
  const place = crossing(gainAt, from, to, beyond, start, settings.lastStep * Math.min(scale, 0.01));
  if (Number.isFinite(place)) return { places: [place], paysBelow: beyond === -1 };
  return { places: [], paysBelow: place * beyond < 0 };
}
