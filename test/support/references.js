import { readFileSync } from "node:fs";

/** Cases from test/reference: a call, its value, how near that is known, and where it comes from. */
export function referenceCases(name) {
  const text = readFileSync(new URL(`../reference/${name}.jsonl`, import.meta.url), "utf8");
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
