import { readFileSync } from "node:fs";
import { createRuntime } from "../../src/runtime/runtime.js";
import { createEvaluator } from "../../src/sheet/evaluator.js";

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

/** Cases from test/reference: a call, its value, how near that is known, and where it comes from. */
export function referenceCases(name) {
  const text = readFileSync(new URL(`../reference/${name}.jsonl`, import.meta.url), "utf8");
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
