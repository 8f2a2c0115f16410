/** What the two sample sheets lay out alike. */
import { cellAt } from "./address.js";
import { SHEET_STYLES } from "./sheet-styles.js";
import type { Area, Entry, Patch, Position, StyledArea } from "./workbook.js";

export interface Layout {
  readonly patch: Patch;
  readonly styles: StyledArea[];
}

export function areaAt(title: Position, down: number, right: number, rows: number, columns: number): Area {
  return { ...cellAt(title, down, right), rows, columns };
}

/** The top of a sheet: a title in A1, a note under it, a heading in A4, and from A5 down a label and an input a row. */
export function layOutTop(
  sheet: string,
  [title, note, heading]: readonly [string, string, string],
  inputs: readonly Entry[][],
  columnWidths: readonly number[],
): Layout {
  const corner = { sheet, row: 0, column: 0 };
  return {
    patch: { ...corner, entries: [...[title, note, null, heading].map((text) => [text, null]), ...inputs] },
    styles: [
      ...columnWidths.map((columnWidth, i) => ({ area: cellAt(corner, 0, i), style: { columnWidth } })),
      { area: cellAt(corner), style: SHEET_STYLES.title },
      { area: cellAt(corner, 1), style: SHEET_STYLES.note },
      { area: areaAt(corner, 3, 0, 1, 2), style: SHEET_STYLES.heading },
      { area: areaAt(corner, 4, 1, inputs.length, 1), style: SHEET_STYLES.input },
    ],
  };
}

/** A title, a header and a body. Short rows are filled out. */
export function layOutTable(
  title: Position,
  text: string,
  rows: readonly Entry[][],
  styles: readonly StyledArea[],
  columns = rows[0].length,
): Layout {
  const entries = [[text], ...rows].map((cells) => Array.from({ length: columns }, (_, i) => cells[i] ?? null));
  return {
    patch: { ...title, entries },
    styles: [
      { area: areaAt(title, 0, 0, 1, columns), style: SHEET_STYLES.heading },
      { area: areaAt(title, 1, 0, 1, columns), style: SHEET_STYLES.subheading },
      { area: areaAt(title, 1, 1, rows.length, columns - 1), style: { align: "right" } },
      ...styles,
    ],
  };
}
