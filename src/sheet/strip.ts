import { isLevel } from "../core/contracts/checks.js";
import type { OptionType } from "../core/contracts/contract.js";
import { UnavailableError } from "../core/errors.js";
import { type Argument, cellOf, rowsOf } from "./cells.js";
import { EXPIRY, MODEL, SPOT } from "./fields.js";
import type { Work } from "./sheet-function.js";

/** A job is priced in one go, and this many take a few milliseconds. */
const MOST_STRIKES = 512;

/** A vanilla call as one job, if it has no options, and its only range is of sound strikes. */
export function stripOf(type: OptionType, args: readonly Argument[]): Work | undefined {
  const [model, spot, range, expiry] = args;
  const hasOptions =
    args.length > 4 &&
    rowsOf(args[4], "options")
      .flat()
      .some((cell) => cell !== null);
  if (hasOptions || args.length > 5 || !Array.isArray(range)) return undefined;
  const rows = rowsOf(range, "K");
  const columns = rows[0].length;
  if (rows.length * columns === 1 || rows.length * columns > MOST_STRIKES) return undefined;
  const strikes = columns === 1 ? rows.map((row) => row[0]) : rows.flat();
  const [models, spots, expiries] = [MODEL.read(model), SPOT.read(spot), EXPIRY.read(expiry)];
  if (!strikes.every(isLevel) || [models, spots, expiries].some((one) => one.rows * one.columns > 1)) return undefined;
  let terms;
  try {
    terms = { model: models.at(0, 0), spot: spots.at(0, 0), expiry: expiries.at(0, 0) };
  } catch {
    // The general route gives each cell the error.
    return undefined;
  }
  return async (runtime, signal) => {
    const [answer] = await runtime.run([{ task: "strip", ...terms, type, strikes }], signal);
    if (!answer) throw new UnavailableError("The calculation was cancelled.");
    const cells = answer.map((value) => (typeof value === "object" ? cellOf(value) : value));
    return rows.map((_, row) => cells.slice(row * columns, (row + 1) * columns));
  };
}
