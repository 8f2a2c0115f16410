/** Numbers as the preview shows them. The cell gets every digit. */
import { type Cell, isCellError } from "../../sheet/cells.js";

/** To so many significant digits, with an exponent where the zeros would be hard to count. */
export function formatFigure(cell: Cell | undefined, digits: number): string {
  if (cell === undefined) return "…";
  if (isCellError(cell)) return cell.error;
  if (typeof cell !== "number" || cell === 0) return String(cell);
  const size = Math.abs(cell);
  if (size < 1e-4 || size >= 1e9) return cell.toExponential(Math.min(digits - 1, 3));
  return size >= 10 ** digits - 0.5 ? cell.toFixed(0) : cell.toPrecision(digits);
}

export function formatError(cell: Cell | undefined): string {
  return typeof cell === "number" && cell > 0 && cell < 0.01 ? cell.toExponential(1) : formatFigure(cell, 2);
}
