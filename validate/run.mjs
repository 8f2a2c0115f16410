// npm run validate -- [count] [seed] [--sweep N]: prints the papers' tables beside ours, holds exact against MC on `count`
// random trades, and then sweeps N cases of every function.
import { parseArgs } from "node:util";
import { drawCase, ROUND } from "./cases.mjs";
import { BIAS, compare, MISSED_PATHS, spreadOf, STANDARD_ERRORS } from "./compare.mjs";
import { formulaOf } from "./formula.mjs";
import { PAPERS } from "./papers.mjs";
import { cells } from "./print.mjs";
import { sweep } from "./sweep/report.mjs";

const PATHS = 100_000;

/** A refusal is no wrong price, but a method that refused much would be left unchecked. */
const MOST_REFUSED = 0.02;

/** Of a normal error beyond four deviations. */
const FALSE_ALARM = 6.3e-5;

function readArguments() {
  try {
    const options = { sweep: { type: "string", default: "100000" } };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const numbers = [values.sweep, ...positionals].map((word) => Number(word || NaN));
    const [swept, count = 4 * ROUND, seed = 1] = numbers;
    if (numbers.length <= 3 && numbers.every(Number.isSafeInteger) && count > 0 && swept >= 0)
      return { count, seed, swept };
  } catch (error) {
    console.error(error.message);
  }
  console.error(
    "Usage: npm run validate -- [count] [seed] [--sweep N]. All are whole numbers, and the count is above 0.",
  );
  process.exit(2);
}

function printCase({ index, call, pathSeed, refusal, exact, simulated, standardError, allowed }) {
  const finding =
    refusal ?? `exact ${exact}, MC ${simulated} ± ${standardError} (seed ${pathSeed}), allowed ${allowed}`;
  console.log(`  Case ${index} ${refusal ? "was refused" : "FAILED"}: ${formulaOf(call)}\n    ${finding}`);
}

/** Whether the random trades pass. */
async function compareAll({ count, seed }) {
  console.log(
    `\nexact against MC: ${count} trades from seed ${seed}, with ${PATHS.toLocaleString("en-US")} paths each.`,
  );
  console.log(`Allowed: ${STANDARD_ERRORS} standard errors and the payoff of ${MISSED_PATHS} paths, and ${BIAS} more`);
  console.log("standard error for bias under continuous monitoring of VG, NIG, CGMY and Meixner.\n");
  const results = [];
  while (results.length < count) {
    const size = Math.min(ROUND, count - results.length);
    const trades = Array.from({ length: size }, (_, at) => drawCase(seed, results.length + at));
    const round = await Promise.all(trades.map((trade) => compare(cells, trade, PATHS)));
    results.push(...round);
    round.filter(({ agrees }) => !agrees).forEach(printCase);
    console.log(`  ${results.length} of ${count}`);
  }

  const refused = results.filter(({ refusal }) => refusal).length;
  const agreed = results.filter(({ agrees }) => agrees).length;
  const failed = count - agreed - refused;
  const { count: scored, spread, least, most } = spreadOf(results);
  const largest = results.reduce((size, { score = 0 }) => Math.max(size, Math.abs(score)), 0);
  console.log(`\n${agreed} agree, ${failed} failed and ${refused} were refused.`);
  console.log(`Chance alone fails about ${(count * FALSE_ALARM).toPrecision(1)} of this many.`);
  console.log(`In standard errors, ${scored} differences have a root mean square of ${spread.toFixed(2)}`);
  console.log(`(${least.toFixed(2)} to ${most.toFixed(2)} passes), and the largest is ${largest.toFixed(2)}.`);
  const isCovered = refused <= MOST_REFUSED * count && !results.some(({ isInvalid }) => isInvalid);
  return failed === 0 && isCovered && spread >= least && spread <= most;
}

const settings = readArguments();
let misses = 0;
for (const printPaper of PAPERS) misses += await printPaper();
const agrees = await compareAll(settings);
console.log(`${misses} rows of the papers' tables were missed.`);
const isSound = settings.swept === 0 || (await sweep({ count: settings.swept, seed: settings.seed }));
const passes = agrees && misses === 0 && isSound;
console.log(passes ? "\nPASSED" : "\nFAILED");
process.exitCode = passes ? 0 : 1;
