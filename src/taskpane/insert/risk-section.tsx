import { Button, makeStyles, mergeClasses, tokens } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { isCellError } from "../../sheet/cells.js";
import { Section, useSharedStyles } from "../ui/page.js";
import { withValues } from "./call.js";
import type { Ready } from "./draft.js";
import { formatFigure } from "./figures.js";
import { SLOW_METHODS } from "./methods-section.js";
import { SpotChart } from "./spot-chart.js";
import { usePreviewStyles } from "./styles.js";
import { outputAt, useEvaluation, useRequest } from "./use-evaluation.js";

const GREEKS = {
  delta: "Per unit of spot",
  gamma: "Change in delta per unit of spot",
  vega: "Per unit of volatility: divide by 100 for a point",
  theta: "Per year, as time passes",
  rho: "Per unit of r: divide by 100 for a point",
};

const useStyles = makeStyles({
  greeks: { display: "flex", flexWrap: "wrap", justifyContent: "space-between", gap: "4px 6px", margin: 0 },
  value: { margin: 0, fontSize: tokens.fontSizeBase200, fontWeight: tokens.fontWeightSemibold },
});

/** The Greeks, and under them the price against the spot. */
export function RiskSection({ ready, running }: { ready: Ready; running: boolean }): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  const preview = usePreviewStyles();
  const call = withValues(ready.first, { output: Object.keys(GREEKS).join(",") });
  const [requested, request] = useRequest(call);
  const isSlow = SLOW_METHODS.includes(ready.job.method);
  const wanted = requested || !isSlow;
  const result = useEvaluation(call, running && wanted);
  const greeks = Object.entries(GREEKS).map(([name, unit], i) => ({ name, unit, cell: outputAt(result, i) }));

  const refusals = new Map<string, string[]>();
  for (const { name, cell } of result.current ? greeks : []) {
    if (isCellError(cell)) refusals.set(cell.message, [...(refusals.get(cell.message) ?? []), name]);
  }

  return (
    <Section title="Greeks and price against spot">
      {wanted && (
        <>
          <dl className={mergeClasses(styles.greeks, !result.current && preview.stale)} aria-busy={!result.current}>
            {greeks.map(({ name, unit, cell }) => (
              <div key={name} title={unit}>
                <dt className={shared.muted}>{name}</dt>
                <dd aria-label={name} className={mergeClasses(styles.value, preview.figure)}>
                  {formatFigure(cell, 4)}
                </dd>
              </div>
            ))}
          </dl>
          {[...refusals].map(([message, names]) => (
            <p key={message} className={mergeClasses(shared.muted, preview.reason)}>
              <b>{names.join(", ")}:</b> {message}
            </p>
          ))}
          <SpotChart ready={ready} running={running && result.current} />
        </>
      )}
      {isSlow && (
        <Button size="small" onClick={() => request(!requested)}>
          {requested ? "Stop and hide" : `Compute by ${ready.job.method}`}
        </Button>
      )}
    </Section>
  );
}
