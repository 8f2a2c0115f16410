/** Asians by the exact method. The error is the difference between two levels of accuracy, which share no node. */
import { type Asian, sideOf } from "../../contracts/contract.js";
import { elapsed, quietTime } from "../../contracts/time.js";
import { climbLadder } from "../ladder.js";
import {
  discountFactor,
  type Estimate,
  forwardOf,
  type Levels,
  type Market,
  type Measure,
  type Order,
  ROUNDING,
  THETA,
} from "../method.js";
import { arithmeticAt, arithmeticFloors, doubtAt, type Trade } from "./arithmetic.js";
import { meanAverage, pastShare } from "./averaging.js";
import { GEOMETRIC_FLOORS, geometricAt } from "./geometric.js";

/** A pass errs in proportion to the strike, which is too much where that is over this many times the mean to come. */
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
  if (strike <= 0) return contract.mean === "geometric" ? toCome : 0;
  const moneyness = Math.max(0, Math.log(strike / toCome));
  const share = Math.min(1, 0.01 + 0.1 * moneyness + dynamics.volatility * Math.sqrt(expiry));
  return discountFactor(dynamics, expiry) * strike * share;
}

/**
 * Theta looks forwards, since a new average has no past to give back. A geometric one on many dates looks backwards, by
 * putting its dates off, since a step that stops short of the first date would magnify the prices' rounding too much.
 */
function thetaStep(contract: Asian, index: number): number {
  const forwards = 0.01 * quietTime(contract);
  const backwards = contract.mean === "geometric" && contract.monitoring !== undefined ? 1e-4 * contract.expiry : 0;
  return (forwards >= backwards ? forwards : -backwards) / 2 ** index;
}

/** Each price is a whole pass, and a step this far short of the expiry leaves too little bend to be worth a second. */
function isFirstOrderEnough(contract: Asian): boolean {
  return (
    contract.mean !== "geometric" && contract.monitoring !== undefined && quietTime(contract) < contract.expiry / 10
  );
}

/** A measure from a function that gives orders. */
function measured(trade: Trade, measure: Measure, index: number, at: (trade: Trade, order: Order) => number): number {
  if (measure !== THETA) return at(trade, measure);
  const { market, contract } = trade;
  const step = thetaStep(contract, index);
  const after = (years: number): number => at({ market, contract: elapsed(contract, years, market.spot) as Asian }, 0);
  if (isFirstOrderEnough(contract)) return (after(step / 5) - at(trade, 0)) / (step / 5);
  return (4 * after(step) - 3 * at(trade, 0) - after(2 * step)) / (2 * step);
}

function roundingOf({ market, contract }: Trade): number {
  const { known, toCome } = meanAverage(market.dynamics, market.spot, contract);
  return 4 * ROUNDING * discountFactor(market.dynamics, contract.expiry) * (known + toCome + (contract.strike ?? 0));
}

function arithmetic(trade: Trade, measure: Measure, tolerance: number): Estimate {
  return climbLadder(
    arithmeticFloors(trade.contract),
    sizeOf(trade),
    tolerance,
    (index) => measured(trade, measure, index, (own, order) => arithmeticAt(own, trade, order, index)),
    (index) => roundingOf(trade) + (measure === 0 ? doubtAt(trade, index) : 0),
  );
}

function geometric(trade: Trade, measure: Measure, tolerance: number): Estimate {
  const { contract } = trade;
  if (contract.monitoring !== undefined && measure !== THETA) return geometricAt(trade, measure, 0, tolerance);
  // Theta's difference magnifies the error of each price by up to this.
  const gain = (index: number): number => (measure === THETA ? 4 / Math.abs(thetaStep(contract, index)) : 1);
  const noises: number[] = [];
  const valueAt = (index: number): number =>
    measured(trade, measure, index, (own, order) => {
      const { value, error } = geometricAt(own, order, index, tolerance / gain(index));
      noises[index] = Math.max(noises[index] ?? 0, gain(index) * error);
      return value;
    });
  const floors = contract.monitoring === undefined ? GEOMETRIC_FLOORS : [0, 0];
  return climbLadder(floors, Math.min(trade.market.spot, sizeOf(trade)), tolerance, valueAt, (index) => noises[index]);
}

/** A call is worth at most one at a lower strike. If that is nothing, a put is sure to pay. */
function outOfReach(trade: Trade, measure: Measure, tolerance: number): Estimate | undefined {
  const { market, contract } = trade;
  const { known, toCome } = meanAverage(market.dynamics, market.spot, contract);
  const strike = known + FAR_STRIKE * toCome;
  if (!(contract.strike! > strike)) return undefined;
  const nearer = arithmetic({ market, contract: { ...contract, type: "call", strike } }, measure, tolerance / 4);
  const error = Math.abs(nearer.value) + nearer.error + roundingOf(trade);
  if (!(error <= tolerance)) return undefined;
  const surePut = ({ contract: own }: Trade, order: Order): number => {
    const mean = meanAverage(market.dynamics, market.spot, own);
    const paid = [own.strike! - mean.known - mean.toCome, -mean.toCome, 0][order];
    return discountFactor(market.dynamics, own.expiry) * paid;
  };
  return { value: contract.type === "call" ? 0 : measured(trade, measure, 4, surePut), error };
}

/** Only for an arithmetic average whose strike is within reach. */
export function asianLevels(market: Market, contract: Asian): Levels | undefined {
  const { known, toCome } = meanAverage(market.dynamics, market.spot, contract);
  if (contract.mean === "geometric" || contract.strike! > known + FAR_STRIKE * toCome) return undefined;
  const trade = { market, contract };
  return {
    floors: arithmeticFloors(contract),
    size: sizeOf(trade),
    valueAt: (index) => arithmeticAt(trade, trade, 0, index),
  };
}

export function asianValue(market: Market, contract: Asian, measure: Measure, tolerance: number): Estimate {
  if (contract.expiry === 0) return { value: payoff(market, contract, measure), error: 0 };
  const trade = { market, contract };
  if (contract.mean === "geometric") return geometric(trade, measure, tolerance);
  return outOfReach(trade, measure, tolerance) ?? arithmetic(trade, measure, tolerance);
}
