import { createRuntime } from "../../src/runtime/runtime.js";
import { createEvaluator } from "../../src/sheet/evaluator.js";
import { expectNear } from "./comparisons.js";

const evaluate = createEvaluator(createRuntime());

/** The first row of a call's result, errors included. */
export async function cells(name, ...args) {
  return (await evaluate(name, args))[0];
}

/** The same, but an error cell fails the test with its message. */
export async function numbers(name, ...args) {
  const row = await cells(name, ...args);
  const bad = row.find((cell) => typeof cell !== "number");
  if (bad !== undefined) throw new Error(`${name}${JSON.stringify(args)} gave ${JSON.stringify(bad)}`);
  return row;
}

export async function price(name, ...args) {
  return (await numbers(name, ...args))[0];
}

/** The stated error is within the tolerance, and covers the distance to a reference that errs by up to `ownError`. */
export async function expectCovered(trade, wanted, ownError, tolerance) {
  const [value, error] = await numbers(...trade, "output", "price,error");
  expectNear(error, 0, tolerance, "error");
  expectNear(value, wanted, error + ownError, JSON.stringify(trade));
}
