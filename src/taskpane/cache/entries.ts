import type { CacheEntry } from "../../runtime/runtime.js";
import { formatPercent } from "../format.js";

export type SortKey = "nodes" | "bytes" | "hitRate";

export interface Sort {
  readonly key: SortKey;
  readonly descending: boolean;
}

interface Lookups {
  readonly hits: number;
  readonly misses: number;
}

function hitRate({ hits, misses }: Lookups): number {
  return hits === 0 ? 0 : hits / (hits + misses);
}

export function formatHitRate(lookups: Lookups): string {
  return lookups.hits + lookups.misses === 0 ? "–" : formatPercent(hitRate(lookups));
}

/** The entries whose kind or label has every word of the filter, in order. Ties go by label, so that rows stay put. */
export function selectEntries(entries: readonly CacheEntry[], filter: string, { key, descending }: Sort): CacheEntry[] {
  const words = filter.toLowerCase().split(/\s+/);
  const measure = (entry: CacheEntry): number => (key === "hitRate" ? hitRate(entry) : entry[key]);
  const byLabel = (a: CacheEntry, b: CacheEntry): number => Number(a.label > b.label) - Number(a.label < b.label);
  return entries
    .filter(({ kind, label }) => words.every((word) => `${kind} ${label}`.toLowerCase().includes(word)))
    .sort((a, b) => (descending ? -1 : 1) * (measure(a) - measure(b)) || byLabel(a, b));
}
