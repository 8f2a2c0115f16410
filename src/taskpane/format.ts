export { counted } from "../sheet/tables/table.js";

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** In units of 1,024, as the cache's cap is. */
export function formatBytes(bytes: number): string {
  const units = ["B", "KB", "MB", "GB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  const size = bytes / 1024 ** power;
  return `${Number(size.toFixed(size < 100 ? 1 : 0))} ${units[power]}`;
}

export function formatPercent(fraction: number, decimals = 0): string {
  return `${(100 * fraction).toFixed(decimals)}%`;
}

/** A volatility, or a difference of two, in points: "0.56" for 0.0056. */
export function formatPoints(fraction: number): string {
  return (100 * fraction).toFixed(2);
}

/** Cents at least, and two digits of what is smaller. */
export function formatPriceError(error: number): string {
  return error < 0.1 ? error.toPrecision(2) : error.toFixed(2);
}

/** A parameter to four digits, with no trailing zeros. */
export function formatParameter(value: number): string {
  return String(Number(value.toPrecision(4)));
}

/** The first few items, and how many more there are. */
export function abridged(items: readonly string[], most = 3): string {
  const rest = items.length - most;
  return items.slice(0, most).join(", ") + (rest > 0 ? ` and ${formatCount(rest)} more` : "");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
