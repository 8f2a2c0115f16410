import type { Style } from "./workbook.js";

/** The look of the cells that the pane writes. Inputs are blue on cream, as is usual in financial models. */
export const SHEET_STYLES = {
  title: { bold: true, fontSize: 15, color: "#0E4775" },
  note: { color: "#616161" },
  heading: { bold: true, color: "#FFFFFF", fill: "#0E4775" },
  subheading: { bold: true, color: "#0E4775", fill: "#EBF3FC" },
  input: { color: "#0F3FBD", fill: "#FFFBEB", align: "right" },
} as const satisfies Record<string, Style>;
