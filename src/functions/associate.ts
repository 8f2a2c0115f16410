import { Cancellation } from "../runtime/signal.js";
import { runInSlices } from "../runtime/slices.js";
import { CATALOGUE, type SheetFunction } from "../sheet/catalogue.js";
import type { Argument, Cell } from "../sheet/cells.js";
import type { Evaluator } from "../sheet/evaluator.js";
import { fromExcel, toExcel, type ExcelArgument, type ExcelCell } from "./convert.js";

/** Gives Excel the code behind each function of functions.json. */
export function associateFunctions(evaluate: Evaluator): void {
  for (const entry of CATALOGUE) CustomFunctions.associate(entry.name, customFunction(entry, evaluate));
}

/** Excel passes one value for each parameter, a list of them for a repeating one, and then the invocation. */
function customFunction({ name, parameters }: SheetFunction, evaluate: Evaluator) {
  const repeatsAt = parameters.findIndex(({ repeating }) => repeating);
  const argumentsOf = (passed: readonly unknown[]): Argument[] => {
    const flat = repeatsAt < 0 ? passed : passed.slice(0, repeatsAt).concat(passed[repeatsAt] ?? []);
    return (flat as ExcelArgument[]).map(fromExcel);
  };
  return (...passed: unknown[]): Promise<ExcelCell[][]> => {
    const call = new Invocation(passed.pop() as CustomFunctions.CancelableInvocation);
    // Office.js makes all the calls of a burst in one go, so each does the least it can until its slice.
    return new Promise((resolve) =>
      runInSlices(() => {
        resolve(call.answer(evaluate(name, argumentsOf(passed), call)));
        return true;
      }),
    );
  };
}

class Invocation extends Cancellation {
  constructor(private readonly invocation: CustomFunctions.CancelableInvocation) {
    super();
    invocation.onCanceled = this.abort.bind(this);
  }

  async answer(pending: Promise<Cell[][]>): Promise<ExcelCell[][]> {
    const cells = await pending;
    // Office.js keeps a finished invocation, and would keep this alive through the handler.
    this.invocation.onCanceled = undefined;
    return toExcel(cells);
  }
}
