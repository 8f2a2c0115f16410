import { tokens } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from "recharts";
import type { Estimation } from "../../core/calibration/task.js";
import { formatPercent } from "../format.js";
import { AXIS, TOOLTIP } from "../ui/chart.js";
import { Section, useSharedStyles } from "../ui/page.js";
import { Marks } from "./marks.js";
import { inHundredths, scaleFor } from "./scale.js";

/** The sample's log returns against the fitted law's, on equal axes. */
export function QqChart({ quantiles }: Pick<Estimation, "quantiles">): ReactElement {
  const shared = useSharedStyles();
  const scale = scaleFor(
    quantiles.flatMap(({ sample, model }) => [sample, model]),
    1e-6,
    6,
  );
  const axis = { ...AXIS, ...scale, tickFormatter: (value: number) => `${inHundredths(value)}%` };
  return (
    <Section title="QQ plot" aside="log returns: sample against model">
      <LineChart
        responsive
        width="100%"
        height={220}
        data={[...quantiles]}
        margin={{ top: 4, right: 6, bottom: 0, left: 0 }}
        aria-label="The sample's quantiles against the model's. The arrow keys read the values."
      >
        <CartesianGrid stroke={tokens.colorNeutralStroke3} />
        <XAxis {...axis} dataKey="model" type="number" height={20} />
        <YAxis {...axis} width={40} />
        <Tooltip
          {...TOOLTIP}
          separator=" "
          labelFormatter={(model) => `model ${formatPercent(Number(model), 2)}`}
          formatter={(sample) => formatPercent(Number(sample), 2)}
        />
        <Line dataKey="sample" stroke="none" dot={false} activeDot={false} isAnimationActive={false} />
        <Marks
          strokes={[scale.domain.map((end) => [end, end])]}
          colour={tokens.colorNeutralStrokeAccessible}
          width={1}
        />
        <Marks
          strokes={quantiles.map(({ sample, model }) => [[model, sample]])}
          colour={tokens.colorBrandForeground1}
          width={4.5}
        />
      </LineChart>
      <span className={shared.muted}>
        Dots on the line fit. Ends steeper than it mean the model's tails are too thin.
      </span>
    </Section>
  );
}
