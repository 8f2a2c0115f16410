import type { Shared, SharedKind, Steps, Store } from "../core/store.js";
import { recencyList, SegmentedCache } from "./segmented.js";

export interface CacheEntry {
  kind: SharedKind | "answers";
  label: string;
  nodes: number;
  bytes: number;
  hits: number;
  misses: number;
}

export interface CacheContents {
  bytes: number;
  hits: number;
  misses: number;
  /** How many entries are held; `entries` lists only the most recently used. */
  held: number;
  entries: CacheEntry[];
}

interface Entry extends CacheEntry {
  value: Shared;
  lastUser: object | undefined;
}

/** What an entry's objects, array headers and label take besides its numbers. */
const OVERHEAD_BYTES = 2048;
const RESULT_OVERHEAD_BYTES = 512;

/** The most of the cap that results take. The rest is enough for the work of the model that is being priced. */
const RESULTS_SHARE = 0.65;

/** A longer list would take the UI thread too long to receive. */
const MAX_LISTED = 2000;

/** Pinned entries are released between jobs once they pass this size, as when each trade has entries of its own. */
const MAX_PINNED_BYTES = 16 * 2 ** 20;

/** A build gets at least this long in each slice, so that it always advances. */
const MIN_BUILD_MS = 3;

/** Thrown through a job when its slice ends in the middle of a build. */
export const PAUSED = Symbol("paused");

/** Work is what `Store.obtain` holds, and results are what `Store.keep` does. */
type Part = "work" | "results";

/**
 * One thread's cache, within a cap in bytes. Small results, such as a trade's value function, are kept in preference to
 * the work that built them, which is dropped by least recent use.
 */
export class Cache {
  private readonly work = recencyList<string, Entry>();
  private readonly results = new SegmentedCache<string, Entry>();
  private hits = 0;
  private misses = 0;
  private capBytes = 0;

  constructor(capBytes: number) {
    this.setCap(capBytes);
  }

  find(label: string, part: Part): Entry | undefined {
    return this[part].get(label);
  }

  countHit(entry: Entry): void {
    entry.hits++;
    this.hits++;
  }

  add(kind: SharedKind, label: string, value: Shared, part: Part): Entry {
    const bytes = Math.ceil(value.bytes) + (part === "results" ? RESULT_OVERHEAD_BYTES + label.length : OVERHEAD_BYTES);
    const entry = { kind, label, value, nodes: value.nodes, bytes, hits: 0, misses: 1, lastUser: undefined };
    this.misses++;
    if (bytes <= this.capBytes) this[part].set(label, entry);
    this.trim();
    return entry;
  }

  setCap(capBytes: number): void {
    this.capBytes = capBytes;
    this.results.setCap(RESULTS_SHARE * capBytes);
    this.trim();
  }

  clear(): void {
    this.work.clear();
    this.results.clear();
    this.hits = this.misses = 0;
  }

  contents(): CacheContents {
    const { work, results, hits, misses } = this;
    const entries: CacheEntry[] = [];
    for (const part of [work, results]) {
      const end = entries.length + MAX_LISTED / 2;
      for (const { kind, label, nodes, bytes, hits, misses } of part.values()) {
        if (entries.push({ kind, label, nodes, bytes, hits, misses }) === end) break;
      }
    }
    return { bytes: work.calculatedSize + results.bytes, hits, misses, held: work.size + results.size, entries };
  }

  private trim(): void {
    const { work, results, capBytes } = this;
    while (work.calculatedSize + results.bytes > capBytes) work.pop();
  }
}

/**
 * The cache as seen by the jobs of one model in a chunk. It pins the entries that they use, and keeps any build that
 * was paused at the end of a slice. A paused job that is run again therefore always gets further, however small the
 * cap.
 */
export class PinningStore implements Store {
  deadline = Infinity;
  private readonly pinned = new Map<string, Entry>();
  private pinnedBytes = 0;
  private readonly building = new Map<string, Steps<Shared>>();
  private readonly failed = new Map<string, unknown>();
  /** Identifies the current job. Only its first use of an entry counts as a hit. */
  private job = {};
  /** The deadline of the last slice in which the job did new work. */
  private lastDeadline = NaN;
  /** When work must stop in that slice. */
  private until = Infinity;
  /** The time spent in builds, which is never lost, and the most of the job's other work that one pause has lost. */
  private builtMs = 0;
  private lostMs = 0;

  constructor(private readonly cache: Cache) {}

  endJob(): void {
    this.job = {};
    this.lostMs = 0;
    if (this.pinnedBytes <= MAX_PINNED_BYTES) return;
    this.pinned.clear();
    this.pinnedBytes = 0;
  }

  obtain<T extends Shared>(kind: SharedKind, label: string, build: () => Steps<T>): T {
    return this.use(kind, label, () => this.finish(label, build), "work") as T;
  }

  keep<T extends Shared>(kind: SharedKind, label: string, compute: () => T): T {
    return this.use(kind, label, () => this.noteLoss(compute), "results") as T;
  }

  /** A pause loses what a result's own code has worked out so far. */
  private noteLoss(compute: () => Shared): Shared {
    const start = performance.now() - this.builtMs;
    try {
      return compute();
    } catch (error) {
      if (error === PAUSED) this.lostMs = Math.max(this.lostMs, performance.now() - this.builtMs - start);
      throw error;
    }
  }

  private use(kind: SharedKind, label: string, make: () => Shared, part: Part): Shared {
    const pinned = this.pinned.get(label);
    let entry = pinned ?? this.cache.find(label, part);
    if (!entry) entry = this.cache.add(kind, label, make(), part);
    else if (entry.lastUser !== this.job) this.cache.countHit(entry);
    if (!pinned) {
      this.pinned.set(label, entry);
      this.pinnedBytes += entry.bytes;
    }
    entry.lastUser = this.job;
    return entry.value;
  }

  rest(): void {
    if (this.mustPause()) throw PAUSED;
  }

  /**
   * A resumed job first repeats its uncached work. If that overruns the slice, new work gets as long again. It also gets
   * twice what the last pause lost, or it might be stopped at the same place for ever.
   */
  private mustPause(): boolean {
    const now = performance.now();
    if (this.lastDeadline === this.deadline) return now > this.until;
    this.lastDeadline = this.deadline;
    this.until = Math.max(this.deadline, now + MIN_BUILD_MS, 2 * now - this.deadline) + 2 * this.lostMs;
    return false;
  }

  private finish(label: string, build: () => Steps<Shared>): Shared {
    if (this.failed.has(label)) throw this.failed.get(label);
    const steps = this.building.get(label) ?? build();
    this.building.delete(label);
    while (!this.mustPause()) {
      const step = this.advance(label, steps);
      if (step.done) return step.value;
    }
    this.building.set(label, steps);
    throw PAUSED;
  }

  private advance(label: string, steps: Steps<Shared>): IteratorResult<void, Shared> {
    const start = performance.now();
    try {
      return steps.next();
    } catch (error) {
      this.failed.set(label, error);
      throw error;
    } finally {
      this.builtMs += performance.now() - start;
    }
  }
}

/** Several threads' caches as one: an entry that two of them hold counts its bytes and its builds twice. */
export function mergeContents(parts: readonly CacheContents[]): CacheContents {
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
