import { expect, it } from "vitest";
import { InputError, model, price } from "levy-excel";
import { NIG, cell } from "../sheet/support.js";

const trade = { model: model(NIG), spot: 100, contract: { kind: "asian", type: "call", strike: 100, expiry: 1 } };
const options = { paths: 30_000, seed: 7, epsilon: 0.02, smallJumps: "drop" };

it("gives on threads the digits that a cell gives without them", async () => {
  const result = await price(trade, { method: "MC", ...options });
  const pairs = Object.entries(options).flat();
  expect(result.price).toBe(await cell("ASIAN.FIXED", NIG, 100, 100, 1, "call", "method", "MC", ...pairs));
});

it.each([
  { paths: 1000 },
  { method: "MC", paths: "1000" },
  { method: "MC", epsilon: "0.1" },
  { method: "MC", seed: NaN },
])("refuses %j", (bad) => expect(price(trade, bad)).rejects.toThrow(InputError));

it("stops a long run when its signal aborts", async () => {
  const controller = new AbortController();
  const long = price(trade, { method: "MC", paths: 1e8, signal: controller.signal });
  await price(trade, { method: "MC", paths: 1000 });
  controller.abort(new Error("enough"));
  await expect(long).rejects.toThrow("enough");
});
