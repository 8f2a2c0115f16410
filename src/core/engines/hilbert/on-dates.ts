/** Turns a script's continuous events into events on dates, for limit.ts. */
import { SAME_DATE } from "../../contracts/checks.js";
import {
  type Amount,
  beyond,
  type Continuously,
  type ContractEvent,
  isContinuous,
  type Script,
} from "../../contracts/events.js";
import { type Level, levelAt, opposite, type Side } from "../../contracts/terms.js";
import type { Dynamics } from "../../market/dynamics.js";
import { envelopeOf } from "../../models/transforms.js";
import type { InductiveTrade } from "../induction/trade.js";

/** Diffusion overshoots a barrier by more than this many deviations of a step about three times in a million. */
const LAYER_DEVIATIONS = 4.3;

/** How far past a barrier a step can take the price without a jump. */
export function overshootOf({ process, drift, volatility }: Dynamics, gap: number): number {
  const frequency = 1 / (volatility * Math.sqrt(gap));
  const deviation = Math.sqrt(-2 * gap * envelopeOf(process, 0, frequency)) / frequency;
  return LAYER_DEVIATIONS * deviation + Math.abs(drift + process.cumulants[0]) * gap;
}

export function continuousEvent({ events }: Script, ...kinds: ContractEvent["kind"][]): ContractEvent | undefined {
  return events.find(({ kind, dates }) => kinds.includes(kind) && isContinuous(dates));
}

/** The knock-out of a state that may be exercised at any time, and that exercise. */
export function americanKnockOut(script: Script): { knock: ContractEvent; exercise: ContractEvent } | undefined {
  const exercise = continuousEvent(script, "exercise");
  const knock = script.events.find(({ kind, state }) => kind === "knock" && state === exercise?.state);
  return knock && { knock, exercise: exercise! };
}

/** Whether exercise at a level pays more than the rebate does. */
function gainsAt(level: number | null | undefined, knock: ContractEvent, { amount }: ContractEvent): level is number {
  return !!level && amount!.cash + amount!.shares * level > (knock.amount?.cash ?? 0);
}

/** Whether an American holder would gain by exercising just before the price reached a continuous barrier. */
export function gainsAtBarrier(script: Script): boolean {
  const events = americanKnockOut(script);
  if (!events || !isContinuous(events.knock.dates)) return false;
  const { knock, exercise } = events;
  const levels = [knock.lower, knock.upper].flatMap((level) =>
    typeof level === "object" ? level.values : [level ?? null],
  );
  return levels.some((level) => gainsAt(level, knock, exercise));
}

/** Whether the holder can also do so, because diffusion takes the price there. */
export function exercisesAtBarrier({ context, script }: InductiveTrade): boolean {
  return gainsAtBarrier(script) && context.market.between(0, script.expiry).process.blumenthalGetoor === 2;
}

/**
 * On dates, such a holder would be found past the barrier, too late. So a layer beyond it pays as exercise does, and
 * only a jump clears the layer. That takes two knocks: one at the layer's far side, and one at the barrier.
 */
function withLayer({ context: { market }, script }: InductiveTrade, times: readonly number[]): ContractEvent[] {
  const { knock, exercise } = americanKnockOut(script)!;
  const widths = times.map((time, n) => {
    const before = times[n - 1] ?? 0;
    return overshootOf(market.between(before, time), time - before);
  });
  const levelsOn = (side: Side): { far: Level; near: Level } | undefined => {
    const level = side === 1 ? knock.upper : knock.lower;
    if (level === undefined) return undefined;
    const own = times.map((time) => levelAt(level, time) ?? null);
    const near = own.map((value) => (gainsAt(value, knock, exercise) ? value : null));
    const far = own.map((value, n) => (near[n] ? near[n] * Math.exp(side * widths[n]) : value));
    return { far: { times, values: far }, near: { times, values: near } };
  };
  const [lower, upper] = [levelsOn(-1), levelsOn(1)];
  return [
    { ...knock, dates: times, lower: lower?.far, upper: upper?.far },
    { ...knock, dates: times, lower: lower?.near, upper: upper?.near, amount: exercise.amount },
  ];
}

/**
 * The holder may exercise in the instant before a monitoring date, so beyond a barrier gets the better of that and the
 * rebate. Where the better changes beyond the barrier, that takes a second knock.
 */
function withLastChance(knock: ContractEvent, { amount }: ContractEvent): ContractEvent[] {
  const breakEven = ((knock.amount?.cash ?? 0) - amount!.cash) / amount!.shares;
  return ([-1, 1] as const).flatMap((side) => {
    const barrier = side === 1 ? knock.upper : knock.lower;
    if (barrier === undefined) return [];
    const [farPays, nearPays] = side * amount!.shares > 0 ? [amount, knock.amount] : [knock.amount, amount];
    const at = (level: Level, paid: Amount | undefined): ContractEvent => ({
      kind: "knock",
      state: knock.state,
      dates: knock.dates,
      amount: paid,
      ...beyond(opposite(side), level),
    });
    const isShort = (level: number | null): boolean => level !== null && side * (breakEven - level) > 0;
    if (typeof barrier === "number" ? !isShort(barrier) : !barrier.values.some(isShort)) return [at(barrier, farPays)];
    if (breakEven <= 0) return [at(barrier, nearPays)];
    const far =
      typeof barrier === "number"
        ? breakEven
        : { times: barrier.times, values: barrier.values.map((level) => (isShort(level) ? breakEven : level)) };
    return [at(far, farPays), at(barrier, nearPays)];
  });
}

/** The script with these times in place of every moment. They include all its own dates. */
export function onDates(trade: InductiveTrade, times: readonly number[], hasLayer: boolean): Script {
  const { script } = trade;
  const american = americanKnockOut(script);
  const timesFrom = ({ from }: Continuously): readonly number[] =>
    from > 0 ? times.filter((time) => time > from - SAME_DATE * script.expiry) : times;
  const events = script.events.flatMap((event): ContractEvent[] => {
    if (event !== american?.knock)
      return [isContinuous(event.dates) ? { ...event, dates: timesFrom(event.dates) } : event];
    if (!isContinuous(event.dates)) return withLastChance(event, american.exercise);
    return hasLayer ? withLayer(trade, times) : [{ ...event, dates: times }];
  });
  return { ...script, events };
}

export function withoutExercise(script: Script): Script {
  return { ...script, events: script.events.filter(({ kind }) => kind !== "exercise") };
}
