/** The name, value options of the pricing functions. */
import { InputError, UnavailableError } from "../core/errors.js";
import { METHOD_NAMES, type MethodName, type Output, outputNamed } from "../core/job.js";
import { either, quote, suggest } from "../core/spelling.js";
import { type Argument, isBlank, isEmpty, rowsOf, type Scalar, unexpected } from "./cells.js";
import { choice, type Field } from "./fields.js";
import { readPairs } from "./pairs.js";
import { broadcast, constant, type Range, rangeOf } from "./range.js";
import { readExercise, readMonitoring } from "./read-dates.js";
import { readNumber } from "./read-number.js";
import { readSchedule } from "./read-schedule.js";

function readFlag(cell: Scalar): boolean {
  const word = typeof cell === "string" ? cell.trim().toLowerCase() : cell;
  if (word === true || word === 1 || word === "true" || word === "1") return true;
  if (word === false || word === "false" || word === "0") return false;
  throw unexpected("hit", cell, "TRUE or FALSE");
}

function readPositive(name: string, wanted: string): (cell: Scalar) => number {
  return (cell) => {
    const value = readNumber(cell, name);
    if (value <= 0) throw unexpected(name, cell, wanted);
    return value;
  };
}

function readOutputs(cell: Scalar): Output[] {
  if (typeof cell !== "string") throw unexpected("output", cell, 'text such as "delta" or "price,error"');
  return cell.split(/[,;]/).map(outputNamed);
}

function readMethod(cell: Scalar): MethodName {
  const method = choice("method", [...METHOD_NAMES, "MC", "asymptotic"])(cell);
  if (method !== "MC" && method !== "asymptotic") return method;
  throw new UnavailableError(
    `The method ${method} is not available in this version of LEVY. Use ${either(METHOD_NAMES)}.`,
  );
}

const READERS = {
  output: readOutputs,
  method: readMethod,
  tolerance: readPositive("tolerance", 'above 0, such as 1e-6, or "" for the default'),
  payout: choice("payout", ["cash", "asset"]),
  rebate: (cell: Scalar) => readNumber(cell, "rebate"),
  hit: readFlag,
  pay: choice("pay", ["expiry", "hit"]),
  direction: choice("direction", ["up", "down"]),
  extreme: (cell: Scalar) => readNumber(cell, "extreme"),
  knock: choice("knock", ["out", "in"]),
  monitoring: readMonitoring,
  exercise: readExercise,
  states: (cell: Scalar) => readNumber(cell, "states"),
  window: readPositive("window", 'a number of years above 0, or "" for no window'),
};

/** Each of these is one list for the whole call. */
const SCHEDULES = ["schedule", "exerciseSchedule"] as const;
type ScheduleName = (typeof SCHEDULES)[number];

/** Options of the interface that belong to a method or contract which no function here has. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  paths: 'method "MC"',
  seed: 'method "MC"',
  epsilon: 'method "MC"',
  smallJumps: 'method "MC"',
  past: "Asians",
  average: "Asians",
  mean: "Asians",
};

export type OptionName = keyof typeof READERS | ScheduleName;

/** An option that is omitted, or whose cell is blank, is undefined. */
export type Options = { [Name in keyof typeof READERS]?: ReturnType<(typeof READERS)[Name]> } & {
  [Name in ScheduleName]?: readonly number[];
};

/**
 * Some hosts pass a blank cell as 0, so 0 is an option's default, except in these. A formula can reach a real 0 in them
 * (no dates left, say), and the default would then be the price of another trade.
 */
const ZERO_IS_A_VALUE: readonly OptionName[] = ["tolerance", "monitoring", "window"];

function valuesOf(name: OptionName, value: Argument): Range<unknown> {
  if (name === "schedule" || name === "exerciseSchedule") return constant(() => readSchedule(value, name));
  const isDefault = ZERO_IS_A_VALUE.includes(name) ? isEmpty : isBlank;
  return rangeOf(value, name, (cell) => (isDefault(cell) ? undefined : READERS[name](cell)));
}

const ALL_NAMES = [...Object.keys(READERS), ...SCHEDULES, ...Object.keys(ELSEWHERE)];

function optionNamed(typed: string, functionName: string, allowed: readonly OptionName[]): OptionName | InputError {
  const name = ALL_NAMES.find((candidate) => candidate.toLowerCase() === typed.toLowerCase());
  if (name === undefined) throw new InputError(`The option ${quote(typed)} is unknown. ${suggest(typed, allowed)}`);
  if (name in ELSEWHERE) return new InputError(`The option ${name} applies only to ${ELSEWHERE[name]}. Leave it out.`);
  if (allowed.includes(name as OptionName)) return name as OptionName;
  throw new InputError(`The option ${name} does not apply to ${functionName}, which takes ${either(allowed)}.`);
}

const LOWER_CASE_NAMES = new Set(ALL_NAMES.map((name) => name.toLowerCase()));

/** With an argument left out, an option's name takes its place, and any other message would blame the option. */
export function refuseEarlyOptions(
  functionName: string,
  fields: readonly Field<unknown>[],
  args: readonly Argument[],
): void {
  const last = fields.length - 1;
  const { name } = fields[last];
  const rows = rowsOf(args[last], name);
  const cell = rows[0][0];
  if (rows.length > 1 || rows[0].length > 1 || typeof cell !== "string" || !LOWER_CASE_NAMES.has(cell.toLowerCase()))
    return;
  const names = fields.map((field) => field.name).join(", ");
  throw new InputError(
    `An argument is missing: ${functionName}(${names}, …) has ${quote(cell)} in place of ${name}.`,
    name,
  );
}

export interface OptionRange extends Range<Options> {
  /** How many outputs each element has. */
  readonly width: number;
}

/** Methods compared side by side share the other options, so `states` then goes to the chain's elements alone. */
function statesOfChain(states: Range<unknown>, methods: Range<unknown>): Range<unknown> {
  return {
    ...states,
    at: (row, column) => (methods.at(row, column) === "chain" ? states.at(row, column) : undefined),
  };
}

function namesChain(methods: Argument): boolean {
  const isChain = (cell: Scalar): boolean => typeof cell === "string" && cell.trim().toLowerCase() === "chain";
  return rowsOf(methods, "method").some((row) => row.some(isChain));
}

const NO_OPTIONS: OptionRange = { ...constant(() => ({})), width: 1 };

export function readOptions(
  args: readonly Argument[],
  functionName: string,
  allowed: readonly OptionName[],
): OptionRange {
  if (args.length === 0) return NO_OPTIONS;
  const ranges = new Map<OptionName, Range<unknown>>();
  let misplaced: InputError | undefined;
  let hasChain = false;
  for (const [typed, value] of readPairs(args, "an option")) {
    const name = optionNamed(typed, functionName, allowed);
    if (name instanceof InputError) misplaced ??= name;
    else if (ranges.has(name)) throw new InputError(`The option ${name} is given twice. Keep one.`);
    else ranges.set(name, valuesOf(name, value));
    if (name === "method") hasChain = namesChain(value);
  }
  const states = ranges.get("states");
  if (states && hasChain) ranges.set("states", statesOfChain(states, ranges.get("method")!));
  const at = (row: number, column: number): Options => {
    const options = Object.fromEntries([...ranges].map(([name, range]) => [name, range.at(row, column)]));
    // After the others, so that a method which is not available is named before its own options are.
    if (misplaced) throw misplaced;
    return options;
  };
  const all = broadcast([...ranges.values()], at);
  const output = ranges.get("output") as Range<Output[] | undefined> | undefined;
  const width = output && output.rows * output.columns === 1 ? (output.at(0, 0)?.length ?? 1) : 1;
  return {
    rows: all.rows,
    columns: all.columns,
    at: all.rows * all.columns === 1 ? constant(() => at(0, 0)).at : at,
    width,
  };
}
