// Recalculations of the mixed book in a process of their own, whose first call is cold and whose memory is theirs alone.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { summaryOf } from "./book-accuracy.mjs";
import { evaluate, load } from "./library.mjs";
import { median, timed } from "./measure.mjs";
import { mixedBook } from "./mixed-book.mjs";

const THIS_FILE = fileURLToPath(import.meta.url);

/** A tenth of a point of volatility. */
const MODEL_MOVE = 0.001;

/** The market after so many changes of the model. */
export const movedModel = (moves) => ({ bump: moves * MODEL_MOVE });

/**
 * Runs BOOK for each step, `{ trades, market, output }`, in order, on all cores unless `workers` is given. A result is
 * its step with the time, a summary of the prices, the bytes of the table, and the process's peak so far.
 */
export async function recalculate(steps, workers) {
  const child = fork(THIS_FILE, { execArgv: ["--expose-gc"], serialization: "advanced" });
  child.send({ steps, workers });
  let results;
  child.on("message", (message) => (results = message));
  const [code, signal] = await once(child, "close");
  if (!results) throw new Error(`The book's process ended with ${signal ?? code}.`);
  return results;
}

/** The last of some results, with the median of their times. */
export const typical = (results) => ({ ...results.at(-1), ms: median(results.map(({ ms }) => ms)) });

async function evaluatorWith(count) {
  const modules = ["sheet/evaluator.js", "runtime/runtime.js", "node/threads.js"];
  const [{ createEvaluator }, { createRuntime }, { spawnThread }] = await Promise.all(modules.map(load));
  const evaluator = createEvaluator(createRuntime({ count, spawn: spawnThread }));
  return (name, ...args) => evaluator(name, args);
}

function heapInUse() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** On Linux, maxRSS starts from the size of the parent process. */
function peakBytes() {
  if (process.platform !== "linux") return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}

async function takeStep(step, through) {
  const before = heapInUse();
  const book = mixedBook(step.trades, step.market);
  const tableBytes = heapInUse() - before;
  const { ms, rows } = await timed(["BOOK", book, ...(step.output ? ["output", step.output] : [])], through);
  return { ...step, ms, ...summaryOf(rows, step.trades), tableBytes, peakBytes: peakBytes() };
}

if (process.argv[1] === THIS_FILE) {
  const [{ steps, workers }] = await once(process, "message");
  const through = workers ? await evaluatorWith(workers) : evaluate;
  const results = [];
  for (const step of steps) results.push(await takeStep(step, through));
  process.send(results, () => process.disconnect());
}
