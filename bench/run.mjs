// npm run bench [-- WORD…]: each job beside the same trades priced one by one with nothing cached, in one run.
import { cpus } from "node:os";
import { cacheReport, clearCache, setCacheCap } from "levy-excel";
import { evaluate } from "levy-excel/sheet";
import { DATED_JOBS, FITS, JOBS } from "./jobs.mjs";
import { SIMULATIONS } from "./simulations.mjs";

const REPEATS = 9;
/** The baseline prices this many of a job's trades, and is scaled up to them all. */
const SAMPLE = 15;
const WARM_UP_MS = 500;
const MB = 2 ** 20;

let bumps = 0;
const nextBump = () => ++bumps * 1e-9;

async function timed(call) {
  const start = performance.now();
  const cells = (await evaluate(...call)).flat();
  const ms = performance.now() - start;
  const bad = cells.find((cell) => cell.error);
  if (bad) throw new Error(`${call[0]} gave ${bad.error} ${bad.message}`);
  return { ms, trades: cells.length };
}

async function medianTime(makeCall) {
  const runs = [];
  while (runs.length < REPEATS) runs.push(await timed(makeCall()));
  return runs.sort((a, b) => a.ms - b.ms)[REPEATS >> 1];
}

async function oneByOne(call, trades) {
  const { capBytes } = await cacheReport();
  setCacheCap(0);
  let total = 0;
  for (let row = 0; row < SAMPLE; row++) {
    total += (await timed(call.map((argument) => (Array.isArray(argument) ? argument[row][0] : argument)))).ms;
  }
  setCacheCap(capBytes);
  return (total / SAMPLE) * trades;
}

/** The time of a job under a new model, and what one model's work takes in the cache. */
async function fromScratch(job) {
  const run = await medianTime(() => job(nextBump()));
  await clearCache();
  await timed(job(0));
  return { ...run, megabytes: (await cacheReport()).bytes / MB };
}

async function sharing(job) {
  const { ms, trades, megabytes } = await fromScratch(job);
  const cached = await medianTime(() => job(0));
  const baseline = await oneByOne(job(0), trades);
  return [ms, cached.ms, baseline, baseline / ms, megabytes];
}

async function scaling(job) {
  const few = await fromScratch((bump) => job(bump, 252));
  const many = await fromScratch((bump) => job(bump, 2520));
  return [few.ms, many.ms, many.ms / few.ms, few.megabytes, many.megabytes];
}

async function fitting(job) {
  const [few, many] = [await medianTime(() => job(nextBump(), 500)), await medianTime(() => job(nextBump(), 5000))];
  return [few.ms, many.ms, many.ms / few.ms];
}

/** Paths a second, and how many times sooner MC reaches the plain loop's standard error. */
async function simulating({ call, paths, plain }) {
  const [[, error]] = await evaluate(...call, "method", "MC", "paths", paths, "output", "price,error");
  const { ms } = await medianTime(() => [...call, "method", "MC", "paths", paths]);
  const loops = Array.from({ length: REPEATS }, () => {
    const start = performance.now();
    return { ...plain(paths / 4), ms: 4 * (performance.now() - start) };
  });
  const loop = loops.sort((a, b) => a.ms - b.ms)[REPEATS >> 1];
  return [(1000 * paths) / ms, (1000 * paths) / loop.ms, loop.ms / ms, (loop.ms / ms) * (loop.error / 2 / error) ** 2];
}

async function printTable(heads, jobs, measure) {
  const printRow = (title, cells) => console.log(title.padEnd(30) + cells.map((cell) => cell.padStart(15)).join(""));
  console.log();
  printRow("", heads);
  for (const [title, job] of Object.entries(jobs)) {
    if (!process.argv.slice(2).every((word) => title.includes(word))) continue;
    // Until the compiler has seen a job for a while, it runs several times slower.
    for (const start = performance.now(); !job.plain && performance.now() - start < WARM_UP_MS;)
      await timed(job(nextBump(), 252));
    printRow(
      title,
      (await measure(job)).map((value) => value.toFixed(value < 100 ? 1 : 0)),
    );
  }
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}. Median of ${REPEATS} runs.`);
await printTable(["new model, ms", "cached, ms", "baseline, ms", "ratio", "cache, MB"], JOBS, sharing);
await printTable(["252 dates, ms", "2,520, ms", "ratio", "252, MB", "2,520, MB"], DATED_JOBS, scaling);
await printTable(["500, ms", "5,000, ms", "ratio"], FITS, fitting);
await printTable(["MC, paths/s", "loop, paths/s", "ratio", "at equal error"], SIMULATIONS, simulating);
console.log(`\nPeak memory of the process, workers included: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
