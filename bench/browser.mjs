// npm run bench:browser: a burst of separate cell calls through the built add-in, under the real office.js.
/* global window, CustomFunctions */
import { cpus } from "node:os";
import { launchBrowser } from "../scripts/chromium.js";
import { serve } from "../scripts/serve.js";
import { openAddin, withoutWorkers } from "../test/browser/excel.js";

const CALLS = 10_000;
const RUNS = 5;
/** Office.js makes all of a message's calls in one go. How many Excel puts in one is not documented. */
const MESSAGE_SIZES = [1000, CALLS];
const MODEL = "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03)";

const SETUPS = [
  { title: "office.js alone", constant: true },
  { title: "with workers" },
  { title: "with no workers", prepare: withoutWorkers },
];

/** No two alike, over ten expiries. */
const trade = (i) => [100, 90 + (20 * i) / CALLS, 115 + (i % 31), 0.1 * (1 + (i % 10))];

/** Runs in the page. A block is a gap between two ticks of a timer that is always due. */
async function timeBurst({ json, perMessage }) {
  const calls = JSON.parse(json);
  await new Promise((resolve) => setTimeout(resolve, 200));
  const start = performance.now();
  let lastTick = start;
  let block = 0;
  const tick = () => {
    block = Math.max(block, performance.now() - lastTick);
    lastTick = performance.now();
  };
  const timer = setInterval(tick, 4);
  const replies = [];
  for (let first = 0; first < calls.length; first += perMessage) {
    replies.push(window.excel.call(calls.slice(first, first + perMessage)));
    await new Promise((resolve) => setTimeout(resolve));
  }
  const outcomes = (await Promise.all(replies)).flat();
  tick();
  clearInterval(timer);
  return { total: lastTick - start, block, failure: outcomes.find(({ rows }) => typeof rows?.[0][0] !== "number") };
}

/** On a new page each time, so that the caches are empty and the workers are yet to start. */
async function measure(browser, url, { constant, prepare }, perMessage) {
  const excel = await openAddin(browser, url, { prepare });
  if (constant) await excel.page.evaluate(() => CustomFunctions.associate("CONSTANT", async () => [[1]]));
  const calls = Array.from({ length: CALLS }, (_, i) => excel.formula("UOC", MODEL, ...trade(i)));
  const sent = constant ? calls.map((call) => ({ ...call, name: "CONSTANT" })) : calls;
  const result = await excel.page.evaluate(timeBurst, { json: JSON.stringify(sent), perMessage });
  await excel.close();
  if (result.failure) throw new Error(`A call gave no price: ${JSON.stringify(result.failure)}`);
  return result;
}

function spread(values) {
  const sorted = values.map(Math.round).sort((a, b) => a - b);
  return `${sorted[sorted.length >> 1]} (${sorted[0]} to ${sorted.at(-1)})`;
}

const printRow = (...cells) =>
  console.log(
    cells
      .map((cell) => cell.padEnd(24))
      .join("")
      .trimEnd(),
  );

const server = await serve("addin");
const browser = await launchBrowser();
try {
  console.log(`${CALLS} calls of UOC under ${MODEL}. Median (least to most) of ${RUNS} runs.`);
  console.log(`Chromium ${browser.version()}, ${cpus().length} cores of ${cpus()[0].model}\n`);
  printRow("", "calls a message", "all answered, ms", "longest block, ms");
  for (const perMessage of MESSAGE_SIZES) {
    for (const setup of SETUPS) {
      const runs = [];
      while (runs.length < RUNS) runs.push(await measure(browser, server.url, setup, perMessage));
      printRow(setup.title, `${perMessage}`, ...["total", "block"].map((key) => spread(runs.map((run) => run[key]))));
    }
  }
} finally {
  await browser.close();
  server.close();
}
