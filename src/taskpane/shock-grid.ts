/** A grid of gains under two shocks, and the table of scenarios that follows the grid's edges. */
import { cellAt, pinned } from "./address.js";
import { areaAt, type Layout, layOutTable } from "./sample-layout.js";
import { SHEET_STYLES } from "./sheet-styles.js";
import type { Area, Entry, Position, Style } from "./workbook.js";

export const MONEY: Style = { numberFormat: "#,##0.00", align: "right" };
export const SIGNED_PERCENT: Style = { numberFormat: "+0.0%;-0.0%;0.0%", align: "right" };
export const SHOCK: Style = { ...SHEET_STYLES.input, ...SIGNED_PERCENT };

/** A SCENARIOS formula beside a table of shocks, and the way to refer to its result. */
export interface Spill {
  readonly header: Entry[];
  readonly firstRow: Entry[];
  /** An output in the scenario of that place. */
  at(scenario: number, output: number): string;
}

interface ShockGrid {
  readonly title: string;
  /** The text in its top left cell. */
  readonly label: string;
  readonly down: readonly number[];
  readonly across: readonly number[];
  /** The table's headers, each with the edge of the grid that it follows. */
  readonly columns: Readonly<Record<string, "down" | "across">>;
}

/** The table's first scenario is no shock, and the others are the grid's cells, row by row. `spillBeside` is given the table. */
export function layOutShockGrid(
  corner: Position,
  tableCorner: Position,
  { title, label, down, across, columns }: ShockGrid,
  spillBeside: (table: Area) => Spill,
): Layout[] {
  const pairs = down.flatMap((_, row) =>
    across.map((_, column) => {
      const edges = { down: cellAt(corner, 2 + row, 0), across: cellAt(corner, 1, 1 + column) };
      return Object.values(columns).map((edge) => ({ formula: `=${pinned(edges[edge])}` }));
    }),
  );
  const table = areaAt(tableCorner, 1, 0, 2 + pairs.length, 2);
  const spill = spillBeside(table);
  const gains = down.map((shock, row) => [
    shock,
    ...across.map((_, column) => ({ formula: `=${spill.at(1 + row * across.length + column, 0)}-${spill.at(0, 0)}` })),
  ]);
  return [
    layOutTable(
      corner,
      title,
      [[label, ...across], ...gains],
      [
        { area: areaAt(corner, 1, 1, 1, across.length), style: SHOCK },
        { area: areaAt(corner, 2, 0, down.length, 1), style: SHOCK },
        { area: areaAt(corner, 2, 1, down.length, across.length), style: MONEY },
      ],
    ),
    layOutTable(
      tableCorner,
      "The grid's shocks",
      [[...Object.keys(columns), ...spill.header], [0, 0, ...spill.firstRow], ...pairs],
      [
        { area: table, style: SIGNED_PERCENT },
        { area: areaAt(tableCorner, 2, 2, 1 + pairs.length, spill.header.length), style: MONEY },
      ],
    ),
  ];
}
