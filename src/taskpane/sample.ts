import { cellAt } from "./address.js";
import { layOutBlock, MODEL_COMMENT, type ModelValues } from "./models/layout.js";
import { freeName } from "./models/names.js";
import { SHEET_STYLES } from "./sheet-styles.js";
import type { Area, Entry, Patch, Style, StyledArea, Workbook } from "./workbook.js";

const RATES = { r: 0.03, q: 0 };

/** Each model's name, and the row of its title in columns A and B. Each has room to change to the longest family. */
const MODELS: { stem: string; row: number; model: ModelValues }[] = [
  { stem: "DemoNIG", row: 10, model: { family: "NIG", parameters: { ...RATES, sigma: 0.2, mu: -0.18, kappa: 0.06 } } },
  { stem: "DemoVG", row: 20, model: { family: "VG", parameters: { ...RATES, sigma: 0.2, mu: -0.18, kappa: 0.06 } } },
  { stem: "DemoBS", row: 30, model: { family: "BS", parameters: { ...RATES, sigma: 0.2 } } },
];

/** The trade's terms fill B5:B9, in this order. */
const TERMS: [string, number][] = [
  ["Spot", 100],
  ["Strike", 100],
  ["Up barrier", 120],
  ["Down barrier", 85],
  ["Years to expiry", 0.5],
];
const [S, K, UP, DOWN, T] = TERMS.map((_, i) => `$B$${5 + i}`);

interface Contract {
  readonly label: string;
  readonly name: string;
  readonly terms: readonly string[];
}

const UP_AND_OUT: Contract = { label: "Up-and-out call", name: "UOC", terms: [S, K, UP, T] };
const DOWN_AND_OUT: Contract = { label: "Down-and-out put", name: "DOP", terms: [S, K, DOWN, T] };
const LOOKBACK: Contract = { label: "Fixed lookback call", name: "LOOKBACK.FIXED", terms: [S, K, T, '"call"'] };
const CALL: Contract = { label: "Call", name: "VANILLA.CALL", terms: [S, K, T] };
const CONTRACTS: Contract[] = [
  CALL,
  { label: "Put", name: "VANILLA.PUT", terms: [S, K, T] },
  { label: "Digital call", name: "DIGITAL", terms: [S, K, T, '"call"'] },
  UP_AND_OUT,
  { label: "Up-and-in call", name: "UIC", terms: [S, K, UP, T] },
  DOWN_AND_OUT,
  { label: "One-touch, up", name: "ONETOUCH", terms: [S, UP, T] },
  { label: "No-touch, down", name: "NOTOUCH", terms: [S, DOWN, T] },
  LOOKBACK,
  { label: "Floating lookback put", name: "LOOKBACK.FLOATING", terms: [S, T, '"put"'] },
];

const OUTPUTS = ["price", "delta", "gamma", "vega", "theta", "error"];
const GRID_STRIKES = [90, 95, 100, 105, 110];
const GRID_BARRIERS = [115, 120, 125, 130, 140, 150];

/** The tables stand one below another, from D4 to column J. */
const TABLE = { row: 3, column: 3, columns: 7 };
const COLUMN_WIDTHS = [112, 76, 20, 156, 84, 84, 84, 84, 84, 84];
const PRICE_FORMAT = "0.0000";

interface Table {
  readonly title: string;
  /** The header, then the body. Each row starts with its label. */
  readonly rows: Entry[][];
  /** Styles for some of the cells, placed from the header's first cell. */
  readonly styles?: { area: Omit<Area, "sheet">; style: Style }[];
}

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

interface Layout {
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
  const [nig] = models;
  const builders: ((headerRow: number) => Table)[] = [
    () => pricesTable(models),
    () => greeksTable(nig),
    (headerRow) => gridTable(nig, headerRow),
    (headerRow) => methodsTable(nig, headerRow),
  ];
  let row = TABLE.row;
  return builders.map((build) => {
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

function price({ name, terms }: Pick<Contract, "name" | "terms">, model: string, ...options: string[]): Entry {
  return { formula: `=LEVY.${name}(${[model, ...terms, ...options.map((text) => `"${text}"`)].join(",")})` };
}

function pricesTable(models: string[]): Table {
  const body = CONTRACTS.map((contract) => [contract.label, ...models.map((model) => price(contract, model))]);
  return { title: "Prices, monitored continuously", rows: [["Contract", ...models], ...body] };
}

function greeksTable(model: string): Table {
  const contracts = [CALL, UP_AND_OUT, DOWN_AND_OUT];
  const body = contracts.map((contract) => [contract.label, price(contract, model, "output", OUTPUTS.join(","))]);
  const errors = { row: 1, column: OUTPUTS.length, rows: body.length, columns: 1 };
  return {
    title: `Greeks and error estimate under ${model}: one formula a row`,
    rows: [["Contract", ...OUTPUTS], ...body],
    styles: [{ area: errors, style: { numberFormat: "0.0E+00" } }],
  };
}

function gridTable(model: string, headerRow: number): Table {
  const strikes = `$D$${headerRow + 1}:$D$${headerRow + GRID_STRIKES.length}`;
  const grid = price({ name: "UOC", terms: [S, strikes, `$E$${headerRow}:$J$${headerRow}`, T] }, model);
  return {
    title: `Up-and-out calls under ${model}: one formula for the whole grid`,
    rows: [
      ["Strike \\ barrier", ...GRID_BARRIERS],
      ...GRID_STRIKES.map((strike, i) => [strike, i === 0 ? grid : null]),
    ],
    styles: [
      { area: { row: 0, column: 1, rows: 1, columns: GRID_BARRIERS.length }, style: SHEET_STYLES.input },
      { area: { row: 1, column: 0, rows: GRID_STRIKES.length, columns: 1 }, style: SHEET_STYLES.input },
    ],
  };
}

function methodsTable(model: string, headerRow: number): Table {
  const body = [UP_AND_OUT, DOWN_AND_OUT, LOOKBACK].map((contract, i) => [
    contract.label,
    price(contract, model),
    price(contract, model, "method", "RBS"),
    { formula: `=F${headerRow + 1 + i}-E${headerRow + 1 + i}` },
  ]);
  return {
    title: `The exact price against the RBS approximation, under ${model}`,
    rows: [["Contract", "exact", "RBS", "difference"], ...body],
  };
}
