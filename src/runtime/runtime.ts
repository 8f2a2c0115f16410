import { InputError } from "../core/errors.js";
import { type Answer, type Job, widthOf } from "../core/job.js";
import { Backlog, type Ticket } from "./backlog.js";
import type { CacheContents, CacheEntry } from "./cache.js";
import { type Lane, localLane, type WorkerHandle, workerLane } from "./lane.js";
import { runInSlices } from "./slices.js";

export type { CacheEntry } from "./cache.js";

export const DEFAULT_CACHE_CAP = 256 * 2 ** 20;

/** A job is given up once this many workers have died holding it. */
const MOST_DEATHS = 4;

export interface CacheReport extends CacheContents {
  capBytes: number;
  /** 0 when prices are computed on the calling thread. */
  workers: number;
}

export interface Runtime {
  /** Never rejects. A job that was cancelled before it was priced has no answer. */
  run(jobs: readonly Job[], signal?: AbortSignal): Promise<(Answer | undefined)[]>;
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

/** Coalesces jobs, groups them by what they share, and deals them out to workers that it starts as it needs them. */
class Pool implements Runtime {
  private readonly backlog = new Backlog();
  private readonly lanes = new Set<Lane>();
  private readonly busy = new Set<Lane>();
  private capBytes = DEFAULT_CACHE_CAP;
  private dispatching = false;

  constructor(private workers: Workers | undefined) {}

  run(jobs: readonly Job[], signal?: AbortSignal): Promise<(Answer | undefined)[]> {
    return new Promise((resolve) => {
      const answers = new Array<Answer | undefined>(jobs.length);
      let waiting = jobs.length;
      if (waiting === 0) return resolve(answers);
      const ticketFor = (job: Job, index: number): Ticket => ({
        job,
        signal,
        deaths: 0,
        settle(answer) {
          answers[index] = answer;
          if (--waiting === 0) resolve(answers);
        },
      });
      this.backlog.add(jobs.map(ticketFor));
      this.dispatchSoon();
    });
  }

  async cacheReport(): Promise<CacheReport> {
    const parts = await Promise.allSettled([...this.lanes].map((lane) => lane.ask((runner) => runner.cacheContents())));
    const contents = parts.flatMap((part) => (part.status === "fulfilled" ? [part.value] : []));
    const workers = [...this.lanes].filter((lane) => lane.isWorker).length;
    return { ...mergeContents(contents), capBytes: this.capBytes, workers };
  }

  async clearCache(): Promise<void> {
    await Promise.allSettled([...this.lanes].map((lane) => lane.ask((runner) => runner.clearCache())));
  }

  setCacheCap(bytes: number): void {
    if (!(Number.isFinite(bytes) && bytes >= 0))
      throw new InputError(`The cache cap must be 0 or more, but is ${bytes}.`);
    this.capBytes = bytes;
    const share = bytes / this.width;
    // A lane that dies takes its cache with it, and its replacement is given the cap.
    for (const lane of this.lanes) lane.ask((runner) => runner.setCacheCap(share)).catch(() => undefined);
  }

  /** The most lanes there may be. */
  private get width(): number {
    return this.workers?.count ?? Math.max(1, this.lanes.size);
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
    for (const steal of [false, true]) {
      for (const lane of this.lanes) if (!this.busy.has(lane)) this.feed(lane, steal);
    }
    while (!this.backlog.isEmpty && this.lanes.size < this.width) this.feed(this.addLane(), true);
  }

  private feed(lane: Lane, steal: boolean): void {
    const chunk = this.backlog.take(lane, steal, this.width, (home) => this.lanes.has(home));
    if (chunk.length > 0) void this.send(lane, chunk);
  }

  private addLane(): Lane {
    let lane: Lane | undefined;
    try {
      lane = this.workers && workerLane(this.workers.spawn(), (dead) => this.bury(dead));
    } catch {
      this.workers = undefined;
    }
    this.lanes.add((lane ??= localLane()));
    this.setCacheCap(this.capBytes);
    return lane;
  }

  private bury(lane: Lane): void {
    this.lanes.delete(lane);
    if (!lane.started) this.workers = undefined;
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
    if (answers) chunk.forEach((ticket, index) => ticket.settle(answers[index]));
  }

  private redo(chunk: readonly Ticket[]): void {
    const message = `The worker pricing this cell stopped ${MOST_DEATHS} times. Free some memory and recalculate.`;
    for (const ticket of chunk) {
      if (++ticket.deaths < MOST_DEATHS) this.backlog.add([ticket]);
      else ticket.settle(new Array(widthOf(ticket.job)).fill({ fault: "unavailable", message }));
    }
  }
}

/** Reports the places in a chunk of the jobs whose calls are cancelled, until the returned function is called. */
function watchSignals(chunk: readonly Ticket[], cancel: (indexes: number[]) => void): () => void {
  const signals = new Set(chunk.flatMap(({ signal }) => signal ?? []));
  const onAbort = ({ target }: Event): void => cancel(chunk.flatMap(({ signal }, at) => (signal === target ? at : [])));
  for (const signal of signals) signal.addEventListener("abort", onAbort);
  return () => signals.forEach((signal) => signal.removeEventListener("abort", onAbort));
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
