import { Button, makeStyles, mergeClasses, Text, tokens } from "@fluentui/react-components";
import { ArrowUploadRegular } from "@fluentui/react-icons";
import type { ReactElement } from "react";
import { useSharedStyles } from "../ui/page.js";

const useStyles = makeStyles({
  box: {
    alignItems: "center",
    textAlign: "center",
    padding: "32px 16px",
    border: `1px dashed ${tokens.colorNeutralStroke1}`,
    borderRadius: tokens.borderRadiusLarge,
  },
  icon: { fontSize: "28px", color: tokens.colorBrandForeground1 },
});

/** What the tab shows before it has data. */
export function Welcome({ onSample }: { onSample: () => void }): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  return (
    <div className={mergeClasses(shared.stack, styles.box)}>
      <ArrowUploadRegular className={styles.icon} />
      <Text weight="semibold">Drop option chains here</Text>
      <span className={shared.muted}>
        CSV, TSV or xlsx, as your exchange or broker exports them. A history of prices works too. The data stays on this
        computer.
      </span>
      <Button size="small" onClick={onSample}>
        Try a sample chain
      </Button>
    </div>
  );
}
