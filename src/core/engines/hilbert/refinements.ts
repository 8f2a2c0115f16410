/** The contracts on more and more dates whose limit is taken. */
import { intrinsicValue } from "../../contracts/lookback.js";
import { labelOf, type Shared } from "../../store.js";
import type { Plan } from "../induction/plan.js";
import type { ValueWithGreeks } from "../induction/rollback.js";
import { type InductiveTrade, isTwoState, planOf } from "../induction/trade.js";
import { type Schedule, scheduleOf } from "./contours.js";
import { DatedValuation, readOff } from "./engine.js";
import { LEVELS } from "./levels.js";
import { continuousEvent, onDates, withoutExercise } from "./on-dates.js";
import type { Excerpt } from "./pieces.js";
import type { Spacing } from "./spacing.js";

/** Contours take longer to build than so few dates take on finer ones, so such refinements borrow those of a later one. */
const FEW_DATES = 48;

/** A value at a level in space, with each of the spacing's steps cut into so many parts. */
export type Reading = (parts: number, level: number) => number;

/** The value functions near the spot of all the passes that a limit first needed. */
interface Kept extends Shared {
  readonly excerpts: ReadonlyMap<number, Excerpt>;
}

/** What an American holder may take today, and S times its delta. */
export function intrinsicOf({ context: { spot }, contract, script }: InductiveTrade): [number, number] | undefined {
  const exercise = continuousEvent(script, "exercise");
  if (!exercise || !script.holdings[exercise.state]) return undefined;
  if (contract.kind === "lookback") return intrinsicValue(contract, spot);
  const { cash, shares } = exercise.amount!;
  return [cash + shares * spot, shares * spot];
}

/** A plan that can read the value functions of any refinement. */
function readingPlanOf(trade: InductiveTrade): Plan {
  const { context, contract, script } = trade;
  return planOf({ context, contract, script: onDates(trade, [script.expiry], false) }, 0);
}

/** Each is named by the number of parts into which it cuts each of the spacing's steps. */
export class Refinements {
  private readonly valuations = new Map<number, DatedValuation>();
  private readonly controls = new Map<number, DatedValuation>();
  /** By parts and level. */
  private readonly values = new Map<number, ValueWithGreeks>();
  private readonly intrinsic: [number, number] | undefined;
  /** Undefined until the value functions are kept together. */
  private plan: Plan | undefined;
  private excerpts: ReadonlyMap<number, Excerpt> | undefined;
  private schedule: Schedule | undefined;
  /** Takes the excerpts while they are being made. */
  private gathered: Map<number, Excerpt> | undefined;

  constructor(
    private readonly trade: InductiveTrade,
    private readonly spacing: Spacing,
    private readonly hasLayer: boolean,
  ) {
    this.intrinsic = intrinsicOf(trade);
  }

  /**
   * The result of some work on the refinements. The passes that it reads are kept as one entry of the store, so that at
   * a new spot it needs none of their dates or plans.
   */
  keeping<Result>(work: () => Result): Result {
    const { trade, spacing } = this;
    const { context, script } = trade;
    // A layer's width sets the unit of price, and an extreme's levels depend on the level of accuracy.
    if (this.plan || this.hasLayer || isTwoState(trade)) return work();
    this.plan = readingPlanOf(trade);
    const label = `${labelOf(context.market, script.expiry, "limit of ")}${spacing.label}, ${this.plan.label()}`;
    let result: Result | undefined;
    const kept = context.store.keep("value function", label, (): Kept => {
      const excerpts = (this.gathered = new Map<number, Excerpt>());
      try {
        result = work();
      } finally {
        this.gathered = undefined;
      }
      const all = [...excerpts.values()];
      return { excerpts, nodes: all.at(-1)?.nodes ?? 0, bytes: all.reduce((sum, { bytes }) => sum + bytes, 0) };
    });
    this.excerpts = kept.excerpts;
    return result ?? work();
  }

  valueAt(parts: number, level: number): ValueWithGreeks {
    const { plan, gathered } = this;
    const key = parts * LEVELS.length + level;
    let value = this.values.get(key);
    if (value) return value;
    gathered?.set(key, this.valuation(parts).excerptAt(level));
    const excerpt = (gathered ?? this.excerpts)?.get(key);
    value = excerpt?.covers(plan!.spot)
      ? readOff(plan!, excerpt, this.intrinsic)
      : this.valuation(parts).valueAt(level);
    this.values.set(key, value);
    return value;
  }

  /** For the same trade at a spot nearby, once `valueAt` has been asked. */
  valueFor(moved: InductiveTrade, parts: number, level: number): ValueWithGreeks {
    const excerpt = (this.gathered ?? this.excerpts)?.get(parts * LEVELS.length + level);
    const plan = excerpt && readingPlanOf(moved);
    return plan && excerpt.covers(plan.spot)
      ? readOff(plan, excerpt, intrinsicOf(moved))
      : this.valuationOf(moved, parts).valueAt(level);
  }

  nodesAt(parts: number, level: number): number {
    return this.valuation(parts).nodesAt(level);
  }

  /** The same contract with no early exercise. */
  controlAt(parts: number, level: number): ValueWithGreeks {
    const { context, contract, script } = this.trade;
    let control = this.controls.get(parts);
    if (!control) {
      const european = { context, contract: { ...contract, exercise: undefined }, script: withoutExercise(script) };
      this.controls.set(parts, (control = this.valuationOf(european, parts, false)));
    }
    return control.valueAt(level);
  }

  /** Any trade on the dates of a refinement. */
  private valuationOf(trade: InductiveTrade, parts: number, hasLayer = this.hasLayer): DatedValuation {
    const { context, contract } = trade;
    const script = onDates(trade, this.spacing.dates(parts, context.store), hasLayer);
    const finer = parts * this.spacing.count < FEW_DATES ? this.fewDates() : undefined;
    return new DatedValuation({ context, contract, script }, intrinsicOf(trade), finer);
  }

  /** The schedule of the first refinement that has more than a few dates. */
  private fewDates(): Schedule {
    const { trade, spacing } = this;
    let parts = spacing.fewestParts;
    while (parts * spacing.count < FEW_DATES) parts *= 2;
    return (this.schedule ??= scheduleOf(onDates(trade, spacing.dates(parts, trade.context.store), false)));
  }

  private valuation(parts: number): DatedValuation {
    let valuation = this.valuations.get(parts);
    if (!valuation) this.valuations.set(parts, (valuation = this.valuationOf(this.trade, parts)));
    return valuation;
  }
}
