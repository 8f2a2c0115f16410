import { cellAt } from "./address.js";
import { layOutBlock, MODEL_COMMENT, type ModelValues } from "./models/layout.js";
import { freeName } from "./models/names.js";
import { type Table, tablesFor, TERMS } from "./sample-tables.js";
import { SHEET_STYLES } from "./sheet-styles.js";
import type { Area, Patch, StyledArea, Workbook } from "./workbook.js";

const RATES = { r: 0.03, q: 0 };

export const SAMPLE_NIG: ModelValues = { family: "NIG", parameters: { ...RATES, sigma: 0.2, mu: -0.18, kappa: 0.06 } };

/** Each model's name, and the row of its title in columns A and B. Each has room to change to the longest family. */
const MODELS: { stem: string; row: number; model: ModelValues }[] = [
  { stem: "DemoNIG", row: 10, model: SAMPLE_NIG },
  { stem: "DemoVG", row: 20, model: { family: "VG", parameters: { ...RATES, sigma: 0.2, mu: -0.18, kappa: 0.06 } } },
  { stem: "DemoBS", row: 30, model: { family: "BS", parameters: { ...RATES, sigma: 0.2 } } },
];

/** The tables stand one below another, from D4 to column J. */
const TABLE = { row: 3, column: 3, columns: 7 };
const COLUMN_WIDTHS = [112, 76, 20, 196, 84, 84, 84, 84, 84, 84];
const PRICE_FORMAT = "0.0000";

/**
 * Adds a sheet of live prices, with three models of its own, and shows it. The sheet and the models take names that are
 * free, so nothing that is already in the workbook changes. Resolves to the sheet's name.
 */
export async function insertSample(workbook: Workbook): Promise<string> {
  const sheets = (await workbook.sheets()).map(({ name }) => name);
  const names = (await workbook.names()).map(({ name }) => name);
  const sheet = freeName("LEVY sample", " ", sheets);
  const models = MODELS.map(({ stem }) => freeName(stem, "_", names));
  const blocks = MODELS.map(({ row, model }, i) => layOutBlock({ sheet, row, column: 0 }, models[i], model));
  const terms = layOutTerms(sheet);
  const tables = layOutTables(sheet, models);

  await workbook.addSheet(sheet);
  await workbook.write([terms.patch, ...blocks.map(({ patch }) => patch)]);
  // The names come before the formulas that use them, which would otherwise be calculated as #NAME? first.
  for (const [i, { area }] of blocks.entries()) await workbook.defineName(models[i], area, MODEL_COMMENT);
  await workbook.format([terms, ...blocks, ...tables].flatMap(({ styles }) => styles));
  await workbook.write(tables.map(({ patch }) => patch));
  await workbook.show(cellAt({ sheet, row: 4, column: 1 }));
  return sheet;
}

export interface Layout {
  readonly patch: Patch;
  readonly styles: StyledArea[];
}

function layOutTerms(sheet: string): Layout {
  const corner = { sheet, row: 0, column: 0 };
  const heading = [
    ["Exotic options under Lévy models", null],
    ["Change any blue input, or a model in the LEVY pane, and every price follows.", null],
    [null, null],
    ["Trade", null],
  ];
  return {
    patch: { ...corner, entries: [...heading, ...TERMS] },
    styles: [
      ...COLUMN_WIDTHS.map((columnWidth, i) => ({ area: cellAt(corner, 0, i), style: { columnWidth } })),
      { area: cellAt(corner), style: SHEET_STYLES.title },
      { area: cellAt(corner, 1), style: SHEET_STYLES.note },
      { area: { ...cellAt(corner, 3), columns: 2 }, style: SHEET_STYLES.heading },
      { area: { ...cellAt(corner, 4, 1), rows: TERMS.length }, style: SHEET_STYLES.input },
    ],
  };
}

function layOutTables(sheet: string, models: string[]): Layout[] {
  let row = TABLE.row;
  return tablesFor(models).map((build) => {
    // Formulas count rows from 1, and the header is below the title.
    const table = build(row + 2);
    const layout = layOutTable({ ...TABLE, sheet, row, rows: 1 }, table);
    row += table.rows.length + 2;
    return layout;
  });
}

function layOutTable(title: Area, { title: text, rows, styles = [] }: Table): Layout {
  const { sheet, row, column, columns } = title;
  const numbers = { ...cellAt(title, 1, 1), rows: rows.length, columns: columns - 1 };
  const entries = [[text], ...rows].map((cells) => Array.from({ length: columns }, (_, i) => cells[i] ?? null));
  return {
    patch: { sheet, row, column, entries },
    styles: [
      { area: title, style: SHEET_STYLES.heading },
      { area: { ...title, row: row + 1 }, style: SHEET_STYLES.subheading },
      { area: numbers, style: { align: "right" } },
      { area: { ...numbers, row: row + 2, rows: rows.length - 1 }, style: { numberFormat: PRICE_FORMAT } },
      ...styles.map(({ area, style }) => ({
        area: { ...area, sheet, row: row + 1 + area.row, column: column + area.column },
        style,
      })),
    ],
  };
}
