/** Puts a history's prices in the order of their dates, and says where the dates are not one trading day apart. */
import { InputError } from "../../core/errors.js";
import { isoDate } from "./date-text.js";
import { A_DATE, ambiguousDate, possibleDates } from "./dates.js";
import { median } from "./numbers.js";
import { badCell, type Column, counted, type Table } from "./table.js";

/** A gap of more usual steps than this, and of more days, is longer than any holiday. */
const LONG_GAP = 10;

/** The days between prices, from and to, and the periods a year that go with them. */
const SPACINGS = [
  [5, 9, 52],
  [28, 31, 12],
  [89, 92, 4],
];

function orderOf(days: readonly number[]): number[] {
  return days.map((_, at) => at).sort((a, b) => days[a] - days[b]);
}

/** Prices a year, where the dates show that they are not daily. */
export type Spacing = number | "within a day";

function spacingOf(days: readonly number[], notes: string[]): Spacing | undefined {
  const steps = days.slice(1).map((day, at) => day - days[at]);
  const usual = median(steps);
  const periods =
    SPACINGS.find(([from, to]) => usual >= from && usual <= to)?.[2] ?? Math.max(1, Math.round(365 / usual));
  const isSparse = usual >= SPACINGS[0][0];
  if (isSparse) notes.push(`The prices are about ${Math.round(usual)} days apart, which is ${periods} a year.`);
  const gap = steps.findIndex((step) => step > LONG_GAP * Math.max(1, usual));
  if (gap >= 0)
    notes.push(
      `There is no price between ${isoDate(days[gap])} and ${isoDate(days[gap + 1])}, which counts as one period.`,
    );
  return isSparse ? periods : usual < 0.5 ? "within a day" : undefined;
}

export function inDateOrder(
  prices: readonly number[],
  column: Column,
  table: Table,
  notes: string[],
): { prices: number[]; first?: string; last?: string; spacing?: Spacing } {
  const possible = possibleDates(column, table);
  const missing = possible[0].indexOf(undefined);
  if (missing >= 0) throw badCell(column, missing, A_DATE);
  const [days, otherDays] = possible as number[][];
  const order = orderOf(days);
  // Which of day and month is first matters only if it changes the order.
  if (otherDays && orderOf(otherDays).some((at, rank) => at !== order[rank])) throw ambiguousDate(column, possible);

  const kept = order.filter((at, rank) => {
    const before = order[rank - 1];
    if (rank === 0 || days[before] !== days[at]) return true;
    if (prices[before] === prices[at]) return false;
    const clash = `${column.place(before)} and ${column.place(at)} are the same, with different prices.`;
    throw new InputError(`${clash} Keep one price a date, of one underlying.`);
  });
  if (kept.length < order.length)
    notes.push(`Skipped ${counted(order.length - kept.length, "repeat")} of a date and its price.`);
  if (kept.some((at, rank) => at < kept[rank - 1])) {
    const isReversed = kept.every((at, rank) => rank === 0 || at < kept[rank - 1]);
    notes.push(
      isReversed
        ? "The dates run newest first, so the prices are reversed."
        : "The dates are out of order, so the prices are sorted by them.",
    );
  }
  const sorted = kept.map((at) => prices[at]);
  if (otherDays) {
    notes.push("The dates may have the day or the month first. The order is the same, but check periods.");
    return { prices: sorted };
  }
  const dates = kept.map((at) => days[at]);
  return { prices: sorted, first: isoDate(dates[0]), last: isoDate(dates.at(-1)!), spacing: spacingOf(dates, notes) };
}
