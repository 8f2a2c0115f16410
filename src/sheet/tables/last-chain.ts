/** A sheet fits the same range again for each family and output, and whenever the spot or a rate changes. */
import type { Scalar } from "../cells.js";
import { type Chain, readChain } from "./chain.js";
import type { Table } from "./table.js";

let last: { table: Table; today?: Scalar; expiry?: Scalar; chain: Chain } | undefined;

function isSame(a: Table, b: Table): boolean {
  const isSameRow = (row: readonly Scalar[], at: number): boolean =>
    row.length === b[at].length && row.every((cell, column) => cell === b[at][column]);
  return a.length === b.length && a.every(isSameRow);
}

/** As `readChain`, which runs only if the cells differ from the last call's. The chain must not be changed. */
export function rememberedChain(table: Table, today?: Scalar, expiry?: Scalar): Readonly<Chain> {
  if (!last || last.today !== today || last.expiry !== expiry || !isSame(last.table, table))
    last = { table: table.map((row) => [...row]), today, expiry, chain: readChain(table, { today, expiry }) };
  return last.chain;
}
