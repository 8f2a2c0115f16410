/** The fits under way on one thread. Their caller advances each a little at a time, and so can watch and abandon it. */
import { calibrate } from "../core/calibration/calibrate.js";
import { estimate } from "../core/calibration/estimate.js";
import type { FitOf, FitTask, Progress } from "../core/calibration/task.js";
import { type Fault, InputError, toFault } from "../core/errors.js";
import { runInSlices } from "./slices.js";

/** How much is done, or the end. */
export type FitStep = number | FitOf<FitTask> | (Fault & Pick<InputError, "field">);

/** Often enough for a progress bar, and for a cancelled fit to stop at once. */
const REPORT_MS = 100;

export class Fits {
  private readonly running = new Map<number, Progress<FitOf<FitTask>>>();

  /** The first call for an id brings its task. */
  advance(id: number, task?: FitTask): Promise<FitStep> {
    if (task) this.running.set(id, task.task === "calibrate" ? calibrate(task) : estimate(task));
    const steps = this.running.get(id)!;
    const until = performance.now() + REPORT_MS;
    return new Promise((resolve) =>
      runInSlices((deadline) => {
        try {
          let step = steps.next();
          while (!step.done && performance.now() < deadline) step = steps.next();
          if (!step.done && performance.now() < until) return false;
          resolve(step.value);
        } catch (error) {
          resolve({ ...toFault(error), field: error instanceof InputError ? error.field : undefined });
        }
        return true;
      }),
    );
  }

  drop(id: number): void {
    this.running.delete(id);
  }
}
