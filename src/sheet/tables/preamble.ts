/** The spot, the date and the expiry where the rows above a chain's header label them: "Last: 6711.20", or a label and then a cell. */
import type { OptionType } from "../../core/contracts/contract.js";
import type { Scalar } from "../cells.js";
import { dateReadings } from "./date-text.js";
import { keyOf, synonyms, wordsOf } from "./headers.js";
import { isNumber } from "./numbers.js";
import { type Column, isVoid, type Table, textOf } from "./table.js";

type Fact = "spot" | "today" | "expiry";

const LABELS = synonyms<Fact>({
  spot: "spot s s0 spotprice underlyingprice underlyingvalue underlyinglast underlying underlyingindex stockprice indexlevel last lastprice",
  today: "today valuationdate pricingdate quotedate asof asofdate ason tradedate date datum",
  expiry: "expiry expirydate expiration expirationdate maturity maturitydate",
});

/** What a cell labels, and the value that it holds after the label, if any. */
function labelIn(text: string): [label: string, value: string] {
  const [, phrase, date] = /\b(as o[fn]):? (.+)/i.exec(text) ?? [];
  if (phrase) return [phrase, date];
  const [, label, value] = /^([^:=]+)[:=](.*)/.exec(text) ?? /^(\D+) (\d.*)/.exec(text) ?? ["", text, ""];
  return [label, value.trim()];
}

function valueOf(fact: Fact, own: string, next: Scalar): Scalar {
  if (fact === "spot") return [own || next].find(isNumber) ?? null;
  // An unquoted "October 1, 2025" is split at its comma.
  return (own ? [own, `${own}, ${textOf(next)}`] : [next]).find(dateReadings) ?? null;
}

/** Each fact as a column of one cell. Of two labels for one fact, the more explicit counts. */
export function readPreamble(table: Table, headerRow: number): Partial<Record<Fact, Column & { row: number }>> {
  const found: Partial<Record<Fact, Column & { row: number; rank: number }>> = {};
  for (let row = 0; row < headerRow; row++) {
    const cells = table[row].filter((cell) => !isVoid(cell));
    cells.forEach((cell, at) => {
      const [label, own] = labelIn(textOf(cell).slice(0, 200));
      const { meaning: fact, rank = 0 } = LABELS.get(keyOf(label)) ?? {};
      if (!fact || rank >= (found[fact]?.rank ?? Infinity)) return;
      const value = valueOf(fact, own, cells[at + 1] ?? null);
      const place = (): string => `The ${fact === "today" ? "date" : fact} in row ${row + 1}`;
      if (value !== null) found[fact] = { cells: [value], place, row: row + 1, rank };
    });
  }
  return found;
}

/** The type that a title such as "Calls" or "SPY put options" gives the rows under it. */
export function typeInTitle(row: readonly Scalar[]): OptionType | undefined {
  const words = row.flatMap((cell) => wordsOf(textOf(cell)));
  const [calls, puts] = [/^calls?$/, /^puts?$/].map((name) => words.some((word) => name.test(word)));
  return calls === puts ? undefined : calls ? "call" : "put";
}
