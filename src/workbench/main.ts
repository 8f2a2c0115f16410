/** The entry of the workbench: LEVY's functions and pane around a browser spreadsheet, with no Excel. */
import { IUndoRedoService } from "@univerjs/core";
import { createBrowserRuntime } from "../runtime/browser.js";
import { createEvaluator } from "../sheet/evaluator.js";
import { mountPane } from "../taskpane/mount.js";
import { insertSample } from "../taskpane/sample.js";
import { restoreSettings } from "../taskpane/settings.js";
import { switchFocusOnF6 } from "./focus.js";
import { registerFunctions } from "./functions.js";
import { openSpreadsheet } from "./spreadsheet.js";
import { explainErrors, showSelectedCell } from "./status.js";
import { createUniverWorkbook } from "./univer-workbook.js";
import "./workbench.css";

const status = document.getElementById("status")!;

async function start(): Promise<void> {
  const runtime = createBrowserRuntime();
  restoreSettings(runtime);
  const evaluate = createEvaluator(runtime);

  const spreadsheet = await openSpreadsheet(document.getElementById("sheet")!);
  registerFunctions(spreadsheet.injector, evaluate);
  const workbook = createUniverWorkbook(spreadsheet);
  await insertSample(workbook);
  // Or else Undo would take the sample apart.
  spreadsheet.injector.get(IUndoRedoService).clearUndoRedo(spreadsheet.book.getId());

  const pane = document.getElementById("pane")!;
  mountPane(pane, { workbook, evaluate, runtime });
  switchFocusOnF6(spreadsheet, pane);
  showSelectedCell(spreadsheet, status);
  explainErrors(spreadsheet);
}

start().catch((error: unknown) => {
  console.error(error);
  status.textContent = `The workbench could not start. ${String(error)}`;
  status.classList.add("error");
});
