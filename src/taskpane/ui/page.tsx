import { makeStyles, tokens, typographyStyles } from "@fluentui/react-components";
import type { ReactElement, ReactNode } from "react";

const column = { display: "flex", flexDirection: "column" } as const;

const useStyles = makeStyles({
  page: { ...column, height: "100%" },
  header: { padding: "8px 12px 0" },
  body: { ...column, flexGrow: 1, gap: "8px", padding: "8px 12px 12px", overflowY: "auto", position: "relative" },
  footer: {
    ...column,
    gap: "8px",
    padding: "8px 12px",
    backgroundColor: tokens.colorNeutralBackground1,
    borderTop: `1px solid ${tokens.colorNeutralStroke2}`,
  },
  section: {
    ...column,
    gap: "8px",
    padding: "10px",
    backgroundColor: tokens.colorNeutralBackground1,
    border: `1px solid ${tokens.colorNeutralStroke2}`,
    borderRadius: tokens.borderRadiusLarge,
  },
  heading: { ...typographyStyles.caption1Strong, margin: 0 },
});

/** Styles that several views use. */
export const useSharedStyles = makeStyles({
  row: { display: "flex", alignItems: "center", gap: "8px" },
  stack: { ...column, gap: "10px", overflowWrap: "anywhere" },
  grow: { flexGrow: 1, minWidth: 0 },
  title: { ...typographyStyles.subtitle2, margin: 0, flexGrow: 1, minWidth: 0, outlineStyle: "none" },
  muted: { ...typographyStyles.caption1, color: tokens.colorNeutralForeground3, overflowWrap: "anywhere" },
  oneLine: { overflow: "hidden", textOverflow: "ellipsis", whiteSpace: "nowrap" },
  code: { fontFamily: tokens.fontFamilyMonospace, fontSize: tokens.fontSizeBase200, overflowWrap: "anywhere" },
});

interface PageProps {
  readonly header?: ReactNode;
  readonly footer?: ReactNode;
  readonly children: ReactNode;
}

/** A view that fills its tab, and scrolls between a fixed header and footer. */
export function Page({ header, footer, children }: PageProps): ReactElement {
  const styles = useStyles();
  return (
    <div className={styles.page}>
      {header && <div className={styles.header}>{header}</div>}
      <div className={styles.body}>{children}</div>
      {footer && <div className={styles.footer}>{footer}</div>}
    </div>
  );
}

interface SectionProps {
  readonly title: string;
  /** Shown across from the title. */
  readonly aside?: ReactNode;
  readonly children: ReactNode;
}

export function Section({ title, aside, children }: SectionProps): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  return (
    <section aria-label={title} className={styles.section}>
      <div className={shared.row}>
        <div className={shared.grow}>
          <h3 className={styles.heading}>{title}</h3>
        </div>
        {aside && <span className={shared.muted}>{aside}</span>}
      </div>
      {children}
    </section>
  );
}
