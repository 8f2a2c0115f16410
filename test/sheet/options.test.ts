import { describe, expect, it } from "vitest";
import {
  ASSET_DIGITAL,
  BS,
  CALL,
  CASH_AT_HIT,
  CASH_DIGITAL,
  cell,
  cells,
  column,
  DISCOUNT,
  FLOATING_CALL,
  invalid,
  near,
  NIG,
  NO_TOUCH,
  unavailable,
  UP_AND_OUT_CALL,
  upAndOut,
  VEGA,
} from "./support.js";

const WITH_REBATE = UP_AND_OUT_CALL + 2 * CASH_AT_HIT;

describe("pairs", () => {
  it.each([
    [[" REBATE ", "2"]],
    [[[["rebate"]], [[2]]]],
    [[null, "", "rebate", 2, null]],
    [["method", "Exact", [["rebate", 2]]]],
    [
      [
        [
          ["hit", false],
          [0, 0],
          ["", ""],
          ["rebate", 2],
        ],
      ],
    ],
  ])("are read from %j", async (options) => expect(await upAndOut(...options)).toEqual(near(WITH_REBATE)));

  it.each([
    [["rebate"], '"rebate" has no value'],
    [[2], "The name of an option must be text"],
    [[[["", 2]]], "The name of an option is missing"],
    [[{ error: "#N/A", message: "" }, 2], "The name of an option is the error #N/A"],
    [[column("rebate", 2)], "has two columns"],
    [[new Array(1001).fill(["", ""])], "up to 1000 rows"],
    [["rebate", 1, "Rebate", 2], "rebate is given twice"],
    [["rebte", 2], 'Did you mean "rebate"?'],
    [["toString", 2], "is unknown"],
    [["extreme", 110], "extreme does not apply to UOC"],
    [["extreme", ""], "extreme does not apply to UOC"],
    [["paths", 1000], 'applies only to method "MC"'],
    [["rebate", -1], "rebate must be 0 or more"],
    [["rebate", true], "rebate must be a number"],
    [["rebate", { error: "#N/A", message: "" }], "rebate is the error #N/A"],
    [["hit", "yes"], "hit must be TRUE or FALSE"],
    [["hit", 2], "hit must be TRUE or FALSE"],
    [["method", "fast"], 'method must be "exact"'],
    [["tolerance", 1], "below 1"],
    [["monitoring", 2.5], "whole number"],
    [["monitoring", 10_001], "10,000"],
    [["window", -1], "window must be a number of years above 0"],
    [["output", 1], "output must be text"],
    [["output", "d/kappa"], 'BS has no parameter "kappa"'],
    [["output", "primary"], '"method","RBS"'],
  ])("are refused in case %#", async (options, message) =>
    expect(await upAndOut(...options)).toEqual(invalid(message)),
  );
});

describe("each option reaches the contract", () => {
  it("payout", async () => {
    expect(await cells("DIGITAL", BS, 100, 100, 1, "call", "payout", [["", "cash", "ASSET"]])).toEqual([
      [near(CASH_DIGITAL), near(CASH_DIGITAL), near(ASSET_DIGITAL)],
    ]);
  });

  it("hit, after which a rebate is already paid", async () => {
    for (const flag of [true, 1, "TRUE", "1"]) expect(await upAndOut("hit", flag, "rebate", 2)).toBe(0);
    for (const flag of [false, 0, "false", "0"]) expect(await upAndOut("hit", flag)).toEqual(near(UP_AND_OUT_CALL));
    expect(await cell("UIC", BS, 100, 100, 120, 1, "hit", true)).toEqual(near(CALL[100]));
    expect(await cell("NOTOUCH", BS, 100, 120, 1, "hit", true)).toBe(0);
    expect(await cells("ONETOUCH", BS, 100, 120, 1, "hit", true, "pay", [["expiry", "hit"]])).toEqual([
      [near(DISCOUNT), 0],
    ]);
  });

  it("pay", async () => {
    expect(await cells("ONETOUCH", BS, 100, 120, 1, "pay", [["", "hit"]])).toEqual([
      [near(DISCOUNT - NO_TOUCH), near(CASH_AT_HIT)],
    ]);
  });

  it("direction, by which a spot beyond B has hit", async () => {
    expect(await cells("NOTOUCH", BS, 100, 120, 1, "direction", [["", "up", "down"]])).toEqual([
      [near(NO_TOUCH), near(NO_TOUCH), 0],
    ]);
    expect(await cell("ONETOUCH", BS, 100, 120, 1, "direction", "down")).toEqual(near(DISCOUNT));
  });

  it("extreme, which a spot beyond it replaces", async () => {
    expect(await cells("LOOKBACK.FLOATING", BS, 100, 1, "call", "extreme", [["", 90, 110]])).toEqual([
      [near(FLOATING_CALL[100]), near(FLOATING_CALL[90]), near(FLOATING_CALL[100])],
    ]);
    expect(await cell("LOOKBACK.FIXED", BS, 100, 105, 0, "call", "extreme", 112)).toBe(7);
  });

  it("output", async () => {
    expect(await cells("VANILLA.CALL", BS, 100, 100, 1, "output", "vega, D/Sigma")).toEqual([
      [near(VEGA, 4), near(VEGA, 4)],
    ]);
  });

  it("method", async () => {
    expect(await cell("VANILLA.CALL", NIG, 100, 100, 1, "method", "rbs", "output", "method")).toBe("RBS");
    const cgmy = "CGMY(C=4, G=50, M=60, Y=0.7, r=0.05)";
    expect(await cell("VANILLA.CALL", cgmy, 100, 100, 1, "method", "RBS")).toEqual(unavailable("subordinator"));
    expect(await cell("ONETOUCH", NIG, 100, 120, 1, "pay", "hit", "method", "RBS")).toEqual(unavailable("at the hit"));
  });

  it("tolerance, which refuses the price but not its error", async () => {
    const [[price, error]] = await cells("VANILLA.CALL", NIG, 100, 100, 1, "tolerance", 1e-20, "output", "price,error");
    expect(price).toEqual(unavailable("would pass"));
    expect(error).toBeGreaterThan(1e-18);
  });
});

describe("the name of a barrier function", () => {
  // With no time left, at spots below the lower barrier, between the two, and above the upper.
  it.each([
    ["UOC", 50, 120, [30, 50, 0]],
    ["UIC", 50, 120, [0, 0, 80]],
    ["DOC", 50, 90, [0, 50, 80]],
    ["DIC", 50, 90, [30, 0, 0]],
    ["UOP", 150, 120, [70, 50, 0]],
    ["UIP", 150, 120, [0, 0, 20]],
    ["DOP", 150, 90, [0, 50, 20]],
    ["DIP", 150, 90, [70, 0, 0]],
  ])("gives %s its payoff", async (name, strike, barrier, payoffs) => {
    expect(await cells(name, NIG, [[80, 100, 130]], strike, barrier, 0)).toEqual([payoffs]);
  });
});

describe("a blank value", () => {
  const HARMLESS = ["rebate", "hit", "output", "method", "exercise"];

  it.each([...HARMLESS, "tolerance", "monitoring", "window"])("is the default of %s", async (name) => {
    for (const blank of [null, "", " "]) expect(await upAndOut(name, blank)).toEqual(near(UP_AND_OUT_CALL));
  });

  it.each(HARMLESS)("may come as 0 for %s", async (name) => {
    expect(await upAndOut(name, 0)).toEqual(near(UP_AND_OUT_CALL));
  });

  it.each(["tolerance", "monitoring", "window"])("is not assumed from a %s of 0", async (name) => {
    for (const zero of [0, "0"]) expect(await upAndOut(name, zero)).toEqual(invalid(`${name} must be`));
  });

  it("may come as 0 for an extreme", async () => {
    expect(await cells("LOOKBACK.FIXED", BS, 100, 90, 0, [["call", "put"]], "extreme", 0)).toEqual([[10, 0]]);
  });
});

it("takes the defaults spelt out, and a window of T or more as none", async () => {
  expect(await upAndOut("monitoring", "Continuous", "exercise", "European", "window", 1)).toEqual(
    near(UP_AND_OUT_CALL),
  );
});
