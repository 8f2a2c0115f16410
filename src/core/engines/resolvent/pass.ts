/** One backward pass at one level of accuracy, on the work that it shares with other trades. */
import { fingerprint } from "../../contracts/dates.js";
import { atOnce, bytesOf, finish, labelOf, type Shared, type Steps } from "../../store.js";
import type { Wings } from "../contours/wing.js";
import type { Context } from "../engine.js";
import { Frame } from "../hilbert/frame.js";
import type { Induction } from "../induction/induction.js";
import type { WingAccuracy } from "./contour.js";
import { type Interval, intervalsOf, type Stepping, type Stretch, stretchesLabel } from "./intervals.js";
import { ResolventRollback } from "./rollback.js";
import {
  areSmallBumps,
  bandOf,
  buildBumpedScheme,
  buildScheme,
  buildSharedScheme,
  lastStepOf,
  type Scheme,
} from "./scheme.js";
import { ValueTable } from "./value-table.js";

export interface AccuracyLevel extends Stepping, WingAccuracy {
  /** The share of the trade's size that covers the level's own error. */
  readonly floor: number;
}

/** What depends on the expiry, and takes no wings. */
interface Timeline extends Shared {
  readonly intervals: readonly Interval[];
  readonly frame: Frame;
  /** Names the scheme that other expiries share. Under cash dividends each barrier has its own, and this is undefined. */
  readonly band: string | undefined;
}

/** Up to so many nodes times steps, a pass is too short to need a pause: about 10 ms. */
const SHORT_PASS = 20_000;

function timelineOf({ market }: Context, stretches: readonly Stretch[], level: AccuracyLevel): Timeline {
  const intervals = intervalsOf(market, stretches, level);
  const frame = new Frame(intervals, false, ({ label, family, process, rate, dividend, volatility }, n) => {
    return { label, family, process, rate, dividend, volatility, drift: intervals[n].slope };
  });
  const numbers = [bandOf(intervals[intervals.length - 1]).longest];
  for (const { start, steps, isMonitored } of intervals) numbers.push(start, steps, Number(isMonitored));
  const band = intervals.every(({ anchor }) => !anchor)
    ? `${market.label}, ${intervals.length} intervals (${fingerprint(numbers)}) to ${level.digits} digits`
    : undefined;
  return { intervals, frame, band, nodes: 0, bytes: 600 * intervals.length };
}

function sharedScheme({ store }: Context, { intervals, band }: Timeline, level: AccuracyLevel): Scheme | undefined {
  if (!band) return undefined;
  return store.obtain("resolvent step", band, function* () {
    const scheme = yield* buildSharedScheme(intervals, level);
    return { scheme, nodes: scheme?.nodes ?? 0, bytes: scheme?.bytes ?? 0 };
  }).scheme;
}

/** For a Greek's small bump, with its label. It is quicker to build, and leaves no noise from a change of nodes. */
function bumpedScheme(
  context: Context,
  { intervals, band }: Timeline,
  stretches: readonly Stretch[],
  level: AccuracyLevel,
): [Scheme, string] | undefined {
  const { unbumped, store } = context;
  if (!unbumped || !band) return undefined;
  const own = labelOf(
    unbumped,
    stretches[stretches.length - 1].end,
    `${stretchesLabel(stretches)}, timeline to ${level.digits} digits`,
  );
  const usual = store.obtain("resolvent step", own, () =>
    atOnce(() => timelineOf({ ...context, market: unbumped }, stretches, level)),
  );
  if (usual.intervals.length !== intervals.length || !areSmallBumps(intervals, usual.intervals)) return undefined;
  const scheme = sharedScheme(context, usual, level);
  if (!scheme) return undefined;
  const label = `${band}, on the wings of ${usual.band}`;
  const build = (): Steps<Scheme> => buildBumpedScheme(intervals, { scheme, intervals: usual.intervals });
  return [store.obtain("resolvent step", label, build), label];
}

/** The scheme, and its label. */
function schemeFor(context: Context, timeline: Timeline, level: AccuracyLevel, label: string): [Scheme, string] {
  const { store } = context;
  const { intervals, band } = timeline;
  const shared = sharedScheme(context, timeline, level);
  if (shared) return [shared, band!];
  const own = `${label}, wings`;
  return [store.obtain("resolvent step", own, () => buildScheme(intervals, level)), own];
}

/** Tables outlast their scheme, so the wings that they are read on are kept, and counted, by themselves. */
function keptWings({ store }: Context, { space: { wings }, nodes }: Scheme, label: string): Wings {
  return store.keep("value function", `${label}, nodes`, () => {
    return { wings, nodes, bytes: 3 * bytesOf(wings.above.points, wings.below.points) };
  }).wings;
}

/** `label` names the market, the expiry, the stretches and the level. */
export function runPass(
  context: Context,
  induction: Induction,
  stretches: readonly Stretch[],
  level: AccuracyLevel,
  label: string,
): ValueTable {
  const { market, store } = context;
  const timeline = store.obtain("resolvent step", label, () => atOnce(() => timelineOf(context, stretches, level)));
  const { intervals, frame } = timeline;
  const [scheme, schemeLabel] =
    bumpedScheme(context, timeline, stretches, level) ?? schemeFor(context, timeline, level, label);
  const { space, earlier } = scheme;
  const last = lastStepOf(scheme, intervals[earlier.length]);
  const wings = keptWings(context, scheme, schemeLabel);
  function* run(): Generator<void, ValueTable, void> {
    const course = { space, frame, intervals, steps: [...earlier, last] };
    const values = yield* induction.run(new ResolventRollback(course, market, induction.unit, level.floor / 1e3));
    return new ValueTable(values, frame, wings);
  }
  if (scheme.nodes * intervals.reduce((sum, { steps }) => sum + steps, 0) <= SHORT_PASS) return finish(run());
  return store.obtain("backward pass", `${label}, pass for ${induction.label()}`, run);
}
