import fc from "fast-check";
import { expect, it } from "vitest";
import { isIndirect, nameUse, replaceName } from "../../../src/taskpane/models/formula-names.js";
import { SEED } from "../support/fixtures.js";

const UNRELATED = [
  '"SPX"',
  '"say ""SPX"" twice"',
  "SPX_2",
  "SPX.old",
  "MySPX",
  "SPX500",
  "$SPX$1",
  "SPX!A1",
  "'SPX desk'!A1",
  "'Bob''s SPX'!A1",
  "SPX(1)",
  "Quotes[SPX]",
  "Quotes[[#This Row],[SPX]]",
  "Quotes[a']SPX]",
];

it.each(UNRELATED)("sees no use of SPX in %s", (term) => {
  expect(nameUse(`=1+${term}`, "SPX")).toBe("none");
  expect(replaceName(`=1+${term}`, "SPX", "US")).toBe(`=1+${term}`);
});

it.each([
  ["=LEVY.UOC(SPX,100,100,120,0.5)", "=LEVY.UOC(US,100,100,120,0.5)"],
  ["=spx", "=US"],
  ['=IF(A1="SPX",SPX,NDX)&INDEX( SPX ,2,2)', '=IF(A1="SPX",US,NDX)&INDEX( US ,2,2)'],
  ["=IFERROR(#N/A,SPX)", "=IFERROR(#N/A,US)"],
])("rewrites %s", (formula, rewritten) => {
  expect(nameUse(formula, "SPX")).toBe("plain");
  expect(replaceName(formula, "SPX", "US")).toBe(rewritten);
});

it.each(["=Sheet1!SPX", "=[Book2]Sheet1!SPX", "=SUM(SPX:SPX)", "=LET(spx,1,spx+1)", "=LAMBDA(x,x+SPX)(1)"])(
  "is unsure of %s",
  (formula) => expect(nameUse(formula, "SPX")).toBe("unclear"),
);

it("takes no part of an error value for a name", () => {
  expect(["N", "A", "REF"].map((name) => nameUse("=IF(TRUE,#N/A,#REF!)", name))).toEqual(["none", "none", "none"]);
});

it("knows a call of INDIRECT from a mention of it", () => {
  expect(["=LEVY.UOC(indirect(A1),1)", '="INDIRECT(A1)"', "=MyIndirect(A1)"].map(isIndirect)).toEqual([
    true,
    false,
    false,
  ]);
});

it("replaces just the uses of the name, and can be undone", () => {
  const terms = fc.array(fc.oneof(fc.constant("SPX"), fc.constantFrom(...UNRELATED)), { minLength: 1 });
  const property = fc.property(terms, fc.constantFrom(",", "+", " & "), (parts, joint) => {
    const formula = `=SUM(${parts.join(joint)})`;
    const renamed = replaceName(formula, "SPX", "US");
    expect(renamed).toBe(`=SUM(${parts.map((part) => (part === "SPX" ? "US" : part)).join(joint)})`);
    expect(replaceName(renamed, "US", "SPX")).toBe(formula);
  });
  fc.assert(property, { seed: SEED });
});
