// The built command, in a process of its own and a folder that lasts as long as the test file.
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

const { bin } = JSON.parse(readFileSync("package.json", "utf8"));
export const folder = mkdtempSync(join(tmpdir(), "levy-"));
afterAll(() => rmSync(folder, { recursive: true }));

export const startLevy = (args) => spawn(process.execPath, [resolve(bin.levy), ...args], { cwd: folder });

/** Resolves, once it has ended, to its status and what it printed. */
export function runLevy(args, { input = "", isPipeClosed = false } = {}) {
  const child = startLevy(args);
  let [out, err] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (chunk) => (out += chunk));
  child.stderr.setEncoding("utf8").on("data", (chunk) => (err += chunk));
  if (isPipeClosed) child.stdout.destroy();
  child.stdin.end(input);
  return new Promise((done) => child.on("close", (status) => done({ status, out, err })));
}
