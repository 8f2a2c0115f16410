/** Contracts are immutable data. Times are in years from today. */
export type OptionType = "call" | "put";
export type Direction = "up" | "down";

/** A count N, for the dates T/N, 2T/N … T, or else increasing times up to T. */
export type Dates = number | readonly number[];

interface Watched {
  /** Omitted: continuous. */
  readonly monitoring?: Dates;
  /** Only the last so many years are watched, and a count of dates divides those. Today's price does not count. */
  readonly window?: number;
}

interface Exercisable {
  /** Besides expiry. Omitted: European. */
  readonly exercise?: Dates | "american";
}

export interface Vanilla extends Exercisable {
  readonly kind: "vanilla";
  readonly type: OptionType;
  readonly strike: number;
  readonly expiry: number;
}

export interface Digital {
  readonly kind: "digital";
  readonly type: OptionType;
  readonly strike: number;
  readonly expiry: number;
  /** 1 in cash (the default) or one share. */
  readonly payout?: "cash" | "asset";
}

interface KnockOption extends Watched, Exercisable {
  readonly type: OptionType;
  readonly strike: number;
  readonly expiry: number;
  readonly knock: "in" | "out";
  /** A knock-out pays it at the hit; a knock-in that never started pays it at expiry. */
  readonly rebate?: number;
  /** A barrier was touched earlier, and any rebate for that is already paid. */
  readonly hit?: boolean;
}

export interface Barrier extends KnockOption {
  readonly kind: "barrier";
  readonly barrier: number;
  readonly direction: Direction;
}

export interface DoubleBarrier extends KnockOption {
  readonly kind: "double-barrier";
  readonly lower: number;
  readonly upper: number;
}

export interface Touch extends Watched {
  readonly kind: "one-touch" | "no-touch";
  readonly barrier: number;
  readonly expiry: number;
  /** Omitted: the side of the spot that the barrier is on. */
  readonly direction?: Direction;
  /** When a one-touch pays; at expiry if omitted. */
  readonly pay?: "expiry" | "hit";
  readonly hit?: boolean;
}

export interface DoubleNoTouch extends Watched {
  readonly kind: "double-no-touch";
  readonly lower: number;
  readonly upper: number;
  readonly expiry: number;
  readonly hit?: boolean;
}

export interface Lookback extends Watched, Exercisable {
  readonly kind: "lookback";
  readonly type: OptionType;
  /** Omitted: a floating strike. */
  readonly strike?: number;
  readonly expiry: number;
  /** The maximum or minimum so far. Omitted: the spot. */
  readonly extreme?: number;
}

export interface Asian extends Watched {
  readonly kind: "asian";
  readonly type: OptionType;
  /** Omitted: a floating strike, so that the call pays the final price less the average. */
  readonly strike?: number;
  readonly expiry: number;
  /** Omitted: arithmetic. */
  readonly mean?: "arithmetic" | "geometric";
  /** How many fixings there have been, or years if the average is continuous. */
  readonly past?: number;
  /** Their mean, of the same kind. */
  readonly average?: number;
}

/** An outer option on the European option that `type`, `strike` and `expiry` describe. */
export interface Compound {
  readonly kind: "compound";
  readonly type: OptionType;
  readonly strike: number;
  readonly expiry: number;
  readonly outerType: OptionType;
  readonly outerStrike: number;
  readonly outerExpiry: number;
}

export type Double = DoubleBarrier | DoubleNoTouch;
export type Contract = Vanilla | Digital | Barrier | Touch | Double | Lookback | Asian | Compound;

/** +1 for a call or an upper level, −1 for a put or a lower one. */
export type Side = 1 | -1;

export function sideOf(word: OptionType | Direction): Side {
  return word === "call" || word === "up" ? 1 : -1;
}

export function opposite(side: Side): Side {
  return side === 1 ? -1 : 1;
}

export function monitoringOf(contract: Contract): Dates | undefined {
  return (contract as Watched).monitoring;
}

export function windowOf(contract: Contract): number | undefined {
  return (contract as Watched).window;
}

export function exerciseOf(contract: Contract): Exercisable["exercise"] {
  return (contract as Exercisable).exercise;
}

/** Whether it depends on nothing but the price at expiry. */
export function isEuropean(contract: Contract): boolean {
  return contract.kind === "digital" || (contract.kind === "vanilla" && contract.exercise === undefined);
}

export function isDouble(contract: Contract): contract is Double {
  return contract.kind === "double-barrier" || contract.kind === "double-no-touch";
}

/** Whether its value depends on the price and its extreme apart, and not only on their ratio. */
export function isTwoState(contract: Contract): boolean {
  return contract.kind === "lookback" && contract.strike !== undefined && contract.exercise !== undefined;
}

/** Whether it has a barrier, an extreme or an average that is watched all the time. */
export function isWatchedAlways(contract: Contract): boolean {
  const { kind } = contract;
  return kind !== "vanilla" && kind !== "digital" && kind !== "compound" && contract.monitoring === undefined;
}

export function isTouch(contract: Contract): contract is Touch {
  return contract.kind === "one-touch" || contract.kind === "no-touch";
}

export function directionOf(contract: Barrier | Touch, spot: number): Direction {
  return contract.direction ?? (contract.barrier >= spot ? "up" : "down");
}

/** The side on which a lookback's extreme lies: the maximum for a fixed call and a floating put. */
export function extremeSide({ type, strike }: Lookback): Side {
  return strike === undefined ? opposite(sideOf(type)) : sideOf(type);
}

/** Whether it pays all or nothing. */
export function isBinary(contract: Contract): boolean {
  return contract.kind === "digital" || contract.kind === "double-no-touch" || isTouch(contract);
}

/** What a tolerance is a fraction of: the payout for cash digitals and touches, and otherwise the spot. */
export function unitOf(contract: Contract, spot: number): number {
  return isBinary(contract) && !(contract.kind === "digital" && contract.payout === "asset") ? 1 : spot;
}

export const EUROPEAN_TOLERANCE = 1e-9;

export function defaultTolerance(contract: Contract): number {
  if (isEuropean(contract)) return EUROPEAN_TOLERANCE;
  if (isTwoState(contract)) return 1e-4;
  if (isBinary(contract) || exerciseOf(contract) === "american" || windowOf(contract) !== undefined) return 1e-5;
  return (isDouble(contract) || contract.kind === "asian") && isWatchedAlways(contract) ? 1e-5 : 1e-6;
}
