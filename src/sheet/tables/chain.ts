/** An option chain from a table, as a broker, an exchange or a person laid it out. */
import type { Quote } from "../../core/calibration/task.js";
import type { OptionType } from "../../core/contracts/contract.js";
import { InputError } from "../../core/errors.js";
import { quote } from "../../core/spelling.js";
import type { Scalar } from "../cells.js";
import { type Body, bodyOf, SIDES } from "./chain-body.js";
import { checkOnePreamble, checkSides, SPOT_TOLERANCE } from "./chain-checks.js";
import { type Market, readAmounts, readMarkets } from "./chain-prices.js";
import { readTimes } from "./chain-times.js";
import { median, readNumbers } from "./numbers.js";
import { readPreamble } from "./preamble.js";
import { type ColumnRole, MEASURES, OPTION_SYMBOL, typeNamed } from "./roles.js";
import { badCell, isVoid, remembering, type Table, textOf } from "./table.js";

export { type DetectedColumns, detectColumns } from "./chain-columns.js";
export { COLUMN_ROLES, type ColumnRole } from "./roles.js";

/** Each overrides what the table says. */
export interface ChainSettings {
  /** A date in any spelling, or an Excel serial. */
  readonly today?: Scalar;
  /** The same, or years. Only for a table of one expiry. */
  readonly expiry?: Scalar;
  /** One for each column, in place of those that `detectColumns` gives. */
  readonly columns?: readonly ColumnRole[];
}

export interface Chain {
  /** With the expired, zero-bid and crossed ones, which the fit drops and reports. */
  quotes: Quote[];
  spot?: number;
  /** As 2026-09-18. */
  today?: string;
  /** Sentences on what was taken from where. The skipped rows are not among them. */
  notes: string[];
  /** The rows that are plainly not quotes, or are quotes above the header, counting from 1. */
  skipped: { row: number; reason: string }[];
}

function readStrikes({ table, columns }: Body): number[] {
  return readNumbers(columns.strike!, table).map((strike, at) => {
    if (strike === undefined || strike <= 0) throw badCell(columns.strike!, at, "a number above 0");
    return strike;
  });
}

function spotAbove({ table, headerRow }: Body, notes: string[]): number | undefined {
  const { spot: column } = readPreamble(table, headerRow);
  if (!column) return undefined;
  try {
    const [spot = 0] = readNumbers(column, table);
    if (spot <= 0) throw badCell(column, 0, "above 0");
    notes.push(`The spot, ${spot}, is from row ${column.row}.`);
    return spot;
  } catch (error) {
    // The user may give the spot, or parity imply it.
    if (!(error instanceof InputError)) throw error;
    notes.push(`The table's spot is not used. ${error.message}`);
    return undefined;
  }
}

function readSpot(body: Body, notes: string[]): number | undefined {
  const column = body.columns.spot;
  const spots = readAmounts(column, body.table).filter((spot): spot is number => Boolean(spot));
  if (!column || spots.length === 0) return spotAbove(body, notes);
  const spot = median(spots);
  const far = spots.find((other) => Math.abs(other / spot - 1) > SPOT_TOLERANCE);
  if (far) {
    const advice = "Keep the quotes of one underlying at one time, or remove that column.";
    throw new InputError(`The column ${quote(column.header)} has spots as far apart as ${spot} and ${far}. ${advice}`);
  }
  const source = spots.every((other) => other === spot) ? "from" : "the median of";
  notes.push(`The spot, ${spot}, is ${source} the column ${quote(column.header)}.`);
  return spot;
}

/** The types of quotes that have a row each: from their column, their symbols, or the titles above them. */
function readTypes(
  { columns, titleTypes }: Body,
  markets: readonly Market[],
  notes: string[],
): (OptionType | undefined)[] {
  const { type: column, symbol } = columns;
  const typeOf = remembering(typeNamed);
  const types = markets.map(({ price, bid }, at) => {
    const cell = column ? column.cells[at] : symbol && OPTION_SYMBOL.exec(textOf(symbol.cells[at]))?.[2];
    const type = (column ?? symbol) ? typeOf(textOf(cell)) : titleTypes[at];
    if (type || (price === undefined && bid === undefined && isVoid(cell))) return type;
    if (column) throw badCell(column, at, '"call" or "put"');
    if (symbol) throw badCell(symbol, at, "a symbol such as SPY261218C00600000");
    throw new InputError('Nothing says which quotes are calls and which are puts. Add a column "type".');
  });
  if (!column && !symbol && types.some(Boolean))
    notes.push("Whether a quote is a call or a put is from the title above it.");
  return types;
}

/** Throws InputError, naming the row, the value and the fix. */
export function readChain(table: Table, settings: ChainSettings = {}): Chain {
  const body = bodyOf(table, settings.columns);
  checkOnePreamble(body);
  const notes: string[] = [];
  const strikes = readStrikes(body);
  const { years, today } = readTimes(body, settings, notes);
  const spot = readSpot(body, notes);
  const weights = readAmounts(body.columns.weight, table, true);
  const sides = SIDES.filter((side) => MEASURES.some((name) => body.columns[`${side}${name}`])).map((side) => {
    const markets = readMarkets(body, side, notes);
    return { markets, types: side ? markets.map(() => side.trim() as OptionType) : readTypes(body, markets, notes) };
  });

  const quotes: Quote[] = [];
  body.rows.forEach((row, at) => {
    for (const { markets, types } of sides) {
      const one: { -readonly [Key in keyof Quote]: Quote[Key] } = { expiry: years[at], strike: strikes[at] };
      if (types[at]) one.type = types[at];
      if (weights[at] !== undefined) one.weight = weights[at];
      one.row = row + 1;
      quotes.push(Object.assign(one, markets[at]));
    }
  });
  if (sides.length === 2) checkSides(quotes);
  return { quotes, ...(spot && { spot }), ...(today && { today }), notes: [...new Set(notes)], skipped: body.skipped };
}
