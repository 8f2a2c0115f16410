import { makeStyles, mergeClasses, Select } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { counted } from "../format.js";
import { COLOURS } from "../ui/chart.js";
import { Section, useSharedStyles } from "../ui/page.js";
import { Residuals, Volatilities } from "./fit-plots.js";
import { scaleFor } from "./scale.js";
import type { Slice } from "./slices.js";

const useStyles = makeStyles({
  select: { minWidth: 0 },
  legend: { justifyContent: "center", flexWrap: "wrap", gap: "0 12px", fontSize: "11px" },
  swatch: { width: "8px", height: "8px", borderRadius: "2px" },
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
      {!chosen && (
        <div className={mergeClasses(shared.row, shared.muted, styles.legend)}>
          {slices.map(({ expiry: key, label }, i) => (
            <Key key={key} shape={styles.swatch} colour={colourOf(i)}>
              {label}
            </Key>
          ))}
        </div>
      )}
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

function Key({ shape, colour, children }: { shape: string; colour?: string; children: string }): ReactElement {
  const styles = useStyles();
  return (
    <span>
      <span className={mergeClasses(styles.key, shape)} style={{ color: colour }} />
      {children}
    </span>
  );
}
