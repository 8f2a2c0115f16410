import { describe, expect, it } from "vitest";
import { PRICING_FUNCTIONS } from "../../../src/sheet/pricing-functions.js";
import {
  BS,
  CALL,
  cell,
  cells,
  DATED_DIGITS,
  DELTA,
  evaluator,
  invalid,
  near,
  NIG,
  PUT,
  unavailable,
  UP_AND_OUT_CALL,
  WATCHED,
} from "../support.js";
import { A_CALL, A_UOC, MIXED, single, table } from "./tables.js";

const book = (rows, ...rest) => cells("BOOK", table(rows), ...rest);
const prices = async (rows, ...rest) => (await book(rows, ...rest)).flat();
const ATM = near(CALL[100]);

describe("rows", () => {
  it("has a trade of every pricing function in the mixed book", () => {
    const contracts = MIXED.map(({ contract }) => contract);
    expect(PRICING_FUNCTIONS.filter(({ name }) => !contracts.includes(name))).toEqual([]);
  });

  it.each([[null], [""], [0]])("equal the single functions, where a blank is %j", async (blank) => {
    const expected = await Promise.all(MIXED.map((trade) => single(NIG, trade)));
    expect(await cells("BOOK", table(MIXED, blank), NIG)).toEqual(expected.map((price) => [near(price, 4)]));
  });

  it("stay empty if they are, but for notes", async () => {
    const [header, call] = table([{ ...A_CALL, note: "" }]);
    const rows = [header, Array(5).fill(null), call, Array(5).fill(0), ["", "", "", "", "sold"]];
    const empty = ["", ""];
    expect(await cells("BOOK", rows, BS, "output", "price,delta")).toEqual([empty, [ATM, near(DELTA)], empty, empty]);
    expect(await cell("BOOK", [header], BS)).toBe("");
  });

  it.each([
    [{ ...A_CALL, K: "abc" }, invalid('K (strike) must be a number, but is "abc"')],
    [{ ...A_CALL, T: -1 }, invalid("expired")],
    [{ ...A_CALL, S: { error: "#N/A", message: "No quote" } }, invalid("No quote")],
    [{ ...A_CALL, contract: "UOCC" }, invalid('Did you mean "UOC"?')],
    [{ ...A_CALL, contract: null }, invalid("contract is missing")],
    [{ ...A_UOC, B: 0 }, invalid("B (barrier)")],
    [{ ...A_CALL, B: 120 }, invalid("B must be blank for VANILLA.CALL")],
    [{ ...A_CALL, type: "put" }, invalid("type must be blank for VANILLA.CALL")],
    [{ ...A_CALL, rebate: 1 }, invalid("rebate must be blank")],
    [{ ...A_CALL, quantity: "ten" }, invalid("quantity")],
    [{ ...A_CALL, model: "NIG(sigma=0.2)" }, invalid("needs mu")],
    [{ ...A_CALL, "model.kappa": 0.1 }, invalid('BS has no parameter "kappa"')],
    [{ ...A_UOC, method: "chain" }, unavailable("only on dates")],
  ])("spoil only themselves: %j", async (bad, error) => {
    expect(await prices([A_CALL, bad, { ...A_CALL, contract: "put" }], BS)).toEqual([ATM, error, near(PUT)]);
  });

  it("may restate what their contract is anyway, and hold numbers as text", async () => {
    const trade = { contract: " levy.uoc ", S: "100", K: "100", B: "120", T: "100%", type: "C", knock: "out" };
    expect(await prices([trade], BS)).toEqual([near(UP_AND_OUT_CALL, 4)]);
  });

  it("are scaled by their quantity, an error by its size, and a method not at all", async () => {
    const rows = [null, -2, 0].map((quantity) => ({ ...A_CALL, quantity }));
    const [one, short, none] = await book(rows, BS, "output", "price,delta,error,method");
    expect(one).toEqual([ATM, near(DELTA), await single(BS, A_CALL, "output", "error"), "exact"]);
    expect(short).toEqual([-2 * one[0], -2 * one[1], 2 * one[2], "exact"]);
    expect(none).toEqual([0, 0, 0, "exact"]);
  });
});

describe("columns", () => {
  it("come in any order and case, under long names, below a title", async () => {
    const rows = [
      ["My book", null, null, null, null],
      ["t", "BARRIER", " Strike ", "Contract", "SPOT"],
      [1, 120, 100, "uoc", 100],
    ];
    expect(await cell("BOOK", rows, BS)).toBeCloseTo(UP_AND_OUT_CALL, 4);
  });

  it("are ignored if they are the user's own, Greeks and bare parameters among them", async () => {
    const own = { id: 7, desk: { error: "#N/A", message: "" }, price: 1, delta: 0.5, theta: -3, kappa: 9, mode: 1 };
    expect(await prices([{ ...A_CALL, ...own }], NIG)).toEqual([near(await single(NIG, A_CALL))]);
  });

  it.each([
    ["rebat", 'slip for "rebate"'],
    ["Quantiy", 'slip for "quantity"'],
    ["monitorings", 'slip for "monitoring"'],
    ["barreir", 'slip for "barrier"'],
    ["model.kapa", "names no parameter"],
    ["levy.colour", "names no option"],
    ["spot", "both give S"],
  ])("refuse the header %s", async (header, message) => {
    expect(await book([{ ...A_UOC, [header]: 1 }], BS)).toEqual([[invalid(message)]]);
  });

  it("must include the contract", async () => {
    expect(await book([{ S: 100, K: 100 }], BS)).toEqual([[invalid('no column headed "contract"')]]);
    expect(await book([{ contrat: "call" }], BS)).toEqual([[invalid('slip for "contract"')]]);
  });

  it("name an option after levy. too", async () => {
    expect(await prices([{ ...A_UOC, "LEVY.monitoring": 2 }], BS)).toEqual([near(WATCHED.both, DATED_DIGITS)]);
  });
});

describe("models", () => {
  it("come from the row, or else the call, as text or a block", async () => {
    const rows = [A_CALL, { ...A_CALL, model: NIG }];
    const block = table([{ family: "BS", sigma: 0.2, r: 0.03 }]);
    const own = near(await single(NIG, A_CALL));
    expect(await prices(rows, block)).toEqual([ATM, own]);
    expect(await prices(rows)).toEqual([invalid("model is missing"), own]);
  });

  it.each([
    [{ r: 0.05, q: 0.01, sigma: 0.3 }, "NIG(sigma=0.3, mu=-0.18, kappa=0.06, r=0.05, q=0.01)"],
    [{ "model.kappa": 0.2, "Model.Theta": -0.1 }, "NIG(sigma=0.2, mu=-0.1, kappa=0.2, r=0.03)"],
    [{ r: 0, sigma: 0, "model.lambda": 0 }, "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0)"],
  ])("are overridden in one row by %j", async (overrides, model) => {
    const expected = [await single(model, A_CALL), await single(NIG, A_CALL)];
    expect(await prices([{ ...A_CALL, ...overrides }, A_CALL], NIG)).toEqual(expected.map((price) => near(price)));
  });

  it("give a column each if they are a row", async () => {
    expect(await book([A_CALL], [[BS, NIG]])).toEqual([[ATM, near(await single(NIG, A_CALL))]]);
  });
});

describe("the call's options", () => {
  it("may take the model's place, as pairs or a range", async () => {
    const rows = [{ ...A_CALL, model: BS }];
    expect(await prices(rows, "output", "delta")).toEqual([near(DELTA)]);
    expect(await prices(rows, [["output", "delta"]])).toEqual([near(DELTA)]);
    expect(await prices(rows, null, "output", [["price", "delta"]])).toEqual([ATM, near(DELTA)]);
  });

  it("go to the trades that take them and do not give their own", async () => {
    const rows = [A_CALL, A_UOC, { ...A_UOC, monitoring: 1 }, { ...A_UOC, schedule: "0.5" }];
    const expected = [CALL[100], WATCHED.both, WATCHED.expiry, WATCHED.halfway];
    expect(await prices(rows, BS, "monitoring", 2)).toEqual(expected.map((price) => near(price, DATED_DIGITS)));
  });

  it("are refused if unknown, or if no trade takes them", async () => {
    expect(await prices([A_CALL], BS, "metod", "MC")).toEqual([invalid('"metod" is unknown')]);
    expect(await prices([A_CALL], BS, "rebate", 1)).toEqual([invalid("applies to none of the trades")]);
  });
});

it("refuses a result of over 250,000 cells at once", async () => {
  const [header, call] = table([A_CALL]);
  const rows = [header, ...Array(125_001).fill(call)];
  expect(await cell("BOOK", rows, BS, "output", "price,delta")).toEqual(invalid("250,000"));
});

it.each([
  ["BOOK", [BS]],
  ["SCENARIOS", [BS, [["S"], [90]]]],
  ["SOLVE", ["K", 1, BS]],
])("ends %s once it is cancelled", async (name, rest) => {
  const controller = new AbortController();
  const result = evaluator(name, [table([A_UOC]), ...rest], controller.signal);
  controller.abort();
  expect(await result).toEqual([[unavailable("cancelled")]]);
});
