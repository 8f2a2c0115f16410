import fc from "fast-check";
import { expect, it } from "vitest";
import { columnIndex, columnLetters, describeArea, overlap, SHEET_COLUMNS } from "../../src/taskpane/address.js";
import { SEED } from "./support/fixtures.js";

it("spells columns as Excel does", () => {
  expect([0, 25, 26, 701, 702, SHEET_COLUMNS - 1].map(columnLetters)).toEqual(["A", "Z", "AA", "ZZ", "AAA", "XFD"]);
});

it("reads back every column that it spells", () => {
  const property = fc.property(fc.nat(SHEET_COLUMNS - 1), (column) => columnIndex(columnLetters(column)) === column);
  fc.assert(property, { seed: SEED });
});

it("describes a cell and a range", () => {
  const cell = { sheet: "Models", row: 4, column: 1, rows: 1, columns: 1 };
  expect([cell, { ...cell, rows: 6, columns: 2 }].map(describeArea)).toEqual(["Models!B5", "Models!B5:C10"]);
});

it("finds areas to overlap only if they share a cell", () => {
  const area = { sheet: "A", row: 2, column: 2, rows: 2, columns: 2 };
  const others = [{ row: 3, column: 3 }, { row: 4 }, { column: 0 }, { sheet: "B" }];
  expect(others.map((other) => overlap(area, { ...area, ...other }))).toEqual([true, false, false, false]);
});
