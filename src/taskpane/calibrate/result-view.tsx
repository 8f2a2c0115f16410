import { Button, mergeClasses, Tooltip } from "@fluentui/react-components";
import { ArrowLeftRegular } from "@fluentui/react-icons";
import { memo, type ReactElement, type ReactNode } from "react";
import { Page, useSharedStyles } from "../ui/page.js";
import { CalibrationReport } from "./calibration-report.js";
import { FitSummary } from "./fit-summary.js";
import { catchFocus } from "./focus.js";
import { Notes } from "./notes.js";
import { QqChart } from "./qq-chart.js";
import { Ranking } from "./ranking.js";
import { type Fit, isCalibration, type Request, type Run } from "./run.js";

interface Props {
  readonly run: Run;
  /** Of the family that is chosen. */
  readonly fit: Fit;
  readonly footer: ReactNode;
  readonly onChoose: (family: string) => void;
  readonly onBack: () => void;
}

export function ResultView({ run: { request, outcomes }, fit, footer, onChoose, onBack }: Props): ReactElement {
  const shared = useSharedStyles();
  const { family } = fit.model;
  const header = (
    <div className={shared.row}>
      <Tooltip content="Back to the data" relationship="label">
        <Button appearance="subtle" icon={<ArrowLeftRegular />} onClick={onBack} />
      </Tooltip>
      <div className={shared.grow}>
        <h2 ref={catchFocus} tabIndex={-1} className={shared.title}>
          {family} {isCalibration(fit) ? "fit" : "estimate"}
        </h2>
        <div title={request.source} className={mergeClasses(shared.muted, shared.oneLine)}>
          {[request.date, request.source].filter(Boolean).join(" · ")}
        </div>
      </div>
    </div>
  );
  return (
    <Page header={header} footer={footer}>
      {outcomes.length > 1 && <Ranking outcomes={outcomes} chosen={family} onChoose={onChoose} />}
      <Report request={request} fit={fit} />
    </Page>
  );
}

/** Memoised, so that typing a name does not draw the charts again. */
const Report = memo(function Report({ request, fit }: { request: Request; fit: Fit }): ReactElement {
  const { problem, date, notes } = request;
  return (
    <>
      <FitSummary fit={fit} notes={notes} />
      <Notes intent="warning" notes={fit.warnings} />
      {isCalibration(fit) ? (
        problem.task === "calibrate" && <CalibrationReport fit={fit} quotes={problem.quotes} date={date} />
      ) : (
        <QqChart quantiles={fit.quantiles} />
      )}
    </>
  );
});
