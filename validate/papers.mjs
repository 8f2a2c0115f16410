/** The four papers' tables beside our prices. Each function prints one paper's, and gives the number of misses. */
import { referenceCases } from "../test/support/references.js";
import { BIAS, STANDARD_ERRORS } from "./compare.mjs";
import { formulaOf } from "./formula.mjs";
import { cells, row } from "./print.mjs";

function casesFrom(author, ...files) {
  return files.flatMap(referenceCases).filter(({ source }) => source.startsWith(author));
}

/** The call without its method, which the references put last. */
const exactly = (call) => (call.includes("method") ? call.slice(0, call.indexOf("method")) : call);

/** Each of the paper's values beside ours by the paper's own method, and by `exact`. */
async function printTables(title, method, cases) {
  console.log(`\n${title}`);
  const prices = await Promise.all(cases.map(({ call }) => Promise.all([cells(...call), cells(...exactly(call))])));
  const lines = cases.map((paper, at) => {
    const [[ours], [exact]] = prices[at];
    const heading = `${paper.source.replace(/:.*/, "").split(", ").at(-1)}, ${paper.call[1]}`;
    return { ...paper, ours, exact, heading, isMet: Math.abs(ours - paper.value) <= paper.within };
  });
  for (const heading of new Set(lines.map((line) => line.heading))) {
    console.log(`\n  ${heading}\n${row("paper", method, "exact")}`);
    for (const { call, value, ours, exact, isMet } of lines.filter((line) => line.heading === heading)) {
      const trade = formulaOf(exactly(call).toSpliced(1, 1)).replace("=LEVY.", "");
      console.log(`${row(value, ours, exact)}  ${trade}${isMet ? "" : "  MISSED"}`);
    }
  }
  return lines.filter(({ isMet }) => !isMet).length;
}

function miyachi() {
  const title = "Miyachi, Shiraya and Yamazaki (2019), discounted. RBS approximates, so exact differs from it.";
  return printTables(title, "RBS", casesFrom("Miyachi", "miyachi"));
}

function ortobelli() {
  const cases = casesFrom("Ortobelli", "ortobelli").filter(({ call }) => call.includes("chain"));
  return printTables("Ortobelli Lozza and Staino (2011)", "chain", cases);
}

async function dia() {
  const options = ["method", "MC", "paths", 400_000];
  const cases = casesFrom("Dia", "published", "published-dates", "published-asian").map(async (paper) => {
    const call = [...paper.call, ...options];
    const [standardError] = await cells(...call, "output", "error");
    return { ...paper, call, within: paper.within + (STANDARD_ERRORS + BIAS) * standardError };
  });
  return printTables("Dia, Premia 14: each table's benchmark, or its finest row", "MC", await Promise.all(cases));
}

const EXPIRIES = [2, 5, 10, 30];
const MODELS = [
  "BS(sigma=0.2, r=0.03)",
  "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03)",
  "VG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03)",
];

/** The paper's four contracts: a function, its arguments between the spot and T, and those after. */
const CONTRACTS = {
  "discrete Asian": ["ASIAN.FIXED", [100], ["call", "monitoring", 12]],
  "continuous Asian": ["ASIAN.FIXED", [100], ["call"]],
  "discrete lookback": ["LOOKBACK.FIXED", [100], ["call", "monitoring", 12]],
  "partial barrier at 90": ["DOC", [100, 90], []],
};

async function hishida() {
  console.log("\nHishida and Yasutomi (2009) give no table. The error of asymptotic should fall with T.");
  console.log("Calls with S = K = 100 and a window of a year.");
  let misses = 0;
  for (const model of MODELS) {
    console.log(`\n  ${model}\n${row(...EXPIRIES.map((T) => `T = ${T}`))}`);
    for (const [label, [name, levels, rest]] of Object.entries(CONTRACTS)) {
      const options = ["window", 1, "method", "asymptotic", "output", "error"];
      const errors = await cells(name, model, 100, ...levels, [EXPIRIES], ...rest, ...options);
      const falls = errors.slice(1).every((error, at) => error < errors[at]);
      console.log(`${row(...errors)}  ${label}${falls ? "" : "  MISSED"}`);
      if (!falls) misses++;
    }
  }
  return misses;
}

export const PAPERS = [miyachi, ortobelli, dia, hishida];
