import type { FitOf, FitTask } from "../core/calibration/task.js";
import { type Fault, InputError } from "../core/errors.js";
import { type Answer, effortOf, type Job, widthOf } from "../core/job.js";
import { isSimulated } from "../core/methods/monte-carlo/simulation.js";
import { Backlog, Order, type Ticket } from "./backlog.js";
import type { CacheContents, CacheEntry } from "./cache.js";
import { type FitOptions, Fitting } from "./fitting.js";
import { type Lane, localLane, type WorkerHandle, workerLane } from "./lane.js";
import type { Signal } from "./signal.js";
import { type Errand, type SimulationProgress, Simulations } from "./simulations.js";
import { runInSlices } from "./slices.js";

export type { CacheEntry } from "./cache.js";
export type { SimulationProgress } from "./simulations.js";

export const DEFAULT_CACHE_CAP = 256 * 2 ** 20;

/** A job is given up once this many workers have died holding it. */
const MOST_DEATHS = 4;
const GIVEN_UP: Fault = {
  fault: "unavailable",
  message: `The worker pricing this cell stopped ${MOST_DEATHS} times. Free some memory and recalculate.`,
};

/** This thread prices jobs up to this much effort in all, with this share of the cache's cap. */
const MOST_KEPT = 512;
const KEPT_SHARE = 1 / 32;

export interface CacheReport extends CacheContents {
  capBytes: number;
  /** How many are running. They start when first needed. */
  workers: number;
}

export interface Runtime {
  /** Never rejects. A job that was cancelled before it was priced has no answer. */
  run(jobs: readonly Job[], signal?: Signal): Promise<(Answer | undefined)[]>;
  /** Rejects with InputError, or with UnavailableError, as it does once cancelled. */
  fit<Task extends FitTask>(task: Task, options?: FitOptions): Promise<FitOf<Task>>;
  /** The Monte Carlo runs under way, the oldest first. */
  simulations(): SimulationProgress[];
  cacheReport(): Promise<CacheReport>;
  clearCache(): Promise<void>;
  /** The cap on all threads' caches together. */
  setCacheCap(bytes: number): void;
}

export interface Workers {
  readonly count: number;
  /** May throw, where the platform has no workers. */
  spawn(): WorkerHandle;
}

/**
 * Coalesces jobs, groups them by what they share, and deals them out to workers that it starts as it needs them.
 * Quick jobs cost less to price than to post, so this thread keeps them unless they are many.
 */
class Pool implements Runtime {
  private readonly quick = new Backlog();
  private readonly slow = new Backlog();
  private readonly runs = new Simulations();
  private readonly fitting = new Fitting((loadOf) => this.laneForFit(loadOf), MOST_DEATHS);
  private readonly here = localLane();
  private readonly threads = new Set<Lane>();
  private readonly busy = new Set<Lane>();
  /** How many workers there may be. It drops to those already running once one fails to start. */
  private width: number;
  private capBytes = DEFAULT_CACHE_CAP;
  private dispatching = false;

  constructor(private readonly workers: Workers | undefined) {
    this.width = workers?.count ?? 0;
    this.shareCap();
  }

  run(jobs: readonly Job[], signal?: Signal): Promise<(Answer | undefined)[]> {
    if (jobs.length === 0) return Promise.resolve([]);
    return new Promise((resolve) => {
      const order = new Order(jobs.length, resolve);
      jobs.forEach((job, place) => {
        if (isSimulated(job)) this.runs.add(job, signal, order, place);
        else this.queue({ job, signal, effort: Math.min(MOST_KEPT + 1, effortOf(job)), deaths: 0, order, place });
      });
      this.dispatchSoon();
    });
  }

  fit<Task extends FitTask>(task: Task, options: FitOptions = {}): Promise<FitOf<Task>> {
    return this.fitting.run(task, options);
  }

  simulations(): SimulationProgress[] {
    return this.runs.progress();
  }

  async cacheReport(): Promise<CacheReport> {
    const parts = await Promise.allSettled(this.lanes.map((lane) => lane.ask((runner) => runner.cacheContents())));
    const contents = parts.flatMap((part) => (part.status === "fulfilled" ? [part.value] : []));
    return { ...mergeContents(contents), capBytes: this.capBytes, workers: this.threads.size };
  }

  async clearCache(): Promise<void> {
    await Promise.allSettled(this.lanes.map((lane) => lane.ask((runner) => runner.clearCache())));
  }

  setCacheCap(bytes: number): void {
    if (!(Number.isFinite(bytes) && bytes >= 0))
      throw new InputError(`The cache cap must be 0 or more, but is ${bytes}.`);
    this.capBytes = bytes;
    this.shareCap();
  }

  private get lanes(): Lane[] {
    return [this.here, ...this.threads];
  }

  private shareCap(): void {
    const kept = this.width > 0 ? KEPT_SHARE * this.capBytes : this.capBytes;
    for (const lane of this.lanes) {
      const share = lane === this.here ? kept : (this.capBytes - kept) / this.width;
      // A lane that dies takes its cache with it, and its replacement is given the cap.
      lane.ask((runner) => runner.setCacheCap(share)).catch(() => undefined);
    }
  }

  private queue(ticket: Ticket): void {
    (ticket.effort <= MOST_KEPT ? this.quick : this.slow).add(ticket);
  }

  /** Waits behind the calls already queued, so that a burst of them is grouped before any is sent. */
  private dispatchSoon(): void {
    if (this.dispatching) return;
    this.dispatching = true;
    runInSlices(() => {
      this.dispatching = false;
      this.dispatch();
      return true;
    });
  }

  private dispatch(): void {
    this.dealToWorkers(this.slow, 0);
    this.dealToWorkers(this.quick, MOST_KEPT);
    this.feed(this.here, this.quick, true);
    if (this.width === 0) this.feed(this.here, this.slow, true);
    this.dealBatches();
  }

  /** Simulations get the lanes that nothing else wants, a batch at a time, so another job waits for one batch at most. */
  private dealBatches(): void {
    for (;;) {
      const idle = (this.width > 0 ? [...this.threads] : [this.here]).find((lane) => !this.busy.has(lane));
      const errand = idle || this.threads.size < this.width ? this.runs.take() : undefined;
      if (!errand) return;
      const lane = idle ?? this.startWorker();
      if (lane) void this.sendBatch(lane, errand);
      else this.runs.putBack(errand);
    }
  }

  private async sendBatch(lane: Lane, errand: Errand): Promise<void> {
    this.busy.add(lane);
    const result = await lane.ask((runner) => runner.simulate(errand.batch)).catch(() => undefined);
    this.busy.delete(lane);
    if (!result && ++errand.deaths < MOST_DEATHS) this.runs.putBack(errand);
    else this.runs.complete(errand, result ?? GIVEN_UP);
    this.dispatch();
  }

  private dealToWorkers(backlog: Backlog, kept: number): void {
    for (const steal of [false, true]) {
      for (const lane of this.threads) if (backlog.effort > kept) this.feed(lane, backlog, steal);
    }
    while (backlog.effort > kept && this.threads.size < this.width) {
      const lane = this.startWorker();
      if (lane) this.feed(lane, backlog, true);
    }
  }

  private feed(lane: Lane, backlog: Backlog, steal: boolean): void {
    if (this.busy.has(lane) || backlog.effort === 0) return;
    const sharing = lane === this.here ? 1 : this.width;
    const chunk = backlog.take(lane, steal, sharing, (home) => this.threads.has(home));
    if (chunk.length > 0) void this.send(lane, chunk);
  }

  private laneForFit(loadOf: (lane: Lane) => number): Lane {
    const least = [...this.threads].sort((a, b) => loadOf(a) - loadOf(b)).at(0);
    const needsAnother = (!least || loadOf(least) > 0) && this.threads.size < this.width;
    return (needsAnother ? this.startWorker() : undefined) ?? least ?? this.here;
  }

  private startWorker(): Lane | undefined {
    let lane: Lane | undefined;
    try {
      lane = workerLane(this.workers!.spawn(), (dead) => this.bury(dead));
      this.threads.add(lane);
    } catch {
      this.width = this.threads.size;
    }
    this.shareCap();
    return lane;
  }

  private bury(lane: Lane): void {
    this.threads.delete(lane);
    if (!lane.started) this.width = this.threads.size;
    this.shareCap();
  }

  private async send(lane: Lane, chunk: readonly Ticket[]): Promise<void> {
    this.busy.add(lane);
    const reply = lane.ask((runner) => runner.run(chunk.map(({ job }) => job)));
    const stopWatching = watchSignals(chunk, (indexes) => {
      lane.ask((runner) => runner.cancel(indexes)).catch(() => undefined);
    });
    const answers = await reply.catch(() => undefined);
    stopWatching();
    this.busy.delete(lane);
    if (!answers) this.redo(chunk);
    // The lane gets its next chunk before this one's callers run.
    this.dispatch();
    if (answers) chunk.forEach((ticket, index) => ticket.order.settle(ticket.place, answers[index]));
  }

  private redo(chunk: readonly Ticket[]): void {
    for (const ticket of chunk) {
      if (++ticket.deaths < MOST_DEATHS) this.queue(ticket);
      else ticket.order.settle(ticket.place, new Array(widthOf(ticket.job)).fill(GIVEN_UP));
    }
  }
}

/** Reports the places in a chunk of the jobs whose calls are cancelled, until the returned function is called. */
function watchSignals(chunk: readonly Ticket[], cancel: (indexes: number[]) => void): () => void {
  const listeners = new Map<Signal, () => void>();
  for (let at = 0; at < chunk.length; at++) {
    const { signal } = chunk[at];
    if (!signal || listeners.has(signal)) continue;
    const onAbort = (): void => cancel(chunk.flatMap((ticket, place) => (ticket.signal === signal ? place : [])));
    listeners.set(signal, onAbort);
    signal.addEventListener("abort", onAbort);
  }
  return () => listeners.forEach((onAbort, signal) => signal.removeEventListener("abort", onAbort));
}

/** Several threads' caches as one: an entry that two of them hold counts its bytes and its builds twice. */
function mergeContents(parts: readonly CacheContents[]): CacheContents {
  const total = { bytes: 0, hits: 0, misses: 0, held: 0 };
  const entries = new Map<string, CacheEntry>();
  for (const part of parts) {
    for (const key of ["bytes", "hits", "misses", "held"] as const) total[key] += part[key];
    for (const entry of part.entries) {
      const twin = entries.get(entry.label);
      if (!twin) entries.set(entry.label, entry);
      else {
        for (const key of ["bytes", "hits", "misses"] as const) twin[key] += entry[key];
        total.held--;
      }
    }
  }
  return { ...total, entries: [...entries.values()] };
}

/** With no workers, or none that start, prices are computed on the calling thread in slices. */
export function createRuntime(workers?: Workers): Runtime {
  return new Pool(workers);
}
