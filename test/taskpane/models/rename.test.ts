import { expect, it } from "vitest";
import { listModels } from "../../../src/taskpane/models/list.js";
import { renameModel } from "../../../src/taskpane/models/rename.js";
import { workbookWithSpx } from "../support/fixtures.js";

const CLEAN = { updateFormulas: true, keepOldName: false };
const PRICE = "=LEVY.UOC(SPX,100,100,120,0.5)";

async function pricedWorkbook() {
  const { book, workbook } = await workbookWithSpx();
  book.type("Sheet1!A1", [[PRICE, '="SPX"', "SPX", "'=SPX"]]);
  return { book, workbook };
}

async function namesOfModels(workbook) {
  return (await listModels(workbook)).models.map(({ names }) => names.map(({ name }) => name));
}

it("updates the formulas and the title, leaves text alone, and can be reversed", async () => {
  const { book, workbook } = await pricedWorkbook();
  const before = book.snapshot();
  expect(await renameModel(workbook, "SPX", "US", CLEAN)).toBe("Renamed to US, and updated 1 formula.");
  expect(book.formulasIn(book.range("Sheet1!A1:D1"))).toEqual([
    ["=LEVY.UOC(US,100,100,120,0.5)", '="SPX"', "SPX", "=SPX"],
  ]);
  expect([book.at("Models!A4"), await namesOfModels(workbook)]).toEqual(["US", [["US"]]]);
  await renameModel(workbook, "US", "SPX", CLEAN);
  expect(book.snapshot()).toEqual(before);
});

it("reaches every formula of a long, hidden sheet", async () => {
  const { book, workbook } = await workbookWithSpx();
  book.addSheet("Book").hidden = true;
  book.type("Book!A1", Array(2500).fill([PRICE]));
  book.type("Book!T2500", PRICE);
  expect(await renameModel(workbook, "SPX", "US", CLEAN)).toMatch(/updated 2,501 formulas\.$/);
  expect(JSON.stringify(book.snapshot().cells.Book)).not.toContain("SPX");
});

it("keeps the old name, and the formulas as they are, if they are not to be updated", async () => {
  const { book, workbook } = await pricedWorkbook();
  expect(await renameModel(workbook, "SPX", "US", { ...CLEAN, updateFormulas: false })).toMatch(/SPX still works/);
  expect([book.at("Sheet1!A1"), await namesOfModels(workbook)]).toEqual([PRICE, [["US", "SPX"]]]);
});

it("can go back to a name that it kept", async () => {
  const { workbook } = await pricedWorkbook();
  await renameModel(workbook, "SPX", "US", { ...CLEAN, keepOldName: true });
  expect(await namesOfModels(workbook)).toEqual([["US", "SPX"]]);
  await renameModel(workbook, "US", "SPX", CLEAN);
  expect(await namesOfModels(workbook)).toEqual([["SPX"]]);
});

it.each([
  ["INDIRECT", (book) => book.type("Sheet1!A2", "=LEVY.UOC(INDIRECT(C1),1,1,2,1)"), /for Sheet1!A2/],
  ["LET", (book) => book.type("Sheet1!A2", "=LET(US,1,ROWS(SPX)+US)"), /for Sheet1!A2/],
  ["another name", (book) => book.define("Vol", "=INDEX(SPX,4,2)"), /for the name Vol/],
  ["a sheet's own SPX", (book) => book.define("SPX", "Sheet1!Z1", { scope: "Sheet1" }), /for Sheet1!A1/],
  ["a sheet too large to search", (book) => book.type("Sheet1!XFD1048576", 1), /sheet Sheet1 \(too large/],
  ["a protected sheet", (book) => (book.sheet("Sheet1").protected = true), /not every cell could be updated/],
])("keeps the old name working, and says why, for %s", async (_, prepare, account) => {
  const { book, workbook } = await pricedWorkbook();
  prepare(book);
  const doubtful = book.at("Sheet1!A2");
  expect(await renameModel(workbook, "SPX", "US", CLEAN)).toMatch(account);
  expect([book.addressOf("SPX"), book.at("Sheet1!A2")]).toEqual([book.addressOf("US"), doubtful]);
});

it("does not overwrite a cell that changes during the rename", async () => {
  const { book, workbook } = await pricedWorkbook();
  const defineName = (...args) => {
    book.type("Sheet1!A1", "=ROWS(SPX)");
    return workbook.defineName(...args);
  };
  expect(await renameModel({ ...workbook, defineName }, "SPX", "US", CLEAN)).toMatch(/SPX still works too/);
  expect(book.at("Sheet1!A1")).toBe("=ROWS(SPX)");
});

it.each(["Rate", "spx", "A1", ""])("changes nothing when asked for the name %j", async (name) => {
  const { book, workbook } = await pricedWorkbook();
  book.define("Rate", "=0.03");
  const before = book.snapshot();
  await expect(renameModel(workbook, "SPX", name, CLEAN)).rejects.toThrow(/name|address/);
  expect(book.snapshot()).toEqual(before);
});
