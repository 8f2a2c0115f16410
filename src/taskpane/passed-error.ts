import type { CellError, Scalar } from "../sheet/cells.js";
import type { StoredCell } from "./workbook.js";

/** Most often a model's name, so the way to create one is given. */
const UNKNOWN_NAME = "it has a name that is not defined (#NAME?). Check the spelling, or create the model in the pane.";

/**
 * An error that a spreadsheet passes as an argument, of which it gives only the code. The argument's reader words the
 * message, and is told here of any code that a cell of ours cannot hold.
 */
export function passedError(code: string): CellError {
  if (code === "#N/A" || code === "#VALUE!") return { error: code, message: "" };
  if (code === "#NAME?") return { error: "#VALUE!", message: UNKNOWN_NAME };
  return { error: "#VALUE!", message: `the cell it comes from shows ${code}. Correct that cell.` };
}

const ERROR_CODE = /^#(N\/A|(VALUE|REF|NUM|NULL|SPILL|CALC|BUSY|BLOCKED|CONNECT|FIELD|UNKNOWN|DIV\/0)!|NAME\?)$/;

/** A cell's value as a function would receive it. */
export function scalarOf(value: StoredCell["value"]): Scalar {
  if (value === "") return null;
  return typeof value === "string" && ERROR_CODE.test(value) ? passedError(value) : value;
}
