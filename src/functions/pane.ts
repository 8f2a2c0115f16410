import { createExcelWorkbook } from "../taskpane/excel-workbook.js";
import { mountPane } from "../taskpane/mount.js";
import type { Pricing } from "./pane-loader.js";
import { isDark } from "./theme.js";

export function showPane(container: HTMLElement, pricing: Pricing): void {
  mountPane(container, { ...pricing, workbook: createExcelWorkbook(), dark: isDark(Office.context.officeTheme) });
}
