/** A fit as tables of cells, for a sheet or a CSV. */
import type { Calibration, Estimation, Quote } from "../core/calibration/task.js";
import type { Cell } from "./cells.js";

function calibrationRows(fit: Calibration): Cell[][] {
  const dropped = Object.entries(fit.dropped);
  return [
    ["RMSE (vol)", fit.rmse],
    ["RMSE (vol) with flat r and q", fit.flatRmse],
    ["RMSE (price)", fit.priceRmse],
    ["S", fit.spot],
    ["r", fit.model.parameters.r],
    ["q", fit.model.parameters.q],
    ["quotes used", fit.used],
    ["quotes dropped", fit.quotes.length - fit.used],
    ...dropped.map(([reason, count]) => [`dropped: ${reason}`, count]),
  ];
}

function estimationRows(fit: Estimation): Cell[][] {
  return [
    ["loglik", fit.loglik],
    ["ks", fit.ks],
    ["returns", fit.returns],
    ["mean log return a year", fit.mean],
  ];
}

/** Labels and values. `notes` are the reader's. */
export function summaryTable(fit: Calibration | Estimation, notes: readonly string[]): Cell[][] {
  return [
    ["model", fit.model.text],
    ["converged", fit.converged],
    ["at a bound", fit.atBound.join(", ") || "none"],
    ...("rmse" in fit ? calibrationRows(fit) : estimationRows(fit)),
    ...fit.warnings.map((warning) => ["warning", warning]),
    ...notes.map((note) => ["note", note]),
  ];
}

const RESIDUAL_HEADERS = [
  "T",
  "K",
  "type",
  "market price",
  "model price",
  "market vol",
  "model vol",
  "residual",
  "status",
];

/** A row for each quote. The residual is the model's volatility less the market's. */
export function residualTable(quotes: readonly Quote[], calibration: Calibration): Cell[][] {
  const rows = calibration.quotes.map((fit, n): Cell[] => {
    const { expiry, strike, type = "" } = quotes[n];
    if (fit.status !== "used") return [expiry, strike, type, "", "", "", "", "", `dropped: ${fit.status}`];
    const { marketPrice, modelPrice, marketVol, modelVol } = fit;
    return [expiry, strike, fit.type, marketPrice, modelPrice, marketVol, modelVol, modelVol - marketVol, fit.status];
  });
  return [RESIDUAL_HEADERS, ...rows];
}
