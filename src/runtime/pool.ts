import type { FitOf, FitTask } from "../core/calibration/task.js";
import type { Fault } from "../core/errors.js";
import { costOf } from "../core/pricing/cost.js";
import { type Answer, type Job, widthOf } from "../core/pricing/job.js";
import { isSimulated } from "../core/pricing/simulation/simulation.js";
import { Backlog, CHUNK_COST, Order, type QueuedJob, type Scope } from "./backlog.js";
import { Backlogs } from "./backlogs.js";
import type { CacheContents } from "./cache.js";
import { type FitOptions, Fitting, isSmall } from "./fitting.js";
import { Runner } from "./runner.js";
import { type Signal, watchSignals } from "./signal.js";
import { type Errand, Simulations } from "./simulations.js";
import { runInSlices } from "./slices.js";
import { localThread, type Thread, type WorkerHandle, workerThread } from "./thread.js";

/** A job fails once this many workers have died while pricing it. */
const MAX_DEATHS = 4;
export const GIVEN_UP: Fault = {
  fault: "unavailable",
  message: `The worker pricing this cell stopped ${MAX_DEATHS} times. Free some memory and recalculate.`,
};

/**
 * The calling thread prices up to this many Europeans, which cost less to price than to post, and gets this share of
 * the cache. These and the limits below affect only speed and memory: `npm run bench -- peers book scale` shows them.
 */
const MAX_LOCAL_SUMS = 512;
const LOCAL_SHARE = 1 / 32;

/** The calling thread also tries this many slower trades for this long: most finish before a worker would wake. */
const MAX_TRIED = 4;
const TRIAL_MS = 30;

type Waiting = Backlog | Backlogs;

/** The cost given to a long job, so that a chunk holds four. */
const LONG_COST = CHUNK_COST / 4;

/** An idle worker waits this long, about the time to rebuild a model's entries, before it steals another's groups. */
const STEAL_MS = 50;

/** A worker that takes less than this for each job has their work cached, and a thief would take many times longer. */
const CACHED_JOB_MS = 0.5;

export interface Workers {
  readonly count: number;
  /** May throw, where the platform has no workers. */
  spawn(): WorkerHandle;
}

/**
 * Groups jobs by engine, model and expiry, and assigns them to workers, which it starts on demand. A few jobs
 * cost less to price than to post, so the calling thread prices them itself.
 */
export class Pool {
  private readonly instant = new Backlog();
  private readonly quick = new Backlog();
  private readonly slow = new Backlogs();
  readonly runs = new Simulations();
  private readonly fitting = new Fitting((task, loadOf) => this.threadForFit(task, loadOf), MAX_DEATHS);
  private readonly runner = new Runner();
  private readonly local = localThread(this.runner);
  private readonly workers = new Set<Thread>();
  /** How many chunks and batches each busy thread has been given. */
  private readonly loads = new Map<Thread, number>();
  private chunksIssued = 0;
  private chunksAtWorkers = 0;
  /** How many of the chunks at workers contain a job that is being retried after a worker died. */
  private retriedChunks = 0;
  private stealTimer: ReturnType<typeof setTimeout> | undefined;
  private isStealing = false;
  /** How many workers there may be. It drops to those already running once one fails to start. */
  private maxWorkers: number;
  private dispatching = false;

  /** @param capBytes for all the threads' caches together */
  constructor(
    private readonly platform: Workers | undefined,
    private capBytes: number,
  ) {
    this.maxWorkers = platform?.count ?? 0;
    this.divideCap();
  }

  get workerCount(): number {
    return this.workers.size;
  }

  /** Calls back with an answer for each job, but for those that were cancelled. There must be at least one job. */
  run(jobs: readonly Job[], signal: Signal | undefined, finish: (answers: (Answer | undefined)[]) => void): void {
    const order = new Order(jobs.length, finish);
    for (let place = 0; place < jobs.length; place++) {
      const job = jobs[place];
      if (isSimulated(job)) this.runs.add(job, signal, order, place);
      else this.queue(job, signal, order, place, 0);
    }
    this.dispatchSoon();
  }

  fit<Task extends FitTask>(task: Task, options: FitOptions): Promise<FitOf<Task>> {
    return this.fitting.run(task, options);
  }

  /** Of each thread that answers. */
  async cacheContents(): Promise<CacheContents[]> {
    const parts = await Promise.allSettled(
      this.threads.map((thread) => thread.ask((runner) => runner.cacheContents())),
    );
    return parts.flatMap((part) => (part.status === "fulfilled" ? [part.value] : []));
  }

  async clearCache(): Promise<void> {
    await Promise.allSettled(this.threads.map((thread) => thread.ask((runner) => runner.clearCache())));
  }

  setCacheCap(bytes: number): void {
    this.capBytes = bytes;
    this.divideCap();
  }

  private get threads(): Thread[] {
    return [this.local, ...this.workers];
  }

  private divideCap(): void {
    const all = this.capBytes;
    const local = this.maxWorkers > 0 ? LOCAL_SHARE * all : all;
    for (const thread of this.threads) {
      const share = thread === this.local ? local : (all - local) / this.maxWorkers;
      // A failure is harmless: a dead worker's cache is gone, and its replacement is given its share.
      thread.ask((runner) => runner.setCacheCap(share)).catch(() => undefined);
    }
  }

  private queue(job: Job, signal: Signal | undefined, order: Order, place: number, deaths: number): void {
    const pace = costOf(job);
    const cost = pace === "long" ? LONG_COST : job.task === "strip" ? widthOf(job) : 1;
    const backlog = pace === "instant" ? this.instant : pace === "quick" ? this.quick : this.slow;
    backlog.add({ job, signal, cost, deaths, order, place });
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
    const { quick, slow } = this;
    if (slow.cost > 0 && this.shouldTryLocally()) this.priceLocally(slow, TRIAL_MS);
    if (slow.cost > 0 || quick.cost > MAX_LOCAL_SUMS) this.assignToWorkers();
    if (quick.cost > 0) this.priceLocally(quick);
    if (this.instant.cost > 0) this.priceLocally(this.instant);
    if (slow.cost > 0 && this.maxWorkers === 0) this.priceLocally(slow);
    if (slow.cost === 0 && (this.stealTimer !== undefined || this.isStealing)) this.stopStealing();
    if (!this.runs.isEmpty) this.assignBatches();
  }

  /** Only for a few trades on their own. The last trades of a book go to the worker that has their cached work. */
  private shouldTryLocally(): boolean {
    const { slow } = this;
    const isLone = slow.cost <= MAX_TRIED && this.chunksAtWorkers === 0;
    return this.maxWorkers > 0 && isLone && slow.retried === 0 && !slow.needsWorker();
  }

  /** Simulations get only idle threads, one batch at a time, so another job waits for one batch at most. */
  private assignBatches(): void {
    for (;;) {
      const idle = (this.maxWorkers > 0 ? [...this.workers] : [this.local]).find((thread) => !this.loads.has(thread));
      const errand = idle || this.workers.size < this.maxWorkers ? this.runs.take() : undefined;
      if (!errand) return;
      const thread = idle ?? this.startWorker();
      if (thread) void this.sendBatch(thread, errand);
      else this.runs.putBack(errand);
    }
  }

  private async sendBatch(thread: Thread, errand: Errand): Promise<void> {
    this.load(thread, 1);
    const result = await thread.ask((runner) => runner.simulate(errand.batch)).catch(() => undefined);
    this.load(thread, -1);
    if (!result && ++errand.deaths < MAX_DEATHS) this.runs.putBack(errand);
    else this.runs.complete(errand, result ?? GIVEN_UP);
    this.dispatch();
  }

  private assignToWorkers(): void {
    const { quick, slow } = this;
    this.assignToIdle(slow, 0, this.isStealing ? "any" : "unowned");
    this.assignToIdle(quick, MAX_LOCAL_SUMS, "any");
    if (slow.cost > 0 && [...this.workers].some((thread) => !this.loads.has(thread))) this.stealSoon();
    // Queueing a second chunk keeps a worker busy while the calling thread is. It is not done near the end, where it
    // would unbalance the workers, or during a retry, when a worker's death would count against that chunk too.
    if (this.retriedChunks + slow.retried > 0) return;
    for (const thread of this.workers) {
      const hasPlenty = slow.groups > 2 * this.maxWorkers || slow.cost > CHUNK_COST;
      if (hasPlenty && this.loads.get(thread) === 1) this.sendNextChunk(thread, slow, "own");
    }
  }

  private assignToIdle(backlog: Waiting, local: number, widest: Scope): void {
    for (const scope of ["own", widest] as const) {
      for (const thread of this.workers)
        if (backlog.cost > local && !this.loads.has(thread)) this.sendNextChunk(thread, backlog, scope);
    }
    const isWanted = (): boolean => backlog.cost > local && [...this.workers].every((thread) => this.loads.has(thread));
    while (this.workers.size < this.maxWorkers && isWanted()) {
      const thread = this.startWorker();
      if (thread) this.sendNextChunk(thread, backlog, widest);
    }
  }

  private stealSoon(): void {
    this.stealTimer ??= setTimeout(() => {
      this.isStealing = true;
      this.dispatch();
    }, STEAL_MS);
  }

  private stopStealing(): void {
    clearTimeout(this.stealTimer);
    this.stealTimer = undefined;
    this.isStealing = false;
  }

  private load(thread: Thread, change: number): void {
    const load = (this.loads.get(thread) ?? 0) + change;
    if (load > 0) this.loads.set(thread, load);
    else this.loads.delete(thread);
  }

  /** Prices a chunk on the calling thread, if it is free. Jobs left at the time limit go to the workers. */
  private priceLocally(backlog: Waiting, timeLimit?: number): void {
    if (this.loads.has(this.local)) return;
    const jobs = backlog.takeFirst();
    if (jobs.length === 0) return;
    const id = ++this.chunksIssued;
    const stopWatching = watchSignals(jobs, (indexes) => this.runner.cancel(id, indexes));
    this.load(this.local, 1);
    this.runner.start({ id, jobs: jobs.map(jobOf), timeLimit }, (answers) => {
      stopWatching();
      this.load(this.local, -1);
      settle(jobs, answers);
      for (let at = answers.length; at < jobs.length; at++) backlog.add(jobs[at], true);
      if (this.instant.cost + this.quick.cost + this.slow.cost > 0 || !this.runs.isEmpty) this.dispatchSoon();
    });
  }

  private sendNextChunk(thread: Thread, backlog: Waiting, scope: Scope): void {
    const jobs = backlog.take(thread, scope, this.maxWorkers);
    if (jobs.length > 0) void this.send(thread, jobs);
  }

  private threadForFit(task: FitTask, loadOf: (thread: Thread) => number): Thread {
    if (isSmall(task) && loadOf(this.local) === 0) return this.local;
    const least = [...this.workers].sort((a, b) => loadOf(a) - loadOf(b)).at(0);
    const needsAnother = (!least || loadOf(least) > 0) && this.workers.size < this.maxWorkers;
    return (needsAnother ? this.startWorker() : undefined) ?? least ?? this.local;
  }

  private startWorker(): Thread | undefined {
    let thread: Thread | undefined;
    try {
      thread = workerThread(this.platform!.spawn(), (dead) => this.removeWorker(dead));
      this.workers.add(thread);
    } catch {
      this.maxWorkers = this.workers.size;
    }
    this.divideCap();
    return thread;
  }

  private removeWorker(thread: Thread): void {
    this.workers.delete(thread);
    if (!thread.started) this.maxWorkers = this.workers.size;
    this.divideCap();
  }

  private async send(thread: Thread, jobs: readonly QueuedJob[]): Promise<void> {
    const id = ++this.chunksIssued;
    const count = (change: number): void => {
      this.load(thread, change);
      this.chunksAtWorkers += change;
      if (jobs.some(({ deaths }) => deaths > 0)) this.retriedChunks += change;
    };
    count(1);
    const sentAt = performance.now();
    const reply = thread.ask((runner) => runner.run({ id, jobs: jobs.map(jobOf) }));
    const stopWatching = watchSignals(jobs, (indexes) => {
      thread.ask((runner) => runner.cancel(id, indexes)).catch(() => undefined);
    });
    const answers = await reply.catch(() => undefined);
    stopWatching();
    if (!answers) this.requeue(jobs);
    count(-1);
    if (performance.now() - sentAt < CACHED_JOB_MS * jobs.length) this.stopStealing();
    // The worker gets its next chunk before the callers of this one run.
    this.dispatch();
    if (answers) settle(jobs, answers);
  }

  private requeue(jobs: readonly QueuedJob[]): void {
    for (const { job, signal, order, place, deaths } of jobs) {
      if (deaths + 1 < MAX_DEATHS) this.queue(job, signal, order, place, deaths + 1);
      else order.settle(place, new Array(widthOf(job)).fill(GIVEN_UP));
    }
  }
}

function jobOf({ job }: QueuedJob): Job {
  return job;
}

function settle(jobs: readonly QueuedJob[], answers: readonly (Answer | undefined)[]): void {
  for (let at = 0; at < answers.length; at++) jobs[at].order.settle(jobs[at].place, answers[at]);
}
