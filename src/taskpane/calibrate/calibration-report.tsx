import { makeStyles } from "@fluentui/react-components";
import { type ReactElement, useMemo } from "react";
import type { Calibration, Quote } from "../../core/calibration/task.js";
import { formatCount, formatPoints } from "../format.js";
import { useTableStyles } from "../ui/figures.js";
import { Section, useSharedStyles } from "../ui/page.js";
import { colourOf, FitChart } from "./fit-chart.js";
import { type Slice, slicesOf } from "./slices.js";

const useStyles = makeStyles({
  swatch: { display: "inline-block", width: "8px", height: "8px", marginRight: "6px", borderRadius: "2px" },
});

interface Props {
  readonly fit: Calibration;
  readonly quotes: readonly Quote[];
  readonly date?: string;
}

/** A calibration's charts, and its fit at each expiry. */
export function CalibrationReport({ fit, quotes, date }: Props): ReactElement {
  const slices = useMemo(() => slicesOf(quotes, fit, date), [quotes, fit, date]);
  return (
    <>
      <FitChart slices={slices} />
      <Expiries fit={fit} slices={slices} />
    </>
  );
}

function formatLevel(level: number): string {
  return level.toFixed(level < 10 ? 4 : 2);
}

function Expiries({ fit, slices }: { fit: Calibration; slices: readonly Slice[] }): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  const { table } = useTableStyles();
  const isAssumed = ({ forward }: Slice): boolean => forward?.isImplied === false;
  return (
    <Section title="By expiry" aside={`spot ${formatLevel(fit.spot)}`}>
      <table className={table}>
        <thead>
          <tr>
            {["Expiry", "Quotes", "Forward", "RMSE"].map((title) => (
              <th key={title} scope="col">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {slices.map((slice, i) => (
            <tr key={slice.expiry}>
              <th scope="row">
                <span className={styles.swatch} style={{ backgroundColor: colourOf(i) }} />
                {slice.label}
              </th>
              <td>{formatCount(slice.points.length)}</td>
              <td>
                {isAssumed(slice) && "*"}
                {slice.forward && formatLevel(slice.forward.forward)}
              </td>
              <td>{formatPoints(slice.rmse)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <span className={shared.muted}>
        {slices.some(isAssumed) && "* Not implied by this expiry's own calls and puts. "}
        With the model's flat r and q, as formulas use it, the RMSE is {formatPoints(fit.flatRmse)}.
      </span>
    </Section>
  );
}
