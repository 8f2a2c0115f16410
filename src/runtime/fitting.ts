import type { FitOf, FitTask } from "../core/calibration/task.js";
import { InputError, UnavailableError } from "../core/errors.js";
import type { Thread } from "./thread.js";
import type { Signal } from "./signal.js";

export interface FitOptions {
  readonly signal?: Signal;
  /** Called periodically with the fraction done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

/** A flat fit to this many European quotes takes some milliseconds, which is little more than posting it does. */
const FEW_QUOTES = 200;

export function isSmall(task: FitTask): boolean {
  if (task.task !== "calibrate") return false;
  return task.quotes.length <= FEW_QUOTES && (task.term ?? "flat") === "flat" && task.exercise !== "american";
}

/** Runs fits on the pool's threads. A fit shares its thread's slices with the prices there, so it blocks none. */
export class Fitting {
  private readonly loads = new WeakMap<Thread, number>();
  private issued = 0;

  /** `threadFor` picks a thread, given each one's number of fits. A fit fails once `maxDeaths` have died under it. */
  constructor(
    private readonly threadFor: (task: FitTask, loadOf: (thread: Thread) => number) => Thread,
    private readonly maxDeaths: number,
  ) {}

  async run<Task extends FitTask>(task: Task, { signal, onProgress }: FitOptions): Promise<FitOf<Task>> {
    for (let deaths = 0; deaths < this.maxDeaths; deaths++) {
      const [id, thread] = [++this.issued, this.threadFor(task, (one) => this.loads.get(one) ?? 0)];
      this.count(thread, 1);
      try {
        for (let first: Task | undefined = task; ; first = undefined) {
          if (signal?.aborted) throw new UnavailableError("The fit was cancelled.");
          const step = await thread.ask((runner) => runner.advanceFit(id, first)).catch(() => undefined);
          if (step === undefined) break;
          if (typeof step === "number") onProgress?.(step);
          else if ("fault" in step)
            throw step.fault === "input"
              ? new InputError(step.message, step.field)
              : new UnavailableError(step.message);
          else return step as FitOf<Task>;
        }
      } finally {
        this.count(thread, -1);
        thread.ask((runner) => runner.dropFit(id)).catch(() => undefined);
      }
    }
    throw new UnavailableError(
      `The worker fitting this model stopped ${this.maxDeaths} times. Free some memory and try again.`,
    );
  }

  private count(thread: Thread, change: number): void {
    this.loads.set(thread, (this.loads.get(thread) ?? 0) + change);
  }
}
