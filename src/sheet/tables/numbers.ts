/** Numbers as any locale writes them. A column's own cells settle its decimal mark, or else the rest of the table does. */
import { InputError, toFault } from "../../core/errors.js";
import { quote } from "../../core/spelling.js";
import { cellOf, type Scalar } from "../cells.js";
import { badCell, type Column, isMissing, type Table, tidy } from "./table.js";

type Mark = "point" | "comma";

/** A text's value under each decimal mark, and NaN under one that it cannot have. */
type Readings = Readonly<Record<Mark, number>>;

/** Longer than any number that a program writes. */
const LONGEST_NUMBER = 64;

/** Most cells are this, and can only have a point: it is not followed by exactly three digits. */
const PLAIN = /^-?\d+(?:\.(?:\d\d?|\d{4,}))?$/;

const CURRENCY = /(?:US|[RCA])?\p{Sc}|\b(?:USD|EUR|GBP|CHF|JPY|INR|CAD|AUD|Rs\.?)(?![a-z])/u;
const PARTS = /^([+-]?) *([\d.,][\d.,' ]*?)(?:e([+-]?\d{1,3}))? *(%?)$/i;

/** Digits in threes, or in the Indian way, with one separator throughout. */
const DIGITS: Readonly<Record<Mark, RegExp>> = {
  point: /^(\d*|[1-9]\d{0,2}([,' ])(?:(?:\d{3}\2)*|(?:\d\d\2)+)\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}([.' ])(?:\d{3}\2)*\d{3})(?:,(\d*))?$/,
};

function readingsOf(text: string): Readings | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  if (PLAIN.test(text)) return { point: Number(text), comma: text.includes(".") ? NaN : Number(text) };
  const bare = tidy(text).replace(CURRENCY, "").replace(/[−–]/, "-").replace(/’/g, "'").trim();
  const parts = PARTS.exec(bare.replace(/^\((.*)\)$|^(\d.*\d)-$/, "-$1$2"));
  if (!parts || !/\d/.test(parts[2])) return undefined;
  const [, sign, digits, exponent, percent] = parts;
  const under = (mark: Mark): number => {
    const [, whole, group, fraction = ""] = DIGITS[mark].exec(digits) ?? [];
    if (whole === undefined || (group && exponent)) return NaN;
    const value = Number(
      `${sign}0${whole.replace(/\D/g, "")}.${fraction}e${Number(exponent ?? 0) - (percent ? 2 : 0)}`,
    );
    return Number.isFinite(value) ? value : NaN;
  };
  const [point, comma] = [under("point"), under("comma")];
  return Number.isNaN(point) && Number.isNaN(comma) ? undefined : { point, comma };
}

function markShownBy(readings: Readings | undefined): Mark | undefined {
  if (!readings) return undefined;
  return Number.isNaN(readings.comma) ? "point" : Number.isNaN(readings.point) ? "comma" : undefined;
}

/** A cell's likeliest value, for telling what a row or a column is. Never for a value that is passed on. */
export function roughNumber(cell: Scalar | undefined): number | undefined {
  if (typeof cell === "number") return Number.isFinite(cell) ? cell : undefined;
  const readings = typeof cell === "string" ? readingsOf(cell) : undefined;
  return readings && (Number.isNaN(readings.point) ? readings.comma : readings.point);
}

export function isNumber(cell: Scalar | undefined): boolean {
  return roughNumber(cell) !== undefined;
}

export function isPercentage(cell: Scalar): boolean {
  return typeof cell === "string" && /[%％]/.test(cell);
}

/** Whether the cell is text such as "1.250", which is a different number under each mark. */
export function hasTwoReadings(cell: Scalar): boolean {
  const readings = typeof cell === "string" ? readingsOf(cell) : undefined;
  return readings !== undefined && !markShownBy(readings) && readings.point !== readings.comma;
}

/** The decimal marks that the table's text shows beyond doubt. */
export function marksIn(table: Table): Mark[] {
  const marks = new Set<Mark | undefined>();
  for (const row of table)
    for (const cell of row) if (typeof cell === "string") marks.add(markShownBy(readingsOf(cell)));
  return [...marks].filter((mark) => mark !== undefined);
}

function ownMark({ cells, place }: Column, readings: readonly (Readings | undefined)[]): Mark | undefined {
  const shown = readings.map(markShownBy);
  const [point, comma] = [shown.indexOf("point"), shown.indexOf("comma")];
  if (point < 0 || comma < 0) return point >= 0 ? "point" : comma >= 0 ? "comma" : undefined;
  const [first, second] = [point, comma].map((at) => `${place(at)} is ${quote(String(cells[at]))}`);
  throw new InputError(`${first}, but ${second}. Use one decimal mark in a column.`);
}

function unsettled(column: Column, at: number): InputError {
  const text = String(column.cells[at]);
  const doubt = `whose ${text.includes(",") ? "comma" : "point"} may mark thousands or decimals`;
  const advice = "Write it without a thousands separator, or with other than three decimals.";
  return new InputError(`${column.place(at)} is ${quote(text)}, ${doubt}, and nothing else settles it. ${advice}`);
}

function markOfTable(column: Column, at: number, table: Table): Mark {
  const marks = marksIn(table);
  if (marks.length === 1) return marks[0];
  throw unsettled(column, at);
}

/**
 * The cells, with each text that is a number turned into it, for a table whose rows stand or fall alone. A number
 * whose decimal mark nothing settles becomes an error.
 */
export function withNumbers(column: Column, marksOfTable: () => readonly Mark[]): Scalar[] {
  const { cells } = column;
  const readings = cells.map((cell) => (typeof cell === "string" ? readingsOf(cell) : undefined));
  const own = [...new Set(readings.map(markShownBy))].filter((mark) => mark !== undefined);
  return readings.map((both, at) => {
    if (!both) return cells[at];
    if (both.point === both.comma) return both.point;
    const shown = markShownBy(both);
    const marks = shown ? [shown] : own.length > 0 ? own : marksOfTable();
    return marks.length === 1 ? both[marks[0]] : cellOf(toFault(unsettled(column, at)));
  });
}

/** Each cell's number, or undefined where it is missing. "20%" is refused unless `percentages` allows it. */
export function readNumbers(column: Column, table: Table, percentages = false): (number | undefined)[] {
  const { cells } = column;
  const readings = cells.map((cell) => (typeof cell === "string" ? readingsOf(cell) : undefined));
  let mark = ownMark(column, readings);
  return cells.map((cell, at) => {
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    const both = readings[at];
    if (!both && isMissing(cell)) return undefined;
    if (!both) throw badCell(column, at, "a number", typeof cell === "string" ? "Correct it, or remove the row." : "");
    if (!percentages && isPercentage(cell)) throw badCell(column, at, "a number without a percent sign");
    if (both.point === both.comma) return both.point;
    mark ??= markOfTable(column, at, table);
    return both[mark];
  });
}

/** Of an even number, the higher of the middle two, so that it is always one of the values. */
export function median(values: readonly number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
