// npm run bench [-- WORD…]: each job beside the same trades priced one by one with nothing cached, in one run.
import { cpus } from "node:os";
import { cacheReport, clearCache, setCacheCap } from "levy-excel";
import { evaluate } from "levy-excel/sheet";
import { JOBS } from "./jobs.mjs";

const REPEATS = 9;
/** The baseline prices this many of a job's trades, and is scaled up to them all. */
const SAMPLE = 15;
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

async function measure(job) {
  const { ms: fresh, trades } = await medianTime(() => job(nextBump()));
  await clearCache();
  const { ms: cached } = await medianTime(() => job(0));
  const { bytes } = await cacheReport();
  const baseline = await oneByOne(job(0), trades);
  return [fresh, cached, baseline, baseline / fresh, bytes / MB].map((value) => value.toFixed(value < 100 ? 1 : 0));
}

const printRow = (title, cells) => console.log(title.padEnd(34) + cells.map((cell) => cell.padStart(14)).join(""));

const words = process.argv.slice(2);
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}. Median of ${REPEATS} runs.\n`);
printRow("", ["new model, ms", "cached, ms", "baseline, ms", "ratio", "cache, MB"]);
for (const [title, job] of Object.entries(JOBS)) {
  if (words.every((word) => title.includes(word))) printRow(title, await measure(job));
}
console.log(`\nPeak memory of the process, workers included: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
