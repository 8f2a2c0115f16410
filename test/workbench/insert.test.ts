// The pane's formulas, read by a real formula engine.
import fc from "fast-check";
import { expect, it } from "vitest";
import { rowsOf } from "../../src/sheet/cells.js";
import { argumentsOf } from "../../src/taskpane/insert/call.js";
import { draftOf } from "../../src/taskpane/insert/draft.js";
import { formulaText } from "../../src/taskpane/insert/formula.js";
import { repairFormulas } from "../../src/taskpane/repair/repair.js";
import { registerFunctions } from "../../src/workbench/functions.js";
import { evaluator } from "../sheet/support.js";
import { BS, formOf } from "../taskpane/insert/forms.js";
import { SEED } from "../taskpane/support/fixtures.js";
import { area, headlessSpreadsheet } from "./headless.js";

const WAIT = { timeout: 60_000 };

/** Enters formulas down column H. */
function enter(workbook, formulas) {
  return workbook.write([{ ...area(0, 7), entries: formulas.map((formula) => [{ formula }]) }]);
}

async function results(workbook, count) {
  return (await workbook.read([area(0, 7, count)]))[0].map(([{ value }]) => value);
}

it("gives each formula the very price of its preview, however its terms were typed", async () => {
  const { workbook, injector } = headlessSpreadsheet();
  registerFunctions(injector, evaluator);
  await workbook.addSheet("Ann's data");
  await workbook.write([
    { ...area(0, 0), entries: [[100 + Math.SQRT2, "put"]] },
    {
      ...area(0, 0, 1, 1, "Ann's data"),
      entries: [
        ["family", "BS"],
        ["sigma", 0.25],
        ["r", 0.01],
        ["", 97],
      ],
    },
  ]);
  await workbook.defineName("Desk", area(0, 0, 3, 2, "Ann's data"), "");
  await workbook.defineName("Spot", area(0, 0), "");

  const number = (min, max) =>
    fc
      .tuple(
        fc.integer({ min: 0, max: 1e9 }).map((n) => min + ((max - min) * n) / 999_999_937),
        fc.nat(3),
      )
      .map(([x, style]) => [`${x}`, x.toExponential(), `${100 * x}%`, ` ${x.toFixed(5).replace(".", ",")}`][style]);
  const cell = fc.constantFrom("a1", "=$A$1", "Sheet1!A$1", "spot", "'Ann''s data'!B4", {
    text: "B4",
    sheet: "Ann's data",
  });
  const boxes = fc.record(
    {
      model: fc.constantFrom(BS, "desk", "'Ann''s data'!A1:B3", "VG(sigma=0,2; mu=-0,1; kappa=0,2; r=3%)"),
      S: fc.oneof(cell, number(80, 120)),
      K: fc.oneof(cell, number(80, 120)),
      T: number(0.1, 2),
      type: fc.constantFrom("CALL", "p", '"put"', "B1"),
      payout: fc.constantFrom("", "Asset", "C9"),
      tolerance: number(1e-5, 1e-4),
    },
    { requiredKeys: ["model", "S", "K", "T"] },
  );
  const forms = fc.sample(fc.tuple(fc.constantFrom("DIGITAL", "VANILLA.PUT"), boxes), { seed: SEED, numRuns: 100 });
  const drafts = await Promise.all(forms.map(([name, typed]) => draftOf(workbook, formOf(name, typed), "Sheet1")));
  expect(drafts.flatMap(({ problem }) => problem ?? [])).toEqual([]);
  const previews = await Promise.all(
    drafts.map(({ ready: { first } }) =>
      evaluator(first.contract.name, [...argumentsOf(first), "output", "price,error"]),
    ),
  );

  await enter(
    workbook,
    drafts.map(({ ready }) => ready.formula),
  );
  await expect.poll(() => results(workbook, forms.length), WAIT).toEqual(previews.map(([[price]]) => price));
});

it("passes any text as one argument, and any number as that number", async () => {
  const { workbook, injector } = headlessSpreadsheet();
  registerFunctions(injector, async (_, args) => [[JSON.stringify(args.map((arg) => rowsOf(arg, "")[0][0]))]]);
  const text = fc.array(fc.constantFrom('"', "'", ",", ")", "(", "&", "=", "A1", "!", " ", ";", "x"), { maxLength: 8 });
  const values = [
    1e-7,
    -2.5e-12,
    1e21,
    true,
    ...fc.sample(
      text.map((parts) => `a${parts.join("")}z`),
      { seed: SEED, numRuns: 100 },
    ),
  ];
  await enter(
    workbook,
    values.map((value) => formulaText("UOC", [{ kind: "value", value }], "Sheet1")),
  );
  await expect
    .poll(() => results(workbook, values.length), WAIT)
    .toEqual(values.map((value) => JSON.stringify([value])));
});

it("repairs a stuck formula, which then spills", async () => {
  const { workbook, injector } = headlessSpreadsheet();
  registerFunctions(injector, evaluator);
  await enter(workbook, [`=_xldudf_LEVY_VANILLA_CALL("${BS}",100,{90;110},1)`]);
  await expect.poll(() => results(workbook, 1), WAIT).toEqual(["#NAME?"]);
  expect(await repairFormulas(workbook, new AbortController().signal, () => {})).toMatchObject({
    entered: 1,
    remaining: [],
  });
  const prices = await evaluator("VANILLA.CALL", [BS, 100, [[90], [110]], 1]);
  await expect.poll(() => results(workbook, 2), WAIT).toEqual(prices.flat());
});
