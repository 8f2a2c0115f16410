import type { Area, Position } from "./workbook.js";

/** The size of an Excel sheet. */
export const SHEET_ROWS = 1_048_576;
export const SHEET_COLUMNS = 16_384;

/** `A` for column 0, `AA` for column 26. */
export function columnLetters(column: number): string {
  const last = String.fromCharCode(65 + (column % 26));
  return column < 26 ? last : columnLetters(Math.floor(column / 26) - 1) + last;
}

/** The inverse of `columnLetters`, in either case. */
export function columnIndex(letters: string): number {
  return [...letters.toUpperCase()].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

export function cellAt({ sheet, row, column }: Position, down = 0, right = 0): Area {
  return { sheet, row: row + down, column: column + right, rows: 1, columns: 1 };
}

export function overlap(a: Area, b: Area): boolean {
  const rowsMeet = a.row < b.row + b.rows && b.row < a.row + a.rows;
  const columnsMeet = a.column < b.column + b.columns && b.column < a.column + a.columns;
  return a.sheet === b.sheet && rowsMeet && columnsMeet;
}

export function contains(outer: Area, inner: Area): boolean {
  const rowsFit = outer.row <= inner.row && inner.row + inner.rows <= outer.row + outer.rows;
  const columnsFit = outer.column <= inner.column && inner.column + inner.columns <= outer.column + outer.columns;
  return outer.sheet === inner.sheet && rowsFit && columnsFit;
}

/** Excel on the web answers a request with at most 5 MB, which leaves 250 bytes for each of this many cells. */
const CELLS_A_REQUEST = 20_000;

/** An area cut into bands of whole rows, each small enough to read at once. */
export function strips(area: Area): Area[] {
  const height = Math.max(1, Math.floor(CELLS_A_REQUEST / area.columns));
  return Array.from({ length: Math.ceil(area.rows / height) }, (_, i) => ({
    ...area,
    row: area.row + i * height,
    rows: Math.min(height, area.rows - i * height),
  }));
}

/** `A4:B9`, or with `$` for a pin, `$A$4:$B$9`. */
export function corners({ row, column, rows, columns }: Area, pin: string): string {
  const first = `${pin}${columnLetters(column)}${pin}${row + 1}`;
  return rows * columns === 1 ? first : `${first}:${pin}${columnLetters(column + columns - 1)}${pin}${row + rows}`;
}

/** An area as people read it: `Models!A4:B9`. */
export function describeArea(area: Area): string {
  return `${area.sheet}!${corners(area, "")}`;
}

/** An area as a formula refers to it: `'Models'!$A$4:$B$9`. */
export function absoluteReference(area: Area): string {
  return `'${area.sheet.replaceAll("'", "''")}'!${corners(area, "$")}`;
}

/** As an absolute reference, which stays the same when its formula is copied. */
export function pinned(area: Area): string {
  return corners(area, "$");
}
