/** What a fit is asked, and what it gives back. All of it is plain data, so that it can go to a worker. */
import type { OptionType } from "../contracts/contract.js";
import type { Parameters } from "../models/family.js";
import type { Model } from "../models/model.js";

/** One option as the market shows it. Its bid and ask count before its price, and its price before its volatility. */
export interface Quote {
  /** In years. At 0 or below, it has expired. */
  readonly expiry: number;
  readonly strike: number;
  /** May be omitted only beside a volatility. */
  readonly type?: OptionType;
  readonly bid?: number;
  readonly ask?: number;
  readonly price?: number;
  /** A fraction, such as 0.2. */
  readonly vol?: number;
  /** Multiplies its squared residual. 1 if omitted. */
  readonly weight?: number;
  /** Its row in the table that it came from, counting from 1. */
  readonly row?: number;
}

/** What a residual is measured in: volatility, price, or bid-ask spreads. */
export const WEIGHTINGS = ["vol", "price", "spread"] as const;
export type Weighting = (typeof WEIGHTINGS)[number];

export interface CalibrationTask {
  readonly task: "calibrate";
  readonly family: string;
  readonly quotes: readonly Quote[];
  /** Each of these three that is omitted is implied from put-call parity. */
  readonly spot?: number;
  readonly rate?: number;
  readonly dividend?: number;
  readonly weights?: Weighting;
  /** Parameters held at these values. */
  readonly fix?: Parameters;
  /** One more place to start from. */
  readonly start?: Parameters;
}

export const DROP_REASONS = [
  "expired",
  "no price",
  "zero bid",
  "crossed",
  "outside no-arbitrage bounds",
  "too small to give a volatility",
  "in the money",
  "zero weight",
] as const;
export type DropReason = (typeof DROP_REASONS)[number];

/** Prices are of the quote's own type. A bid or ask outside the no-arbitrage bounds has no volatility. */
export interface UsedQuote {
  readonly status: "used";
  readonly type: OptionType;
  readonly marketPrice: number;
  readonly modelPrice: number;
  readonly marketVol: number;
  readonly modelVol: number;
  readonly bidVol?: number;
  readonly askVol?: number;
}

export type QuoteFit = UsedQuote | { readonly status: DropReason };

export interface Forward {
  readonly expiry: number;
  readonly forward: number;
  readonly discount: number;
  /** Whether the forward is from this expiry's own calls and puts. */
  readonly isImplied: boolean;
}

interface Fit {
  readonly model: Model;
  readonly converged: boolean;
  /** The parameters that ended at a limit of the search. */
  readonly atBound: readonly string[];
  /** Sentences on all that a user should know of the fit, those two included. Dropped quotes have their own counts. */
  readonly warnings: readonly string[];
}

export interface Calibration extends Fit {
  readonly spot: number;
  /** Of model less market volatility over the quotes used, as a fraction and unweighted. */
  readonly rmse: number;
  readonly priceRmse: number;
  /** The same as `rmse`, but with the model's flat r and q in place of each expiry's own forward. */
  readonly flatRmse: number;
  readonly forwards: readonly Forward[];
  readonly used: number;
  readonly dropped: Readonly<Partial<Record<DropReason, number>>>;
  /** One for each quote given, in the same order. */
  readonly quotes: readonly QuoteFit[];
}

export interface EstimationTask {
  readonly task: "estimate";
  readonly family: string;
  /** Oldest first, evenly spaced and above 0. */
  readonly prices: readonly number[];
  readonly rate: number;
  readonly dividend?: number;
  /** Prices a year. 252 if omitted. */
  readonly periods?: number;
}

export interface Estimation extends Fit {
  readonly returns: number;
  readonly loglik: number;
  /** The Kolmogorov-Smirnov distance. */
  readonly ks: number;
  /** The fitted mean log return a year, which the model's drift replaces. */
  readonly mean: number;
  /** Up to 200 log returns, increasing and with the extremes, each beside the fitted law's at the same rank. */
  readonly quantiles: readonly { readonly sample: number; readonly model: number }[];
}

export type FitTask = CalibrationTask | EstimationTask;
export type FitOf<Task extends FitTask> = Task extends CalibrationTask ? Calibration : Estimation;

/** Work that yields how much of it is done, from 0 to 1, and may be stopped at any yield. */
export type Progress<T> = Generator<number, T, void>;
