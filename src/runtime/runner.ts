import { answer } from "../core/answer.js";
import type { FitTask } from "../core/calibration/task.js";
import { type Fault, toFault } from "../core/errors.js";
import { type Answer, expiryOf, type Job, widthOf } from "../core/job.js";
import { type Batch, type BatchResult, prepareBatch } from "../core/methods/monte-carlo/batch.js";
import type { Steps } from "../core/store.js";
import { Cache, type CacheContents, Lease, PAUSED } from "./cache.js";
import { Fits, type FitStep } from "./fits.js";
import { runInSlices } from "./slices.js";

/** Prices chunks of jobs on one thread, in slices, so that it still hears of cancellations. */
export class Runner {
  private readonly cache = new Cache(0);
  private readonly fits = new Fits();
  private cancelled = new Set<number>();

  /** One chunk at a time, with jobs of the same model and expiry side by side. A cancelled job has no answer. */
  run(jobs: readonly Job[]): Promise<(Answer | undefined)[]> {
    const answers: (Answer | undefined)[] = [];
    const cancelled = (this.cancelled = new Set());
    let lease = new Lease(this.cache);
    return new Promise((resolve) =>
      runInSlices((deadline) => {
        do {
          const index = answers.length;
          const job = jobs[index];
          if (!job) break;
          lease.deadline = deadline;
          try {
            answers.push(cancelled.has(index) ? undefined : answer(job, lease));
          } catch (error) {
            if (error === PAUSED) return false;
            answers.push(new Array(widthOf(job)).fill(toFault(error)));
          }
          lease.endJob();
          const following = jobs[index + 1];
          if (following && (following.model.text !== job.model.text || expiryOf(following) !== expiryOf(job))) {
            lease = new Lease(this.cache);
          }
        } while (performance.now() < deadline);
        if (answers.length < jobs.length) return false;
        resolve(answers);
        return true;
      }),
    );
  }

  /** A batch is about a slice of work, so it is never cancelled. */
  simulate(batch: Batch): Promise<BatchResult | Fault> {
    const lease = new Lease(this.cache);
    let steps: Steps<BatchResult> | undefined;
    return new Promise((resolve) =>
      runInSlices((deadline) => {
        lease.deadline = deadline;
        try {
          steps ??= prepareBatch(batch, lease);
          let step = steps.next();
          for (; !step.done; step = steps.next()) if (performance.now() > deadline) return false;
          resolve(step.value);
        } catch (error) {
          if (error === PAUSED) return false;
          resolve(toFault(error));
        }
        return true;
      }),
    );
  }

  advanceFit(id: number, task?: FitTask): Promise<FitStep> {
    return this.fits.advance(id, task);
  }

  dropFit(id: number): void {
    this.fits.drop(id);
  }

  /** Drops jobs of the current chunk, by their places in it. */
  cancel(indexes: readonly number[]): void {
    for (const index of indexes) this.cancelled.add(index);
  }

  setCacheCap(bytes: number): void {
    this.cache.setCap(bytes);
  }

  clearCache(): void {
    this.cache.clear();
  }

  cacheContents(): CacheContents {
    return this.cache.contents();
  }
}
