/** Today's date, and each quote's years to expiry: actual days over 365. The clock is never read. */
import { InputError } from "../../core/errors.js";
import { quote } from "../../core/spelling.js";
import { isBlank, type Scalar } from "../cells.js";
import type { Body } from "./chain-body.js";
import { dateReadings, isoDate, symbolDay } from "./date-text.js";
import { A_DATE, lone, readDays } from "./dates.js";
import { isNumber, readNumbers, roughNumber } from "./numbers.js";
import { readPreamble } from "./preamble.js";
import { OPTION_SYMBOL, unitsAYear } from "./roles.js";
import { badCell, type Column, counted, isMissing, type Table, textOf } from "./table.js";

export const DAYS_A_YEAR = 365;

/** Above this a number is no time in years. */
const MOST_YEARS = 100;

/** The serial of 1954. A smaller number is likelier a count of days than a date. */
const LEAST_SERIAL = 20_000;

/** Whole numbers beyond these may be days or months: under "T", which means years, and under a header with no unit. */
const MOST_WHOLE_T = 30;
const MOST_WHOLE_UNSTATED = 10;

const TENOR = /^(\d+(?:\.\d+)?) ?(?:(d)(?:ays?)?|(w)(?:k|eeks?)?|(m)(?:o|onths?)?|y(?:rs?|ears?)?)$/i;

/** A column's expiries, as dates or as years from today. */
type Expiries = { readonly days: readonly number[] } | { readonly years: readonly number[] };

function tenorOf(cell: Scalar): number | undefined {
  const [, count, days, weeks, months] = (typeof cell === "string" && TENOR.exec(cell.trim())) || [];
  if (!count) return undefined;
  return days || weeks ? (Number(count) * (weeks ? 7 : 1)) / DAYS_A_YEAR : Number(count) / (months ? 12 : 1);
}

function required(values: readonly (number | undefined)[], column: Column, wanted: string): number[] {
  const missing = values.indexOf(undefined);
  if (missing >= 0) throw badCell(column, missing, wanted);
  return values as number[];
}

export function isDate(cell: Scalar): boolean {
  return (roughNumber(cell) ?? Infinity) >= LEAST_SERIAL && dateReadings(cell) !== undefined;
}

export function readDates(column: Column, table: Table): number[] {
  const small = column.cells.findIndex((cell) => typeof cell === "number" && cell < LEAST_SERIAL);
  if (small >= 0) throw badCell(column, small, A_DATE);
  return required(readDays(column, table), column, A_DATE);
}

/** `perYear` is undefined where nothing states the unit, and whole numbers up to `mostWhole` are then years. */
export function readExpiries(
  column: Column,
  table: Table,
  perYear?: number,
  mostWhole = MOST_WHOLE_UNSTATED,
): Expiries {
  if (isDate(column.cells.find((cell) => cell !== 0 && !isMissing(cell)) ?? null))
    return { days: readDates(column, table) };
  const wanted = `${A_DATE}, or a time in years`;
  const tenors = column.cells.map(tenorOf);
  const odd = column.cells.findIndex((cell, at) => tenors[at] === undefined && !isNumber(cell));
  if (odd >= 0) throw badCell(column, odd, wanted);
  const counts = readNumbers(
    { ...column, cells: column.cells.map((cell, at) => (tenors[at] === undefined ? cell : 0)) },
    table,
  );
  const years = counts.map((count, at) => tenors[at] ?? count! / (perYear ?? 1));
  const most = perYear === undefined && counts.every(Number.isInteger) ? mostWhole : MOST_YEARS;
  const long = years.findIndex((time, at) => tenors[at] === undefined && time > most);
  if (long < 0) return { years };
  const advice = 'Give the unit in the header, as in "T (days)", or in the value, as in "30d" or "15y".';
  throw new InputError(`${column.place(long)} is ${counts[long]}, which is too long to take for years. ${advice}`);
}

function symbolDays({ cells }: Column): (number | undefined)[] {
  return cells.map((cell) => {
    const day = symbolDay(OPTION_SYMBOL.exec(textOf(cell))?.[1] ?? "");
    return Number.isNaN(day) ? undefined : day;
  });
}

/** The column that gives the expiries. Dates count before years only if the user has set today. */
function expiryColumn({ columns }: Body, hasToday: boolean): [Column, perYear?: number] | undefined {
  const { T, days, expiry } = columns;
  if (expiry && (hasToday || !(T ?? days))) return [expiry, unitsAYear(expiry.header)];
  return T ? [T, unitsAYear(T.header)] : days && [days, DAYS_A_YEAR];
}

function ownExpiries(body: Body, hasToday: boolean, notes: string[]): Expiries | undefined {
  const { symbol } = body.columns;
  const [column, perYear] = expiryColumn(body, hasToday) ?? [];
  if (!column) return symbol && { days: required(symbolDays(symbol), symbol, "a symbol such as SPY261218C00600000") };
  const expiries = readExpiries(column, body.table, perYear, column === body.columns.T ? MOST_WHOLE_T : undefined);
  if (column === body.columns.expiry && !perYear && "years" in expiries && column.cells.every(isNumber)) {
    notes.push(`${quote(body.columns.expiry.header)} is read in years.`);
  }
  if (!symbol || !("days" in expiries)) return expiries;
  const differing = symbolDays(symbol).filter((day, at) => day !== undefined && day !== expiries.days[at]).length;
  if (differing)
    notes.push(`In ${counted(differing, "row")} the option's symbol has another expiry. The expiry column is used.`);
  return expiries;
}

/** One expiry for all would be wrong for quotes that are listed under a date each. */
function checkNoDatedSections({ table, skipped, rows }: Body): void {
  const hasDate = (cell: Scalar): boolean =>
    isDate(cell) || /\d[./-]\d\d?[./-]\d|[a-z]{3}.{0,12}\b20\d\d\b/i.test(textOf(cell));
  const title = skipped.find(({ row }) => row <= rows.at(-1)! && table[row - 1].some(hasDate));
  if (!title) return;
  throw new InputError(
    `Row ${title.row} has a date between the quotes. Give each quote's expiry in a column "expiry".`,
  );
}

function expiriesOf(body: Body, given: Scalar | undefined, hasToday: boolean, notes: string[]): Expiries {
  if (!isBlank(given)) {
    const [column] = expiryColumn(body, hasToday) ?? [];
    const own = column?.cells ?? (body.columns.symbol ? symbolDays(body.columns.symbol) : []);
    const count = new Set(own.filter((cell) => !isMissing(cell))).size;
    if (count > 1) throw new InputError(`The quotes have ${count} expiries of their own. Leave expiry out.`, "expiry");
    if (count === 1) notes.push(`The expiry ${quote(textOf(given))} replaces the table's own.`);
    else checkNoDatedSections(body);
    return readExpiries(lone(given!, "expiry"), []);
  }
  const own = ownExpiries(body, hasToday, notes);
  if (own) return own;
  checkNoDatedSections(body);
  const { expiry } = readPreamble(body.table, body.headerRow);
  if (!expiry)
    throw new InputError('The quotes have no expiry. Head a column "T" or "expiry", or give expiry.', "expiry");
  const days = readDates(expiry, body.table);
  notes.push(`The expiry, ${isoDate(days[0])}, is from row ${expiry.row}.`);
  return { days };
}

function ownToday({ table, headerRow, columns }: Body, isNeeded: boolean, notes: string[]): number | undefined {
  const above = readPreamble(table, headerRow).today;
  const column = columns.today ?? above;
  if (!column) return undefined;
  let days: number[];
  try {
    days = [...new Set(readDays(column, table))].filter((day) => day !== undefined);
  } catch (error) {
    if (isNeeded || !(error instanceof InputError)) throw error;
    notes.push(`The quotes' date is not used. ${error.message}`);
    return undefined;
  }
  if (days.length > 1) {
    const dates = `${days.length} dates, such as ${isoDate(days[0])} and ${isoDate(days[1])}`;
    throw new InputError(
      `The quotes are from ${dates}. Keep one day's, or give today to take them all as of it.`,
      "today",
    );
  }
  const source = columns.today ? `the column ${quote(columns.today.header)}` : `row ${above?.row}`;
  if (days.length) notes.push(`Today, ${isoDate(days[0])}, is from ${source}.`);
  return days[0];
}

export function readTimes(
  body: Body,
  settings: { readonly today?: Scalar; readonly expiry?: Scalar },
  notes: string[],
): { years: number[]; today?: string } {
  const given = isBlank(settings.today) ? undefined : readDates(lone(settings.today!, "today"), [])[0];
  const expiries = expiriesOf(body, settings.expiry, given !== undefined, notes);
  const today = given ?? ownToday(body, "days" in expiries, notes);
  if ("days" in expiries && today === undefined) {
    const message =
      "The expiries are dates, but nothing says when the quotes were taken. Give today, such as 2026-01-15.";
    throw new InputError(message, "today");
  }
  const years = "days" in expiries ? expiries.days.map((day) => (day - today!) / DAYS_A_YEAR) : expiries.years;
  return {
    years: body.rows.map((_, at) => years[years.length === 1 ? 0 : at]),
    ...(today !== undefined && { today: isoDate(today) }),
  };
}
