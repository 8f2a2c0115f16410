import { LifecycleService, LifecycleStages, LocaleType, Univer, type Injector } from "@univerjs/core";
import { FUniver } from "@univerjs/core/facade";
import { UniverSheetsCorePreset } from "@univerjs/preset-sheets-core";
import english from "@univerjs/preset-sheets-core/locales/en-US";
import type { FWorkbook } from "@univerjs/sheets/facade";
import "@univerjs/preset-sheets-core/lib/index.css";

export interface Spreadsheet {
  readonly injector: Injector;
  readonly book: FWorkbook;
}

/** Draws an empty Univer workbook in the container. Resolves once all of Univer's plugins have started. */
export async function openSpreadsheet(container: HTMLElement): Promise<Spreadsheet> {
  const darkScheme = matchMedia("(prefers-color-scheme: dark)");
  const univer = new Univer({
    locale: LocaleType.EN_US,
    locales: { [LocaleType.EN_US]: english },
    darkMode: darkScheme.matches,
  });
  for (const entry of UniverSheetsCorePreset({ container, ribbonType: "simple" }).plugins) {
    const [plugin, settings] = Array.isArray(entry) ? entry : [entry];
    univer.registerPlugin(plugin, settings);
  }

  const api = FUniver.newAPI(univer);
  darkScheme.addEventListener("change", ({ matches }) => api.toggleDarkMode(matches));
  const book = api.createWorkbook({ name: "LEVY workbench" });
  const injector = univer.__getInjector();
  await injector.get(LifecycleService).onStage(LifecycleStages.Rendered);
  return { injector, book };
}
