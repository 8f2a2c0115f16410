import { LRUCache } from "lru-cache";
import type { Shared, SharedKind, Steps, Store } from "../core/store.js";

export interface CacheEntry {
  kind: SharedKind;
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

interface Held extends CacheEntry {
  value: Shared;
  lastUser: object | undefined;
}

/** What an entry's objects, array headers and label take besides its numbers. */
const OVERHEAD_BYTES = 2048;

/** A longer list would take the UI thread too long to receive. */
const MOST_LISTED = 2000;

/** Where each trade has work of its own, a lease lets go of it between jobs once it is this large. */
const MOST_LEASED = 16 * 2 ** 20;

const LEAST_BUILD_MS = 3;

/** Thrown through a job when its slice ends in the middle of a build. */
export const PAUSED = Symbol("paused");

/** One thread's shared work, within a cap in bytes, with the least recently used dropped first. */
export class Cache {
  private entries: LRUCache<string, Held>;
  private hits = 0;
  private misses = 0;

  constructor(capBytes: number) {
    this.entries = Cache.withCap(capBytes);
  }

  private static withCap(capBytes: number): LRUCache<string, Held> {
    return new LRUCache({ maxSize: Math.max(1, Math.floor(capBytes)), sizeCalculation: ({ bytes }) => bytes });
  }

  find(label: string): Held | undefined {
    return this.entries.get(label);
  }

  countHit(entry: Held): void {
    entry.hits++;
    this.hits++;
  }

  add(kind: SharedKind, label: string, value: Shared): Held {
    const entry = {
      kind,
      label,
      value,
      nodes: value.nodes,
      bytes: value.bytes + OVERHEAD_BYTES,
      hits: 0,
      misses: 1,
      lastUser: undefined,
    };
    this.misses++;
    this.entries.set(label, entry);
    return entry;
  }

  setCap(capBytes: number): void {
    const oldestFirst = [...this.entries.rvalues()] as Held[];
    this.entries = Cache.withCap(capBytes);
    for (const entry of oldestFirst) this.entries.set(entry.label, entry);
  }

  clear(): void {
    this.entries.clear();
    this.hits = this.misses = 0;
  }

  contents(): CacheContents {
    const entries: CacheEntry[] = [];
    for (const { kind, label, nodes, bytes, hits, misses } of this.entries.values()) {
      if (entries.push({ kind, label, nodes, bytes, hits, misses }) === MOST_LISTED) break;
    }
    return {
      bytes: this.entries.calculatedSize,
      hits: this.hits,
      misses: this.misses,
      held: this.entries.size,
      entries,
    };
  }
}

/**
 * The cache as seen by the jobs of one model and expiry. It keeps hold of what they use, and of a build that a slice
 * cut short, so that a job which is run again always gets further, however small the cap.
 */
export class Lease implements Store {
  deadline = Infinity;
  private readonly held = new Map<string, Held>();
  private heldBytes = 0;
  private readonly building = new Map<string, Steps<Shared>>();
  private readonly failed = new Map<string, unknown>();
  /** Stands for the current job, whose later looks at the same entry are not hits. */
  private job = {};
  /** The deadline of the last slice in which the job did new work. */
  private advancedAt = NaN;
  /** When work must stop in that slice. */
  private until = Infinity;

  constructor(private readonly cache: Cache) {}

  endJob(): void {
    this.job = {};
    if (this.heldBytes <= MOST_LEASED) return;
    this.held.clear();
    this.heldBytes = 0;
  }

  obtain<T extends Shared>(kind: SharedKind, label: string, build: () => Steps<T>): T {
    const held = this.held.get(label);
    let entry = held ?? this.cache.find(label);
    if (!entry) entry = this.cache.add(kind, label, this.finish(label, build));
    else if (entry.lastUser !== this.job) this.cache.countHit(entry);
    if (!held) {
      this.held.set(label, entry);
      this.heldBytes += entry.bytes;
    }
    entry.lastUser = this.job;
    return entry.value as T;
  }

  rest(): void {
    if (this.isDue()) throw PAUSED;
  }

  /** A job that is run again repeats what came before its new work, so that work gets at least as long as this overran. */
  private isDue(): boolean {
    const now = performance.now();
    if (this.advancedAt === this.deadline) return now > this.until;
    this.advancedAt = this.deadline;
    this.until = Math.max(this.deadline, now + LEAST_BUILD_MS, 2 * now - this.deadline);
    return false;
  }

  private finish(label: string, build: () => Steps<Shared>): Shared {
    if (this.failed.has(label)) throw this.failed.get(label);
    const steps = this.building.get(label) ?? build();
    this.building.delete(label);
    while (!this.isDue()) {
      const step = this.advance(label, steps);
      if (step.done) return step.value;
    }
    this.building.set(label, steps);
    throw PAUSED;
  }

  private advance(label: string, steps: Steps<Shared>): IteratorResult<void, Shared> {
    try {
      return steps.next();
    } catch (error) {
      this.failed.set(label, error);
      throw error;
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
