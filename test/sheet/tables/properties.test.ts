import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../../src/core/errors.js";
import { COLUMN_ROLES, detectColumns, readChain } from "../../../src/sheet/tables/chain.js";
import { readFile, readText } from "../../../src/sheet/tables/files.js";
import { priceColumns, readHistory } from "../../../src/sheet/tables/history.js";
import type { Table } from "../../../src/sheet/tables/table.js";
import { cboe, csv, nse, PLAIN, sheetOf, TODAY, xlsx, YFINANCE } from "./fixtures.js";

const RUNS = { seed: 5, numRuns: 500 };
const WORDS =
  "T,K,expiry,date,type,call,put,bid,ask,price,vol,close,spot,weight,Total,-,1.250,20%,3M,03/04/2026,2026-01-15";

const anyCell = fc.oneof(
  fc.constantFrom(...WORDS.split(","), "1,250", "IDX260320C05000000", "Last: 5", null, 0, true, {
    error: "#N/A",
    message: "",
  }),
  fc.integer({ min: -5, max: 50_000 }),
  fc.double(),
  fc.string({ unit: "binary" }),
);
const HISTORY = "Date,Open,Close\n2026-01-13,5,100.5\n2026-01-14,6,99\n2026-01-15,5,101.25";
const SAMPLES = [csv(PLAIN), cboe(), nse(), YFINANCE, HISTORY];

/** Sound tables with a few cells replaced get much further into a reader than noise does. */
const spoiled = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.array(fc.tuple(fc.nat(), fc.nat(), anyCell), { maxLength: 4 }))
  .map(([text, changes]) => {
    const table = readText(text);
    for (const [row, column, cell] of changes) table[row % table.length][column % table[0].length] = cell;
    return table;
  });
const anyTable = fc.oneof(spoiled, fc.array(fc.array(anyCell, { maxLength: 5 }), { maxLength: 6 }));

async function unlessRefused<T>(read: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).not.toMatch(/undefined|\[object/);
    return undefined;
  }
}

it("gives sound quotes that account for every row, or an InputError", async () => {
  const settings = fc.record(
    {
      today: fc.oneof(fc.constant(TODAY), anyCell),
      expiry: fc.oneof(fc.constant(0.5), anyCell),
      columns: fc.array(fc.constantFrom(...COLUMN_ROLES.map(({ role }) => role), "strike", "vol", "T"), {
        maxLength: 4,
      }),
    },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(
    anyTable,
    fc.oneof(fc.constant({ today: TODAY }), settings),
    async (table: Table, given) => {
      const { headerRow, headers, columns } = detectColumns(table);
      expect(columns).toHaveLength(headers.length);
      const chain = await unlessRefused(() => readChain(table, given));
      if (!chain) return;
      for (const { type = "call", ...numbers } of chain.quotes) {
        expect(["call", "put"]).toContain(type);
        expect(Object.values(numbers).every(Number.isFinite) && numbers.strike > 0).toBe(true);
      }
      const seen = new Set([...chain.quotes, ...chain.skipped].map(({ row }) => row));
      const isFilled = (row: Table[number]) => row.some((cell) => cell !== null && cell !== 0 && String(cell).trim());
      expect(table.filter((row, at) => at > headerRow && isFilled(row) && !seen.has(at + 1))).toEqual([]);
    },
  );
  await fc.assert(property, RUNS);
});

it("gives positive prices from a listed column, or an InputError", async () => {
  const property = fc.asyncProperty(anyTable, fc.option(anyCell, { freq: 2 }), async (table: Table, column) => {
    const columns = priceColumns(table);
    const history = await unlessRefused(() => readHistory(table, { column }));
    if (!history) return;
    expect(columns).toContain(history.column);
    expect(history.prices.every((price) => price > 0 && price < Infinity)).toBe(true);
  });
  await fc.assert(property, RUNS);
});

it("gives a rectangle or an InputError for any bytes", async () => {
  const damaged = fc
    .tuple(
      fc.constantFrom(xlsx({ One: sheetOf(PLAIN) }), ...SAMPLES.map((text) => Buffer.from(text))),
      fc.nat(),
      fc.nat(255),
    )
    .map(([bytes, at, byte]) => Uint8Array.from(bytes, (old, index) => (index === at % bytes.length ? byte : old)));
  const text = fc.string({ unit: fc.constantFrom(...',;\t"\n\r .1a'), maxLength: 30 }).map((some) => Buffer.from(some));
  const property = fc.asyncProperty(fc.oneof(fc.uint8Array(), damaged, text), async (bytes) => {
    const table = await unlessRefused(() => readFile(bytes));
    if (table) expect(new Set(table.map(({ length }) => length)).size).toBe(1);
  });
  await fc.assert(property, RUNS);
});
