// What users stored under layout 1. The fixture never changes: a new layout gets a new one beside it.
import { readFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { readModel, readModelText } from "../../src/sheet/read-model.js";
import { listModels } from "../../src/taskpane/models/list.js";
import { addModel } from "../../src/taskpane/models/store.js";
import { restoreSettings } from "../../src/taskpane/settings.js";
import { emptyWorkbook, formNamed, fullEdit, workbookWithSpx } from "../taskpane/support/fixtures.js";

const STORED = JSON.parse(readFileSync(new URL("stored-1.json", import.meta.url), "utf8"));
const SPX = "NIG(sigma=0.2, mu=-0.18, kappa=0.06, r=0.03, q=0)";
const GOLD = "VG(sigma=0.12, mu=-0.14, kappa=0.2, r=0.01, q=0)";

function storedWorkbook(sheet = "Models") {
  const opened = emptyWorkbook();
  const { book } = opened;
  book.addSheet(sheet);
  for (const [corner, rows] of Object.entries(STORED.sheet)) book.type(`${sheet}!${corner}`, rows);
  for (const [name, cells, comment] of STORED.names) book.define(name, `${sheet}!${cells}`, { comment });
  return opened;
}

describe("stored model text", () => {
  it.each(Object.entries(STORED.texts))("%s is read, and written the same", (text, parameters) => {
    expect(readModelText(text)).toMatchObject({ text, parameters });
  });

  it.each(Object.entries(STORED.typed))("%s is read", (typed, text) => {
    expect(readModelText(typed).text).toBe(text);
  });
});

describe("a stored models sheet", () => {
  it.each(["Models", "Renamed"])("opens whole as %s, and is not changed by that", async (sheet) => {
    const { book, workbook } = storedWorkbook(sheet);
    const before = book.snapshot();
    const { models } = await listModels(workbook);
    expect(models).toMatchObject([
      { name: "Gold", names: [{ name: "Gold" }, { name: "XAU" }], model: { text: GOLD }, locked: false },
      {
        name: "SPX",
        model: { text: SPX },
        provenance: { date: "2026-01-15", source: "chain.csv", rmse: 0.0056, count: 100, fitted: SPX },
      },
    ]);
    expect(book.snapshot()).toEqual(before);
  });

  it("gives its models to formulas", () => {
    const { book } = storedWorkbook();
    expect(["SPX", "Gold", "XAU"].map((name) => readModel(book.block(name)).text)).toEqual([SPX, GOLD, GOLD]);
  });

  it("takes a new model beside the others", async () => {
    const { book, workbook } = storedWorkbook();
    await addModel(workbook, "Flat", fullEdit(formNamed("BS")));
    expect(book.addressOf("Flat")).toBe("Models!G5:H8");
  });

  it("is what the pane writes", async () => {
    const { book } = await workbookWithSpx();
    expect([book.at("Models!A1"), book.at("Models!A4")]).toEqual([STORED.sheet.A1[0][0], STORED.sheet.A4[0][0]]);
    expect(book.block("SPX")).toEqual(STORED.sheet.A5);
    expect(["SPX", book.cornersOf(book.named("SPX").range), book.named("SPX").comment]).toEqual(STORED.names[0]);
  });
});

it("restores the stored settings", () => {
  vi.stubGlobal("localStorage", { getItem: (key) => STORED.settings[key] ?? null });
  const setCacheCap = vi.fn();
  restoreSettings({ setCacheCap });
  expect(setCacheCap).toHaveBeenCalledWith(128 * 2 ** 20);
});
