export interface Scale {
  readonly domain: [number, number];
  readonly ticks: number[];
}

/** The room left around the values, as a share of their range, so that no mark is cut by the frame. */
const MARGIN = 0.04;

/** An axis that holds the values and is at least `leastSpan` long, with up to `most` round marks. */
export function scaleFor(values: readonly number[], leastSpan: number, most = 5): Scale {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const half = Math.max(high - low, leastSpan) * (0.5 + MARGIN);
  const domain: [number, number] = [(low + high) / 2 - half, (low + high) / 2 + half];
  const power = 10 ** Math.floor(Math.log10((2 * half) / most));
  const step = power * [1, 2, 2.5, 5, 10, 20].find((size) => (2 * half) / (size * power) < most)!;
  const first = Math.ceil(domain[0] / step);
  const length = Math.floor(domain[1] / step) - first + 1;
  return { domain, ticks: Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)) + 0) };
}

/** A mark of an axis of fractions, in hundredths and with no more digits than it has. */
export function inHundredths(fraction: number): string {
  return String(Number((100 * fraction).toPrecision(6)));
}
