// @vitest-environment jsdom
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { CACHE_CAP_LIMITS, restoreSettings, saveCacheCap } from "../../src/taskpane/settings.js";
import { SEED } from "./support/fixtures.js";

function restoredCaps() {
  const caps = [];
  restoreSettings({ setCacheCap: (bytes) => caps.push(bytes) });
  return caps;
}

afterEach(() => {
  vi.unstubAllGlobals();
  localStorage.clear();
});

it("restores any cap that was saved", () => {
  const caps = fc.integer({ min: CACHE_CAP_LIMITS.least, max: CACHE_CAP_LIMITS.most });
  const property = fc.property(caps, (bytes) => {
    expect(saveCacheCap(bytes)).toBe(true);
    expect(restoredCaps()).toEqual([bytes]);
  });
  fc.assert(property, { seed: SEED });
});

it.each([undefined, "", "lots", "-1", "0", "1e30"])("keeps the default when the saved cap is %j", (text) => {
  if (text !== undefined) localStorage.setItem("levy.cacheCapBytes", text);
  expect(restoredCaps()).toEqual([]);
});

it("carries on when the browser withholds its storage", () => {
  vi.stubGlobal("localStorage", undefined);
  expect(saveCacheCap(CACHE_CAP_LIMITS.least)).toBe(false);
  expect(restoredCaps()).toEqual([]);
});
