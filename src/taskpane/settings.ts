import type { Runtime } from "../runtime/runtime.js";

export const MEGABYTE = 2 ** 20;

/** Below the least, a single kernel may not fit. Above the most, a browser tab runs out of memory first. */
export const CACHE_CAP_LIMITS = { least: 16 * MEGABYTE, most: 4096 * MEGABYTE };

/** Memory belongs to the machine and not to the workbook, so the cap is kept in the browser's storage. */
const CACHE_CAP_KEY = "levy.cacheCapBytes";

export function isCacheCap(bytes: number): boolean {
  return bytes >= CACHE_CAP_LIMITS.least && bytes <= CACHE_CAP_LIMITS.most;
}

/** Applies the saved settings. Those that are missing, damaged or out of reach keep their defaults. */
export function restoreSettings(runtime: Pick<Runtime, "setCacheCap">): void {
  const bytes = Number(readSetting(CACHE_CAP_KEY));
  if (isCacheCap(bytes)) runtime.setCacheCap(bytes);
}

/** Keeps the cap for the next start. False if the browser withholds its storage. */
export function saveCacheCap(bytes: number): boolean {
  try {
    localStorage.setItem(CACHE_CAP_KEY, String(bytes));
    return true;
  } catch {
    return false;
  }
}

function readSetting(key: string): string | null {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}
