import { LRUCache } from "lru-cache";

interface Sized {
  readonly bytes: number;
}

/** A list in order of use. Its owner drops entries, so it has no limit of its own. */
export function recencyList<Key extends string | number, Value extends Sized>(): LRUCache<Key, Value> {
  return new LRUCache<Key, Value>({ maxSize: Number.MAX_SAFE_INTEGER, sizeCalculation: ({ bytes }) => bytes });
}

/** The most of a full cache that protected entries take, so that new ones have time to be used again. */
const PROTECTED_SHARE = 0.6;

interface Slot<Value> extends Sized {
  readonly value: Value;
  isUsedAgain: boolean;
}

/**
 * A segmented LRU cache. An entry is on probation until it is used again, and is protected after that. Those on
 * probation are dropped first, so a scan of entries that are used once cannot push out those in regular use. An entry
 * changes lists only when its turn comes to be dropped, so a book that fits pays nothing for the rule.
 */
export class SegmentedCache<Key extends string | number, Value extends Sized> {
  private readonly probation = recencyList<Key, Slot<Value>>();
  private readonly protectedEntries = recencyList<Key, Slot<Value>>();
  private capBytes = 0;

  get bytes(): number {
    return this.probation.calculatedSize + this.protectedEntries.calculatedSize;
  }

  get size(): number {
    return this.probation.size + this.protectedEntries.size;
  }

  get(key: Key): Value | undefined {
    const slot = this.probation.get(key) ?? this.protectedEntries.get(key);
    if (slot) slot.isUsedAgain = true;
    return slot?.value;
  }

  set(key: Key, value: Value): void {
    this.protectedEntries.delete(key);
    this.probation.set(key, { value, bytes: value.bytes, isUsedAgain: false });
    this.trim();
  }

  setCap(capBytes: number): void {
    this.capBytes = capBytes;
    this.trim();
  }

  private trim(): void {
    const { probation, protectedEntries, capBytes } = this;
    while (this.bytes > capBytes) {
      if (protectedEntries.calculatedSize > PROTECTED_SHARE * capBytes) protectedEntries.pop();
      else {
        const key = probation.rkeys().next().value as Key;
        const slot = probation.pop()!;
        if (slot.isUsedAgain) protectedEntries.set(key, slot);
      }
    }
  }

  clear(): void {
    this.probation.clear();
    this.protectedEntries.clear();
  }

  *values(): Generator<Value> {
    for (const list of [this.probation, this.protectedEntries]) for (const { value } of list.values()) yield value;
  }
}
