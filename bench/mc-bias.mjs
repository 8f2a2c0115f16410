// node bench/mc-bias.mjs [PATHS RUNS [WORD…]]: the bias of MC under continuous monitoring, at the ε that it chooses.
// Each figure is the mean over seeds of MC − exact, in units of the mean error, so its own standard error is 1/√RUNS.
import { evaluate } from "levy-excel/sheet";

const [paths = 10_000, runs = 100] = process.argv.slice(2, 4).map(Number);

const MODELS = {
  VG: "VG(sigma=0.1927, mu=-0.2859, kappa=0.2505, r=0.0548)",
  NIG: "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03)",
  Meixner: "MEIXNER(alpha=0.4, beta=-1.5, delta=0.35, r=0.03)",
  "CGMY 0.7": "CGMY(C=4, G=50, M=60, Y=0.7, r=0.05, q=0.02)",
  "CGMY 1.29": "CGMY(C=0.0244, G=0.0765, M=7.5515, Y=1.2945, r=0.03)",
  "CGMY 1.8": "CGMY(C=0.005, G=5, M=10, Y=1.8, r=0.03)",
};
const TRADES = {
  lookback: ["LOOKBACK.FLOATING", 1, "put"],
  "UOC 120": ["UOC", 100, 120, 1],
  "DOC 99.9": ["DOC", 100, 99.9, 1],
  Asian: ["ASIAN.FIXED", 100, 1, "call"],
};

const printRow = (title, cells) => console.log(title.padEnd(12) + cells.map((cell) => cell.padStart(22)).join(""));
console.log(`Bias in standard errors ± ${runs ** -0.5}, (one standard error), from ${runs} runs of ${paths} paths`);
printRow("", Object.keys(TRADES));
let seed = 0;
for (const [title, model] of Object.entries(MODELS)) {
  if (!process.argv.slice(4).every((word) => title.includes(word))) continue;
  const cells = [];
  for (const [name, ...terms] of Object.values(TRADES)) {
    const [[exact]] = await evaluate(name, model, 100, ...terms);
    const seeds = Array.from({ length: runs }, () => [++seed]);
    const options = ["method", "MC", "paths", paths, "seed", seeds, "output", "price,error"];
    const rows = await evaluate(name, model, 100, ...terms, ...options);
    const [price, error] = [0, 1].map((column) => rows.reduce((sum, row) => sum + row[column], 0) / runs);
    cells.push(`${((price - exact) / error).toFixed(2)} (${error.toFixed(3)})`);
  }
  printRow(title, cells);
}
