import { CATALOGUE, type SheetFunction } from "../sheet/catalogue.js";
import type { Evaluator } from "../sheet/evaluator.js";
import { fromExcel, toExcel, type ExcelArgument, type ExcelCell } from "./convert.js";

/** Gives Excel the code behind each function of functions.json. */
export function associateFunctions(evaluate: Evaluator): void {
  for (const entry of CATALOGUE) CustomFunctions.associate(entry.name, customFunction(entry, evaluate));
}

/** Excel passes one value for each parameter, a list of them for a repeating one, and then the invocation. */
function customFunction({ name, parameters }: SheetFunction, evaluate: Evaluator) {
  const repeatsAt = parameters.findIndex(({ repeating }) => repeating);
  return async (...passed: unknown[]): Promise<ExcelCell[][]> => {
    const invocation = passed.pop() as CustomFunctions.CancelableInvocation;
    const args = passed.flatMap((value, i) => (i === repeatsAt ? (value ?? []) : [value])) as ExcelArgument[];

    const cancellation = new AbortController();
    invocation.onCanceled = () => cancellation.abort();
    const cells = await evaluate(name, args.map(fromExcel), cancellation.signal);
    // Office.js keeps a finished invocation, and would keep the arguments alive through this handler.
    invocation.onCanceled = undefined;
    return toExcel(cells);
  };
}
