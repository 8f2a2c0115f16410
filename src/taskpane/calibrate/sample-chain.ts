import { isCellError, type Scalar } from "../../sheet/cells.js";
import type { Evaluator } from "../../sheet/evaluator.js";

export const SAMPLE_NAME = "Sample chain (made up)";

const MODEL = "NIG(sigma=0.17, mu=-0.16, kappa=0.55, r=0.035, q=0.01)";
const SPOT = 5000;
const EXPIRIES = [0.25, 0.5, 1];
const STRIKES = Array.from({ length: 21 }, (_, i) => 3900 + 100 * i);
const TICK = 0.05;

/** A spread that widens with the price, about a mid that is off the model by up to a quarter of it. */
function bidAndAsk(price: number, row: number): [number, number] {
  const half = 0.4 + 0.4 * Math.sqrt(price);
  const mid = price + 0.5 * half * Math.sin(row * row);
  const toTick = (level: number): number => Number((Math.max(0, Math.round(level / TICK)) * TICK).toFixed(2));
  return [toTick(mid - half), toTick(mid + half)];
}

/** A small option chain as a table, priced under a known model and made a little untidy. */
export async function sampleChain(evaluate: Evaluator): Promise<Scalar[][]> {
  const rows: Scalar[][] = [];
  for (const type of ["call", "put"]) {
    const grid = [MODEL, SPOT, STRIKES.map((strike) => [strike]), [EXPIRIES]];
    const prices = await evaluate(`VANILLA.${type.toUpperCase()}`, grid);
    EXPIRIES.forEach((expiry, j) =>
      STRIKES.forEach((strike, i) => {
        const price = prices[i][j];
        if (isCellError(price)) throw new Error(price.message);
        rows.push([expiry, strike, type, ...bidAndAsk(Number(price), rows.length), SPOT]);
      }),
    );
  }
  return [["T", "strike", "type", "bid", "ask", "spot"], ...rows];
}
