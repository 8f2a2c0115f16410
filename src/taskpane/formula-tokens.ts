/** The pieces of a formula, as sources of Unicode regular expressions. */
export const TEXT = String.raw`"(?:[^"]|"")*"`;
export const QUOTED_SHEET = String.raw`'(?:[^']|'')*'`;
/** A table's column or another workbook. An apostrophe escapes the next character, and brackets nest once. */
export const BRACKETS = String.raw`\[(?:'.|[^[\]']|\[(?:'.|[^[\]'])*\])*\]`;
export const WORD = String.raw`[\p{L}\p{M}\p{N}_.\\?$]+`;
