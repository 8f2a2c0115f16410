/** Asians by the exact method. The error is the difference between two levels of accuracy, which share no node. */
import { type Asian, sideOf } from "../../contracts/contract.js";
import { elapsed, quietTime } from "../../contracts/time.js";
import { climbLadder } from "../ladder.js";
import { discountFactor, type Estimate, forwardOf, type Market, type Measure, ROUNDING, THETA } from "../method.js";
import { ARITHMETIC_FLOORS, arithmeticAt, doubtAt, type Trade } from "./arithmetic.js";
import { meanAverage, pastShare } from "./averaging.js";
import { GEOMETRIC_FLOORS, geometricAt } from "./geometric.js";

/** A call is the put less the strike, which loses digits where that is over this many times the mean to come. */
const FAR_STRIKE = 12;

/** With no time left, any dates to come are today. */
function payoff({ spot }: Market, contract: Asian, measure: Measure): number {
  const { strike, average = spot } = contract;
  const [share, side] = [pastShare(contract), sideOf(contract.type)];
  const isGeometric = contract.mean === "geometric";
  const mean = isGeometric ? spot * (average / spot) ** share : spot + share * (average - spot);
  const slope = (1 - share) * (isGeometric ? mean : spot);
  const [value, change] = strike === undefined ? [spot - mean, spot - slope] : [mean - strike, slope];
  return side * value > 0 ? side * [value, change, 0, 0][measure] : 0;
}

/** The size of the amounts whose errors a pass's are in proportion to. */
function sizeOf({ market, contract }: Trade): number {
  const { dynamics, spot } = market;
  const { expiry } = contract;
  const { known, toCome } = meanAverage(dynamics, spot, contract);
  const strike = contract.strike === undefined ? forwardOf(market, expiry) : contract.strike - known;
  if (strike <= 0) return 0;
  const moneyness = Math.max(0, Math.log(strike / toCome));
  const share = Math.min(1, 0.01 + 0.1 * moneyness + dynamics.volatility * Math.sqrt(expiry));
  return discountFactor(dynamics, expiry) * strike * share;
}

function climb(trade: Trade, measure: Measure, tolerance: number): Estimate {
  const { market, contract } = trade;
  const isGeometric = contract.mean === "geometric";
  const noises: number[] = [];
  const at = (own: Trade, index: number, weight: number): number => {
    const order = measure === THETA ? 0 : measure;
    if (!isGeometric) return weight * arithmeticAt(own, trade, order, index);
    const { value, error } = geometricAt(own, order, index, tolerance / Math.abs(weight));
    noises[index] = (noises[index] ?? 0) + Math.abs(weight) * error;
    return weight * value;
  };
  const valueAt = (index: number): number => {
    if (measure !== THETA) return at(trade, index, 1);
    // Forwards only, since a new average has no past to give back.
    const step = (0.01 * quietTime(contract)) / 2 ** index;
    const later = (steps: number): Trade => ({
      market,
      contract: elapsed(contract, steps * step, market.spot) as Asian,
    });
    return at(trade, index, -1.5 / step) + at(later(1), index, 2 / step) + at(later(2), index, -0.5 / step);
  };
  const { known, toCome } = meanAverage(market.dynamics, market.spot, contract);
  const rounding = 4 * ROUNDING * discountFactor(market.dynamics, contract.expiry) * (known + toCome);
  const floors = !isGeometric ? ARITHMETIC_FLOORS : contract.monitoring === undefined ? GEOMETRIC_FLOORS : [0, 0];
  const noiseAt = (index: number): number => (isGeometric ? noises[index] : measure === 0 ? doubtAt(trade, index) : 0);
  return climbLadder(floors, sizeOf(trade), tolerance, valueAt, (index) => rounding + noiseAt(index));
}

/** A call far out of the money is worth at least 0, and at most a nearer one. */
function farCall(market: Market, contract: Asian, tolerance: number): Estimate | undefined {
  const { known, toCome } = meanAverage(market.dynamics, market.spot, contract);
  const strike = known + FAR_STRIKE * toCome;
  if (!(contract.strike! > strike)) return undefined;
  const nearer = climb({ market, contract: { ...contract, strike } }, 0, tolerance / 2);
  const error = Math.abs(nearer.value) + nearer.error;
  return error <= tolerance ? { value: 0, error } : undefined;
}

export function asianValue(market: Market, contract: Asian, measure: Measure, tolerance: number): Estimate {
  if (contract.expiry === 0) return { value: payoff(market, contract, measure), error: 0 };
  const mayBeFar = measure === 0 && contract.type === "call" && contract.mean !== "geometric";
  return (mayBeFar && farCall(market, contract, tolerance)) || climb({ market, contract }, measure, tolerance);
}
