// How far the mixed book's prices are from the same trades at a tighter tolerance.
import { clearCache } from "./library.mjs";
import { referenceOf, worstError } from "./measure.mjs";
import { cellCall, mixedBook } from "./mixed-book.mjs";

/** The book is in no order, so its first trades are a fair sample. */
const SAMPLE = 200;
/** A hundredth of the exotics' default. A European's default is tighter still, and is not loosened. */
const TIGHTEST = { exotic: 1e-8, european: 1e-11 };

const isEuropean = (call) => call[0].startsWith("VANILLA") && !call.includes("exercise");

const known = new Map();

/** Those of the sample, by cell calls that share no work with what they check. NaN where there is none. */
export async function referencesOf(trades, market) {
  const count = Math.min(trades, SAMPLE);
  const key = JSON.stringify([count, market]);
  if (!known.has(key)) {
    await clearCache();
    const calls = mixedBook(count, market).slice(1).map(cellCall);
    const reference = (call) => referenceOf(call, isEuropean(call) ? TIGHTEST.european : TIGHTEST.exotic);
    known.set(key, await Promise.all(calls.map(reference)));
    await clearCache();
  }
  return known.get(key);
}

/** What is kept of BOOK's result, whose first column is the price. */
export function summaryOf(rows, trades) {
  if (rows.length !== trades) throw new Error(`${trades} trades gave ${JSON.stringify(rows.slice(0, 3))}.`);
  const refused = rows.filter((row) => row.some((cell) => typeof cell !== "number")).length;
  return { refused, prices: rows.slice(0, SAMPLE).map(([price]) => (typeof price === "number" ? price : NaN)) };
}

export async function errorOf({ prices }, trades, market) {
  return worstError(prices, await referencesOf(trades, market));
}
