/** Contracts are immutable data. Times are in years from today, and barriers and extremes are watched continuously. */
export type OptionType = "call" | "put";
export type Direction = "up" | "down";

export interface Vanilla {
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

export interface Barrier {
  readonly kind: "barrier";
  readonly type: OptionType;
  readonly strike: number;
  readonly barrier: number;
  readonly expiry: number;
  readonly direction: Direction;
  readonly knock: "in" | "out";
  /** A knock-out pays it at the hit; a knock-in that never started pays it at expiry. */
  readonly rebate?: number;
  /** The barrier was touched earlier, and any rebate for that is already paid. */
  readonly hit?: boolean;
}

export interface Touch {
  readonly kind: "one-touch" | "no-touch";
  readonly barrier: number;
  readonly expiry: number;
  /** Omitted: the side of the spot that the barrier is on. */
  readonly direction?: Direction;
  /** When a one-touch pays; at expiry if omitted. */
  readonly pay?: "expiry" | "hit";
  readonly hit?: boolean;
}

export interface Lookback {
  readonly kind: "lookback";
  readonly type: OptionType;
  /** Omitted: a floating strike. */
  readonly strike?: number;
  readonly expiry: number;
  /** The maximum or minimum so far. Omitted: the spot. */
  readonly extreme?: number;
}

export type Contract = Vanilla | Digital | Barrier | Touch | Lookback;

/** +1 for a call or an upper level, −1 for a put or a lower one. */
export type Side = 1 | -1;

export function sideOf(word: OptionType | Direction): Side {
  return word === "call" || word === "up" ? 1 : -1;
}

export function opposite(side: Side): Side {
  return side === 1 ? -1 : 1;
}

/** Whether it depends on nothing but the price at expiry. */
export function isEuropean({ kind }: Contract): boolean {
  return kind === "vanilla" || kind === "digital";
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

/** What a tolerance is a fraction of: the payout for cash digitals and touches, and otherwise the spot. */
export function unitOf(contract: Contract, spot: number): number {
  return isTouch(contract) || (contract.kind === "digital" && contract.payout !== "asset") ? 1 : spot;
}

export function defaultTolerance(contract: Contract): number {
  if (isEuropean(contract)) return 1e-9;
  return isTouch(contract) ? 1e-5 : 1e-6;
}
