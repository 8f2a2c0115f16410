/** Several starts, raced on a sample of the data. The best few go on to their minima, and the best of those to the whole. */
import { UnavailableError } from "../errors.js";
import type { Steps } from "../store.js";
import { type Minimum, minimise, type Problem } from "./minimise.js";
import type { Progress } from "./task.js";

const MOST_STEPS = 300;

export function* reporting<T>(share: number, steps: Steps<T>): Progress<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    yield share;
  }
}

/** `perfect` is a cost on the sample that no other start need try to beat. */
export function* search(
  sample: Problem,
  whole: Problem,
  starts: readonly (readonly number[])[],
  perfect = -Infinity,
): Progress<Minimum> {
  // With up to three parameters the families have had one basin in every test, so the race is short.
  const [heatSteps, finalists] = starts.length > 4 ? [15, 3] : [6, 1];
  const heats: Minimum[] = [];
  for (const start of starts) {
    if (heats.some(({ cost }) => cost <= perfect)) break;
    heats.push(yield* reporting((0.5 * heats.length) / starts.length, minimise(sample, start, heatSteps)));
  }
  const ranked = (minima: Minimum[]): Minimum[] =>
    minima.filter(({ cost }) => cost < Infinity).sort((a, b) => a.cost - b.cost);
  let finals = ranked(heats);
  if (finalists > 1) {
    const leaders = finals.slice(0, finalists);
    finals = [];
    for (const { point } of leaders) {
      if (finals.some(({ cost }) => cost <= perfect)) break;
      finals.push(yield* reporting(0.5 + (0.35 * finals.length) / finalists, minimise(sample, point, MOST_STEPS)));
    }
  }
  let best: Minimum | undefined;
  for (const [n, point] of [...ranked(finals).map((minimum) => minimum.point), ...starts].entries()) {
    if (best && n >= finals.length) break;
    const minimum = yield* reporting(0.85, minimise(whole, point, MOST_STEPS));
    // A likelihood that goes on rising is heading for a spike, and a proper peak is better however low.
    const isRival = !best || whole.kind === "sum" || minimum.cost <= 1.001 * best.cost;
    if (minimum.converged && isRival) return minimum;
    if (minimum.cost < Infinity) best ??= minimum;
  }
  if (best) return best;
  throw new UnavailableError("No model of this family could be computed for these data. Check their sizes and units.");
}
