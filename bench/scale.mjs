// The mixed book after a model change, on one worker and on two, and with ten times the trades.
import { errorOf } from "./book-accuracy.mjs";
import { movedModel, recalculate, typical } from "./book-process.mjs";
import { cacheReport } from "./library.mjs";
import { MB } from "./measure.mjs";
import { atLeast, atMost, figure, printNote, printTable, smallFigure, under } from "./report.mjs";

/** Enough to start the workers, and too few to fill a cache. The process's memory after them is Node's own. */
const STARTER = { trades: 10, market: {} };

async function measure(trades, workers, runs, warmUp) {
  const changes = Array.from({ length: runs }, (_, run) => ({ trades, market: movedModel(runs - run) }));
  const [started, , ...results] = await recalculate([STARTER, { trades: warmUp, market: {} }, ...changes], workers);
  const result = typical(results);
  const error = await errorOf(result, trades, result.market);
  return { ...result, workers, error, growthBytes: result.peakBytes - started.peakBytes };
}

export async function run({ trades, runs }) {
  const one = await measure(trades, 1, runs, trades);
  const two = await measure(trades, 2, runs, trades);
  const many = await measure(10 * trades, 2, 1, trades);
  const rows = [one, two, many].map((result) => [
    ...[result.trades, result.workers, result.ms, smallFigure(result.error), result.refused],
    ...[result.peakBytes, result.growthBytes, result.tableBytes].map((bytes) => bytes / MB),
  ]);
  const heads = ["Trades", "Workers", "Time, ms", "Error", "Refused", "Peak, MB", "Growth, MB", "Table, MB"];
  printTable("More workers and more trades", heads, rows);
  const { capBytes } = await cacheReport();
  printNote(`The cache's cap is ${figure(capBytes / MB)} MB.`);
  return [
    atLeast("One worker over two", one.ms / two.ms, 1.6),
    atMost("Ten times the trades over the book", many.ms / two.ms, 11),
    under("Their growth in memory over the cap and the table", many.growthBytes / (capBytes + many.tableBytes), 1),
  ];
}
