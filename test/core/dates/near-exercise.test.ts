import { describe, expect, it } from "vitest";
import { cells, numbers, price } from "../../support/cells.js";
import { corridorValue } from "../../support/corridor.js";

const DIFFUSION = "MERTON(sigma=0.2, lambda=0, jumpMean=0, jumpVol=0.1, r=0.05)";
const MODELS = [
  DIFFUSION,
  "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.06)",
  "VG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.06)",
  "KOU(sigma=[0.01: 0.15, 2: 0.25], lambda=1, p=0.3, eta1=30, eta2=12, r=0.06)",
];

/** Each pays 100 − S when exercised. */
const TRADES = {
  "a put": (model, spot) => ["VANILLA.PUT", model, spot, 100, 2],
  "an up-and-out put on dates": (model, spot) => ["UOP", model, spot, 100, 115, 2, "monitoring", 8],
  "a lookback on dates": (model, spot) => ["LOOKBACK.FLOATING", model, spot, 2, "put", "extreme", 100, "monitoring", 8],
};

describe("an American whose spot is just outside the region of exercise", () => {
  it.each(MODELS.flatMap((model) => Object.keys(TRADES).map((name) => [name, model])))(
    "is worth at least its Bermudan: %s under %s",
    async (name, model) => {
      const bermudan = (spot) => price(...TRADES[name](model, spot), "exercise", 1200, "tolerance", 1e-5);
      let [low, high] = [30, 99];
      while (high - low > 0.01) {
        const middle = (low + high) / 2;
        if ((await bermudan(middle)) - (100 - middle) > 0.003) high = middle;
        else low = middle;
      }
      const [value, error] = await numbers(
        ...TRADES[name](model, high),
        "exercise",
        "american",
        "output",
        "price,error",
      );
      expect(error).toBeLessThan(1e-5 * high);
      expect(value + error).toBeGreaterThan(await bermudan(high));
    },
  );

  // Black-Scholes has an engine of its own, which solves for the boundary. It is at 80.88.
  const ALLOWED = { price: 8e-4, delta: 1e-4, gamma: 3e-5, theta: 4e-3, vega: 0.04 };
  const outputs = Object.keys(ALLOWED);
  const put = (model, spot) => ["VANILLA.PUT", model, spot, 100, 1, "exercise", "american", "output", outputs.join()];

  it.each([80.7, 81.1, 81.4, 82])("has the Greeks of Black-Scholes at a spot of %d", async (spot) => {
    const [own, wanted] = [
      await numbers(...put(DIFFUSION, spot)),
      await numbers(...put("BS(sigma=0.2, r=0.05)", spot)),
    ];
    outputs.forEach((output, at) => expect(Math.abs(own[at] - wanted[at]), output).toBeLessThan(ALLOWED[output]));
  });

  it("refuses a gamma where it cannot tell which side of the boundary the spot is on", async () => {
    const [value, , gamma] = await cells(...put(DIFFUSION, 80.885));
    expect(value).toBeCloseTo(19.115, 3);
    expect(gamma).toMatchObject({ error: "#N/A" });
  });
});

// The boundary is at 92.2 under continuous monitoring, and at 90.7 on 512 dates.
it.each([0.105, 0.096, 0.081])(
  "an American put %d under a continuous barrier agrees with finite differences",
  async (above) => {
    const [model, S] = ["BS(sigma=0.2, r=0.05)", 101 * Math.exp(-above)];
    const terms = { S, T: 1, below: 0.06, above, payoff: (spot) => Math.max(0, 100 - spot), exercise: "american" };
    const [value, error] = await numbers("UOP", model, S, 100, 101, 1, "exercise", "american", "output", "price,error");
    expect(Math.abs(value - corridorValue(model, terms, 0.0015))).toBeLessThan(error + 3e-4);
  },
);

it("covers what waiting for a rebate is worth, where dates would miss the hit", async () => {
  const [S, lower, barrier, rebate] = [145.13, 144.8, 150, 50.5];
  const trade = ["UOC", "BS(sigma=0.2, r=0, q=0.1)", S, 100, barrier, 1, "rebate", rebate, "exercise", "american"];
  const [value, error] = await numbers(...trade, "tolerance", 2e-3, "output", "price,error");
  // S⁶ is a martingale here, which gives the chance of the rebate to a holder who exercises at the lower level.
  const chance = (S ** 6 - lower ** 6) / (barrier ** 6 - lower ** 6);
  expect(value + error).toBeGreaterThan(chance * rebate + (1 - chance) * (lower - 100));
});
