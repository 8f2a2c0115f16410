// Fits to 500 quotes or returns, and to ten times as many.
import { scattered } from "./jobs.mjs";
import { timeUnderNewModel } from "./measure.mjs";
import { printTable } from "./report.mjs";

/** Ten expiries of a smile that no family fits exactly. */
function quoteTable(count) {
  const rows = scattered(count, -2, 1.3, Math.SQRT2).map((deviations, i) => {
    const expiry = 0.2 * (1 + (i % 10));
    const vol = 0.19 + (0.008 * deviations ** 2 - 0.022 * deviations) / Math.sqrt(0.5 + expiry);
    return [expiry, 100 * Math.exp(0.2 * Math.sqrt(expiry) * deviations), vol];
  });
  return [["T", "K", "vol"], ...rows];
}

/** Returns with a logistic law, in no order. */
function history(count) {
  let price = 100;
  const shares = scattered(count + 1, 1e-4, 1 - 1e-4, Math.SQRT2);
  return shares.map((share) => [(price *= (share / (1 - share)) ** 0.006)]);
}

const FITS = {
  "CALIBRATE, NIG": (bump, count) => ["CALIBRATE", "NIG", quoteTable(count), 100, 0.03 + bump, 0],
  "CALIBRATE, CGMY": (bump, count) => ["CALIBRATE", "CGMY", quoteTable(count), 100, 0.03 + bump, 0],
  "ESTIMATE, NIG": (bump, count) => ["ESTIMATE", "NIG", history(count), 0.03 + bump],
};

export async function run({ wanted }) {
  const rows = [];
  for (const [title, fit] of Object.entries(FITS).filter(([title]) => wanted(title))) {
    const few = await timeUnderNewModel((bump) => fit(bump, 500));
    const many = await timeUnderNewModel((bump) => fit(bump, 5000));
    rows.push([title, few, many, many / few]);
  }
  printTable("Fits", ["Fit", "500, ms", "5,000, ms", "Ratio"], rows);
}
