/** Finds a chain's header row, and what each column holds. */
import type { OptionType } from "../../core/contracts/contract.js";
import type { Scalar } from "../cells.js";
import { headersOf, keyOf, SAMPLE_ROWS } from "./headers.js";
import { isNumber, isPercentage, roughNumber } from "./numbers.js";
import { type ColumnRole, isMeasure, type Measure, type Naming, namingOf, OPTION_SYMBOL, typeNamed } from "./roles.js";
import { filledRows, isVoid, remembering, type Table, textOf, widthOf } from "./table.js";

export interface DetectedColumns {
  /** The header's index in the table, counting from 0, or -1 if the table starts with its data. */
  headerRow: number;
  /** One for each column of the table, and "" where there is none. */
  headers: string[];
  columns: ColumnRole[];
}

const IGNORED: Naming = { role: "ignore", rank: 0 };

/**
 * The first row that names a strike and a price, or else the row that names the most roles. If none names two, the
 * fullest row of text above the first row of numbers.
 */
function findHeader(table: Table): number {
  const rows = filledRows(table, 0, SAMPLE_ROWS);
  const roleOf = remembering((text) => (typeNamed(text) ? "call price" : namingOf(textOf(text))?.role));
  const numbers = rows.map((row) => table[row].filter((cell) => cell !== 0 && isNumber(cell)).length);
  const roles = rows.map((row, at) => {
    const named = numbers[at] > 1 ? [] : table[row].flatMap((cell) => (typeof cell === "string" && roleOf(cell)) || []);
    // Beside a number, "call" is likelier a quote's type than a header.
    return new Set(named.filter((role) => numbers[at] === 0 || role !== "call price"));
  });
  const first = roles.findIndex(
    (named) => named.has("strike") && [...named].some((role) => /price|bid|vol/.test(role)),
  );
  if (first >= 0) {
    // "Calls, Strike, Puts" may be only the upper of two header rows.
    const isBand = table[rows[first]].some(typeNamed) && [...(roles[first + 1] ?? [])].some(isMeasure);
    return rows[isBand ? first + 1 : first];
  }
  const scores = roles.map((named) => named.size + (named.has("strike") ? 1 : 0));
  const best = Math.max(...scores);
  if (best >= 2) return rows[scores.indexOf(best)];
  const data = numbers.findIndex((count) => count > 1);
  const sizes = rows.slice(0, data < 0 ? 1 : data).map((row) => table[row].filter((cell) => !isVoid(cell)).length);
  return rows[sizes.lastIndexOf(Math.max(...sizes))] ?? -1;
}

/** The header's names. A blank one takes a name from the row above, as cells merged down two rows leave it. */
function namesAt(table: Table, headerRow: number): string[] {
  const width = widthOf(table);
  const above = headersOf(table[headerRow - 1], width);
  const isBand = above.some(typeNamed);
  return headersOf(table[headerRow], width).map(
    (name, at) => name || (isBand && !typeNamed(above[at]) && namingOf(above[at]) ? above[at] : ""),
  );
}

/** The header's role, unless the cells under it say otherwise: CBOE's "Calls" holds symbols, and "Underlying" may hold a name. */
function checkedNaming(header: string, cells: Scalar[]): Naming {
  const naming = namingOf(header) ?? IGNORED;
  const mostly = (test: (cell: Scalar) => unknown): boolean => 2 * cells.filter(test).length > cells.length;
  if (mostly((cell) => typeof cell === "string" && OPTION_SYMBOL.test(cell.trim()))) return { role: "symbol", rank: 0 };
  if (naming.role === "type") return naming;
  const isUnnamedType =
    naming === IGNORED && mostly((cell) => typeof cell === "string" && /^(call|put)s?$/i.test(cell));
  if (isUnnamedType) return { role: "type", rank: Infinity };
  const needsNumbers = typeNamed(header) || keyOf(header) === "underlying";
  return needsNumbers && !mostly(isNumber) ? IGNORED : naming;
}

/** Brokers also shorten "volume" to "vol". Beside prices, whole numbers under it are taken for that. */
function isVolume(header: string, cells: readonly Scalar[], hasPrices: boolean): boolean {
  if (!/^(?:calls?|puts?|c|p)?vol(?:calls?|puts?|1)?$/.test(keyOf(header))) return false;
  return hasPrices && cells.every((cell) => !isPercentage(cell) && Number.isInteger(roughNumber(cell) ?? 0));
}

/** How the left price less the right one goes with the strike. For a call less its put, this is below 0. */
function trendOf(table: Table, headerRow: number, strike: number, pair: readonly number[]): number {
  const points = filledRows(table, headerRow + 1, SAMPLE_ROWS)
    .map((row) => [strike, ...pair].map((column) => roughNumber(table[row][column]) ?? NaN))
    .filter((point) => point.every((value) => value > 0));
  const mean = points.reduce((sum, [level]) => sum + level, 0) / points.length;
  return points.reduce((sum, [level, left, right]) => sum + (level - mean) * (left - right), 0);
}

/** Which type is on the left: as the header or the row above it says, or else as the pairs of price columns show. */
function leftType(table: Table, headerRow: number, strike: number, pairs: readonly number[][]): OptionType | undefined {
  for (const row of [headerRow, headerRow - 1]) {
    const types = (table[row] ?? []).flatMap((cell) => typeNamed(cell) ?? []);
    if (new Set(types).size === 2) return types[0];
  }
  const trend = pairs.reduce((sum, pair) => sum + trendOf(table, headerRow, strike, pair), 0);
  return trend < 0 ? "call" : trend > 0 ? "put" : undefined;
}

/** Where a measure's name comes twice and no column gives the type, one is the calls' and the other the puts'. */
function withSides(table: Table, headerRow: number, namings: readonly Naming[]): readonly Naming[] {
  if (namings.some(({ role }) => role === "type")) return namings;
  const places = new Map<string, number[]>();
  namings.forEach(({ role, rank }, at) => {
    if (isMeasure(role)) places.set(`${role} ${rank}`, [...(places.get(`${role} ${rank}`) ?? []).slice(0, 2), at]);
  });
  const pairs = [...places.values()].filter((columns) => columns.length === 2);
  if (pairs.length === 0) return namings;
  const strike = namings.findIndex(({ role }) => role === "strike");
  const prices = pairs.filter(([first]) => namings[first].role !== "vol");
  const left = leftType(table, headerRow, strike, prices);
  if (!left) return namings;
  const right = left === "call" ? "put" : "call";
  return namings.map((naming, at) => {
    const pair = pairs.find((columns) => columns.includes(at));
    if (!pair) return isMeasure(naming.role) ? IGNORED : naming;
    return { ...naming, role: `${pair[0] === at ? left : right} ${naming.role as Measure}` };
  });
}

/** Never throws for a table that it does not understand: such columns are "ignore", for the user to correct. */
export function detectColumns(table: Table): DetectedColumns {
  const headerRow = findHeader(table);
  const headers = namesAt(table, headerRow);
  const sample = filledRows(table, headerRow + 1, SAMPLE_ROWS).map((row) => table[row]);
  const cellsAt = (column: number): Scalar[] => sample.map((row) => row[column]).filter((cell) => !isVoid(cell));
  const checked = headers.map((header, at) => checkedNaming(header, cellsAt(at)));
  const hasPrices = checked.some(({ role }) => /price|bid/.test(role));
  const named = checked.map((naming, at) => (isVolume(headers[at], cellsAt(at), hasPrices) ? IGNORED : naming));
  // "Type" may also be the style of exercise, beside another column of calls and puts.
  const types = named.flatMap(({ role }, at) => (role === "type" && cellsAt(at).some(typeNamed) ? [at] : []));
  const typed = named.map((naming, at) =>
    naming.role === "type" && types.length && !types.includes(at) ? IGNORED : naming,
  );
  const namings = withSides(table, headerRow, typed);

  const best = new Map<ColumnRole, number>();
  for (const { role, rank } of namings) best.set(role, Math.min(rank, best.get(role) ?? Infinity));
  const isSided = [...best.keys()].some((role) => role.includes(" "));
  const symbols = namings.filter(({ role }) => role === "symbol").length;
  const sides = namings.filter(({ role }) => role === "strike").length;
  const columns = namings.map(({ role, rank }, at): ColumnRole => {
    if (rank !== best.get(role) || (role === "symbol" && (isSided || symbols > 1))) return "ignore";
    // Each side may repeat the strike or the expiry. One will do where they agree.
    const first = isSided && (sides > 1 || role === "expiry") ? namings.findIndex((other) => other.role === role) : at;
    return first < at && sample.every((row) => row[first] === row[at]) ? "ignore" : role;
  });
  return { headerRow, headers, columns };
}
