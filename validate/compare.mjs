/** When `exact` and `MC` agree. */
import { SPOT } from "./cases.mjs";

export const STANDARD_ERRORS = 4;

/**
 * An outcome that should come up on this many paths may come up on none, and the standard error then knows nothing of
 * it. The floor is what they would pay: 1 each for a cash digital or a touch, and otherwise a tenth of the spot.
 */
export const MISSED_PATHS = 10;

/** In standard errors, where small jumps are replaced on a path that is watched continuously. MC aims at a third. */
export const BIAS = 1;
const WITH_SMALL_JUMPS = ["VG", "NIG", "CGMY", "MEIXNER"];

/**
 * Prices a case both ways with `cells(name, ...args)`, which gives a row. The result has either the message of a
 * `refusal`, or both prices, whether they agree, and as `score` their difference in standard errors.
 */
export async function compare(cells, trade, paths) {
  const { call, family, isContinuous, paysCash, pathSeed } = trade;
  const simulation = ["method", "MC", "paths", paths, "seed", pathSeed];
  const rows = await Promise.all(
    [[], simulation].map((options) => cells(...call, ...options, "output", "price,error")),
  );
  const refusal = rows.flat().find((cell) => typeof cell !== "number");
  if (refusal) return { ...trade, refusal: `${refusal.error} ${refusal.message}`, isInvalid: refusal.error !== "#N/A" };

  const [[exact, exactError], [simulated, standardError]] = rows;
  const floor = (MISSED_PATHS * (paysCash ? 1 : SPOT / 10)) / paths;
  const bias = isContinuous && WITH_SMALL_JUMPS.includes(family) ? BIAS : 0;
  const allowed = (STANDARD_ERRORS + bias) * standardError + floor;
  // A control variate can leave less error than the exact price has, and the ratio then says nothing of MC.
  const score = standardError > 10 * exactError ? (simulated - exact) / standardError : undefined;
  return { ...trade, exact, simulated, standardError, allowed, score, agrees: Math.abs(simulated - exact) <= allowed };
}

/**
 * The scores' root mean square, and the range that it should lie in. Standard errors that were too large would let any
 * price pass, and a small bias in many cases would fail none of them.
 */
export function spreadOf(results) {
  const scores = results.map(({ score }) => score).filter((score) => score !== undefined);
  const spread = Math.sqrt(scores.reduce((sum, score) => sum + score ** 2, 0) / scores.length);
  // Four of its own deviations, and a tenth for the bias that is aimed at and for payoffs that are far from normal.
  const slack = STANDARD_ERRORS / Math.sqrt(2 * scores.length) + 0.1;
  return { count: scores.length, spread, least: Math.max(0, 1 - slack), most: 1 + slack };
}
