import { makeStyles, mergeClasses, tokens } from "@fluentui/react-components";
import { WarningFilled } from "@fluentui/react-icons";
import { type ReactElement, useId } from "react";
import { familyNamed } from "../../core/models/families.js";
import { formatPoints, formatPriceError } from "../format.js";
import { useTableStyles } from "../ui/figures.js";
import { Section, useSharedStyles } from "../ui/page.js";
import { type Fit, isCalibration, type Outcome } from "./run.js";

const useStyles = makeStyles({
  row: { cursor: "pointer", ":hover": { backgroundColor: tokens.colorSubtleBackgroundHover } },
  chosen: {
    backgroundColor: tokens.colorBrandBackground2,
    ":hover": { backgroundColor: tokens.colorBrandBackground2 },
  },
  family: { gap: "6px", cursor: "inherit", fontWeight: tokens.fontWeightSemibold },
  radio: { margin: "0 0 0 2px", accentColor: tokens.colorCompoundBrandBackground },
  warning: { color: tokens.colorStatusWarningForeground1 },
  failure: { display: "block", textAlign: "left" },
});

interface Props {
  readonly outcomes: readonly Outcome[];
  readonly chosen: string;
  readonly onChoose: (family: string) => void;
}

function scoresOf(fit: Fit): Record<string, string> {
  const Params = String(familyNamed(fit.model.family).parameters.length);
  if (isCalibration(fit)) return { Params, Price: formatPriceError(fit.priceRmse), "Vol pts": formatPoints(fit.rmse) };
  return { Params, KS: fit.ks.toFixed(4), "Log-lik.": fit.loglik.toFixed(1) };
}

function doubtOf({ converged, atBound }: Fit): string | undefined {
  if (!converged) return "Not converged";
  return atBound.length > 0 ? `At a bound: ${atBound.join(", ")}` : undefined;
}

/** The families, best first. The one chosen is the one that is charted and saved. */
export function Ranking({ outcomes, chosen, onChoose }: Props): ReactElement {
  const styles = useStyles();
  const shared = useSharedStyles();
  const { table } = useTableStyles();
  const group = useId();
  const best = outcomes[0].fit!;
  const titles = Object.keys(scoresOf(best));
  return (
    <Section title="Ranking" aside={isCalibration(best) ? "by RMSE in volatility" : "by log-likelihood"}>
      <table className={table}>
        <thead>
          <tr>
            {["Family", ...titles].map((title) => (
              <th key={title} scope="col">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {outcomes.map(({ family, fit, failure }) => (
            <tr
              key={family}
              className={mergeClasses(fit && styles.row, family === chosen && styles.chosen)}
              onClick={() => fit && onChoose(family)}
            >
              <th scope="row">
                <label className={mergeClasses(shared.row, styles.family)}>
                  <input
                    type="radio"
                    name={group}
                    className={styles.radio}
                    disabled={!fit}
                    checked={family === chosen}
                    onChange={() => onChoose(family)}
                  />
                  {family} {fit && doubtOf(fit) && <WarningFilled title={doubtOf(fit)} className={styles.warning} />}
                </label>
              </th>
              {fit ? (
                Object.entries(scoresOf(fit)).map(([title, score]) => <td key={title}>{score}</td>)
              ) : (
                <td colSpan={titles.length}>
                  <span className={mergeClasses(shared.muted, styles.failure)}>{failure}</span>
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </Section>
  );
}
