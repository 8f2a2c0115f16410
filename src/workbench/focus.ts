import { ILayoutService } from "@univerjs/preset-sheets-core";
import type { Spreadsheet } from "./spreadsheet.js";

/** The grid keeps Tab for itself, so F6 is the keyboard's way to the pane and back, as it is in Excel. */
export function switchFocusOnF6({ injector }: Spreadsheet, pane: HTMLElement): void {
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== "F6" || document.querySelector("[aria-modal=true]")) return;
    event.preventDefault();
    if (pane.contains(document.activeElement)) injector.get(ILayoutService).focus();
    else pane.querySelector<HTMLElement>("[role=tab][aria-selected=true]")?.focus();
  };
  window.addEventListener("keydown", onKey, { capture: true });
}
