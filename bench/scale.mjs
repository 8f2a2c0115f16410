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
  const [growthBytes, heldBytes] = ["peakBytes", "heldBytes"].map((key) => result[key] - started[key]);
  return { ...result, workers, error, growthBytes, heldBytes };
}

export async function run({ trades, runs }) {
  const one = await measure(trades, 1, runs, trades);
  const two = await measure(trades, 2, runs, trades);
  const many = await measure(10 * trades, 2, 1, trades);
  const alone = await measure(10 * trades, 0, 1, trades);
  const rows = [one, two, many, alone].map((result) => [
    ...[result.trades, result.workers, result.ms, smallFigure(result.error), result.refused],
    ...[result.peakBytes, result.growthBytes, result.tableBytes].map((bytes) => bytes / MB),
  ]);
  const heads = ["Trades", "Workers", "Time, ms", "Error", "Refused", "Peak, MB", "Growth, MB", "Table, MB"];
  printTable("More workers and more trades", heads, rows);
  const { capBytes } = await cacheReport();
  printNote(
    `The cache's cap is ${figure(capBytes / MB)} MB. With no workers, ${figure(alone.heldBytes / MB)} MB more is held after the call than before any.`,
  );
  return [
    atLeast("One worker over two", one.ms / two.ms, 1.6),
    atMost("Ten times the trades over the book", many.ms / two.ms, 11),
    under("The memory that they hold over the cap and the table", alone.heldBytes / (capBytes + alone.tableBytes), 1),
    under("Their peak growth in memory over the cap and the table", many.growthBytes / (capBytes + many.tableBytes), 1),
  ];
}
