// Market files made from a model.
import { createRuntime } from "../../../src/runtime/runtime.js";
import { createEvaluator } from "../../../src/sheet/evaluator.js";

export const TRUTH = { sigma: 0.16, mu: -0.2, kappa: 0.4, r: 0.04, q: 0.01 };
export const TRUE_MODEL = `NIG(${Object.entries(TRUTH).map((pair) => pair.join("="))})`;

/** Each expiry as an exchange spells it, by its days from 2026-01-15. */
const EXPIRIES = { 92: "Fri Apr 17 2026", 246: "Fri Sep 18 2026" };
const STRIKES = [80, 85, 90, 95, 100, 105, 110, 115];
const HALF_SPREAD = 0.005;

export const evaluate = createEvaluator(createRuntime());

/** In CBOE's layout: the spot and the date above the header, and a call and a put on each row. */
export async function chainFile(days = [92, 246]) {
  const lines = [
    "",
    "MADE UP INDEX,Last: 100,Change:  0.5",
    '"Date: January 15, 2026 at 4:15 PM EST",Bid: 99.9,Ask: 100.1,Size: 1*1,Volume: 0',
    "Expiration Date,Bid,Ask,Volume,Strike,Bid,Ask,Volume",
  ];
  for (const count of days) {
    for (const strike of STRIKES) {
      const side = async (name) => {
        const [[price]] = await evaluate(name, [TRUE_MODEL, 100, strike, count / 365]);
        return [(price - HALF_SPREAD).toFixed(8), (price + HALF_SPREAD).toFixed(8), 7];
      };
      lines.push([EXPIRIES[count], await side("VANILLA.CALL"), strike, await side("VANILLA.PUT")].join());
    }
  }
  return lines.join("\n");
}

/** Daily closes of two assets, newest first. B's log returns are 2% up and down in turn. */
export function historyFile() {
  const rows = Array.from({ length: 101 }, (_, day) => [
    new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10),
    50 + (day % 7),
    100 * Math.exp(0.02 * (day % 2)),
  ]);
  return [["Date", "A", "B"], ...rows.reverse()].join("\n");
}
