/** The options that give a contract its dates. */
import { MOST_DATES } from "../core/contracts/checks.js";
import type { Dates } from "../core/contracts/contract.js";
import { InputError } from "../core/errors.js";
import { either } from "../core/spelling.js";
import { type Argument, isBlank, isEmpty, rowsOf, type Scalar, unexpected } from "./cells.js";
import { parseNumber, readNumber } from "./read-number.js";

const A_YEAR = { daily: 252, weekly: 52, monthly: 12 };
type Frequency = keyof typeof A_YEAR;

/** Reads one of some words, a frequency or a number of dates. */
export function readSpacing<Word extends string>(
  name: string,
  words: readonly Word[],
): (cell: Scalar) => Word | Frequency | number {
  const all = [...words, ...(Object.keys(A_YEAR) as Frequency[])];
  return (cell) => {
    const typed = typeof cell === "string" ? cell.trim().toLowerCase() : undefined;
    const word = all.find((candidate) => candidate === typed);
    if (word) return word;
    const count = typed === undefined ? cell : parseNumber(typed);
    if (typeof count === "number" && Number.isInteger(count) && count >= 1 && count <= MOST_DATES) return count;
    const limit = MOST_DATES.toLocaleString("en-US");
    throw unexpected(
      name,
      cell,
      either([...all.map((other) => `"${other}"`), `a whole number of dates from 1 to ${limit}`]),
    );
  };
}

export function datesFor(spacing: Frequency | number, expiry: number): Dates {
  return typeof spacing === "number" ? spacing : Math.max(1, Math.round(A_YEAR[spacing] * expiry));
}

/** A comma separates only where it cannot be a decimal mark: beside decimal points, or before a space. */
function splitTimes(text: string): string[] {
  const separator = text.includes(";") ? ";" : text.includes(".") ? "," : /,\s+/;
  return text.split(separator).filter((part) => !isEmpty(part));
}

/** One list of times for the whole call, from a row or column of cells or from text. Undefined if it is all blank. */
export function readSchedule(argument: Argument, name: string): readonly number[] | undefined {
  const rows = rowsOf(argument, name);
  if (rows.length > 1 && rows[0].length > 1) {
    throw new InputError(
      `${name} is one row or column of times, but this is ${rows.length} by ${rows[0].length}.`,
      name,
    );
  }
  const cells = rows.flat().filter((cell) => !isEmpty(cell));
  // Blanks after the last time may come as 0. A 0 before it is today's date, which the contract's check refuses.
  while (cells.length > 0 && isBlank(cells[cells.length - 1])) cells.pop();
  if (cells.length > 1 && cells.some((cell) => typeof cell === "string" && splitTimes(cell).length > 1)) {
    throw new InputError(
      `${name} is one list for the whole formula, but this range holds several. Use a formula for each.`,
      name,
    );
  }
  const times = cells.flatMap((cell): Scalar[] => (typeof cell === "string" ? splitTimes(cell) : [cell]));
  return times.length > 0 ? times.map((time) => readNumber(time, `A time in ${name}`)) : undefined;
}
