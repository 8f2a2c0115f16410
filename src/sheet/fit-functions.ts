/** CALIBRATE and ESTIMATE: a model from a range of quotes or of past prices. */
import {
  type Calibration,
  type CalibrationTask,
  type Estimation,
  EXERCISE_STYLES,
  TERM_STRUCTURES,
  WEIGHTINGS,
} from "../core/calibration/task.js";
import { InputError, UnavailableError } from "../core/errors.js";
import { FAMILIES, familyNamed } from "../core/models/families.js";
import type { WrittenCurve } from "../core/models/written-time.js";
import { either, quote, suggest } from "../core/spelling.js";
import { type Argument, type Cell, isBlank, isEmpty, rowsOf, type Scalar, unexpected } from "./cells.js";
import { choice, DIVIDEND, RATE, SPOT } from "./fields.js";
import { readFix, readStart } from "./fit-options.js";
import { isCurveArgument, readCurveArgument, readPeriods, readStrikes } from "./fit-surface-options.js";
import { residualTable, summaryTable } from "./fit-tables.js";
import { readPairs } from "./pairs.js";
import { checkSize } from "./range.js";
import { readNumber } from "./read-number.js";
import { describeOptions, type SheetFunction } from "./sheet-function.js";
import { skippedNotes } from "./tables/chain.js";
import { readyToFit } from "./tables/chains.js";
import { readConventions } from "./tables/grid-quotes.js";
import { periodsOf, readHistory } from "./tables/history.js";
import { rememberedChain } from "./tables/last-chain.js";

const FAMILY = { name: "family", description: either(FAMILIES.map(({ name }) => name)) };

function oneCell(argument: Argument | undefined, name: string): Scalar {
  const rows = rowsOf(argument, name);
  if (rows.length === 1 && rows[0].length === 1) return rows[0][0];
  throw new InputError(`${name} must be one cell here, but is ${rows.length} by ${rows[0].length}.`, name);
}

function readFamily(argument: Argument): string {
  const cell = oneCell(argument, "family");
  if (typeof cell !== "string" || isEmpty(cell)) throw unexpected("family", cell, FAMILY.description);
  return familyNamed(cell).name;
}

/** The optional numbers of a call, then its options. In a number's place a word, or two columns but a curve, starts them. */
function readTail<Name extends string>(
  args: readonly Argument[],
  numbers: readonly string[],
  names: readonly Name[],
): [Argument[], Partial<Record<Name, Argument>>] {
  const startsPairs = (argument: Argument): boolean => {
    const [row] = rowsOf(argument, "An argument");
    if (isCurveArgument(argument, "An argument")) return false;
    return row.length === 2 || (typeof row[0] === "string" && /^\s*[a-z]/i.test(row[0]));
  };
  const first = args.slice(0, numbers.length).findIndex(startsPairs);
  const count = first < 0 ? numbers.length : first;
  const options: Partial<Record<Name, Argument>> = {};
  for (const [typed, value] of readPairs(args.slice(count), "an option")) {
    const name = names.find((candidate) => candidate === typed.toLowerCase());
    if (!name) throw new InputError(`The option ${quote(typed)} is unknown. ${suggest(typed, names)}`);
    if (name in options) throw new InputError(`The option ${name} is given twice. Keep one.`);
    options[name] = value;
  }
  return [numbers.map((_, n) => (n < count ? (args[n] ?? null) : null)), options];
}

/** An option of one cell, or undefined if that is blank. */
function optional<T>(value: Argument | undefined, name: string, read: (cell: Scalar) => T): T | undefined {
  const cell = oneCell(value, name);
  return isBlank(cell) ? undefined : read(cell);
}

/** A cell function is given a range's values and not its address, so it must say what its numbers of rows count from. */
function withOrigin(range: string, texts: readonly string[]): string[] {
  const isNeeded = texts.some((text) => /\b(?:row|column)s? \d/i.test(text));
  return [...texts, ...(isNeeded ? [`Rows and columns count from the first cell of ${range}.`] : [])];
}

function located(range: string, error: unknown): Error {
  return error instanceof InputError
    ? new InputError(withOrigin(range, [error.message]).join(" "), error.field)
    : (error as Error);
}

function inRange<T>(range: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw located(range, error);
  }
}

/** Model text goes on into prices, where nothing would show that its fit had failed. */
function textOf({ converged, model }: Calibration | Estimation): string {
  if (converged) return model.text;
  throw new UnavailableError(`The fit did not converge. "output","summary" shows where it stopped: ${model.text}.`);
}

/** One word for all the quotes, or a number beside each row of them. */
function weighted(task: CalibrationTask, weights: Argument | undefined, tableRows: number): CalibrationTask {
  const rows = rowsOf(weights, "weights");
  if (rows.length === 1 && rows[0].length === 1) {
    return { ...task, weights: optional(weights, "weights", choice("weights", WEIGHTINGS)) };
  }
  // The column ends where the quotes do, and may leave out the rows above them.
  const cells = rows.length === 1 ? rows[0] : rows.map((row) => row[0]);
  const above = tableRows - cells.length;
  if ((rows.length > 1 && rows[0].length > 1) || above < 0 || above >= task.quotes[0].row!) {
    const wanted = `${either(WEIGHTINGS.map((word) => `"${word}"`))}, or a column with a number beside each row of quotes`;
    throw new InputError(`weights must be ${wanted}, but is ${rows.length} by ${rows[0].length}.`, "weights");
  }
  const quotes = task.quotes.map((one) => ({
    ...one,
    weight: (one.weight ?? 1) * readNumber(cells[one.row! - 1 - above], `The weight of row ${one.row} of quotes`),
  }));
  return { ...task, quotes };
}

/** r or q, as a number or a curve. Undefined if it is to be implied. */
function readRate(value: Argument, field: typeof RATE, name: string): number | WrittenCurve | undefined {
  if (isCurveArgument(value, name)) return readCurveArgument(value, name);
  const cell = oneCell(value, name);
  return isEmpty(cell) ? undefined : field.read(cell).at(0, 0);
}

// prettier-ignore
export const CALIBRATE_OPTIONS = [
  "output", "today", "expiry", "weights", "fix", "start", "term", "periods", "strikes", "exercise", "dividends",
  "axis", "delta", "premium", "atm",
] as const;

const CALIBRATE: SheetFunction = {
  name: "CALIBRATE",
  description:
    "Model text fitted to a table of option quotes, or with the option output, the fit's residuals or summary.",
  parameters: [
    FAMILY,
    { name: "quotes", description: "A table with headers: T or expiry, K, type, and price, or bid and ask, or vol" },
    { name: "S", description: "Spot. If omitted, it is read from the table or implied from parity", optional: true },
    {
      name: "r",
      description: "Interest rate or curve. If omitted, it is implied from put-call parity",
      optional: true,
    },
    {
      name: "q",
      description: "Dividend yield or curve. If omitted, it is implied from put-call parity, or 0",
      optional: true,
    },
    {
      name: "options",
      description: describeOptions(CALIBRATE_OPTIONS),
      optional: true,
      repeating: true,
    },
  ],
  // prettier-ignore
  example: ["NIG", [["T", "K", "vol"], [0.5, 80, 0.25], [0.5, 90, 0.22], [0.5, 100, 0.2], [0.5, 115, 0.19]], 100, 0.03],
  plan(args) {
    const family = readFamily(args[0]);
    const [[spotArgument, rate, dividend], options] = readTail(args.slice(2), ["S", "r", "q"], CALIBRATE_OPTIONS);
    const output = optional(options.output, "output", choice("output", ["model", "fit", "summary"]));
    const table = rowsOf(args[1], "quotes");
    const [today, expiry] = (["today", "expiry"] as const).map((name) => optional(options[name], name, (cell) => cell));
    const spot = oneCell(spotArgument, "S");
    const given = isEmpty(spot) ? undefined : SPOT.read(spot).at(0, 0);
    const carry = {
      rate: readRate(rate, RATE, "r"),
      dividend: readRate(dividend, DIVIDEND, "q"),
      dividends: readCurveArgument(options.dividends ?? null, "dividends"),
    };
    const conventions = readConventions((name) => optional(options[name], name, (cell) => cell));
    const [chain] = inRange("quotes", () =>
      readyToFit([{ ...rememberedChain(table, today, expiry), name: "quotes" }], given, undefined, {
        ...carry,
        ...conventions,
      }),
    );
    const start = readStart(options.start ?? null, family);
    const task = weighted(
      {
        task: "calibrate",
        family,
        quotes: chain.quotes,
        spot: given ?? chain.spot,
        ...carry,
        today: chain.today,
        term: optional(options.term, "term", choice("term", TERM_STRUCTURES)),
        periods: readPeriods(options.periods ?? null),
        strikes: optional(options.strikes, "strikes", readStrikes),
        exercise: optional(options.exercise, "exercise", choice("exercise", EXERCISE_STYLES)),
        fix: readFix(options.fix ?? null, family, start),
        start,
      },
      options.weights,
      table.length,
    );
    const notes = withOrigin("quotes", [...chain.notes, ...skippedNotes(chain)]);
    return async (runtime, signal) => {
      const fit = await runtime.fit(task, { signal }).catch((error) => Promise.reject(located("quotes", error)));
      if (output !== "fit") return output === "summary" ? summaryTable(fit, notes) : [[textOf(fit)]];
      const rows = residualTable(task.quotes, fit);
      checkSize(rows.length * rows[0].length);
      return rows;
    };
  },
};

export const ESTIMATE_OPTIONS = ["output", "periods", "column"] as const;

function readEstimateOutputs(cell: Scalar): ("model" | "loglik" | "ks" | "summary")[] {
  const words = typeof cell === "string" ? cell.split(/[,;]/) : [cell];
  const outputs = words.map(choice("output", ["model", "loglik", "ks", "summary"] as const));
  if (outputs.length === 1 || !outputs.includes("summary")) return outputs;
  throw new InputError('The output "summary" is a table, so it cannot be in a list.', "output");
}

const ESTIMATE: SheetFunction = {
  name: "ESTIMATE",
  description: "Model text by maximum likelihood from a history of prices, with its mean corrected to r and q.",
  parameters: [
    FAMILY,
    { name: "prices", description: "A column of prices, oldest first, or a table of them with dates" },
    { name: "r", description: RATE.description },
    { name: "q", description: DIVIDEND.description, optional: true },
    {
      name: "options",
      description: describeOptions(ESTIMATE_OPTIONS),
      optional: true,
      repeating: true,
    },
  ],
  // prettier-ignore
  example: ["BS", [[100, 101, 99, 100, 102, 103, 101, 98, 99, 101, 102, 104, 103, 105, 104, 101, 102, 103, 105, 106, 104]], 0.03],
  plan(args) {
    const family = readFamily(args[0]);
    const rate = RATE.read(oneCell(args[2], "r")).at(0, 0);
    const [[yielded], options] = readTail(args.slice(3), ["q"], ESTIMATE_OPTIONS);
    const dividend = DIVIDEND.read(oneCell(yielded, "q")).at(0, 0);
    const outputs = optional(options.output, "output", readEstimateOutputs) ?? ["model"];
    const given = optional(options.periods, "periods", (cell) => readNumber(cell, "periods"));
    const column = optional(options.column, "column", (cell) => cell);
    const history = inRange("prices", () => readHistory(rowsOf(args[1], "prices"), { column }));
    const [{ prices, notes }, periods] = [history, periodsOf(history, given)];
    return async (runtime, signal) => {
      const fit = await runtime.fit({ task: "estimate", family, prices, rate, dividend, periods }, { signal });
      if (outputs[0] === "summary") return summaryTable(fit, withOrigin("prices", notes));
      const cells: Record<string, Cell> = { model: textOf(fit), loglik: fit.loglik, ks: fit.ks };
      return [outputs.map((output) => cells[output])];
    };
  },
};

export const FIT_FUNCTIONS: readonly SheetFunction[] = [CALIBRATE, ESTIMATE];
