import { makeStyles, mergeClasses, Select, tokens } from "@fluentui/react-components";
import { Fragment, type ReactElement, type ReactNode, useState } from "react";
import { CartesianGrid, Line, LineChart, ReferenceLine, Tooltip, XAxis, YAxis } from "recharts";
import { counted, formatPercent, formatPoints } from "../format.js";
import { AXIS, TOOLTIP_STYLE } from "../ui/chart.js";
import { Section, useSharedStyles } from "../ui/page.js";
import { Marks, type Stroke } from "./marks.js";
import { inHundredths, type Scale, scaleFor } from "./scale.js";
import type { Point, Slice } from "./slices.js";

const COLOURS = [
  tokens.colorBrandForeground1,
  tokens.colorPaletteMarigoldBorderActive,
  tokens.colorPaletteBerryBorderActive,
  tokens.colorPaletteGreenBorderActive,
  tokens.colorPaletteDarkOrangeBorderActive,
  tokens.colorPaletteLightTealBorderActive,
  tokens.colorPaletteLavenderBorderActive,
  tokens.colorPaletteBrownBorderActive,
];
const FRAME = { responsive: true, width: "100%", margin: { top: 4, right: 6, bottom: 0, left: 0 } } as const;
const AXIS_WIDTH = 38;

/** With more quotes than this in view, full-sized dots would hide the model's line. */
const CROWD = 120;

const useStyles = makeStyles({
  select: { minWidth: 0 },
  legend: { justifyContent: "center", gap: "14px" },
  key: { display: "inline-block", marginRight: "5px", verticalAlign: "middle", backgroundColor: "currentColor" },
  dot: { width: "5px", height: "5px", borderRadius: "50%" },
  bar: { width: "3px", height: "11px", opacity: 0.45 },
  line: { width: "14px", height: "2px" },
});

export function colourOf(slice: number): string {
  return COLOURS[slice % COLOURS.length];
}

/** Market against model volatility with the residuals beneath, for every expiry or one. */
export function FitChart({ slices }: { slices: readonly Slice[] }): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  const [expiry, setExpiry] = useState("all");
  // More expiries than colours cannot be told apart.
  const canOverlay = slices.length > 1 && slices.length <= COLOURS.length;
  const chosen =
    slices.find((slice) => String(slice.expiry) === expiry) ??
    (canOverlay ? undefined : slices[Math.floor(slices.length / 2)]);
  const shown = chosen ? [chosen] : slices;
  const points = shown.flatMap((slice) => slice.points);
  const strikes = scaleFor(
    points.map(({ strike }) => strike),
    points[0].strike / 100,
  );
  const plot = { shown, strikes, colours: shown.map((slice) => colourOf(slices.indexOf(slice))), points };

  return (
    <Section title="Implied volatility" aside="by strike">
      <Select
        aria-label="Expiry shown"
        size="small"
        select={{ className: styles.select }}
        value={chosen?.expiry ?? "all"}
        onChange={(_, { value }) => setExpiry(value)}
      >
        {canOverlay && <option value="all">All {slices.length} expiries</option>}
        {slices.map((slice) => (
          <option key={slice.expiry} value={slice.expiry}>
            {slice.label} · {counted(slice.points.length, "quote")}
          </option>
        ))}
      </Select>
      <Volatilities {...plot} />
      <div className={mergeClasses(shared.row, shared.muted, styles.legend)}>
        <Key shape={styles.dot}>market</Key>
        {points.some(({ askVol }) => askVol !== undefined) && <Key shape={styles.bar}>bid–ask</Key>}
        <Key shape={styles.line}>model</Key>
      </div>
      <span className={shared.muted}>Residuals: model less market, vol pts</span>
      <Residuals {...plot} />
    </Section>
  );
}

function Key({ shape, children }: { shape: string; children: string }): ReactElement {
  const styles = useStyles();
  return (
    <span>
      <span className={mergeClasses(styles.key, shape)} />
      {children}
    </span>
  );
}

interface PlotProps {
  readonly shown: readonly Slice[];
  readonly colours: readonly string[];
  readonly points: Point[];
  readonly strikes: Scale;
}

function dotSize(points: readonly Point[]): number {
  return points.length > CROWD ? 2.5 : 4.5;
}

function Volatilities({ shown, colours, points, strikes }: PlotProps): ReactElement {
  // The bars do not set the scale: one wide quote would flatten the smile. They are cut at its ends.
  const scale = scaleFor(
    points.flatMap(({ marketVol, modelVol }) => [marketVol, modelVol]),
    0.02,
    6,
  );
  const [low, high] = scale.domain;
  const bar = ({ strike, bidVol = 0, askVol }: Point): Stroke[] =>
    askVol === undefined ? [] : [[Math.max(low, bidVol), Math.min(high, askVol)].map((vol) => [strike, vol])];
  const isSingle = shown.length === 1;
  return (
    <LineChart
      {...FRAME}
      height={176}
      data={points}
      accessibilityLayer={isSingle}
      role={isSingle ? "application" : "img"}
      aria-label={`Market and model volatility by strike.${isSingle ? " The arrow keys read the values." : ""}`}
    >
      <CartesianGrid stroke={tokens.colorNeutralStroke3} />
      <XAxis {...AXIS} {...strikes} dataKey="strike" type="number" height={20} />
      <YAxis {...AXIS} {...scale} width={AXIS_WIDTH} tickFormatter={(vol: number) => `${inHundredths(vol)}%`} />
      {isSingle && <Tooltip isAnimationActive={false} content={({ payload }) => readout(payload[0]?.payload)} />}
      {/* Unseen: it gives the axes and the tooltip their data. */}
      <Line dataKey="marketVol" stroke="none" dot={false} activeDot={false} isAnimationActive={false} />
      {shown.map(({ expiry, points: own }, i) => (
        <Fragment key={expiry}>
          <Marks strokes={own.flatMap(bar)} colour={colours[i]} width={isSingle ? 3 : 2} opacity={0.4} />
          <Marks strokes={[own.map(({ strike, modelVol }) => [strike, modelVol])]} colour={colours[i]} width={1.5} />
          <Marks
            strokes={own.map(({ strike, marketVol }) => [[strike, marketVol]])}
            colour={isSingle ? tokens.colorNeutralForeground1 : colours[i]}
            width={dotSize(points) - (isSingle ? 1 : 0)}
          />
        </Fragment>
      ))}
    </LineChart>
  );
}

function Residuals({ shown, colours, points, strikes }: PlotProps): ReactElement {
  const scale = scaleFor([0, ...points.map(({ residual }) => residual)], 0.002, 4);
  return (
    <LineChart {...FRAME} height={88} data={points} accessibilityLayer={false} role="img" aria-label="Residuals">
      <CartesianGrid stroke={tokens.colorNeutralStroke3} />
      <XAxis {...AXIS} {...strikes} dataKey="strike" type="number" height={20} />
      <YAxis {...AXIS} {...scale} interval={0} width={AXIS_WIDTH} tickFormatter={inHundredths} />
      <ReferenceLine y={0} stroke={tokens.colorNeutralStrokeAccessible} />
      <Line dataKey="residual" stroke="none" dot={false} activeDot={false} isAnimationActive={false} />
      {shown.map(({ expiry, points: own }, i) => (
        <Marks
          key={expiry}
          strokes={own.map(({ strike, residual }) => [[strike, residual]])}
          colour={colours[i]}
          width={dotSize(points)}
        />
      ))}
    </LineChart>
  );
}

function readout(point: Point | undefined): ReactNode {
  if (!point) return null;
  const { strike, type, marketVol, modelVol, bidVol, askVol, residual } = point;
  const shown = (vol: number | undefined): string => (vol === undefined ? "none" : formatPercent(vol, 2));
  return (
    <div role="status" style={{ ...TOOLTIP_STYLE, borderStyle: "solid", borderWidth: 1 }}>
      <strong>
        {strike} {type}
      </strong>
      <div>market {shown(marketVol)}</div>
      {(bidVol ?? askVol) !== undefined && (
        <div>
          bid {shown(bidVol)}, ask {shown(askVol)}
        </div>
      )}
      <div>
        model {shown(modelVol)} ({residual > 0 && "+"}
        {formatPoints(residual)})
      </div>
    </div>
  );
}
