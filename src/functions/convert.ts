/** Cells as Excel passes and takes them. `CustomFunctions.Error` exists only once Office is ready, so no sooner. */
import { isCellError, type Argument, type Cell, type Scalar } from "../sheet/cells.js";
import { passedError } from "../taskpane/passed-error.js";

export type ExcelCell = number | string | boolean | CustomFunctions.Error;
export type ExcelArgument = ExcelCell | null | undefined | (ExcelCell | null)[][];

export function fromExcel(value: ExcelArgument): Argument {
  if (!Array.isArray(value)) return cellOf(value);
  // Most ranges hold no error, and copying a large one would hold up the page.
  return value.every(isPlainRow) ? (value as Scalar[][]) : value.map((row) => row.map(cellOf));
}

function isPlainRow(row: readonly (ExcelCell | null | undefined)[]): boolean {
  return row.every((cell) => cell === null || (typeof cell !== "object" && cell !== undefined));
}

function cellOf(value: ExcelCell | null | undefined): Cell | null {
  return value !== null && typeof value === "object" ? passedError(value.code) : (value ?? null);
}

/** Throws a lone error, which is the way that Microsoft documents for its message to reach the cell. */
export function toExcel(cells: Cell[][]): ExcelCell[][] {
  if (!cells.some((row) => row.some(isCellError))) return cells as ExcelCell[][];
  const rows = cells.map((row) => row.map(excelCell));
  if (rows.length === 1 && rows[0].length === 1 && typeof rows[0][0] === "object") throw rows[0][0];
  return rows;
}

function excelCell(cell: Cell): ExcelCell {
  return isCellError(cell) ? new CustomFunctions.Error(cell.error as CustomFunctions.ErrorCode, cell.message) : cell;
}
