// npm run workbench [-- --port N]: builds the workbench, serves it to this machine and prices a few examples.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import { logErrorMessage, parseNumber } from "office-addin-cli";
import { formulaText } from "./formula-text.js";
import { serve } from "./serve.js";

const USUAL_PORT = 3100;

const MODEL = "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03)";
const EXAMPLES = [
  ["European call", "VANILLA.CALL", 100, 100, 0.5],
  ["Up-and-out call", "UOC", 100, 100, 120, 0.5],
  ["One-touch", "ONETOUCH", 100, 90, 0.5],
  ["Floating lookback put", "LOOKBACK.FLOATING", 100, 0.5, "put"],
];

function askedPort() {
  const text = parseArgs({ options: { port: { type: "string" } } }).values.port;
  const complaint = `--port must be a whole number from 0 to 65535, but is "${text}".`;
  const port = parseNumber(text, complaint);
  if (text !== undefined && !(/^\d+$/.test(text) && port <= 65535)) throw new Error(complaint);
  return port;
}

function build() {
  console.log("Building the workbench…");
  const { status } = spawnSync("npm run --silent build:workbench", { shell: true, stdio: "inherit" });
  if (status !== 0) throw new Error("The build failed.");
}

/** A port that was asked for must be free. The usual one gives way to any other. */
function listen(port) {
  return serve("workbench", port ?? USUAL_PORT).catch((error) => {
    if (error.code !== "EADDRINUSE") throw error;
    if (port !== undefined) throw new Error(`Port ${port} is in use. Choose another, or leave out --port.`);
    return serve("workbench");
  });
}

async function printExamples() {
  const { evaluate } = await import("levy-excel/sheet");
  console.log(`\nWith "${MODEL}" in A1:\n`);
  for (const [title, name, ...args] of EXAMPLES) {
    const [[price]] = await evaluate(name, MODEL, ...args);
    const formula = formulaText(name, [{ reference: "A1" }, ...args]);
    const shown = price.error ? `${price.error} ${price.message}` : price.toFixed(6).padStart(10);
    console.log(`  ${title.padEnd(23)}${formula.padEnd(48)}${shown}`);
  }
}

try {
  const port = askedPort();
  build();
  await printExamples();
  const { url } = await listen(port);
  console.log(`\nThe workbench is at ${url} (Ctrl+C stops it)`);
} catch (error) {
  logErrorMessage(error);
  process.exitCode = 1;
}
