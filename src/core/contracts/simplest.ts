/** Terms that can no longer matter, or never could, are dropped before a contract is priced. */
import {
  type Barrier,
  type Compound,
  type Contract,
  type Double,
  exerciseOf,
  isDouble,
  isEuropean,
  isTouch,
  monitoringOf,
  sideOf,
  type Touch,
  type Vanilla,
} from "./contract.js";
import { hasHit } from "./legs.js";

interface Rates {
  readonly rate: number;
  readonly dividend: number;
}

/** The same terms on one of the two barriers. */
export function atOneBarrier(contract: Double, direction: "up" | "down"): Barrier | Touch {
  const { lower, upper, ...terms } = contract;
  const barrier = direction === "up" ? upper : lower;
  return terms.kind === "double-barrier"
    ? { ...terms, kind: "barrier", barrier, direction }
    : { ...terms, kind: "no-touch", barrier, direction };
}

/** Waiting never costs a call's holder if the yield is at most 0 and the rate, nor a put's with the two exchanged. */
function simplestVanilla(contract: Vanilla, { rate, dividend }: Rates): Vanilla {
  const { type, strike, expiry, exercise } = contract;
  const [earned, forgone] = type === "call" ? [dividend, rate] : [rate, dividend];
  const mayPay = exercise !== undefined && exercise !== 1 && expiry > 0 && earned > Math.min(0, forgone);
  return mayPay ? contract : { kind: "vanilla", type, strike, expiry };
}

/** A barrier gives a reason to exercise such an option only if it can end it while it is in the money. */
function withoutIdleExercise(contract: Barrier | Touch | Double, rates: Rates): Contract {
  if (!("knock" in contract) || contract.exercise === undefined) return contract;
  const { type, strike, expiry, exercise } = contract;
  const side = sideOf(type);
  const endsWorthless =
    contract.kind === "barrier" && side !== sideOf(contract.direction) && side * (contract.barrier - strike) <= 0;
  const mayPay = simplestVanilla({ kind: "vanilla", type, strike, expiry, exercise }, rates).exercise !== undefined;
  return mayPay || (contract.knock === "out" && !endsWorthless) ? contract : { ...contract, exercise: undefined };
}

/** At expiry it pays as a vanilla does whose strike has moved by the outer one, or as a spread below that. */
function expiredCompound({ type, strike, outerType, outerStrike }: Compound, spot: number): Contract {
  const side = sideOf(type);
  if (outerType === "put" && side * (spot - strike) <= 0) {
    return {
      kind: "barrier",
      type,
      strike,
      expiry: 0,
      barrier: spot,
      direction: "up",
      knock: "out",
      rebate: outerStrike,
    };
  }
  const paysOn = outerType === "call" ? type : type === "call" ? "put" : "call";
  return { kind: "vanilla", type: paysOn, strike: strike + side * outerStrike, expiry: 0 };
}

/** A contract of the same value. It is the very one given if nothing can be dropped. */
export function simplest(contract: Contract, spot: number, rates: Rates): Contract {
  if (isEuropean(contract) || contract.kind === "digital" || contract.kind === "asian") return contract;
  if (contract.kind === "vanilla") return simplestVanilla(contract, rates);
  if (contract.kind === "compound") return contract.expiry > 0 ? contract : expiredCompound(contract, spot);
  const exercise = exerciseOf(contract);
  const isOver = contract.expiry === 0;
  if (exercise === 1 || (isOver && (exercise ?? monitoringOf(contract)) !== undefined)) {
    const terms = { exercise: undefined, monitoring: isOver ? undefined : contract.monitoring };
    return simplest({ ...contract, ...terms }, spot, rates);
  }
  if (contract.kind === "lookback") return contract;

  const isWatchedNow = contract.monitoring === undefined && contract.window === undefined;
  const nearer = isDouble(contract) ? atOneBarrier(contract, spot >= contract.upper ? "up" : "down") : contract;
  if (!(nearer.hit || (isWatchedNow && hasHit(nearer, spot))))
    return isOver ? nearer : withoutIdleExercise(contract, rates);
  if (isTouch(nearer)) return { ...nearer, monitoring: undefined, window: undefined };
  const { type, strike, expiry, knock } = nearer;
  if (knock === "in") return simplestVanilla({ kind: "vanilla", type, strike, expiry, exercise }, rates);
  return { ...nearer, monitoring: undefined, window: undefined, exercise: undefined };
}

/** Whether a contract in its simplest form needs backward induction. */
export function hasDates(contract: Contract): boolean {
  return contract.kind === "compound" || (monitoringOf(contract) ?? exerciseOf(contract)) !== undefined;
}
