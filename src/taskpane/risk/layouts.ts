/** Each part of the tab as cells: a title, headers, shocks that can be edited, and live formulas. */
import { BARRIER_HEADERS } from "../../sheet/books/barriers.js";
import { cellAt, pinned } from "../address.js";
import { literalText } from "../insert/formula.js";
import { areaAt, type Layout, layOutTable } from "../sample-layout.js";
import { layOutShockGrid, MONEY, SHOCK, SIGNED_PERCENT, type Spill } from "../shock-grid.js";
import type { Area, Entry, Position, Style } from "../workbook.js";
import { type Book, GROUP_BY } from "./book.js";
import {
  LADDER_OUTPUTS,
  type Part,
  placeOf,
  type Result,
  type Scope,
  spotShocks,
  type Steps,
  TOTAL_OUTPUTS,
  volShocks,
} from "./figures.js";

/** What the formulas are to calculate. `results` tell how far the tables will spill. */
export interface Request {
  readonly book: Book;
  readonly steps: Steps;
  readonly scope: Scope;
  readonly results: Partial<Record<Part, Result>>;
}

const blankRows = (count: number): Entry[][] => Array.from({ length: Math.max(0, count) }, () => []);

/** `third` is the argument after the model, for a function that has one. */
function levy(name: string, book: Book, sheet: string, third: readonly string[], options: readonly string[]): Entry {
  const [trades, model, ...own] = [book.trades, book.model, ...book.options].map((operand) => operand.textOn(sheet));
  return { formula: `=LEVY.${name}(${[trades, model, ...third, ...own, ...options.map(literalText)].join(", ")})` };
}

function titled(title: string, scope: Scope): string {
  return scope === undefined ? title : `${title}: ${scope}`;
}

function totals(corner: Position, { book }: Request): Layout[] {
  const output = ["output", TOTAL_OUTPUTS.join()];
  const count = book.summary.underlyings.length;
  const rows = [
    ["underlying", ...TOTAL_OUTPUTS],
    ["Whole book", levy("SCENARIOS", book, corner.sheet, ['{"S%";0}'], output)],
    ...(count > 0 ? [[levy("BOOK", book, corner.sheet, [], [...output, ...GROUP_BY])], ...blankRows(count - 1)] : []),
  ];
  return [
    layOutTable(corner, "Totals. Vega is per unit of volatility, and theta per year", rows, [
      { area: areaAt(corner, 2, 1, 1 + count, TOTAL_OUTPUTS.length), style: MONEY },
      { area: areaAt(corner, 2, 0, 1, 1 + TOTAL_OUTPUTS.length), style: { bold: true } },
    ]),
  ];
}

/**
 * `shocks` includes its header, and the result starts at the column `column`. For one underlying the formula spills the
 * totals of each under their names, and its column is looked up, so it is still found when the trades are sorted.
 */
function spillBeside(shocks: Area, column: number, outputs: readonly string[], { book, scope }: Request): Spill {
  const { sheet } = shocks;
  const top = { sheet, row: shocks.row, column };
  const options = ["output", outputs.join(), ...(scope === undefined ? [] : GROUP_BY)];
  const formula = levy("SCENARIOS", book, sheet, [pinned(shocks)], options);
  if (scope === undefined) {
    return { header: [...outputs], firstRow: [formula], at: (n, output) => pinned(cellAt(top, 1 + n, output)) };
  }
  const { underlyings } = book.summary;
  const width = outputs.length * underlyings.length;
  const { label } = underlyings[placeOf(book.summary, scope)];
  const sought = typeof label === "number" ? label : literalText(scope.replace(/[~*?]/g, "~$&"));
  const row = (down: number): string => pinned(areaAt(top, down, 0, 1, width));
  return {
    header: [formula, ...new Array<Entry>(width - 1).fill(null)],
    firstRow: [],
    at: (n, output) => `INDEX(${row(1 + n)},1,MATCH(${sought},${row(0)},0)${output > 0 ? `+${output}` : ""})`,
  };
}

function ladder(corner: Position, request: Request): Layout[] {
  const { steps, scope } = request;
  const shocks = spotShocks(steps);
  // One underlying's Greeks are picked out of the spill.
  const picked = scope === undefined ? [] : LADDER_OUTPUTS.slice(1);
  const table = areaAt(corner, 1, 0, 1 + shocks.length, 1);
  const spill = spillBeside(table, corner.column + 2 + picked.length, LADDER_OUTPUTS, request);
  const header = ["S%", "gain", ...picked, ...spill.header];
  const body = shocks.map((shock, n) => [
    shock,
    { formula: `=${spill.at(n, 0)}-${spill.at(shocks.indexOf(0), 0)}` },
    ...picked.map((_, greek) => ({ formula: `=${spill.at(n, 1 + greek)}` })),
    ...(n === 0 ? spill.firstRow : []),
  ]);
  return [
    layOutTable(
      corner,
      titled("Spot ladder", scope) +
        (scope === undefined ? "" : `. At the right: ${LADDER_OUTPUTS.join(", ")} by underlying`),
      [header, ...body],
      [
        { area: areaAt(corner, 2, 0, shocks.length, 1), style: SHOCK },
        { area: areaAt(corner, 2, 1, shocks.length, header.length - 1), style: MONEY },
      ],
    ),
  ];
}

/** The table of shocks is at the grid's right. */
function heatMap(corner: Position, request: Request): Layout[] {
  const [down, across] = [spotShocks(request.steps), volShocks(request.steps)];
  const side = cellAt(corner, 0, across.length + 2);
  const title = titled("Gain by spot and implied volatility", request.scope);
  const grid = { title, label: "S% \\ vol+", down, across, columns: { "S%": "down", "vol+": "across" } } as const;
  return layOutShockGrid(corner, side, grid, (table) => spillBeside(table, side.column + 2, ["price"], request));
}

/** One formula that spills its own header. `formats` are by column. */
function spilledTable(corner: Position, title: string, formula: Entry, rows: number, formats: Style[]): Layout[] {
  const styles = formats.map((style, at) => ({ area: areaAt(corner, 2, at, Math.max(1, rows - 1), 1), style }));
  return [layOutTable(corner, title, [[formula], ...blankRows(Math.max(1, rows - 1))], styles, formats.length)];
}

function vega(corner: Position, { book, results }: Request): Layout[] {
  const formula = levy("BUCKETS", book, corner.sheet, ['""'], []);
  const title = "Vega and rho by tenor, per unit of volatility or rate";
  return spilledTable(corner, title, formula, results.vega!.rows.length, [{}, {}, MONEY, MONEY, MONEY]);
}

function barriers(corner: Position, { book, results }: Request): Layout[] {
  const formula = levy("BARRIERS", book, corner.sheet, [], []);
  const formats: Record<string, Style> = { level: MONEY, distance: SIGNED_PERCENT, days: { numberFormat: "0" } };
  const columns = BARRIER_HEADERS.map((header) => formats[header] ?? {});
  return spilledTable(corner, "Barriers and call dates", formula, results.barriers!.rows.length, columns);
}

/** In the order in which they go down a sheet. Each layout's patch covers all that its formulas spill over. */
export const LAYOUTS: Record<Part, (corner: Position, request: Request) => Layout[]> = {
  totals,
  ladder,
  vega,
  barriers,
  heatMap,
};
