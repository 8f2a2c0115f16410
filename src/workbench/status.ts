import { errorIn } from "./cell-errors.js";
import type { Spreadsheet } from "./spreadsheet.js";
import { valueIn } from "./univer-cells.js";

/** Keeps the element saying what the selected cell holds: its value with every digit, or its error's message. */
export function showSelectedCell({ book, injector }: Spreadsheet, element: HTMLElement): void {
  const update = (): void => {
    const selected = book.getActiveCell();
    if (!selected) return;
    const cell = selected.getCellData();
    const error = errorIn(selected, injector);
    const text = `${selected.getA1Notation()}: ${error ? `${error.error} ${error.message}` : valueIn(cell)}`;
    // A screen reader speaks again even if the same text is set.
    if (element.textContent !== text) element.textContent = text;
    element.classList.toggle("error", error !== undefined);
  };
  // Later than the command, so that Univer has also applied what follows from it.
  book.onCommandExecuted(() => queueMicrotask(update));
  update();
}
