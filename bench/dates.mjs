// One trade of a year under a new model, with 252 dates and with ten times as many.
import { HEAVY_VG, modelText, PAPERS_NIG } from "./jobs.mjs";
import { cacheReport, clearCache } from "./library.mjs";
import { checked, MB, timeUnderNewModel } from "./measure.mjs";
import { printTable } from "./report.mjs";

/** Each call lacks only its number of dates. */
const TRADES = {
  Barrier: ["DOC", PAPERS_NIG, 100, 100, 90, 1, "monitoring"],
  "Barrier, heavy VG": ["UOC", HEAVY_VG, 100, 100, 120, 1, "monitoring"],
  "Double barrier": ["DOUBLEBARRIER", PAPERS_NIG, 100, 100, 80, 120, 1, "call", "monitoring"],
  Lookback: ["LOOKBACK.FLOATING", PAPERS_NIG, 100, 1, "put", "monitoring"],
  "Bermudan put": ["VANILLA.PUT", PAPERS_NIG, 100, 100, 1, "exercise"],
  Asian: ["ASIAN.FIXED", PAPERS_NIG, 100, 100, 1, "call", "monitoring"],
  "Barrier, chain of 1,501": ["DOC", PAPERS_NIG, 100, 100, 90, 1, "method", "chain", "states", 1501, "monitoring"],
};

/** The time, and what one model's work takes in the cache. */
async function measure([name, model, ...args], dates) {
  const call = (bump) => [name, modelText(model, bump), ...args, dates];
  const ms = await timeUnderNewModel(call);
  await clearCache();
  await checked(call(0));
  return { ms, megabytes: (await cacheReport()).bytes / MB };
}

export async function run({ wanted }) {
  const rows = [];
  for (const [title, trade] of Object.entries(TRADES).filter(([title]) => wanted(title))) {
    const [few, many] = [await measure(trade, 252), await measure(trade, 2520)];
    rows.push([title, few.ms, many.ms, many.ms / few.ms, few.megabytes, many.megabytes]);
  }
  printTable("More dates", ["Trade", "252, ms", "2,520, ms", "Ratio", "Cache at 252, MB", "At 2,520, MB"], rows);
}
