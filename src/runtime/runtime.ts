import type { FitOf, FitTask } from "../core/calibration/task.js";
import { InputError } from "../core/errors.js";
import type { Fingerprint } from "../core/math/fingerprint.js";
import type { Answer, Job } from "../core/pricing/job.js";
import { isSimulated } from "../core/pricing/simulation/simulation.js";
import { Answers, fingerprintOf } from "./answers.js";
import { type CacheContents, mergeContents } from "./cache.js";
import type { FitOptions } from "./fitting.js";
import { GIVEN_UP, Pool, type Workers } from "./pool.js";
import type { Signal } from "./signal.js";
import { type SimulationProgress, STOPPED } from "./simulations.js";

export type { CacheEntry } from "./cache.js";
export type { Workers } from "./pool.js";
export type { SimulationProgress } from "./simulations.js";

export const DEFAULT_CACHE_CAP = 256 * 2 ** 20;

/** The shares of the cap for the threads' caches and for answers. The rest is mostly for the WebAssembly workspaces. */
const ENTRIES_SHARE = 3 / 4;
const ANSWERS_SHARE = 1 / 8;

export interface CacheReport extends CacheContents {
  capBytes: number;
  /** How many are running. They start when first needed. */
  workers: number;
}

export interface Runtime {
  /** Never rejects. A job that was cancelled before it was priced has no answer. Answers are remembered unless told not. */
  run(jobs: readonly Job[], signal?: Signal, remembers?: boolean): Promise<(Answer | undefined)[]>;
  /** Rejects with InputError, or with UnavailableError, as it does once cancelled. */
  fit<Task extends FitTask>(task: Task, options?: FitOptions): Promise<FitOf<Task>>;
  /** The Monte Carlo runs in progress, the oldest first. */
  simulations(): SimulationProgress[];
  /** Ends those runs, and any that their calls go on to ask for, with a fault that says so. */
  stopSimulations(): void;
  cacheReport(): Promise<CacheReport>;
  clearCache(): Promise<void>;
  /** The cap on all threads' caches together. */
  setCacheCap(bytes: number): void;
}

/** Answers the jobs that it has seen, and gives the rest to a pool of threads. */
class RememberingRuntime implements Runtime {
  private readonly answers = new Answers([GIVEN_UP, STOPPED]);
  private readonly pool: Pool;
  private capBytes = DEFAULT_CACHE_CAP;

  constructor(workers: Workers | undefined) {
    this.pool = new Pool(workers, ENTRIES_SHARE * this.capBytes);
    this.answers.setCap(ANSWERS_SHARE * this.capBytes);
  }

  run(jobs: readonly Job[], signal?: Signal, remembers = true): Promise<(Answer | undefined)[]> {
    const answers = new Array<Answer | undefined>(jobs.length);
    const prints = new Array<Fingerprint | undefined>(jobs.length);
    const unknown: Job[] = [];
    const places: number[] = [];
    for (let place = 0; place < jobs.length; place++) {
      const job = jobs[place];
      const print = (prints[place] = remembers || isSimulated(job) ? fingerprintOf(job) : undefined);
      answers[place] = print && this.answers.find(print);
      if (!answers[place]) places[unknown.push(job) - 1] = place;
    }
    if (unknown.length === 0) return Promise.resolve(answers);
    return new Promise((resolve) =>
      this.pool.run(unknown, signal, (found) => {
        for (let at = 0; at < found.length; at++) {
          const answer = (answers[places[at]] = found[at]);
          const print = prints[places[at]];
          if (print && answer) this.answers.add(print, answer);
        }
        resolve(answers);
      }),
    );
  }

  fit<Task extends FitTask>(task: Task, options: FitOptions = {}): Promise<FitOf<Task>> {
    return this.pool.fit(task, options);
  }

  simulations(): SimulationProgress[] {
    return this.pool.runs.progress();
  }

  stopSimulations(): void {
    this.pool.runs.stop();
  }

  async cacheReport(): Promise<CacheReport> {
    const contents = await this.pool.cacheContents();
    return {
      ...mergeContents([this.answers.contents(), ...contents]),
      capBytes: this.capBytes,
      workers: this.pool.workerCount,
    };
  }

  clearCache(): Promise<void> {
    this.answers.clear();
    return this.pool.clearCache();
  }

  setCacheCap(bytes: number): void {
    if (!(Number.isFinite(bytes) && bytes >= 0))
      throw new InputError(`The cache cap must be 0 or more, but is ${bytes}.`);
    this.capBytes = bytes;
    this.answers.setCap(ANSWERS_SHARE * bytes);
    this.pool.setCacheCap(ENTRIES_SHARE * bytes);
  }
}

/** With no workers, or none that start, prices are computed on the calling thread in slices. */
export function createRuntime(workers?: Workers): Runtime {
  return new RememberingRuntime(workers);
}
