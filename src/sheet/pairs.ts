import { InputError } from "../core/errors.js";
import { quote } from "../core/spelling.js";
import { type Argument, isBlank, isEmpty, rowsOf, type Scalar, unexpected } from "./cells.js";

export type Pair = readonly [name: string, value: Argument];

/** More than there are names: a longer range is a wrong reference. */
const MOST_PAIRS = 1000;

function nameIn(cell: Scalar, what: string): string {
  if (typeof cell !== "string" || isEmpty(cell))
    throw unexpected(`The name of ${what}`, cell, "text, followed by its value");
  return cell.trim();
}

/** Trailing arguments as name, value pairs. A two-column range in a name's place holds a pair in each row. */
export function readPairs(args: readonly Argument[], what: string): Pair[] {
  const pairs: Pair[] = [];
  for (let at = 0; at < args.length; at++) {
    const rows = rowsOf(args[at], "A range of names and values");
    if (rows[0].length === 2 && rows.length <= MOST_PAIRS) {
      for (const [name, value] of rows) if (!isBlank(name) || !isBlank(value)) pairs.push([nameIn(name, what), value]);
    } else if (rows.length > 1 || rows[0].length > 1) {
      const shape = `${rows.length} by ${rows[0].length}`;
      throw new InputError(
        `A range of names and values has two columns and up to ${MOST_PAIRS} rows, but this is ${shape}.`,
      );
    } else if (!isBlank(rows[0][0])) {
      const name = nameIn(rows[0][0], what);
      if (++at === args.length) throw new InputError(`${quote(name)} has no value. Names and values come in pairs.`);
      pairs.push([name, args[at]]);
    }
  }
  return pairs;
}
