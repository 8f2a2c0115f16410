// A calibration's quotes, arranged for its charts and tables.
import { groupBy } from "../../core/calibration/quotes.js";
import type { Calibration, Forward, Quote, UsedQuote } from "../../core/calibration/task.js";
import { DAYS_A_YEAR } from "../../sheet/tables/chain-times.js";

const DAY = 86_400_000;

export interface Point extends UsedQuote {
  readonly strike: number;
  /** Model less market volatility. */
  readonly residual: number;
}

/** The quotes of one expiry that were used, by strike. */
export interface Slice {
  readonly expiry: number;
  readonly label: string;
  readonly forward?: Forward;
  readonly points: readonly Point[];
  readonly rmse: number;
}

/** The date if the expiry is whole days from a known one, and otherwise the years. */
export function expiryLabel(expiry: number, today: string | undefined): string {
  const days = expiry * DAYS_A_YEAR;
  if (today === undefined || Math.abs(days - Math.round(days)) > 1e-6) return `${Number(expiry.toPrecision(3))} y`;
  return new Date(Date.parse(today) + Math.round(days) * DAY).toISOString().slice(0, 10);
}

export function slicesOf(quotes: readonly Quote[], fit: Calibration, today: string | undefined): Slice[] {
  const used = fit.quotes.flatMap((one, i) => {
    const { expiry, strike } = quotes[i];
    return one.status === "used" ? [{ ...one, expiry, strike, residual: one.modelVol - one.marketVol }] : [];
  });
  return [...groupBy(used, ({ expiry }) => expiry)]
    .sort(([a], [b]) => a - b)
    .map(([expiry, points]) => ({
      expiry,
      label: expiryLabel(expiry, today),
      forward: fit.forwards.find((forward) => forward.expiry === expiry),
      points: points.sort((a, b) => a.strike - b.strike),
      rmse: Math.sqrt(points.reduce((sum, { residual }) => sum + residual ** 2, 0) / points.length),
    }));
}

/** Of the quotes used that have a bid and an ask, the share whose model volatility lies between them. */
export function shareInSpread({ quotes }: Calibration): number | undefined {
  const spreads = quotes.filter((one): one is UsedQuote => one.status === "used" && one.askVol !== undefined);
  const inside = spreads.filter(({ bidVol = 0, askVol, modelVol }) => bidVol <= modelVol && modelVol <= askVol!);
  return spreads.length === 0 ? undefined : inside.length / spreads.length;
}
