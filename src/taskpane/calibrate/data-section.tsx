import { Button, Field, makeStyles, mergeClasses, Select, Text, tokens } from "@fluentui/react-components";
import { DismissRegular, DocumentTableRegular } from "@fluentui/react-icons";
import { type ReactElement, useMemo } from "react";
import { Notice } from "../ui/notice.js";
import { Section, useSharedStyles } from "../ui/page.js";
import { AddFilesButton } from "./import-buttons.js";
import type { Reading } from "./reading.js";
import { columnsOfPrices, type Inputs } from "./source.js";
import type { Importer } from "./use-import.js";

const useStyles = makeStyles({
  list: { listStyleType: "none", margin: 0, padding: 0, maxHeight: "132px", overflowY: "auto" },
  icon: { flexShrink: 0, fontSize: "16px", color: tokens.colorNeutralForeground3 },
  select: { minWidth: 0 },
});

interface Props {
  readonly inputs: Inputs;
  readonly reading: Reading & { readonly column?: string };
  readonly importer: Importer;
  readonly onChange: (change: Partial<Inputs>) => void;
}

/** The tables that are in, and what kind of data they are taken for. */
export function DataSection({ inputs: { sources, kind, column }, reading, importer, onChange }: Props): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  const columns = useMemo(() => (kind === "history" ? columnsOfPrices(sources[0]) : []), [kind, sources]);
  const chosen = column ?? reading.column;
  return (
    <Section title="Data" aside={reading.summary}>
      <ul aria-label="Sources" className={styles.list}>
        {sources.map((source, i) => (
          <li key={i} className={shared.row}>
            <DocumentTableRegular className={styles.icon} />
            <Text size={200} title={source.name} className={mergeClasses(shared.grow, shared.oneLine)}>
              {source.name}
            </Text>
            <Button
              aria-label={`Remove ${source.name}`}
              size="small"
              appearance="subtle"
              icon={<DismissRegular fontSize={14} />}
              onClick={() => onChange({ sources: sources.filter((other) => other !== source), column: undefined })}
            />
          </li>
        ))}
      </ul>
      <div className={shared.row}>
        <Select
          aria-label="Kind of data"
          size="small"
          className={shared.grow}
          value={kind}
          onChange={(_, { value }) => onChange({ kind: value as Inputs["kind"] })}
        >
          <option value="chain">Option chain</option>
          <option value="history">Price history</option>
        </Select>
        {kind === "chain" && <AddFilesButton importer={importer} />}
      </div>
      {columns.length > 0 && (
        <Field label="Column of prices" size="small" validationMessage={reading.problems.column}>
          <Select
            select={{ className: styles.select }}
            value={chosen ?? ""}
            onChange={(_, { value }) => onChange({ column: value })}
          >
            {chosen === undefined && <option value="">Choose…</option>}
            {columns.map((name, i) => (
              <option key={i} value={name}>
                {name}
              </option>
            ))}
          </Select>
        </Field>
      )}
      {reading.notes.length > 0 && <span className={shared.muted}>{reading.notes.join(" ")}</span>}
      {reading.problems.data && <Notice intent="error">{reading.problems.data}</Notice>}
    </Section>
  );
}
