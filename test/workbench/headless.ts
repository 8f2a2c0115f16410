import { LocaleType, Univer } from "@univerjs/core";
import { FUniver } from "@univerjs/core/facade";
import { UniverFormulaEnginePlugin } from "@univerjs/engine-formula";
import { UniverSheetsPlugin } from "@univerjs/sheets";
import { UniverSheetsFormulaPlugin } from "@univerjs/sheets-formula";
import english from "@univerjs/sheets/locale/en-US";
import { onTestFinished } from "vitest";
import { createUniverWorkbook } from "../../src/workbench/univer-workbook.js";
import "@univerjs/sheets/facade";
import "@univerjs/engine-formula/facade";
import "@univerjs/sheets-formula/facade";

/** A real Univer workbook with its formula engine and no user interface, for the length of one test. */
export function headlessSpreadsheet() {
  const univer = new Univer({ locale: LocaleType.EN_US, locales: { [LocaleType.EN_US]: english } });
  univer.registerPlugins([[UniverFormulaEnginePlugin], [UniverSheetsPlugin], [UniverSheetsFormulaPlugin]]);
  const book = FUniver.newAPI(univer).createWorkbook({ sheets: { first: { id: "first", name: "Sheet1" } } });
  onTestFinished(() => univer.dispose());
  const spreadsheet = { injector: univer.__getInjector(), book };
  return { ...spreadsheet, sheet: book.getActiveSheet(), workbook: createUniverWorkbook(spreadsheet) };
}

export function area(row, column, rows = 1, columns = 1, sheet = "Sheet1") {
  return { sheet, row, column, rows, columns };
}
