// The mixed book through the built add-in, in Chromium under the real office.js: a call for each trade, and one BOOK.
/* global window, CustomFunctions */
import { launchBrowser } from "../scripts/chromium.js";
import { serve } from "../scripts/serve.js";
import { openAddin } from "../test/browser/excel.js";
import { errorOf, summaryOf } from "./book-accuracy.mjs";
import { median, repeated } from "./measure.mjs";
import { cellCall, mixedBook } from "./mixed-book.mjs";
import { figure, printNote, printTable, smallFigure, under } from "./report.mjs";

const LONGEST_BLOCK_MS = 100;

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
  return JSON.stringify({
    ms: lastTick - start,
    block,
    rows: outcomes.flatMap(({ rows, ...error }) => rows ?? [[error]]),
  });
}

/** On a new page each time, so that the caches are empty and the workers are yet to start. */
async function measure(browser, url, { calls, perMessage, constant }) {
  const excel = await openAddin(browser, url);
  try {
    if (constant) await excel.page.evaluate(() => CustomFunctions.associate("CONSTANT", async () => [[1]]));
    const formulas = calls.map((call) => ({ ...excel.formula(...call), ...(constant && { name: "CONSTANT" }) }));
    return JSON.parse(await excel.page.evaluate(timeBurst, { json: JSON.stringify(formulas), perMessage }));
  } finally {
    await excel.close();
  }
}

/** Office.js makes all of a message's calls in one go. How many Excel puts in one is not documented. */
function setupsFor(book) {
  const calls = book.slice(1).map(cellCall);
  const bursts = [...new Set([Math.min(1000, calls.length), calls.length])].flatMap((perMessage) => [
    { title: `Cell calls, ${figure(perMessage)} a message`, calls, perMessage },
    { title: "The same, office.js alone", calls, perMessage, constant: true },
  ]);
  return [...bursts, { title: "One BOOK call", calls: [["BOOK", book]], perMessage: 1 }];
}

export async function run({ trades, runs }) {
  const book = mixedBook(trades);
  const browser = await launchBrowser();
  const server = await serve("addin");
  const [rows, goals] = [[], []];
  try {
    for (const setup of setupsFor(book)) {
      const results = await repeated(runs, () => measure(browser, server.url, setup));
      const blocks = results.map(({ block }) => block);
      const summary = summaryOf(results[0].rows, trades);
      const accuracy = setup.constant ? ["", ""] : [smallFigure(await errorOf(summary, trades, {})), summary.refused];
      const ms = median(results.map(({ ms }) => ms));
      rows.push([setup.title, ms, median(blocks), Math.max(...blocks), ...accuracy]);
      if (!setup.constant) goals.push(under(`Longest block, ms: ${setup.title}`, median(blocks), LONGEST_BLOCK_MS));
    }
    const heads = ["Setup", "All answered, ms", "Longest block, ms", "In the worst run", "Error", "Refused"];
    printTable(`${figure(trades)} trades under office.js`, heads, rows);
    printNote(`Chromium ${browser.version()}.`);
  } finally {
    await browser.close();
    server.close();
  }
  return goals;
}
