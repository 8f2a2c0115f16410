/** Cells as Excel passes and takes them. `CustomFunctions.Error` exists only once Office is ready, so no sooner. */
import { isCellError, type Argument, type Cell } from "../sheet/cells.js";

export type ExcelCell = number | string | boolean | CustomFunctions.Error;
export type ExcelArgument = ExcelCell | null | undefined | (ExcelCell | null)[][];

export function fromExcel(value: ExcelArgument): Argument {
  return Array.isArray(value) ? value.map((row) => row.map(cellOf)) : cellOf(value);
}

function cellOf(value: ExcelCell | null | undefined): Cell | null {
  if (value === null || typeof value !== "object") return value ?? null;
  const code: string = value.code;
  // Excel passes only an error's code. The argument's reader words the message, given any code that it cannot see.
  if (code === "#N/A" || code === "#VALUE!") return { error: code, message: "" };
  return { error: "#VALUE!", message: `the cell it comes from shows ${code}. Correct that cell.` };
}

/** Throws a lone error, which is the way that Microsoft documents for its message to reach the cell. */
export function toExcel(cells: Cell[][]): ExcelCell[][] {
  const rows = cells.map((row) => row.map(excelCell));
  if (rows.length === 1 && rows[0].length === 1 && typeof rows[0][0] === "object") throw rows[0][0];
  return rows;
}

function excelCell(cell: Cell): ExcelCell {
  return isCellError(cell) ? new CustomFunctions.Error(cell.error as CustomFunctions.ErrorCode, cell.message) : cell;
}
