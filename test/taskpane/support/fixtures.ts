import { createExcelWorkbook } from "../../../src/taskpane/excel-workbook.js";
import { FORMS } from "../../../src/taskpane/models/forms.js";
import { addModel } from "../../../src/taskpane/models/store.js";
import { installFakeExcel } from "./fake-excel.js";

export const SEED = 20_190_417;

export function formNamed(family) {
  return FORMS.find((form) => form.family.name === family);
}

export const NIG_BY_ALPHA = FORMS.findLast((form) => form.family.name === "NIG");

/** An edit that sets every parameter of a form: to its example, unless given. */
export function fullEdit(form, values = {}) {
  return {
    form,
    values: { ...Object.fromEntries(form.fields.map(({ name, example }) => [name, example])), ...values },
  };
}

export function emptyWorkbook() {
  return { book: installFakeExcel(), workbook: createExcelWorkbook() };
}

/** SPX is titled in Models!A4, and fills A5:B10 with family, r, q, sigma, mu and kappa. */
export async function workbookWithSpx() {
  const { book, workbook } = emptyWorkbook();
  await addModel(workbook, "SPX", fullEdit(formNamed("NIG"), { r: 0.03, q: 0, sigma: 0.2, mu: -0.18, kappa: 0.06 }));
  return { book, workbook };
}
