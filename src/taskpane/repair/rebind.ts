/**
 * A file stores LEVY.VANILLA.CALL as _xldudf_LEVY_VANILLA_CALL. Excel shows that spelling if it opens the file without
 * the add-in, at times behind another add-in's file name, and does not always put it back.
 */
import { CATALOGUE } from "../../sheet/catalogue.js";
import { BRACKETS, QUOTED_SHEET, TEXT, WORD } from "../formula-tokens.js";

const STORED = String.raw`(?:(?:${QUOTED_SHEET}|${BRACKETS}|${WORD})!)?(?:_xldudf_|_xludf\.|_xll\.)LEVY[._]`;
const CALL = String.raw`(?:(${STORED})|LEVY\.)([\w.]+)(?=\()`;
/** The other tokens are matched only so that a call is not found inside one. */
const TOKEN = new RegExp([CALL, TEXT, QUOTED_SHEET, BRACKETS, WORD].join("|"), "giu");

const keyOf = (name: string): string => name.toUpperCase().replaceAll(".", "_");
const FUNCTIONS = new Map(CATALOGUE.map(({ name }) => [keyOf(name), name]));

export interface Rebound {
  /** With every call of a LEVY function as a user types it, and all else unchanged. */
  readonly formula: string;
  /** True if it calls a function of this release. */
  readonly known: boolean;
  /** True if it calls one by its stored spelling. */
  readonly stored: boolean;
  /** True if it calls a LEVY function that this release lacks. */
  readonly unknown: boolean;
}

export function rebind(original: string): Rebound {
  const found = { known: false, stored: false, unknown: false };
  if (!/levy/i.test(original)) return { formula: original, ...found };
  const formula = original.replace(TOKEN, (token, prefix: string | undefined, typed: string | undefined) => {
    if (typed === undefined) return token;
    const name = FUNCTIONS.get(keyOf(typed));
    found[name === undefined ? "unknown" : "known"] = true;
    if (name === undefined) return token;
    found.stored ||= prefix !== undefined;
    return `LEVY.${name}`;
  });
  return { formula, ...found };
}
