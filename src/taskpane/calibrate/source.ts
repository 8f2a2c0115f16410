// The data that the user has brought in, and what they have said about it.
import { groupBy } from "../../core/calibration/quotes.js";
import type { Weighting } from "../../core/calibration/task.js";
import { InputError } from "../../core/errors.js";
import { type ColumnRole, type DetectedColumns, detectColumns } from "../../sheet/tables/chain.js";
import { priceColumns } from "../../sheet/tables/history.js";
import type { Table } from "../../sheet/tables/table.js";
import { attempt } from "../attempt.js";

export interface NamedTable {
  readonly name: string;
  readonly table: Table;
}

export interface Source extends NamedTable {
  readonly detected: DetectedColumns;
  /** The user's corrections to the columns, if any. */
  readonly roles?: readonly ColumnRole[];
}

export type FieldName = "spot" | "today" | "expiry" | "r" | "q" | "lowest" | "highest" | "periods";

export interface Inputs {
  readonly sources: readonly Source[];
  readonly kind: "chain" | "history";
  /** A field that has not been touched follows the data. */
  readonly texts: Readonly<Partial<Record<FieldName, string>>>;
  readonly weights: Weighting;
  /** Of a history's prices. */
  readonly column?: string;
}

export const NO_INPUTS: Inputs = { sources: [], kind: "chain", texts: {}, weights: "vol" };

export function columnsOfPrices({ table }: Source): string[] {
  const columns = attempt(() => priceColumns(table));
  return columns instanceof InputError ? [] : columns;
}

function looksLikeHistory(source: Source): boolean {
  const isOfOptions = source.detected.columns.some((role) => /strike|expiry|type|call|put/.test(role));
  return !isOfOptions && columnsOfPrices(source).length > 0;
}

/** New data starts afresh, so that yesterday's spot is not applied to it. An added file replaces one of its name. */
export function withTables(inputs: Inputs, tables: readonly NamedTable[], isAdded: boolean): Inputs {
  const sources = tables.map((named) => ({ ...named, detected: detectColumns(named.table) }));
  const kept = inputs.sources.filter((old) => !sources.some(({ name }) => name === old.name));
  if (isAdded) return { ...inputs, sources: [...kept, ...sources] };
  return {
    ...NO_INPUTS,
    sources,
    weights: inputs.weights,
    kind: sources.every(looksLikeHistory) ? "history" : "chain",
  };
}

export function rolesOf({ roles, detected }: Source): readonly ColumnRole[] {
  return roles ?? detected.columns;
}

/** The sources in groups with the same columns, which are corrected together. */
export function byLayout(sources: readonly Source[]): Source[][] {
  return [...groupBy(sources, (source) => JSON.stringify([source.detected.headers, rolesOf(source)])).values()];
}
