import { nameProblem } from "../models/names.js";
import type { Term } from "./term.js";

function sheetText(sheet: string): string {
  const plain = /^\w+$/.test(sheet) && nameProblem(sheet, []) === undefined;
  return plain ? sheet : `'${sheet.replaceAll("'", "''")}'`;
}

function termText(term: Term, sheet: string): string {
  if (term.kind === "name") return term.defined.name;
  if (term.kind === "cells") return (term.area.sheet === sheet ? "" : `${sheetText(term.area.sheet)}!`) + term.address;
  const { value } = term;
  return typeof value === "string" ? `"${value.replaceAll('"', '""')}"` : String(value).toUpperCase();
}

/** A call for a cell of the sheet, in the English notation that the Excel API takes in every locale. */
export function formulaText(name: string, terms: readonly Term[], sheet: string): string {
  return `=LEVY.${name}(${terms.map((term) => termText(term, sheet)).join(", ")})`;
}
