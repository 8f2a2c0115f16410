import { type Contract, extremeSide, type Lookback, sideOf } from "./contract.js";

/**
 * The farthest of the spot, the extreme so far and any strike, which is all that a lookback's payoff remembers. Before a
 * window, a strike stands alone.
 */
export function levelOf(contract: Lookback, spot: number): number {
  if (contract.window !== undefined) return contract.strike ?? spot;
  return (extremeSide(contract) === 1 ? Math.max : Math.min)(spot, contract.extreme ?? spot, contract.strike ?? spot);
}

/** Whether that level is the spot, and moves with it. */
export function isAtSpot(contract: Lookback, spot: number): boolean {
  return contract.window === undefined ? levelOf(contract, spot) === spot : contract.strike === undefined;
}

/** What exercise would pay today, and S times its delta. Undefined for what cannot be exercised yet. */
export function exerciseValue(contract: Contract, spot: number): [value: number, slope: number] | undefined {
  if (contract.kind === "lookback") {
    if (contract.window !== undefined) return undefined;
    const [side, level] = [extremeSide(contract), levelOf(contract, spot)];
    const moves = level === spot ? spot : 0;
    return [side * (level - (contract.strike ?? spot)), side * (moves - (contract.strike === undefined ? spot : 0))];
  }
  if (contract.kind !== "vanilla" && !("knock" in contract && contract.knock === "out")) return undefined;
  const side = sideOf(contract.type);
  return [side * (spot - contract.strike), side * spot];
}
