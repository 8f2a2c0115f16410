import { expect, it } from "vitest";
import { formulaText } from "../../../src/taskpane/insert/formula.js";

it("joins a text that is too long for one pair of Excel's quotes from pieces", () => {
  const formula = formulaText("DOC", [{ kind: "value", value: `${"1".repeat(254)}";2` }], "Sheet1");
  expect(formula).toBe(`=LEVY.DOC("${"1".repeat(254)}"""&";2")`);
});
