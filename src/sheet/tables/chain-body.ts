/** Checks a chain's columns, and sorts the rows under its header into quotes and the rest. */
import type { OptionType } from "../../core/contracts/contract.js";
import { InputError } from "../../core/errors.js";
import { quote } from "../../core/spelling.js";
import { isCellError, type Scalar } from "../cells.js";
import { detectColumns } from "./chain-columns.js";
import { checkNoOverflow, gistOf, isTotal, namedWidth } from "./headers.js";
import { isNumber } from "./numbers.js";
import { typeInTitle } from "./preamble.js";
import { COLUMN_ROLES, type ColumnRole, MEASURES, namingOf, typeNamed } from "./roles.js";
import { type Column, columnOf, filledRows, isVoid, type Table, textOf } from "./table.js";

export interface Body {
  readonly table: Table;
  readonly headerRow: number;
  /** The indices of the rows that hold quotes. */
  readonly rows: readonly number[];
  /** For each of those, the type that the nearest title above it names. */
  readonly titleTypes: readonly (OptionType | undefined)[];
  readonly skipped: { row: number; reason: string }[];
  readonly columns: Readonly<Partial<Record<ColumnRole, Column & { readonly header: string }>>>;
}

/** The prefix of the roles of quotes that have a row each, of calls, and of puts. */
export const SIDES = ["", "call ", "put "] as const;

/** Enough to recognise the row, and still fit in Excel's tooltip. */
const HEADERS_SHOWN = 6;

function checkRoles(roles: readonly ColumnRole[], headers: readonly string[], headerRow: number): void {
  roles.forEach((role, at) => {
    if (role === "ignore") return;
    if (!COLUMN_ROLES.some((known) => known.role === role))
      throw new InputError(`No column can be ${quote(String(role))}.`);
    const first = roles.indexOf(role);
    if (first === at) return;
    const advice = 'Keep one, or head calls and puts apart, as in "call bid" and "put bid".';
    throw new InputError(`Columns ${first + 1} and ${at + 1} both hold the ${role}. ${advice}`);
  });
  const names = headers.filter(Boolean);
  const shown = names.slice(0, HEADERS_SHOWN).map(quote).join(", ") + (names.length > HEADERS_SHOWN ? ", …" : "");
  const seen = headerRow < 0 ? "The quotes have no header row." : `Row ${headerRow + 1} has ${shown}.`;
  if (!roles.includes("strike")) throw new InputError(`No column holds the strike. Head one "K" or "strike". ${seen}`);
  const sides = SIDES.filter((side) => MEASURES.some((measure) => roles.includes(`${side}${measure}`)));
  if (sides.length > 1 && sides[0] === "") {
    const advice = 'Head every price, bid, ask and vol with "call" or "put", or none of them.';
    throw new InputError(`Some columns are for calls or puts alone, and some for either. ${advice}`);
  }
  for (const side of sides.length ? sides : [SIDES[0]]) {
    const [price, bid, ask, vol] = MEASURES.map((measure) => roles.includes(`${side}${measure}`));
    if (price || vol || (bid && ask)) continue;
    const wanted = `Head one "${side}price" or "${side}vol", or two "${side}bid" and "${side}ask".`;
    throw new InputError(`No column holds the ${side}${bid ? "ask" : ask ? "bid" : "price"}. ${wanted} ${seen}`);
  }
}

/** Why a row is plainly not a quote, if it is not. A row in doubt is a quote, so that what is wrong with it is an error. */
function excuser(headers: readonly string[], roles: readonly ColumnRole[]): (row: Scalar[]) => string | undefined {
  const [strike, type] = [roles.indexOf("strike"), roles.indexOf("type")];
  const values = roles.flatMap((role, at) => (/strike|price|bid|ask|vol/.test(role) ? [at] : []));
  const isValue = (cell: Scalar): boolean => cell !== 0 && (isNumber(cell) || isCellError(cell));
  return (row) => {
    if (isTotal(row) && !typeNamed(row[type])) return `a total: ${gistOf(row)}`;
    if (isValue(row[strike]) || values.some((at) => isValue(row[at]))) return undefined;
    if (values.every((at) => textOf(row[at]) === headers[at])) return "the header again";
    const words = values.filter((at) => !isVoid(row[at]));
    // Another header would change what the columns under it mean.
    const isHeader = words.length > 1 && row.some((cell) => namingOf(textOf(cell))?.role === "strike");
    return isHeader || (!isVoid(row[strike]) && type !== strike && typeNamed(row[type]) && words.length > 1)
      ? undefined
      : `not a quote: ${gistOf(row)}`;
  };
}

/** Sorting a sheet with its header can leave quotes above it. They start with a value, where a preamble starts with a label. */
function isLikeQuote(row: readonly Scalar[], roles: readonly ColumnRole[]): boolean {
  const filled = roles.filter((role, at) => role !== "ignore" && !isVoid(row[at]));
  const isLabelled =
    filled[0] !== "type" && filled[0] !== "symbol" && !/\d/.test(textOf(row[roles.indexOf(filled[0])]));
  return filled.length > 2 && filled.includes("strike") && isNumber(row[roles.indexOf("strike")]) && !isLabelled;
}

export function bodyOf(table: Table, given?: readonly ColumnRole[]): Body {
  if (filledRows(table, 0, 1).length === 0) {
    throw new InputError('The quotes are empty. Give a table with headers such as "T", "K", "type" and "price".');
  }
  const { headerRow, headers, columns: detected } = detectColumns(table);
  const roles = given ?? detected;
  checkRoles(roles, headers, headerRow);

  const excuse = excuser(headers, roles);
  const rows: number[] = [];
  const titleTypes: Body["titleTypes"][number][] = [];
  const skipped: Body["skipped"] = [];
  let titleType: OptionType | undefined;
  for (const row of filledRows(table)) {
    const reason = row > headerRow ? excuse(table[row]) : undefined;
    if (reason) skipped.push({ row: row + 1, reason });
    if (row < headerRow && isLikeQuote(table[row], roles)) skipped.push({ row: row + 1, reason: "above the header" });
    if (reason || row <= headerRow) titleType = typeInTitle(table[row]) ?? titleType;
    else titleTypes[rows.push(row) - 1] = titleType;
  }
  if (rows.length === 0) throw new InputError(`There are no quotes under the header in row ${headerRow + 1}.`);
  if (headerRow >= 0 && !given) checkNoOverflow(table, rows, namedWidth(headers));

  const used = roles.flatMap((role, at) => {
    const header = headers[at] ?? "";
    return role === "ignore" ? [] : [[role, { ...columnOf(table, rows, at, header), header }]];
  });
  return { table, headerRow, rows, titleTypes, skipped, columns: Object.fromEntries(used) as Body["columns"] };
}
