import { describe, expect, it, vi } from "vitest";
import { errorIn } from "../../src/workbench/cell-errors.js";
import { registerFunctions } from "../../src/workbench/functions.js";
import { area, headlessSpreadsheet } from "./headless.js";

const BAD_STRIKE = { error: "#VALUE!", message: "K must be positive." };
const TOO_FINE = { error: "#N/A", message: "The tolerance cannot be met." };

/** Univer with the catalogue registered on an evaluator that the test scripts. */
function spreadsheetWith(answer) {
  const { injector, sheet, workbook } = headlessSpreadsheet();
  const evaluate = vi.fn(async (name, args, signal) => answer(name, args, signal));
  registerFunctions(injector, evaluate);
  return {
    sheet,
    workbook,
    evaluate,
    enter: (address, content) => sheet.getRange(address).setValue(content),
    values: (address) => expect.poll(() => sheet.getRange(address).getValues(), { timeout: 60_000 }),
    error: (address) => errorIn(sheet.getRange(address), injector),
  };
}

describe("arguments", () => {
  it("arrive as typed, with blanks and omissions as null and errors as errors", async () => {
    const { enter, values, evaluate, workbook } = spreadsheetWith(() => [[1]]);
    await workbook.write([
      {
        ...area(0, 0),
        entries: [
          [0, ""],
          ["20%", { formula: "=1/0" }],
          [{ formula: "=NA()" }, { formula: "=1<2" }],
        ],
      },
    ]);
    enter("D1", '=levy.uoc("BS(sigma=0.2, r=0)", A1:B3, , {1,2}, 0.5, "output", "price,delta")');
    await values("D1").toEqual([[1]]);

    const [name, args] = evaluate.mock.lastCall;
    expect(name).toBe("UOC");
    expect(args).toEqual([
      "BS(sigma=0.2, r=0)",
      [
        [0, null],
        ["20%", { error: "#VALUE!", message: expect.stringContaining("#DIV/0!") }],
        [{ error: "#N/A", message: "" }, true],
      ],
      null,
      [[1, 2]],
      0.5,
      "output",
      "price,delta",
    ]);
  });

  it("keep the message of a nested call's error", async () => {
    const { enter, values, evaluate } = spreadsheetWith((name) => [[name === "MODEL.BS" ? BAD_STRIKE : 1]]);
    enter("A1", "=LEVY.DESCRIBE(LEVY.MODEL.BS(0, 0))");
    await values("A1").toEqual([[1]]);
    expect(evaluate.mock.lastCall[1]).toEqual([BAD_STRIKE]);
  });
});

describe("results", () => {
  it("spill, with text left as text", async () => {
    const table = [
      ["1.0", "20%"],
      ["{1,2}", 0.25],
    ];
    const { enter, values } = spreadsheetWith(() => table);
    enter("B2", "=LEVY.VERSION()");
    await values("B2:C3").toEqual(table);
  });

  it("keep each error's message, in a spill too", async () => {
    const { enter, values, error } = spreadsheetWith((name) =>
      name === "VERSION" ? [[TOO_FINE]] : [[BAD_STRIKE], [2], [TOO_FINE]],
    );
    enter("A1", "=LEVY.VERSION()");
    enter("B1", "=LEVY.DESCRIBE(1)");
    await values("A1:B3").toEqual([
      ["#N/A", "#VALUE!"],
      [null, 2],
      [null, "#N/A"],
    ]);
    expect(["A1", "B1", "B2", "B3"].map(error)).toEqual([TOO_FINE, BAD_STRIKE, undefined, TOO_FINE]);
  });

  it("lose a message along with the error or the formula that it came from", async () => {
    const { enter, values, error } = spreadsheetWith((_, [[[strike]]]) => [[strike > 0 ? strike : TOO_FINE]]);
    enter("B1", "=LEVY.DESCRIBE(A1)");
    enter("C1", "=LEVY.DESCRIBE(A2)");
    await values("B1:C1").toEqual([["#N/A", "#N/A"]]);
    enter("C1", "=NA()");
    enter("A1", 5);
    await values("B1:C1").toEqual([[5, "#N/A"]]);
    expect(["B1", "C1"].map(error)).toEqual([undefined, undefined]);
  });
});

describe("recalculation", () => {
  const sum = (block) => block.flat().reduce((total, value) => total + value, 0);

  it("follows a defined name's cells, and the name when it moves", async () => {
    const { enter, values, workbook } = spreadsheetWith((_, [block]) => [[sum(block)]]);
    await workbook.addSheet("My models");
    const block = area(0, 0, 2, 1, "My models");
    await workbook.write([{ ...block, entries: [[1], [2], [40]] }]);
    await workbook.defineName("SPX", block, "");
    enter("A1", "=LEVY.DESCRIBE(SPX)");
    await values("A1").toEqual([[3]]);

    await workbook.write([{ ...block, entries: [[10]] }]);
    await values("A1").toEqual([[12]]);
    await workbook.defineName("SPX", { ...block, rows: 3 }, "");
    await values("A1").toEqual([[52]]);
    await workbook.write([{ ...block, row: 2, entries: [[100]] }]);
    await values("A1").toEqual([[112]]);
  });

  it.each(["SPX", "spx"])("finds the name %s once it is defined, and loses it when it is deleted", async (typed) => {
    const { enter, values, workbook } = spreadsheetWith((_, [block]) => [[block.error ? block : sum(block)]]);
    const block = area(0, 1, 2, 1);
    await workbook.write([{ ...block, entries: [[1], [2]] }]);
    enter("A1", `=LEVY.DESCRIBE(${typed})`);
    await values("A1").toEqual([["#VALUE!"]]);

    await workbook.defineName("SPX", block, "");
    await values("A1").toEqual([[3]]);
    await workbook.write([{ ...block, entries: [[10]] }]);
    await values("A1").toEqual([[12]]);
    await workbook.deleteName("SPX");
    await values("A1").toEqual([["#VALUE!"]]);
  });

  it("cancels a slow call when one of the inputs changes again, and leaves every cell right", async () => {
    const slowCalls = [];
    const { enter, values, sheet } = spreadsheetWith((_, [[[input]]], signal) => {
      if (input !== 10) return [[input]];
      slowCalls.push(signal);
      return new Promise((resolve) => signal.addEventListener("abort", () => resolve([[TOO_FINE]])));
    });
    const formulas = ["=LEVY.DESCRIBE(A2)", "=LEVY.DESCRIBE(A1)+LEVY.DESCRIBE(A2)", "=LEVY.DESCRIBE(A2)"];
    sheet.getRange("A1:A2").setValues([[1], [2]]);
    sheet.getRange("B1:D1").setValues([formulas]);
    await values("B1:D1").toEqual([[2, 3, 2]]);

    sheet.getRange("A1:A2").setValues([[10], [20]]);
    await expect.poll(() => slowCalls, { timeout: 60_000 }).toHaveLength(1);
    enter("A1", 100);
    await values("B1:D1").toEqual([[20, 120, 20]]);
    expect(slowCalls[0].aborted).toBe(true);
  });
});
