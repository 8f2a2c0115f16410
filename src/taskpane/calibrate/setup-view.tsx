import { Button } from "@fluentui/react-components";
import { ChevronRightRegular } from "@fluentui/react-icons";
import { type ReactElement, type ReactNode, useEffect, useRef } from "react";
import { Page, useSharedStyles } from "../ui/page.js";
import { ColumnEditor } from "./column-editor.js";
import { DataSection } from "./data-section.js";
import { catchFocus } from "./focus.js";
import { ImportButtons, ImportStatus } from "./import-buttons.js";
import { MarketFields } from "./market-fields.js";
import type { Reading } from "./reading.js";
import { byLayout, type Inputs } from "./source.js";
import type { Importer } from "./use-import.js";
import { Welcome } from "./welcome.js";

interface Props {
  readonly inputs: Inputs;
  readonly reading: Reading;
  readonly importer: Importer;
  readonly footer: ReactNode;
  readonly onChange: (change: Partial<Inputs>) => void;
  readonly onFit?: () => void;
  /** Absent before the first fit. */
  readonly onLastFit?: () => void;
}

/** The data, how it is read, and the market that it is fitted in. */
export function SetupView({ inputs, reading, importer, footer, onChange, onFit, onLastFit }: Props): ReactElement {
  const shared = useSharedStyles();
  const heading = useRef<HTMLHeadingElement>(null);
  const { sources, kind } = inputs;
  const hasData = sources.length > 0;
  const groups = kind === "chain" ? byLayout(sources) : [];
  useEffect(() => catchFocus(heading.current), [sources.length]);

  const header = (
    <div className={shared.row}>
      <h2 ref={heading} tabIndex={-1} className={shared.title}>
        Fit a model to the market
      </h2>
      {onLastFit && (
        <Button
          size="small"
          appearance="subtle"
          icon={<ChevronRightRegular />}
          iconPosition="after"
          onClick={onLastFit}
        >
          Last fit
        </Button>
      )}
    </div>
  );
  return (
    <Page header={header} footer={footer}>
      <ImportButtons importer={importer} isFirst={!hasData} />
      <ImportStatus importer={importer} />
      {hasData ? (
        <>
          <DataSection inputs={inputs} reading={reading} importer={importer} onChange={onChange} />
          <MarketFields inputs={inputs} reading={reading} onChange={onChange} onEnter={onFit} />
          {groups.map((group) => (
            <ColumnEditor
              key={`${sources.indexOf(group[0])} ${group[0].name}`}
              group={group}
              isNamed={groups.length > 1}
              onRoles={(roles) =>
                onChange({ sources: sources.map((source) => (group.includes(source) ? { ...source, roles } : source)) })
              }
            />
          ))}
        </>
      ) : (
        <Welcome onSample={importer.sample} />
      )}
    </Page>
  );
}
