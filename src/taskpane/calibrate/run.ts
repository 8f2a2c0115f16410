// What the tab asks of the fitter, and what it keeps of the answers.
import type { Calibration, CalibrationTask, Estimation, EstimationTask } from "../../core/calibration/task.js";
import type { Provenance } from "../models/provenance.js";

export type Fit = Calibration | Estimation;

export interface Request {
  /** The task, for any family. */
  readonly problem: Omit<CalibrationTask, "family"> | Omit<EstimationTask, "family">;
  readonly source: string;
  /** Of the data, as 2026-03-31, where that is known. */
  readonly date?: string;
  /** What never reached the fitter, and doubts about the data, as sentences. */
  readonly notes: readonly string[];
}

/** Either the fit, or why there is none. */
export interface Outcome {
  readonly family: string;
  readonly fit?: Fit;
  readonly failure?: string;
}

export interface Run {
  readonly request: Request;
  /** The best first. At least that one has a fit. */
  readonly outcomes: readonly Outcome[];
}

export function isCalibration(fit: Fit): fit is Calibration {
  return "rmse" in fit;
}

function badness({ fit }: Outcome): number {
  if (!fit) return Number.MAX_VALUE;
  return isCalibration(fit) ? fit.rmse : -fit.loglik;
}

export function ranked(outcomes: readonly Outcome[]): Outcome[] {
  return [...outcomes].sort((a, b) => badness(a) - badness(b));
}

function localDate(): string {
  const now = new Date();
  return new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate())).toISOString().slice(0, 10);
}

/** Data with no date of its own is dated today. */
export function provenanceOf({ source, date = localDate() }: Request, fit: Fit): Provenance {
  const quality = isCalibration(fit) ? { rmse: fit.rmse, count: fit.used } : { ks: fit.ks, count: fit.returns };
  return { date, source, ...quality, fitted: fit.model.text };
}
