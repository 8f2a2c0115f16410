/** `levy-excel/sheet`: the cell functions, run through the same code as in Excel. */
import type { Argument, Cell } from "../sheet/cells.js";
import { createEvaluator } from "../sheet/evaluator.js";
import { runtime } from "./threads.js";

export { type Argument, type Cell, type CellError, isCellError } from "../sheet/cells.js";

const evaluator = createEvaluator(runtime);

/** The arguments are read later, by when a caller's loop may have changed its arrays. */
function snapshot(argument: Argument): Argument {
  return Array.isArray(argument) ? argument.map((row) => (Array.isArray(row) ? row.slice() : row)) : argument;
}

/** The cells that `=LEVY.<name>(…)` gives. Bad input gives error cells; the promise never rejects. */
export function evaluate(name: string, ...args: Argument[]): Promise<Cell[][]> {
  return evaluator(name, args.map(snapshot));
}
