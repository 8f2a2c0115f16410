/** A sheet with a desk's blotter, its markets and fixings, its totals and a scenario grid. No LEVY formula reads another. */
import { cellAt, pinned } from "./address.js";
import { freeName } from "./models/names.js";
import { areaAt, type Layout, layOutTable, layOutTop } from "./sample-layout.js";
import { sampleCloses, sampleTrades, serialOn, TODAY, TRADE_HEADERS, UNDERLYINGS } from "./sample-trades.js";
import { SHEET_STYLES } from "./sheet-styles.js";
import { layOutShockGrid, MONEY } from "./shock-grid.js";
import type { Area, Entry, Position, Style, Workbook } from "./workbook.js";

const OUTPUTS = ["price", "delta", "gamma", "vega", "theta"];
const ALL_OUTPUTS = `"output","${OUTPUTS.join()}"`;
const MARKET_HEADERS = ["underlying", "currency", "fx", "calendar", "spot", "model"];

/** The grid's columns and rows. */
const SPOT_SHOCKS = [-0.1, -0.05, 0, 0.05, 0.1];
const SIGMA_SHOCKS = [-0.03, 0, 0.03];

// prettier-ignore
const COLUMN_WIDTHS = [116, 140, 84, 84, 100, 96, 80, 112, 92, 92, 100, 92, 92, 84, 72, 92, 92, 16, 64, 64, 100, 16, 92, 84, 84, 84];
const DATE: Style = { numberFormat: "yyyy-mm-dd" };
const PERCENT: Style = { numberFormat: "0.0%" };

/** The top left cell of each part, where its title is. */
type Places = Record<"inputs" | "collar" | "markets" | "totals" | "grid" | "trades" | "shocks" | "fixings", Position>;

function placesOn(sheet: string): Places {
  const at = (row: number, column: number): Position => ({ sheet, row, column });
  const left = { inputs: at(3, 0), markets: at(8, 0), totals: at(14, 0), trades: at(21, 0) };
  return { ...left, collar: at(3, 7), grid: at(14, 7), shocks: at(21, 18), fixings: at(21, 22) };
}

const levy = (name: string, ...args: string[]): Entry => ({ formula: `=LEVY.${name}(${args.join()})` });

/** The grid of gains, and the table of shocks that it reads. `total` gives the book's totals under a table of shocks. */
function layOutGrid({ grid, shocks }: Places, total: (shocks: string) => Entry): Layout[] {
  const title = "Gain or loss under a shock, in USD";
  const columns = { "S%": "across", "sigma+": "down" } as const;
  const edges = { title, label: "sigma \\ spot", down: SIGMA_SHOCKS, across: SPOT_SHOCKS, columns };
  return layOutShockGrid(grid, shocks, edges, (table) => ({
    header: ["total"],
    firstRow: [total(pinned(table))],
    at: (scenario) => pinned(cellAt(shocks, 2 + scenario, 2)),
  }));
}

/** A new collar on the first underlying. Its call's strike is blank, and is solved for. */
function layOutCollar({ collar, markets }: Places, marketsRange: string, today: string): Layout {
  const [{ name }] = UNDERLYINGS;
  const spot = { formula: `=${pinned(cellAt(markets, 2, MARKET_HEADERS.indexOf("spot")))}` };
  const solved = levy("SOLVE", pinned(areaAt(collar, 1, 0, 3, 6)), '"strike%"', "0", marketsRange, '"today"', today);
  return layOutTable(
    collar,
    "Solve for the call's strike in a zero-cost collar",
    [
      ["underlying", "contract", "side", "expiry", "initial", "strike%", "solved"],
      [name, "put", "buy", "6M", spot, 0.95],
      [name, "call", "sell", "6M", spot, null, solved],
    ],
    [
      { area: areaAt(collar, 2, 5, 2, 2), style: PERCENT },
      { area: cellAt(collar, 2, 5), style: SHEET_STYLES.input },
    ],
  );
}

function layOut(sheet: string): Layout[] {
  const places = placesOn(sheet);
  const { inputs, markets, totals, trades, fixings } = places;
  const closes = sampleCloses();
  const rows = sampleTrades(closes).map((trade) => TRADE_HEADERS.map((name): Entry => trade[name] ?? null));
  const [count, width] = [UNDERLYINGS.length, TRADE_HEADERS.length];
  const today = pinned(cellAt(inputs, 1, 1));
  const marketsRange = pinned(areaAt(markets, 1, 0, 1 + count, MARKET_HEADERS.length));
  const book = [pinned(areaAt(trades, 1, 0, 1 + rows.length, width)), marketsRange];
  const dated = ['"today"', today, '"fixings"', pinned(areaAt(fixings, 1, 0, 1 + closes.length, 1 + count))];
  const history = pinned(areaAt(fixings, 2, 0, closes.length, 1 + count));
  const tradesUnder = (header: (typeof TRADE_HEADERS)[number], columns: number): Area =>
    areaAt(trades, 2, TRADE_HEADERS.indexOf(header), rows.length, columns);
  const sums = OUTPUTS.map((name, at): Entry =>
    // Deltas and gammas in different underlyings have no sum.
    name === "delta" || name === "gamma" ? null : { formula: `=SUM(${pinned(areaAt(totals, 2, 1 + at, count, 1))})` },
  );

  const note =
    "Change the valuation date to any later day up to 18 December 2026, and the book rolls forward. The prices are made up.";
  const top = layOutTop(sheet, ["A desk's book", note, "Inputs"], [["Valuation date", serialOn(TODAY)]], COLUMN_WIDTHS);
  return [
    { ...top, styles: [...top.styles, { area: cellAt(inputs, 1, 1), style: DATE }] },
    layOutCollar(places, marketsRange, today),
    layOutTable(
      markets,
      "Markets",
      [
        MARKET_HEADERS,
        ...UNDERLYINGS.map(({ name, currency, fx, calendar, model }, at): Entry[] => {
          return [name, currency, fx, calendar, { formula: `=VLOOKUP(${today},${history},${2 + at})` }, model];
        }),
      ],
      [
        { area: areaAt(markets, 2, 2, count, 1), style: SHEET_STYLES.input },
        { area: areaAt(markets, 2, 4, count, 1), style: MONEY },
        { area: areaAt(markets, 1, 5, 1 + count, 1), style: { align: "left" } },
      ],
    ),
    layOutTable(
      totals,
      "Totals by underlying, in USD",
      [
        ["underlying", ...OUTPUTS],
        [levy("BOOK", ...book, ...dated, ALL_OUTPUTS, '"groupBy","underlying"')],
        ...UNDERLYINGS.slice(1).map(() => []),
        ["Whole book", ...sums],
      ],
      [
        { area: areaAt(totals, 2, 1, 1 + count, OUTPUTS.length), style: MONEY },
        { area: areaAt(totals, 2 + count, 0, 1, 1 + OUTPUTS.length), style: { bold: true } },
      ],
    ),
    layOutTable(
      trades,
      "Trades, and at their right the outputs of one BOOK formula, in USD",
      [[...TRADE_HEADERS, ...OUTPUTS], [...rows[0], levy("BOOK", ...book, ...dated, ALL_OUTPUTS)], ...rows.slice(1)],
      [
        { area: tradesUnder("start", 2), style: DATE },
        { area: tradesUnder("initial", 1), style: MONEY },
        { area: tradesUnder("strike%", 2), style: PERCENT },
        { area: areaAt(trades, 2, width, rows.length, OUTPUTS.length), style: MONEY },
      ],
    ),
    ...layOutGrid(places, (shocks) => levy("SCENARIOS", ...book, shocks, ...dated)),
    layOutTable(
      fixings,
      "Fixings",
      [["date", ...UNDERLYINGS.map(({ name }) => name)], ...closes],
      [
        { area: areaAt(fixings, 2, 0, closes.length, 1), style: DATE },
        { area: areaAt(fixings, 2, 1, closes.length, count), style: MONEY },
      ],
    ),
  ];
}

/** Adds the sheet under a name that is free, and shows it. Resolves to the sheet's name. */
export async function insertSampleBook(workbook: Workbook): Promise<string> {
  const sheets = (await workbook.sheets()).map(({ name }) => name);
  const sheet = freeName("LEVY book", " ", sheets);
  const parts = layOut(sheet);

  await workbook.addSheet(sheet);
  await workbook.format(parts.flatMap(({ styles }) => styles));
  await workbook.write(parts.map(({ patch }) => patch));
  await workbook.show(cellAt(placesOn(sheet).inputs, 1, 1));
  return sheet;
}
