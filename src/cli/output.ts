/** Results go to standard output, and everything else to standard error. */
import Papa from "papaparse";
import { type Cell, isCellError } from "../sheet/cells.js";

/** What makes a spreadsheet take text for a formula. A file's negative number is text here, and is no formula. */
const FORMULA_START = /^[\t\r]|^(?!-(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?%?$)\s*[=+\-@]/i;

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** A message may quote a file, whose control characters must not reach the terminal. */
export function tell(message: string): void {
  process.stderr.write(`${message.replace(/\p{Cc}/gu, " ")}\n`);
}

/** Numbers keep every digit. Text that would run as a formula gets an apostrophe before it. */
export function csvOf(rows: readonly (readonly Cell[])[]): string {
  const plain = (cell: Cell): string | number =>
    isCellError(cell) ? cell.error : typeof cell === "boolean" ? String(cell).toUpperCase() : cell;
  // Where the list separator is a semicolon, a spreadsheet would start a new cell at one that is not in quotes.
  const quotes = (cell: unknown): boolean => typeof cell === "string" && /[;\t]/.test(cell);
  return Papa.unparse(
    rows.map((row) => row.map(plain)),
    { newline: "\n", escapeFormulae: FORMULA_START, quotes },
  );
}
