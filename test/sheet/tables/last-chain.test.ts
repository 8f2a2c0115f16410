import { expect, it } from "vitest";
import { rememberedChain } from "../../../src/sheet/tables/last-chain.js";

const table = () => [["expiry", "K", "vol"], ...[90, 100, 110].map((strike) => ["2027-01-01", strike, 0.2])];

it("reads a chain again only if a cell or its date has changed, even in the same array", () => {
  const cells = table();
  const first = rememberedChain(cells, "2026-01-01");
  expect(rememberedChain(table(), "2026-01-01")).toBe(first);
  cells[2][2] = 0.3;
  expect(rememberedChain(cells, "2026-01-01").quotes.map(({ vol }) => vol)).toEqual([0.2, 0.3, 0.2]);
  expect(rememberedChain(cells, "2025-01-01").quotes[0].expiry).toBe(2);
  expect(rememberedChain(cells.slice(0, 3), "2025-01-01").quotes).toHaveLength(2);
});
