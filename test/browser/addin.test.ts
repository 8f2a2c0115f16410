import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { CATALOGUE } from "../../src/sheet/catalogue.js";
import { excelError, openAddin, withoutWorkers } from "./excel.js";
import { BS, call, DIGITS, downAndOutCall, NIG } from "./expected.js";
import { describeInBrowser } from "./site.js";

const BS_TEXT = "BS(sigma=0.2, r=0.03)";
const CANCELLED = { error: "#N/A", message: expect.stringMatching(/cancel/i) };

const near = (price) => expect.closeTo(price, DIGITS);
const paneRequests = ({ requested }) => requested.filter((address) => /\/pane\.\w+\.js/.test(address));

describeInBrowser("the add-in under office.js", "addin", (site) => {
  async function freshAddin(options) {
    const excel = await openAddin(site.browser, site.url, options);
    onTestFinished(excel.close);
    return excel;
  }

  describe("calls", () => {
    let excel;
    beforeAll(async () => {
      excel = await openAddin(site.browser, site.url);
    });
    afterAll(() => excel.close());

    it("answers the example of every function", async () => {
      const outcomes = await excel.send(CATALOGUE.map(({ name, example }) => excel.formula(name, ...example)));
      const failed = outcomes.flatMap((outcome, i) =>
        outcome.rows?.flat().every((cell) => typeof cell !== "object") ? [] : [[CATALOGUE[i].name, outcome]],
      );
      expect(failed).toEqual([]);
    });

    it("prices from model text, from a block of cells and with name, value pairs", async () => {
      const block = [
        ["family", "NIG"],
        ["sigma", 0.2],
        ["mu", -0.18],
        ["kappa", 0.06],
        ["r", 0.03],
      ];
      const { upAndOutCall, seasonedLookback } = NIG;
      const outcomes = await excel.send([
        excel.formula("UOC", NIG.text, ...upAndOutCall.terms),
        excel.formula("UOC", block, ...upAndOutCall.terms),
        excel.formula("LOOKBACK.FLOATING", block, ...seasonedLookback.terms),
        excel.formula("LOOKBACK.FLOATING", block, 100, 0.1, "put", [["extreme", 103.9]]),
      ]);
      const prices = [upAndOutCall, upAndOutCall, seasonedLookback, seasonedLookback].map(({ price }) => price);
      expect(outcomes).toEqual(prices.map((price) => ({ rows: [[near(price)]] })));
    });

    it("takes null, an empty list or a list of null for omitted pairs", async () => {
      const calls = [null, [], [null], [[[null]]]].map((pairs) => {
        const { values, ...rest } = excel.formula("VANILLA.CALL", BS_TEXT, 100, 100, 1);
        return { ...rest, values: values.with(-1, pairs) };
      });
      expect(await excel.send(calls)).toEqual(calls.map(() => ({ rows: [[near(call(BS, 100, 100, 1))]] })));
    });

    it("spills a column against a row as a grid", async () => {
      const [strikes, barriers] = [
        [95, 100, 105],
        [80, 90],
      ];
      const { rows } = await excel.call(
        "DOC",
        BS_TEXT,
        100,
        strikes.map((strike) => [strike]),
        [barriers],
        0.5,
      );
      expect(rows).toEqual(strikes.map((K) => barriers.map((B) => near(downAndOutCall(BS, 100, K, B, 0.5)))));
    });

    it("gives bad input #VALUE! and a method that does not apply #N/A, each with its message", async () => {
      const outcomes = await excel.send([
        excel.formula("UOC", BS_TEXT, 100, 100, 120, -1),
        excel.formula(
          "UOC",
          "KOU(sigma=0.2, lambda=1, p=0.4, eta1=10, eta2=5, r=0)",
          100,
          100,
          120,
          1,
          "method",
          "RBS",
        ),
      ]);
      expect(outcomes).toEqual([
        { error: "#VALUE!", message: expect.stringContaining("expired") },
        { error: "#N/A", message: expect.stringContaining("RBS") },
      ]);
    });

    it("lets a bad, blank or error cell spoil only its own row", async () => {
      const strikes = [[100], ["high"], [null], [excelError("#DIV/0!")], [110]];
      const { rows } = await excel.call("VANILLA.CALL", BS_TEXT, 100, strikes, 1);
      const error = (text) => [expect.objectContaining({ code: "#VALUE!", message: expect.stringContaining(text) })];
      expect(rows).toEqual([
        [near(call(BS, 100, 100, 1))],
        error("high"),
        error("missing"),
        error("#DIV/0!"),
        [near(call(BS, 100, 110, 1))],
      ]);
    });

    it("throws nothing, asks no other server for anything, and has not fetched the pane", () => {
      expect(excel.errors).toEqual([]);
      expect(excel.blocked).toEqual([]);
      expect(paneRequests(excel)).toEqual([]);
    });
  });

  describe.each([
    ["with workers", undefined],
    ["with no workers", withoutWorkers],
  ])("%s", (_, prepare) => {
    it("gives each of a burst of 10,000 calls its own price", async () => {
      const excel = await freshAddin({ prepare });
      const trades = Array.from({ length: 10_000 }, (_, i) => [100, 95 + i / 500, 80 + (i % 13), 0.25 * (1 + (i % 4))]);
      // A trace of jumps rules out the closed form, which would never go to a worker.
      const model = "KOU(sigma=0.2, lambda=1e-12, p=0.5, eta1=50, eta2=50, r=0.03)";
      const outcomes = await excel.send(trades.map((terms) => excel.formula("DOC", model, ...terms)));
      const errors = outcomes.map(({ rows }, i) => Math.abs(rows[0][0] - downAndOutCall(BS, ...trades[i])));
      expect(Math.max(...errors)).toBeLessThan(1e-4);
      expect(excel.page.workers().length > 0).toBe(!prepare);
    });

    it("cancels one call of a burst and prices the others", async () => {
      const excel = await freshAddin({ prepare });
      const calls = [90, 100, 110].map((strike) => excel.formula("VANILLA.CALL", BS_TEXT, 100, strike, 1));
      expect(await excel.send(calls, [calls[1]])).toEqual([
        { rows: [[near(call(BS, 100, 90, 1))]] },
        CANCELLED,
        { rows: [[near(call(BS, 100, 110, 1))]] },
      ]);
    });

    it("gives up a cancelled call that would run for many minutes, and goes on pricing", async () => {
      const excel = await freshAddin({ prepare });
      const steps = Array.from({ length: 400 }, (_, i) => i / 400);
      const models = steps.map((step) => [`CGMY(C=1, G=5, M=8, Y=${0.2 + step}, r=0.03)`]);
      const endless = excel.formula("UOC", models, 100, 100, 120, [steps.map((step) => 0.1 + step)], "output", "vega");
      const outcome = excel.send([endless]);
      // Excel's answer to a later call shows that this one is under way.
      await excel.call("VERSION");
      await excel.page.evaluate((id) => window.excel.cancel([id]), endless.id);

      expect(await outcome).toEqual([CANCELLED]);
      const { terms, price } = NIG.upAndOutCall;
      expect(await excel.call("UOC", NIG.text, ...terms)).toEqual({ rows: [[near(price)]] });
    });
  });

  it("prices when the workers' code cannot be fetched", async () => {
    const prepare = (page) => page.context().route(/\/[^/]+\.\w{8}\.js$/, (route) => route.abort());
    const excel = await freshAddin({ prepare });
    const { terms, price } = NIG.upAndOutCall;
    expect(await excel.call("UOC", NIG.text, ...terms)).toEqual({ rows: [[near(price)]] });
  });

  describe("the pane", () => {
    const modelsTab = ({ page }) => page.getByRole("tab", { name: "Models" });

    it("is fetched when the user first opens it", async () => {
      const excel = await freshAddin();
      await excel.call("VERSION");
      expect(paneRequests(excel)).toEqual([]);

      await excel.page.evaluate(() => window.excel.openPane());
      await modelsTab(excel).waitFor();
      expect(paneRequests(excel)).toHaveLength(1);
      expect(excel.errors).toEqual([]);
    });

    it("is not waited for by the functions, and can be tried again if it fails to load", async () => {
      let hold;
      const held = new Promise((resolve) => (hold = resolve));
      const prepare = (page) => page.route(/\/pane\.\w+\.js/, hold, { times: 1 });
      const excel = await freshAddin({ paneOpen: true, prepare });
      const request = await held;
      expect(await excel.call("VANILLA.CALL", BS_TEXT, 100, 100, 1)).toEqual({ rows: [[near(call(BS, 100, 100, 1))]] });

      await request.abort();
      await excel.page.getByRole("button", { name: "Try again" }).click();
      await modelsTab(excel).waitFor();
      expect(await excel.page.locator("#notice").count()).toBe(0);
    });

    it.each([false, true])("follows Office's theme (dark: %s)", async (darkTheme) => {
      const excel = await freshAddin({ paneOpen: true, darkTheme });
      await modelsTab(excel).waitFor();
      const background = await excel.page
        .locator("#pane > .fui-FluentProvider")
        .evaluate((pane) => getComputedStyle(pane).backgroundColor);
      expect(Number(background.match(/\d+/)[0]) < 128).toBe(darkTheme);
    });
  });
});
