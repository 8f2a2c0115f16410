import { makeStyles } from "@fluentui/react-components";
import type { ReactNode } from "react";
import { type Message, Notice } from "../ui/notice.js";

const useStyles = makeStyles({
  list: { margin: 0, padding: 0, listStyleType: "none", "& li + li": { marginTop: "6px" } },
});

/** Sentences in one notice, or nothing if there are none. */
export function Notes({ intent, notes }: { intent: Message["intent"]; notes: readonly string[] }): ReactNode {
  const styles = useStyles();
  if (notes.length === 0) return null;
  return (
    <Notice intent={intent}>
      <ul className={styles.list}>
        {[...new Set(notes)].map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </Notice>
  );
}
