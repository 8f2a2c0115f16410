/** Signs that a table is not the one chain that its headers describe. */
import type { Quote } from "../../core/calibration/task.js";
import { InputError } from "../../core/errors.js";
import type { Body } from "./chain-body.js";
import { dateReadings } from "./date-text.js";
import { roughNumber } from "./numbers.js";
import { readPreamble } from "./preamble.js";

/** Spots further apart than this fraction are not one snapshot: it moves a short option's volatility by a point or more. */
export const SPOT_TOLERANCE = 0.005;

/** One step the wrong way may be a stale price. */
const LEAST_WRONG_STEPS = 2;

function levelOf({ bid, ask, price }: Quote): number {
  return bid !== undefined && ask ? (bid + ask) / 2 : (price ?? NaN);
}

/** By parity a call less its put falls as the strike rises. `quotes` are each row's call and then its put. */
export function checkSides(quotes: readonly Quote[]): void {
  const gapAt = (at: number): number => levelOf(quotes[at]) - levelOf(quotes[at + 1]);
  let [rises, falls] = [0, 0];
  for (let at = 2; at < quotes.length; at += 2) {
    if (quotes[at].expiry !== quotes[at - 2].expiry) continue;
    const slope = (gapAt(at) - gapAt(at - 2)) * (quotes[at].strike - quotes[at - 2].strike);
    if (slope > 0) rises++;
    if (slope < 0) falls++;
  }
  if (rises < LEAST_WRONG_STEPS || rises <= falls) return;
  const cause = "The calls get dearer against the puts as the strike rises, so their columns seem to be swapped.";
  throw new InputError(`${cause} Correct the headers that say which are calls and which are puts.`);
}

/** Downloads joined end to end repeat their preambles, which must agree with the first. */
export function checkOnePreamble({ table, headerRow, skipped, rows }: Body): void {
  const factsIn = (above: Body["table"]): { spot: number; day: number } => {
    const { spot, today } = readPreamble(above, above.length);
    const date = dateReadings(today?.cells[0]);
    return { spot: roughNumber(spot?.cells[0]) ?? NaN, day: Math.floor(date?.dayFirst || date?.monthFirst || NaN) };
  };
  const first = factsIn(table.slice(0, Math.max(0, headerRow)));
  for (const { row } of skipped) {
    if (row > rows.at(-1)!) return;
    const { spot, day } = factsIn([table[row - 1]]);
    const other = Math.abs(spot / first.spot - 1) > SPOT_TOLERANCE ? "spot" : Math.abs(day - first.day) > 0 && "date";
    if (!other) continue;
    const advice = "Keep the quotes of one underlying at one time.";
    throw new InputError(`Row ${row} gives another ${other} than the rows above the header. ${advice}`);
  }
}
