import { CellAlertManagerService } from "@univerjs/preset-sheets-core";
import { errorIn } from "./cell-errors.js";
import type { Spreadsheet } from "./spreadsheet.js";
import { heldValue } from "./univer-cells.js";

/** Keeps the element saying what the selected cell holds: its value with every digit, or its error's message. */
export function showSelectedCell({ book, injector }: Spreadsheet, element: HTMLElement): void {
  const update = (): void => {
    const selected = book.getActiveCell();
    if (!selected) return;
    const value = heldValue(injector, book.getActiveSheet(), selected.getRow(), selected.getColumn());
    const error = errorIn(selected, injector);
    const text = `${selected.getA1Notation()}: ${error ? `${error.error} ${error.message}` : value}`;
    // A screen reader speaks again even if the same text is set.
    if (element.textContent !== text) element.textContent = text;
    element.classList.toggle("error", error !== undefined);
  };
  // Later than the command, so that Univer has also applied what follows from it.
  book.onCommandExecuted(() => queueMicrotask(update));
  update();
}

/** Puts LEVY's message in the note that Univer shows beside a selected error, in place of "Error in value". */
export function explainErrors({ book, injector }: Spreadsheet): void {
  const alerts = injector.get(CellAlertManagerService);
  alerts.currentAlert$.subscribe((shown) => {
    for (const [, { alert }] of shown) {
      const { subUnitId, row, col } = alert.location;
      const cell = book.getSheetBySheetId(subUnitId)?.getRange(row, col);
      const error = cell && errorIn(cell, injector);
      if (error && alert.message !== error.message) {
        alerts.showAlert({ ...alert, title: error.error, message: error.message });
      }
    }
  });
}
