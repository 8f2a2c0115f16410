import { describe, expect, it, vi } from "vitest";
import { CATALOGUE } from "../../../src/sheet/catalogue.js";
import { rebind } from "../../../src/taskpane/repair/rebind.js";
import { repairFormulas } from "../../../src/taskpane/repair/repair.js";
import { summarise } from "../../../src/taskpane/repair/summary.js";
import { emptyWorkbook } from "../support/fixtures.js";

const STUCK = "=_xldudf_LEVY_VERSION()";
const BOUND = "=LEVY.VERSION()";

async function repair(workbook, signal = new AbortController().signal, onProgress = () => {}) {
  return summarise(await repairFormulas(workbook, signal, onProgress));
}

describe("a formula", () => {
  it("gets back the name of any function from its stored spelling", () => {
    for (const { name } of CATALOGUE) {
      expect(rebind(`=_xldudf_LEVY_${name.replaceAll(".", "_")}(A1)`).formula).toBe(`=LEVY.${name}(A1)`);
    }
  });

  it.each([
    ["=[2]!_xldudf_LEVY_UOC(A1)", "=LEVY.UOC(A1)"],
    ["=2*Other.xla!_xldudf_LEVY_UOC(Data!A1)", "=2*LEVY.UOC(Data!A1)"],
    ["='C:\\Bob''s tools\\x.xlam'!_xldudf_LEVY_UOC(A1#)", "=LEVY.UOC(A1#)"],
    ["=_xll.LEVY.UOC(_xludf.levy.model.bs(0.2,0))", "=LEVY.UOC(LEVY.MODEL.BS(0.2,0))"],
    ['=@_xldudf_LEVY_UOC("_xldudf_LEVY_UOC(")+_xldudf_ACME_F()', '=@LEVY.UOC("_xldudf_LEVY_UOC(")+_xldudf_ACME_F()'],
  ])("%s becomes %s", (formula, expected) => {
    expect(rebind(formula)).toMatchObject({ formula: expected, known: true, stored: true });
  });

  it.each([
    '="LEVY.UOC("',
    "=MYLEVY.UOC(1)",
    "='LEVY.UOC('!A1",
    "=Table[LEVY.UOC(]",
    "=LEVY.UOC",
    "=_xldudf_LEVY_TAX_RATE(1)",
  ])("%s is not LEVY's", (formula) => expect(rebind(formula)).toMatchObject({ formula, known: false }));
});

describe("a repair", () => {
  it("writes the stuck LEVY formulas of every sheet, and no other cell", async () => {
    const { book, workbook } = emptyWorkbook();
    book.addSheet("Hidden").hidden = true;
    book.calculate("Sheet1!A1", STUCK, "1.0");
    book.calculate("Sheet1!A2", "", "spilled");
    book.calculate("Sheet1!A3", BOUND, "#NAME?");
    book.calculate("Sheet1!B1", BOUND, "1.0");
    book.calculate("Sheet1!B2", "=ACME.F()", "#NAME?");
    book.type("Sheet1!B3", `'${STUCK}`);
    book.calculate("Hidden!C3", "=IFERROR(LEVY.VERSION(),0)", 0);
    const enter = vi.spyOn(book, "enter");
    expect(await repair(workbook)).toEqual({ intent: "success", text: "Entered 3 formulas again." });
    expect(enter.mock.calls.map(([range, entries]) => [range.sheet.name, book.cornersOf(range), entries])).toEqual([
      ["Sheet1", "A1:A1", [[BOUND]]],
      ["Sheet1", "A3:A3", [[BOUND]]],
      ["Hidden", "C3:C3", [["=IFERROR(LEVY.VERSION(),0)"]]],
    ]);
  });

  it("says when there is nothing to do", async () => {
    expect((await repair(emptyWorkbook().workbook)).text).toBe("Found no stuck LEVY formula.");
  });

  it("goes past protected sheets, array formulas and unknown functions, and names them", async () => {
    const { book, workbook } = emptyWorkbook();
    for (const name of ["Locked", "Secret", "Sound"]) book.addSheet(name).protected = true;
    book.calculate("Locked!A1", STUCK, "#NAME?");
    book.calculate("Secret!A1", "", "#NAME?");
    for (const row of [1, 2, 3, 4]) book.calculate(`Sheet1!A${row}`, STUCK, "#NAME?");
    for (const key of ["A2", "A3"]) book.sheet("Sheet1").cells.get(key).inArray = true;
    book.calculate("Sheet1!B1", "=LEVY.UCO(1)", "#NAME?");
    const { intent, text } = await repair(workbook);
    expect(intent).toBe("warning");
    expect(text).toMatch(/^Entered 2 formulas again\. No such LEVY function: Sheet1!B1\./);
    expect(text).toContain("Could not change Sheet1!A2, Sheet1!A3: You can't change part of an array.");
    expect(text).toContain("Protected, so left alone: Locked, Secret.");
    expect(["Sheet1!A2", "Sheet1!A4", "Locked!A1"].map((cell) => book.at(cell))).toEqual([STUCK, BOUND, STUCK]);
  });

  it("names a cell that entering does not cure", async () => {
    const { book, workbook } = emptyWorkbook();
    book.calculate("Sheet1!A1", `${BOUND}&Typo`, "#NAME?");
    vi.spyOn(book, "enter").mockImplementation(() => {});
    expect((await repair(workbook)).text).toContain("Still #NAME?: Sheet1!A1.");
  });

  it("reads little of a vast, sparse sheet, and writes in bounded requests", async () => {
    const { book, workbook } = emptyWorkbook();
    for (let row = 1; row <= 600; row++) book.calculate(`Sheet1!A${row}`, STUCK, "#NAME?");
    book.calculate("Sheet1!XFD1048576", STUCK, "#NAME?");
    const [read, write] = [vi.spyOn(workbook, "read"), vi.spyOn(workbook, "write")];
    expect((await repair(workbook)).text).toBe("Entered 601 formulas again.");
    expect(read).toHaveBeenCalledTimes(4);
    expect(write.mock.calls.map(([patches]) => patches.length)).toEqual([500, 100, 1]);
  });

  it.each([
    ["stopped", (_, controller) => controller.abort(), "Stopped before the end"],
    ["refused", (book) => (book.editingCell = true), "ended early. Excel is editing a cell"],
  ])("reports what it had done when it is %s", async (_, interrupt, message) => {
    const { book, workbook } = emptyWorkbook();
    book.addSheet("Later");
    for (const sheet of ["Sheet1", "Later"]) book.calculate(`${sheet}!A1`, STUCK, "#NAME?");
    const controller = new AbortController();
    const { text } = await repair(
      workbook,
      controller.signal,
      ({ sheet }) => sheet === "Later" && interrupt(book, controller),
    );
    expect(text).toMatch(new RegExp(`^Entered 1 formula again\\. .*${message}`));
    expect(book.at("Later!A1")).toBe(STUCK);
  });
});
