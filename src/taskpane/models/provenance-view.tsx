import { makeStyles, mergeClasses, tokens } from "@fluentui/react-components";
import type { ReactElement, ReactNode } from "react";
import { Section, useSharedStyles } from "../ui/page.js";
import type { StoredModel } from "./list.js";
import { describeCount, describeQuality, isAsFitted } from "./provenance.js";

const useStyles = makeStyles({
  line: { paddingTop: "6px", borderTop: `1px solid ${tokens.colorNeutralStroke3}` },
  part: { display: "block" },
  edited: { color: tokens.colorStatusWarningForeground1 },
});

function Lines({ stored: { provenance, model }, brief }: { stored: StoredModel; brief: boolean }): ReactNode {
  const styles = useStyles();
  const shared = useSharedStyles();
  if (!provenance) return null;
  const facts = [provenance.date, describeQuality(provenance), !brief && describeCount(provenance)];
  return (
    <span className={mergeClasses(shared.muted, brief && styles.line)}>
      <span className={styles.part}>{facts.filter(Boolean).join(" · ")}</span>{" "}
      <span className={mergeClasses(styles.part, brief && shared.oneLine)}>{provenance.source}</span>{" "}
      {!isAsFitted(provenance, model) && <span className={styles.edited}>Edited since this fit</span>}
    </span>
  );
}

/** The foot of a fitted model's card. */
export function ProvenanceLine({ stored }: { stored: StoredModel }): ReactElement {
  return <Lines stored={stored} brief />;
}

export function ProvenanceSection({ stored }: { stored: StoredModel }): ReactElement {
  return (
    <Section title="Fitted to">
      <Lines stored={stored} brief={false} />
    </Section>
  );
}
