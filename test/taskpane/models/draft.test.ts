import { expect, it } from "vitest";
import { resolveDraft, UNTOUCHED, withForm, withText } from "../../../src/taskpane/models/draft.js";
import { FORMS } from "../../../src/taskpane/models/forms.js";
import { currentModel } from "../../../src/taskpane/models/list.js";
import { formNamed, NIG_BY_ALPHA, workbookWithSpx } from "../support/fixtures.js";

const NIG = formNamed("NIG");

async function spx(prepare = () => {}) {
  const { book, workbook } = await workbookWithSpx();
  prepare(book);
  return currentModel(workbook, "SPX");
}

function problems(texts, form = NIG) {
  const { fields, problem, model } = resolveDraft({ form, texts }, undefined);
  expect(model).toBeUndefined();
  return { ...Object.fromEntries(fields.map((field) => [field.parameter.name, field.problem])), whole: problem };
}

it.each(FORMS)("starts $title as a valid model", (form) => {
  expect(resolveDraft(withForm(UNTOUCHED, undefined, form), undefined).model.family).toBe(form.family.name);
});

it("reads percentages and decimal commas, and an empty q as 0", () => {
  const { model } = resolveDraft({ form: formNamed("BS"), texts: { sigma: "25%", r: "0,04", q: " " } }, undefined);
  expect(model.text).toBe("BS(sigma=0.25, r=0.04, q=0)");
});

it("shows every field's own problem at once", () => {
  expect(problems({ sigma: "20", mu: "=A1", kappa: "-1", r: "" })).toEqual({
    sigma: expect.stringMatching(/percentage/),
    mu: expect.stringMatching(/must be a number/),
    kappa: expect.stringMatching(/above 0/),
    r: expect.stringMatching(/missing/),
  });
});

it("puts a problem that the family finds on its field, or else on the whole", () => {
  expect(problems({ Y: "2" }, formNamed("CGMY"))).toEqual({ Y: expect.stringMatching(/Y/) });
  expect(problems({ mu: "0.4", kappa: "2" })).toEqual({ whole: expect.stringMatching(/no finite mean/) });
});

it("edits only what differs from the cells, and follows the cells for the rest", async () => {
  const draft = withText(withText(UNTOUCHED, NIG, "sigma", "20%"), NIG, "mu", "-0.1");
  const state = resolveDraft(draft, await spx((book) => book.type("Models!B10", 0.5)));
  expect(state.edit.values).toEqual({ mu: -0.1 });
  expect(state.model.parameters.kappa).toBe(0.5);
});

it("keeps parameters that mean the same in another family, and no others", async () => {
  const stored = await spx((book) => book.type("Models!B6", [[0.05], [0.01], [0.33]]));
  const parametersAs = (family) =>
    resolveDraft(withForm(UNTOUCHED, stored, formNamed(family)), stored).model.parameters;
  expect(parametersAs("VG")).toEqual(stored.model.parameters);
  expect(parametersAs("KOU")).toMatchObject({ r: 0.05, q: 0.01, sigma: formNamed("KOU").fields[0].example });
});

it("converts between the forms of NIG", async () => {
  const stored = await spx();
  const { alpha, beta, delta } = resolveDraft(withForm(UNTOUCHED, stored, NIG_BY_ALPHA), stored).model.parameters;
  // Both forms give the same variance: σ² + μ²κ = δα²/(α² − β²)^(3/2).
  expect((delta * alpha ** 2) / (alpha ** 2 - beta ** 2) ** 1.5).toBeCloseTo(0.2 ** 2 + 0.18 ** 2 * 0.06, 12);
});

it.each(FORMS)("has nothing to save after a look at $title and back", async (form) => {
  const stored = await spx((book) => book.type("Models!B8", [[1 / 3], [-1 / 7]]));
  expect(resolveDraft(withForm(withForm(UNTOUCHED, stored, form), stored, NIG), stored).changed).toBe(false);
});

it("offers the cells of a block whose family is misspelt, to be saved under a real one", async () => {
  const stored = await spx((book) => book.type("Models!B5", [["NGI"], [0.07]]));
  expect(resolveDraft(UNTOUCHED, stored)).toMatchObject({ changed: true, model: { parameters: { r: 0.07 } } });
});
