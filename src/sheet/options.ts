/** The name, value options of the pricing functions. */
import { InputError, UnavailableError } from "../core/errors.js";
import { METHOD_NAMES, type MethodName, type Output, outputNamed } from "../core/job.js";
import { either, quote, suggest } from "../core/spelling.js";
import { type Argument, isBlank, type Scalar, unexpected } from "./cells.js";
import { choice } from "./fields.js";
import { readPairs } from "./pairs.js";
import { broadcast, constant, type Range, rangeOf } from "./range.js";
import { parseNumber, readNumber } from "./read-number.js";

const FREQUENCIES = ["daily", "weekly", "monthly"];
const MOST_DATES = 10_000;

function notYet(what: string, instead: string): UnavailableError {
  return new UnavailableError(`${what} is not available in this version of LEVY. ${instead}`);
}

function readFlag(cell: Scalar): boolean {
  const word = typeof cell === "string" ? cell.trim().toLowerCase() : cell;
  if (word === true || word === 1 || word === "true" || word === "1") return true;
  if (word === false || word === "false" || word === "0") return false;
  throw unexpected("hit", cell, "TRUE or FALSE");
}

function readOutputs(cell: Scalar): Output[] {
  if (typeof cell !== "string") throw unexpected("output", cell, 'text such as "delta" or "price,error"');
  return cell.split(/[,;]/).map(outputNamed);
}

function readMethod(cell: Scalar): MethodName {
  const method = choice("method", [...METHOD_NAMES, "chain", "MC", "asymptotic"])(cell);
  if (method === "exact" || method === "RBS") return method;
  throw notYet(`The method ${method}`, `Use ${either(METHOD_NAMES)}.`);
}

/** Reads `monitoring` or `exercise`, of which only the default can be priced. */
function onlyDefault(name: string, standard: string, others: readonly string[]): (cell: Scalar) => undefined {
  return (cell) => {
    const word = typeof cell === "string" ? cell.trim().toLowerCase() : "";
    if (word === standard) return undefined;
    const dates = typeof cell === "string" ? parseNumber(cell) : cell;
    const isCount = typeof dates === "number" && Number.isInteger(dates) && dates >= 1 && dates <= MOST_DATES;
    if (isCount || others.includes(word)) throw notYet(`${name} ${cell}`, `Use "${standard}".`);
    const words = [standard, ...others].map((other) => `"${other}"`);
    throw unexpected(name, cell, either([...words, "a whole number of dates from 1 to 10,000"]));
  };
}

function reserved(name: string): () => never {
  return () => {
    throw notYet(`The option ${name}`, "Leave it out.");
  };
}

const READERS = {
  output: readOutputs,
  method: readMethod,
  tolerance: (cell: Scalar) => readNumber(cell, "tolerance"),
  payout: choice("payout", ["cash", "asset"]),
  rebate: (cell: Scalar) => readNumber(cell, "rebate"),
  hit: readFlag,
  pay: choice("pay", ["expiry", "hit"]),
  direction: choice("direction", ["up", "down"]),
  extreme: (cell: Scalar) => readNumber(cell, "extreme"),
  monitoring: onlyDefault("monitoring", "continuous", FREQUENCIES),
  exercise: onlyDefault("exercise", "european", ["american", ...FREQUENCIES]),
  window: (cell: Scalar) => readNumber(cell, "window"),
  schedule: reserved("schedule"),
  exerciseSchedule: reserved("exerciseSchedule"),
};

/** Options of the interface that belong to a method or contract which no function here has. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  states: 'method "chain"',
  paths: 'method "MC"',
  seed: 'method "MC"',
  epsilon: 'method "MC"',
  smallJumps: 'method "MC"',
  knock: "double barriers",
  past: "Asians",
  average: "Asians",
  mean: "Asians",
};

export type OptionName = keyof typeof READERS;

/** An option that is omitted, or whose cell is blank, is undefined. */
export type Options = { [Name in OptionName]?: ReturnType<(typeof READERS)[Name]> };

const ALL_NAMES = [...Object.keys(READERS), ...Object.keys(ELSEWHERE)];

function optionNamed(typed: string, functionName: string, allowed: readonly OptionName[]): OptionName | InputError {
  const name = ALL_NAMES.find((candidate) => candidate.toLowerCase() === typed.toLowerCase());
  if (name === undefined) throw new InputError(`The option ${quote(typed)} is unknown. ${suggest(typed, allowed)}`);
  if (name in ELSEWHERE) return new InputError(`The option ${name} applies only to ${ELSEWHERE[name]}. Leave it out.`);
  if (allowed.includes(name as OptionName)) return name as OptionName;
  throw new InputError(`The option ${name} does not apply to ${functionName}, which takes ${either(allowed)}.`);
}

export interface OptionRange extends Range<Options> {
  /** How many outputs each element has. */
  readonly width: number;
}

export function readOptions(
  args: readonly Argument[],
  functionName: string,
  allowed: readonly OptionName[],
): OptionRange {
  const ranges = new Map<OptionName, Range<unknown>>();
  let misplaced: InputError | undefined;
  for (const [typed, value] of readPairs(args, "an option")) {
    const name = optionNamed(typed, functionName, allowed);
    if (name instanceof InputError) misplaced ??= name;
    else if (ranges.has(name)) throw new InputError(`The option ${name} is given twice. Keep one.`);
    else
      ranges.set(
        name,
        rangeOf(value, name, (cell) => (isBlank(cell) ? undefined : READERS[name](cell))),
      );
  }
  const at = (row: number, column: number): Options => {
    const options = Object.fromEntries([...ranges].map(([name, range]) => [name, range.at(row, column)]));
    // After the others, so that a method which is not available is named before its own options are.
    if (misplaced) throw misplaced;
    return options;
  };
  const shape = broadcast([...ranges.values()]);
  const output = ranges.get("output") as Range<Output[] | undefined> | undefined;
  const width = output && output.rows * output.columns === 1 ? (output.at(0, 0)?.length ?? 1) : 1;
  return { ...(shape.rows * shape.columns === 1 ? constant(() => at(0, 0)) : { ...shape, at }), width };
}
