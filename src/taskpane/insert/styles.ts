import { makeStyles, tokens } from "@fluentui/react-components";

/** Styles that the parts of the preview share. */
export const usePreviewStyles = makeStyles({
  figure: { fontVariantNumeric: "tabular-nums", whiteSpace: "nowrap" },
  stale: { opacity: 0.4 },
  problem: { color: tokens.colorStatusDangerForeground1 },
  reason: { fontSize: "11px", lineHeight: tokens.lineHeightBase100, margin: 0 },
});
