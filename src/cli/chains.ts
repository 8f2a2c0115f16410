/** Several files as one chain. */
import type { Quote } from "../core/calibration/task.js";
import { InputError } from "../core/errors.js";
import type { Chain } from "../sheet/tables/chain.js";
import { SPOT_TOLERANCE } from "../sheet/tables/chain-checks.js";
import { median } from "../sheet/tables/numbers.js";

export interface NamedChain extends Chain {
  readonly name: string;
}

export interface JoinedChain {
  readonly quotes: Quote[];
  /** The file of each quote. */
  readonly sources: string[];
  readonly spot?: number;
  readonly notes: string[];
}

function checkAgree(chains: readonly NamedChain[]): void {
  const [dated, ...otherDated] = chains.filter(({ today }) => today);
  const later = otherDated.find(({ today }) => today !== dated.today);
  if (later) {
    const clash = `${dated.name} is of ${dated.today}, but ${later.name} is of ${later.today}.`;
    throw new InputError(`${clash} Fit one day's files, or give --today to take them all as of it.`);
  }
  const bySpot = chains.filter(({ spot }) => spot).sort((a, b) => a.spot! - b.spot!);
  const [low, high] = [bySpot[0], bySpot.at(-1)];
  if (high && high.spot! / low.spot! - 1 > SPOT_TOLERANCE) {
    const clash = `${low.name} has the spot ${low.spot}, but ${high.name} has ${high.spot}.`;
    throw new InputError(`${clash} Fit files of one underlying at one time.`);
  }
}

/** A note that every file has is said once, and any other with its file's name. */
function notesOf(chains: readonly NamedChain[]): string[] {
  const isCommon = (note: string): boolean => chains.every(({ notes }) => notes.includes(note));
  const notes = chains.flatMap(({ name, notes: own, skipped }) => {
    const prefix = chains.length > 1 ? `${name}: ` : "";
    return [
      ...own.map((note) => (isCommon(note) ? note : prefix + note)),
      ...skipped.map(({ row, reason }) => `${prefix}Row ${row} was skipped: ${reason}`),
    ];
  });
  return [...new Set(notes)];
}

export function joinChains(chains: readonly NamedChain[]): JoinedChain {
  checkAgree(chains);
  const spots = chains.flatMap(({ spot }) => spot ?? []);
  const spot = spots.length ? median(spots) : undefined;
  return {
    quotes: chains.flatMap(({ quotes }) => quotes),
    sources: chains.flatMap(({ quotes, name }) => quotes.map(() => name)),
    spot,
    notes: [
      ...notesOf(chains),
      ...(new Set(spots).size > 1 ? [`The files' spots differ. Their median is ${spot}.`] : []),
    ],
  };
}
