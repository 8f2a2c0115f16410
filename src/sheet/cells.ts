import { type Fault, InputError } from "../core/errors.js";
import { quote } from "../core/spelling.js";

/** Excel shows a message for only these two errors. */
export interface CellError {
  error: "#VALUE!" | "#N/A";
  message: string;
}

export type Cell = number | string | boolean | CellError;

/** One cell of an argument; null is an omitted argument or a blank cell. */
export type Scalar = Cell | null;

export type Argument = Scalar | Scalar[][];

export function isCellError(value: unknown): value is CellError {
  return typeof value === "object" && value !== null && "error" in value;
}

export function cellOf({ fault, message }: Fault): CellError {
  return { error: fault === "input" ? "#VALUE!" : "#N/A", message };
}

/** The last guard before a cell: Excel would show NaN or an infinity as 0. */
export function safe(cell: Cell): Cell {
  if (typeof cell !== "number") return cell;
  if (Number.isFinite(cell)) return cell + 0;
  return { error: "#N/A", message: "The result is too large to compute. Check the sizes of the inputs." };
}

/** An argument as rows of one length, at least one by one. A flat array is one row. */
export function rowsOf(argument: Argument | undefined, name: string): Scalar[][] {
  if (!Array.isArray(argument)) return [[argument ?? null]];
  if (argument.length === 0) return [[null]];
  if (!Array.isArray(argument[0])) return [argument as unknown as Scalar[]];
  const columns = argument[0].length;
  for (let row = 1; row < argument.length; row++) {
    if (Array.isArray(argument[row]) && argument[row].length === columns) continue;
    const message = `${name} is not a rectangle: row ${row + 1} differs from row 1. Make every row an array of length ${columns}.`;
    throw new InputError(message, name);
  }
  return columns === 0 ? [[null]] : argument;
}

export function isEmpty(cell: Scalar | undefined): boolean {
  return cell === null || cell === undefined || (typeof cell === "string" && cell.trim() === "");
}

/** For places where 0 has no meaning: some hosts pass a blank cell as 0. */
export function isBlank(cell: Scalar | undefined): boolean {
  return cell === 0 || isEmpty(cell);
}

/** A value as a message names it. From JavaScript it may be anything at all. */
function shown(cell: unknown): string {
  if (typeof cell === "string") return quote(cell);
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  return typeof cell === "number" ? String(cell) : "not a cell value";
}

/** The error for a cell that does not hold what `name` needs. */
export function unexpected(name: string, cell: Scalar | undefined, wanted: string): InputError {
  if (isEmpty(cell)) return new InputError(`${name} is missing. Give ${wanted}.`, name);
  if (isCellError(cell)) {
    const cause = cell.message ? `: ${cell.message}` : ". Correct the cell it comes from.";
    return new InputError(`${name} is the error ${cell.error}${cause}`, name);
  }
  return new InputError(`${name} must be ${wanted}, but is ${shown(cell)}.`, name);
}
