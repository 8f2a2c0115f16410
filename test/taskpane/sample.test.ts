import { expect, it } from "vitest";
import { createRuntime } from "../../src/runtime/runtime.js";
import { createEvaluator } from "../../src/sheet/evaluator.js";
import { listModels } from "../../src/taskpane/models/list.js";
import { updateModel } from "../../src/taskpane/models/store.js";
import { insertSample } from "../../src/taskpane/sample.js";
import { emptyWorkbook, formNamed, fullEdit } from "./support/fixtures.js";

/** Prices each LEVY formula of a sheet, whose arguments must be texts, references or names: one level of functions. */
async function calculate(book, sheet) {
  const evaluate = createEvaluator(createRuntime());
  const argument = (text) => {
    if (text.startsWith('"')) return text.slice(1, -1);
    return text.startsWith("$") ? book.valuesIn(book.range(`${sheet}!${text}`)) : book.block(text);
  };
  const results = new Map();
  for (const [key, { formula }] of book.sheet(sheet).cells) {
    if (!formula?.includes("LEVY.")) continue;
    const [, name, list] = /^=LEVY\.([A-Z.]+)\(([^()]*)\)$/.exec(formula);
    results.set(key, await evaluate(name, list.match(/"[^"]*"|[^,]+/g).map(argument)));
  }
  return results;
}

it("writes formulas that all give numbers, and have room to spill", async () => {
  const { book, workbook } = emptyWorkbook();
  const sheet = await insertSample(workbook);
  const results = await calculate(book, sheet);
  expect(results.size).toBe(40);
  for (const [key, cells] of results) {
    expect(
      cells.flat().filter((cell) => !Number.isFinite(cell)),
      key,
    ).toEqual([]);
    const spill = { ...book.range(`${sheet}!${key}`), rows: cells.length, columns: cells[0].length };
    expect(book.formulasIn(spill).flat().slice(1).join(""), key).toBe("");
  }

  const price = (key) => results.get(key)[0][0];
  expect(["D6", "D9", "D10"].map((key) => book.at(`${sheet}!${key}`))).toEqual([
    "Call",
    "Up-and-out call",
    "Up-and-in call",
  ]);
  expect(price("E9") + price("E10")).toBeCloseTo(price("E6"), 4);
  // The grid's strike of 100 and barrier of 120 are the trade's own.
  expect(results.get("E25")[2][1]).toBeCloseTo(price("E9"), 4);
  expect([book.at(`${sheet}!G33`), price("E33")]).toEqual(["=F33-E33", price("E9")]);
  expect(book.at(`${sheet}!F33`)).toContain('"method","RBS"');
});

it("takes free names, and changes nothing that was there", async () => {
  const { book, workbook } = emptyWorkbook();
  await insertSample(workbook);
  book.type("LEVY sample!B5", 4500);
  book.define("demovg_2", "=1");
  const before = book.snapshot();

  expect(await insertSample(workbook)).toBe("LEVY sample 2");
  const after = book.snapshot();
  expect(after.cells["LEVY sample"]).toEqual(before.cells["LEVY sample"]);
  expect(after.names.slice(0, before.names.length)).toEqual(before.names);
  expect(book.at("LEVY sample 2!F6")).toContain("(DemoVG_3,");
  expect(book.activeSheet.name).toBe("LEVY sample 2");
});

it("has models that the pane can change to the family with the most parameters", async () => {
  const { workbook } = emptyWorkbook();
  await insertSample(workbook);
  for (const { name } of (await listModels(workbook)).models)
    await updateModel(workbook, name, fullEdit(formNamed("KOU")));
  expect((await listModels(workbook)).models.map(({ model }) => model.family)).toEqual(["KOU", "KOU", "KOU"]);
});
