import { beforeAll, expect, it, vi } from "vitest";
import { fromExcel, toExcel } from "../../src/functions/convert.js";

class ExcelError {
  constructor(code, message) {
    Object.assign(this, { code, message });
  }
}

// After the import, as in Excel, where the class appears only once Office is ready.
beforeAll(() => void vi.stubGlobal("CustomFunctions", { Error: ExcelError }));

it("passes each kind of blank on unchanged", () => {
  expect(fromExcel([[0, "", null, false]])).toEqual([[0, "", null, false]]);
  expect([null, undefined].map(fromExcel)).toEqual([null, null]);
});

it("keeps #N/A as it is, and makes any other error a #VALUE! that names it", () => {
  expect(fromExcel([[new ExcelError("#N/A"), new ExcelError("#REF!")]])).toMatchObject([
    [{ error: "#N/A" }, { error: "#VALUE!", message: expect.stringContaining("#REF!") }],
  ]);
});

it("says of an unknown name that the model may be yet to create", () => {
  expect(fromExcel(new ExcelError("#NAME?")).message).toMatch(/#NAME\?.*create the model/);
});

it("throws a lone error, and returns one that is among other cells", () => {
  const bad = { error: "#VALUE!", message: "K is missing." };
  expect(() => toExcel([[bad]])).toThrow(expect.objectContaining({ code: "#VALUE!", message: "K is missing." }));
  expect(toExcel([[bad], ["text"]])).toStrictEqual([[new ExcelError("#VALUE!", "K is missing.")], ["text"]]);
});
