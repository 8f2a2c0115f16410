// The mixed book by one BOOK call, as a user recalculates it, beside its trades priced one by one with the caches off.
import { errorOf, referencesOf } from "./book-accuracy.mjs";
import { movedModel, recalculate, typical } from "./book-process.mjs";
import { oneByOne, worstError } from "./measure.mjs";
import { cellCall, mixedBook } from "./mixed-book.mjs";
import { atLeast, atMost, figure, printNote, printTable, smallFigure, under } from "./report.mjs";

/** So many trades are priced one by one, and their time is scaled to the book. */
const SAMPLE = 400;
const SPOT_MOVE = 0.37;
/** The default tolerance of the book's exotics, on its spot. */
const ALLOWED_ERROR = 1e-4;

const [COLD, MODEL, GREEKS] = ["Cold", "After a model change", "New model, five Greeks"];

/** In the order in which they are run. Each change is to a market that the process has not seen. */
function stepsFor(trades, runs) {
  const each = (title, marketAt, output) =>
    Array.from({ length: runs }, (_, run) => ({ title, trades, market: marketAt(run + 1), output }));
  const movedSpot = (moves) => ({ ...movedModel(runs), spot: 100 + moves * SPOT_MOVE });
  return [
    { title: COLD, trades, market: {} },
    ...each(MODEL, movedModel),
    ...each("After a spot change", movedSpot),
    ...each("Unchanged", () => movedSpot(runs)),
    ...each("New model, delta and gamma", (run) => movedModel(runs + run), "price,delta,gamma"),
    ...each(GREEKS, (run) => movedModel(2 * runs + run), "price,delta,gamma,vega,theta,rho"),
  ];
}

function kindOf([name, ...args]) {
  if (name.startsWith("VANILLA")) return args.includes("exercise") ? "Bermudans" : "Vanillas";
  if (name.startsWith("ASIAN")) return "Asians";
  return `${args.includes("daily") ? "Daily" : "Continuous"} ${name.startsWith("LOOKBACK") ? "lookbacks" : "barriers"}`;
}

const meanMs = (runs) => runs.reduce((sum, { ms }) => sum + ms, 0) / runs.length;

/** The sample's runs, and a row for each kind of trade. */
async function baseline(trades) {
  const calls = mixedBook(trades).slice(1).map(cellCall);
  const runs = await oneByOne(calls.slice(0, SAMPLE));
  const [kinds, references] = [calls.map(kindOf), await referencesOf(trades, {})];
  const prices = runs.map(({ rows }) => rows[0][0]);
  const rows = [...new Set(kinds.slice(0, SAMPLE))].sort().map((kind) => {
    const among = (values) => values.filter((_, at) => kinds[at] === kind);
    return [kind, among(calls).length, meanMs(among(runs)), smallFigure(worstError(among(prices), among(references)))];
  });
  return { ms: meanMs(runs) * trades, error: worstError(prices, references), rows, references };
}

export async function run({ trades, runs }) {
  const results = await recalculate(stepsFor(trades, runs));
  const single = await baseline(trades);
  const cases = new Map();
  for (const title of new Set(results.map(({ title }) => title))) {
    const result = typical(results.filter((result) => result.title === title));
    cases.set(title, { ...result, error: await errorOf(result, trades, result.market) });
  }
  const rows = [...cases.values()].map(({ title, ms, output, error, refused }) => {
    const ratios = output ? ["", ms / cases.get(MODEL).ms] : [single.ms / ms, ""];
    return [title, ms, ...ratios, smallFigure(error), refused];
  });
  printTable(
    `A mixed book of ${figure(trades)} trades`,
    ["Recalculation", "Time, ms", "One by one over it", "Over the price", "Error", "Refused"],
    [...rows, ["One by one, uncached", single.ms, "", "", smallFigure(single.error), ""]],
  );
  const found = single.references.filter(Number.isFinite).length;
  printNote(`Errors are over the first ${single.references.length} trades, of which ${found} have a reference.`);
  printTable("Its trades one by one", ["Kind", "Trades", "Each, ms", "Error"], single.rows);

  const worst = (key) => Math.max(...[...cases.values()].map((result) => result[key]));
  return [
    atLeast("Book: one by one over a model change", single.ms / cases.get(MODEL).ms, 30),
    under("Book: five Greeks over the price", cases.get(GREEKS).ms / cases.get(MODEL).ms, 4),
    atMost("Book: error over the tolerance", worst("error") / ALLOWED_ERROR, 1),
    atMost("Book: rows refused", worst("refused"), 0),
  ];
}
