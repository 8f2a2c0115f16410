import { InputError, UnavailableError } from "../core/errors.js";
import { type Argument, rowsOf, type Scalar } from "./cells.js";

export const MOST_CELLS = 250_000;

export interface Shape {
  readonly rows: number;
  readonly columns: number;
}

/** An argument's values, read as they are asked for. `at` throws for a bad element. */
export interface Range<T> extends Shape {
  at(row: number, column: number): T;
}

/** One value for every element, read once. */
export function constant<T>(read: () => T): Range<T> {
  try {
    const value = read();
    return { rows: 1, columns: 1, at: () => value };
  } catch (error) {
    return {
      rows: 1,
      columns: 1,
      at() {
        throw error;
      },
    };
  }
}

/** As in Excel, a single row or column repeats, and beyond the end of a longer one there is #N/A. */
export function rangeOf<T>(argument: Argument | undefined, name: string, read: (cell: Scalar) => T): Range<T> {
  const cells = rowsOf(argument, name);
  const rows = cells.length;
  const columns = cells[0].length;
  if (rows === 1 && columns === 1) return constant(() => read(cells[0][0] ?? null));
  return {
    rows,
    columns,
    at(row, column) {
      if ((rows > 1 && row >= rows) || (columns > 1 && column >= columns)) {
        throw new UnavailableError(`${name} is ${rows} by ${columns}, smaller than another range. Make them one size.`);
      }
      return read(cells[rows === 1 ? 0 : row][columns === 1 ? 0 : column] ?? null);
    },
  };
}

/** A range in the shape that others broadcast to. */
export function broadcast<T>(ranges: readonly Shape[], at: Range<T>["at"]): Range<T> {
  let rows = 1;
  let columns = 1;
  for (let n = 0; n < ranges.length; n++) {
    rows = Math.max(rows, ranges[n].rows);
    columns = Math.max(columns, ranges[n].columns);
  }
  return { rows, columns, at };
}

export function checkSize(cells: number): void {
  if (cells <= MOST_CELLS) return;
  const [size, limit] = [cells, MOST_CELLS].map((count) => count.toLocaleString("en-US"));
  throw new InputError(`The result would have ${size} cells, over the limit of ${limit}. Use smaller ranges.`);
}
