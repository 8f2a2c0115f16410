import { describe, expect, it } from "vitest";
import { BS, CALL, cell, cells, column, DELTA, evaluator, GAMMA, invalid, near, unavailable } from "./support.js";

const count = (length) => Array.from({ length }, (_, at) => at + 1);

describe("ranges", () => {
  it("give a grid from a column against a row", async () => {
    expect(await cells("VANILLA.CALL", BS, 100, column(90, 110), [[0, 1]])).toEqual([
      [10, near(CALL[90])],
      [0, near(CALL[110])],
    ]);
  });

  it("take a flat array as a row, and one cell as a scalar", async () => {
    expect(await cells("VANILLA.CALL", [[BS]], [[100]], [90, 110], 1)).toEqual([[near(CALL[90]), near(CALL[110])]]);
  });

  it("are spoilt only where an element is bad", async () => {
    expect(await cells("VANILLA.CALL", column(BS, "BS", BS), 100, column(90, 90, null), 1)).toEqual(
      column(near(CALL[90]), invalid("model"), invalid("K (strike) is missing")),
    );
  });

  it("are padded with #N/A past the end of a shorter one, even of an option that has a default", async () => {
    expect(await cells("VANILLA.CALL", BS, 100, column(90, 100, 110), column(1, 1))).toEqual(
      column(near(CALL[90]), near(CALL[100]), unavailable("T is 2 by 1")),
    );
    expect(await cells("UOC", BS, [[120, 121, 122]], 100, 120, 1, "rebate", [[1, 2]])).toEqual([
      [1, 2, unavailable("rebate is 1 by 2")],
    ]);
  });

  it.each([[[[100], [110, 120]]], [[[100, 110], [120]]], [[[100], "120"]], [[[], [100]]], [[[100], null]]])(
    "are refused if ragged, as %j",
    async (ragged) => {
      expect(await cell("VANILLA.CALL", BS, 100, ragged, 1)).toEqual(invalid("K is not a rectangle"));
      expect(await cell("UOC", BS, 100, 100, 120, 1, "rebate", ragged)).toEqual(invalid("rebate is not a rectangle"));
      expect(await cell("MODEL", ragged)).toEqual(invalid("model is not a rectangle"));
    },
  );

  it("keep every element in its place over several batches", async () => {
    const [spots, strikes] = [count(90), count(70)];
    const payoffs = spots.map((spot) => strikes.map((strike) => Math.max(0, spot - strike)));
    expect(await cells("VANILLA.CALL", BS, column(...spots), [strikes], 0)).toEqual(payoffs);
  });
});

describe("a list of outputs", () => {
  it("spills to the right of each row", async () => {
    expect(await cells("VANILLA.CALL", BS, 100, column(100, -1), 1, "output", "Price, delta;GAMMA,method")).toEqual([
      [near(CALL[100]), near(DELTA), near(GAMMA), "exact"],
      new Array(4).fill(invalid("K (strike)")),
    ]);
  });

  it("is refused if the arguments span columns", async () => {
    expect(await cell("VANILLA.CALL", BS, 100, [[90, 100]], 1, "output", "price,delta")).toEqual(
      invalid("span columns"),
    );
  });

  it("may be a row of headers, each naming one", async () => {
    expect(await cells("VANILLA.CALL", BS, 100, 100, 1, "output", [["delta", "detla", "price,delta"]])).toEqual([
      [near(DELTA), invalid('"detla" is unknown'), invalid("not a list")],
    ]);
  });
});

describe("the limit on a result's size", () => {
  it("admits 250,000 cells", async () => {
    const result = await cells("MODEL.BS", column(...count(500).fill(0.2)), [count(500).fill(0)]);
    expect([result.length, result[499].length, result[499][499]]).toEqual([500, 500, "BS(sigma=0.2, r=0, q=0)"]);
  });

  it("refuses more, and counts each output", async () => {
    expect(await cell("VANILLA.CALL", BS, column(...count(501)), [count(500)], 1)).toEqual(
      invalid("250,500 cells, over the limit of 250,000"),
    );
    const strikes = count(125_001).map((strike) => [strike]);
    expect(await cell("VANILLA.CALL", BS, 100, strikes, 1, "output", "price,delta")).toEqual(invalid("250,002 cells"));
  });

  it("refuses a whole column of blanks", async () => {
    expect(await cell("VANILLA.CALL", BS, 100, new Array(2 ** 20).fill([null]), 1)).toEqual(invalid("1,048,576 cells"));
  });
});

describe("a call", () => {
  it("names its function in any case, and is told of the nearest", async () => {
    expect(await cell("vanilla.call", BS, 100, 100, 1)).toEqual(near(CALL[100]));
    expect(await cell("VANILA.CALL")).toEqual(invalid('Did you mean "VANILLA.CALL"?'));
  });

  it("may have only blanks beyond its last argument", async () => {
    expect(await cell("SMILE", BS, 100, 100, 1, null, "")).toEqual(near(0.2));
    expect(await cell("SMILE", BS, 100, 100, 1, "method", "RBS")).toEqual(invalid("no further arguments"));
    expect(await cell("SMILE", BS, 100, 100, 1, column("", "RBS"))).toEqual(invalid("no further arguments"));
  });

  it("gives #N/A once cancelled", async () => {
    const cancellation = new AbortController();
    const call = () => evaluator("VANILLA.CALL", [BS, 100, 100, 1], cancellation.signal);
    const pending = call();
    cancellation.abort();
    expect([await pending, await call()]).toEqual(new Array(2).fill([[unavailable("cancelled")]]));
  });
});
