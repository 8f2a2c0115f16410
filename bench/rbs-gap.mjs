// node bench/rbs-gap.mjs: how far RBS is from the true price, on the 160 trades of the paper that proposes it.
import { evaluate } from "levy-excel/sheet";
import { referenceCases } from "../test/support/references.js";

const PAPERS_TARGET = 0.15;

const trades = referenceCases("miyachi")
  .map(({ call }) => call)
  .filter((call) => !call.includes("RBS"));

const rows = await Promise.all(
  trades.map(async (call) => {
    const [[exact, rbs]] = await evaluate(...call, "method", [["exact", "RBS"]]);
    return { call, exact, rbs, gap: Math.abs(rbs - exact) };
  }),
);
rows.sort((a, b) => b.gap - a.gap);

console.log("     exact       RBS  trade");
for (const { call, exact, rbs } of rows.slice(0, 5)) {
  const prices = [exact, rbs].map((price) => price.toFixed(4).padStart(10)).join("");
  console.log(`${prices}  ${call[0]}(${JSON.stringify(call.slice(1)).slice(1, -1)})`);
}
const median = (rows[rows.length / 2 - 1].gap + rows[rows.length / 2].gap) / 2;
const misses = rows.filter(({ gap }) => gap > PAPERS_TARGET).length;
console.log(`\nOf ${rows.length} trades on a spot of 100, the median gap is ${median.toFixed(2)} and the largest`);
console.log(`${rows[0].gap.toFixed(2)}. ${misses} miss the paper's own target of ${PAPERS_TARGET}.`);
