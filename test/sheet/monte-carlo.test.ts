import { expect, it } from "vitest";
import { BS, CALL, cell, cells, invalid, near, NIG, unavailable } from "./support.js";

const call = (model, ...options) => cell("VANILLA.CALL", model, 100, 100, 1, "method", "mc", ...options);

it("gives a price, its standard error and the method's name", async () => {
  const [[price, error, method]] = await cells(
    "VANILLA.CALL",
    BS,
    100,
    100,
    1,
    "method",
    "MC",
    "output",
    "price,error,method",
  );
  expect(Math.abs(price - CALL[100])).toBeLessThan(4 * error);
  expect(error).toBeLessThan(0.01);
  expect(method).toBe("MC");
});

it("has a fixed default seed, which a blank cell also gives", async () => {
  const price = await call(NIG);
  expect([await call(NIG, "seed", 0, "paths", 1e5), await call(NIG, "seed", "", "paths", "")]).toEqual([price, price]);
  expect(
    new Set([price, await call(NIG, "seed", 1), await call(NIG, "seed", -1), await call(NIG, "seed", 2 ** 32)]).size,
  ).toBe(4);
});

it("gives each method in a range its own options alone", async () => {
  const options = ["method", [["exact", "MC", "chain"]], "paths", 1000, "states", 501];
  expect(await cells("VANILLA.CALL", BS, 100, 100, 1, ...options)).toEqual([
    [near(CALL[100]), await call(BS, "paths", 1000), near(CALL[100], 2)],
  ]);
});

it.each([
  ["paths", 1000],
  ["seed", 3],
  ["epsilon", 0.01],
  ["smallJumps", "drop"],
])("refuses %s under another method", async (...option) => {
  expect(await cell("VANILLA.CALL", NIG, 100, 100, 1, ...option)).toEqual(
    invalid(`${option[0]} applies only to method "MC"`),
  );
});

it.each([
  [NIG, ["paths", 1e8 + 1], invalid("limit of 1e8")],
  [NIG, ["paths", 99], invalid("from 100")],
  [NIG, ["paths", 1000.5], invalid("whole number")],
  [NIG, ["seed", 0.5], invalid("seed must be a whole number")],
  [NIG, ["epsilon", -0.1], invalid("epsilon must be")],
  [NIG, ["epsilon", 1], invalid("below 1")],
  [NIG, ["smallJumps", "keep"], invalid('"brownian" or "drop"')],
  [BS, ["epsilon", 0.01], invalid("simulated exactly")],
  [BS, ["smallJumps", "drop"], invalid("simulated exactly")],
  [NIG, ["epsilon", 1e-9], unavailable("Use a larger epsilon")],
  [NIG, ["epsilon", 2e-5, "paths", 1e8], unavailable("Use at most")],
  ["CGMY(C=0.01, G=5, M=5, Y=1.9, r=0)", ["smallJumps", "drop"], unavailable("too many small jumps")],
  [NIG, ["exercise", 12], unavailable("early exercise")],
  [NIG, ["exercise", "american", "output", "method"], unavailable("early exercise")],
  [NIG, ["tolerance", 1e-6], unavailable("standard error of")],
])("under %s refuses %j", async (model, options, error) => expect(await call(model, ...options)).toEqual(error));

it("meets a tolerance with the paths that its refusal names", async () => {
  const { message } = await call(BS, "paths", 1000, "tolerance", 1e-4);
  const paths = Number(/"paths",(\d+)/.exec(message)[1]);
  expect(await call(BS, "paths", paths, "tolerance", 1e-4)).toEqual(near(CALL[100], 1));
});

it.each([
  ["VANILLA.PUT", [110, 0], 10],
  ["ASIAN.FIXED", [90, 0, "call", "past", 1, "average", 96], 6],
  ["DOC", [100, 105, 1, "rebate", 2], 2],
  ["DOUBLENOTOUCH", [80, 120, 1, "monitoring", 12, "hit", true], 0],
])("leaves nothing to chance in %s%j", async (name, terms, value) => {
  expect(await cells(name, NIG, 100, ...terms, "method", "MC", "output", "price,error")).toEqual([
    [near(value), near(0)],
  ]);
});
