import { makeStyles, mergeClasses, tokens, typographyStyles } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { useSharedStyles } from "./page.js";

/** For a compact table whose first column is labels and whose others are numbers. */
export const useTableStyles = makeStyles({
  table: {
    ...typographyStyles.caption1,
    width: "100%",
    borderCollapse: "collapse",
    fontVariantNumeric: "tabular-nums",
    "& th, & td": { padding: "3px 0 3px 6px", textAlign: "right", fontWeight: tokens.fontWeightRegular },
    "& tr > :first-child": { paddingLeft: 0, textAlign: "left" },
    "& thead th": { color: tokens.colorNeutralForeground3, verticalAlign: "bottom" },
    "& tbody tr": { borderTop: `1px solid ${tokens.colorNeutralStroke3}` },
  },
});

const useStyles = makeStyles({
  list: { display: "flex", justifyContent: "space-between", gap: "8px", margin: 0 },
  value: { ...typographyStyles.subtitle2, margin: 0, fontVariantNumeric: "tabular-nums", whiteSpace: "nowrap" },
  label: { whiteSpace: "nowrap" },
});

/** A row of headline numbers, each under its label. */
export function Figures({ figures }: { figures: Readonly<Record<string, string>> }): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  return (
    <dl className={styles.list}>
      {Object.entries(figures).map(([label, value]) => (
        <div key={label}>
          <dt className={mergeClasses(shared.muted, styles.label)}>{label}</dt>
          <dd className={styles.value}>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
