// How soon each stated limit refuses, in a process with a small heap.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { printTable, under } from "./report.mjs";

const HEAP_MB = 512;

/** For each limit: its title, the words that its message must hold, the message, and the milliseconds. */
export async function refusals() {
  const script = fileURLToPath(new URL("limits-process.mjs", import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [`--max-old-space-size=${HEAP_MB}`, script]);
  return stdout.trim().split("\n").map(JSON.parse);
}

export async function run() {
  const results = await refusals();
  const times = results.map(({ words, message, ms }) => (message?.includes(words) ? ms : Infinity));
  printTable(
    `Limits, under a heap of ${HEAP_MB} MB`,
    ["Input", "Refused in, ms"],
    results.map(({ title }, at) => [title, times[at]]),
  );
  return [under("The slowest refusal, ms", Math.max(...times), 1000)];
}
