import { BRACKETS, QUOTED_SHEET, TEXT, WORD } from "../formula-tokens.js";
import { sameName } from "./names.js";

/** How a formula uses a defined name. An unclear use is one that cannot be rewritten with certainty. */
export type Use = "none" | "plain" | "unclear";

const ERROR_VALUE = String.raw`#[A-Z][A-Z/0_]*[!?]?`;
const TOKEN = new RegExp([TEXT, QUOTED_SHEET, BRACKETS, ERROR_VALUE, WORD].join("|"), "gu");

/**
 * Classifies one token. A word before `(`, `!` or `[` is a function, a sheet or a table. One after `!` may be this name
 * or another sheet's or workbook's, and one beside `:` may be a column, as in `SPX:SPX`, or the first of several sheets.
 */
function tokenUse(formula: string, token: string, start: number, name: string): Use {
  if (!sameName(token, name)) return "none";
  const before = formula.charAt(start - 1);
  const after = formula.charAt(start + token.length);
  if (/[(![]/.test(after)) return "none";
  return /[!:]/.test(before) || after === ":" ? "unclear" : "plain";
}

function calls(tokens: readonly RegExpExecArray[], functions: RegExp): boolean {
  return tokens.some(({ 0: token, index, input }) => functions.test(token) && input[index + token.length] === "(");
}

/** True if the formula builds a reference from text, so that it may reach any name without mentioning it. */
export function isIndirect(formula: string): boolean {
  return /indirect\(/i.test(formula) && calls([...formula.matchAll(TOKEN)], /^indirect$/i);
}

export function nameUse(formula: string, name: string): Use {
  const tokens = [...formula.matchAll(TOKEN)];
  const uses = tokens.map(({ 0: token, index }) => tokenUse(formula, token, index, name));
  if (uses.every((use) => use === "none")) return "none";
  // LET and LAMBDA bind names of their own, which may hide the old name or capture the new one.
  return uses.includes("unclear") || calls(tokens, /^(_xlfn\.)?(let|lambda)$/i) ? "unclear" : "plain";
}

/** The formula with each plain use of one name replaced by another. */
export function replaceName(formula: string, from: string, to: string): string {
  return formula.replace(TOKEN, (token, start: number) =>
    tokenUse(formula, token, start, from) === "plain" ? to : token,
  );
}
