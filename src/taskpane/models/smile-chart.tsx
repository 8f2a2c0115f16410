import { makeStyles, mergeClasses, tokens } from "@fluentui/react-components";
import { type ReactElement, useEffect, useState } from "react";
import { CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from "recharts";
import { formatPercent, messageOf } from "../format.js";
import { useServices } from "../services.js";
import { AXIS, COLOURS, TOOLTIP, X_AXIS } from "../ui/chart.js";
import { Section, useSharedStyles } from "../ui/page.js";
import { atTheMoney, computeSmile, SMILE_EXPIRIES, SMILE_STRIKES, type SmilePoint, volatilityTicks } from "./smile.js";

const HEIGHT = 148;

const useStyles = makeStyles({
  plot: { height: `${HEIGHT}px`, display: "flex", alignItems: "center", justifyContent: "center" },
  stale: { opacity: 0.3 },
  legend: { justifyContent: "space-between", flexWrap: "wrap", gap: "0 6px", minHeight: "16px" },
  swatch: { display: "inline-block", width: "10px", height: "3px", marginRight: "4px", verticalAlign: "middle" },
  figure: { color: tokens.colorNeutralForeground1, fontVariantNumeric: "tabular-nums" },
});

interface Smile {
  readonly points?: SmilePoint[];
  readonly failure?: string;
}

/** The smile of the last model that there was. A newer model cancels the work on an older one. */
function useSmile(model: string | undefined): Smile {
  const { evaluate } = useServices();
  const [smile, setSmile] = useState<Smile>({});
  useEffect(() => {
    if (model === undefined) return undefined;
    const controller = new AbortController();
    const settle = (result: Smile): void => (controller.signal.aborted ? undefined : setSmile(result));
    computeSmile(evaluate, model, controller.signal).then(
      (points) => settle({ points }),
      (error: unknown) => settle({ failure: messageOf(error) }),
    );
    return () => controller.abort();
  }, [evaluate, model]);
  return smile;
}

interface Props {
  /** The text of the model in the editor. Absent while that is invalid. */
  readonly model?: string;
  /** The text of the model in the cells, which is drawn dashed if it differs. */
  readonly saved?: string;
}

export function SmileChart({ model, saved }: Props): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  const { points, failure } = useSmile(model);
  const savedSmile = useSmile(saved === model ? undefined : saved);
  const ghost = saved !== undefined && saved !== model ? savedSmile.points : undefined;
  const fading = model === undefined && styles.stale;

  return (
    <Section title="Implied volatility" aside={ghost ? "saved model dashed" : "by strike, % of spot"}>
      <div className={mergeClasses(styles.plot, points && fading)}>
        {points ? (
          <Plot points={points} ghost={ghost} />
        ) : (
          <span className={shared.muted}>{model ? failure : "The smile appears once the model is valid."}</span>
        )}
      </div>
      <div className={mergeClasses(shared.row, shared.muted, styles.legend, fading)}>
        {points && <span>ATM</span>}
        {points &&
          atTheMoney(points)?.volatilities.map((volatility, i) => (
            <span key={i}>
              <span className={styles.swatch} style={{ backgroundColor: COLOURS[i] }} />
              {SMILE_EXPIRIES[i].label}{" "}
              <span className={styles.figure}>{volatility === null ? "–" : formatPercent(volatility, 1)}</span>
            </span>
          ))}
      </div>
    </Section>
  );
}

function Plot({ points, ghost }: { points: SmilePoint[]; ghost?: SmilePoint[] }): ReactElement {
  const ticks = volatilityTicks([...points, ...(ghost ?? [])]);
  const data = points.map((point, i) => ({ ...point, saved: ghost?.[i].volatilities }));
  const line = { type: "monotone", dot: false, isAnimationActive: false } as const;
  return (
    <LineChart
      responsive
      width="100%"
      height={HEIGHT}
      data={data}
      margin={{ top: 6, right: 10, bottom: 0, left: 0 }}
      aria-label="Implied volatility by strike. The arrow keys read the values."
    >
      <CartesianGrid stroke={tokens.colorNeutralStroke3} />
      <XAxis
        {...X_AXIS}
        dataKey="strike"
        domain={["dataMin", "dataMax"]}
        ticks={SMILE_STRIKES.filter((strike) => strike % 10 === 0)}
      />
      <YAxis
        {...AXIS}
        width={38}
        domain={[ticks[0], ticks[ticks.length - 1]]}
        ticks={ticks}
        tickFormatter={(volatility: number) => formatPercent(volatility)}
      />
      <Tooltip
        {...TOOLTIP}
        itemSorter="dataKey"
        separator=" "
        labelFormatter={(strike) => `Strike ${strike}%`}
        formatter={(volatility) => formatPercent(Number(volatility), 2)}
      />
      {ghost &&
        SMILE_EXPIRIES.map((_, i) => (
          <Line
            {...line}
            key={i}
            dataKey={`saved.${i}`}
            stroke={COLOURS[i]}
            strokeDasharray="3 3"
            activeDot={false}
            tooltipType="none"
          />
        ))}
      {SMILE_EXPIRIES.map(({ label }, i) => (
        <Line {...line} key={label} name={label} dataKey={`volatilities.${i}`} stroke={COLOURS[i]} strokeWidth={2} />
      ))}
    </LineChart>
  );
}
