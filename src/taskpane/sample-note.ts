/** A sheet that prices a Phoenix autocall from its term sheet, solves for its coupon, and compares families. */
import { cellAt, pinned } from "./address.js";
import { freeName } from "./models/names.js";
import { areaAt, type Layout, layOutTable, layOutTop } from "./sample-layout.js";
import { SHEET_STYLES } from "./sheet-styles.js";
import type { Entry, Position, Workbook } from "./workbook.js";

/** Each term's header in a book, its name on a term sheet, and its value. */
const TERMS: readonly (readonly [string, string, Entry])[] = [
  ["S", "Spot", 100],
  ["initial", "Initial price", 100],
  ["T", "Years", 2],
  ["observations", "Observations", "quarterly"],
  ["callLevel", "Call level", 1],
  ["couponLevel", "Coupon level", 0.8],
  ["coupon", "Coupon, each date", 0.02],
  ["memory", "Memory", "TRUE"],
  ["knockIn", "Knock-in level", 0.65],
  ["monitoring", "Knock-in checked", "daily"],
];

/** Each has a variance of about 0.04 a year. */
const MODELS = [
  "BS(sigma=0.2, r=0.03)",
  "NIG(sigma=0.18, mu=-0.18, kappa=0.23, r=0.03)",
  "VG(sigma=0.18, mu=-0.18, kappa=0.23, r=0.03)",
  "KOU(sigma=0.14, lambda=1, p=0.25, eta1=25, eta2=8.7, r=0.03)",
];

const COLUMN_WIDTHS = [156, 84, 16, 108, 156, 164, 128, 116, 88, 112, 76, 84, 80, 104];
const PERCENT = { numberFormat: "0.00%" };

function layOut(sheet: string): Layout[] {
  const at = (row: number, column: number): Position => ({ sheet, row, column });
  const [inputs, trade, families, flows] = [at(4, 1), at(3, 3), at(7, 3), at(14, 3)];
  const target = pinned(cellAt(inputs, TERMS.length));
  const row = pinned(areaAt(trade, 1, 0, 2, 1 + TERMS.length));
  const modelAt = (n: number): string => pinned(cellAt(families, 2 + n, 4));
  const compared = MODELS.map((model, n): Entry[] => [
    model.split("(")[0],
    { formula: `=LEVY.BOOK(${row},${modelAt(n)})` },
    { formula: `=LEVY.SOLVE(${row},"coupon",${target},${modelAt(n)})` },
    { formula: `=LEVY.BOOK(${row},${modelAt(n)},"output","life")` },
    model,
  ]);
  const note = "Change any blue input. The models have about the same variance, but not the same tails.";
  const given = [...TERMS.map(([, label, value]) => [label, value]), ["Issue price", 1]];
  const fractions = ["callLevel", "couponLevel", "coupon", "knockIn"].map((name) =>
    TERMS.findIndex(([header]) => header === name),
  );
  return [
    layOutTop(sheet, ["A Phoenix autocall", note, "Term sheet"], given, COLUMN_WIDTHS),
    layOutTable(
      trade,
      "The same as a row of a book",
      [
        ["contract", ...TERMS.map(([header]) => header)],
        ["AUTOCALL", ...TERMS.map((_, n) => ({ formula: `=${pinned(cellAt(inputs, n))}` }))],
      ],
      [
        { area: areaAt(inputs, 0, 0, given.length, 1), style: { align: "right" } },
        ...[...fractions, TERMS.length].map((n) => ({ area: cellAt(inputs, n), style: PERCENT })),
      ],
    ),
    layOutTable(
      families,
      "Under four models",
      [["Family", "Price", "Coupon for par", "Expected life", "Model"], ...compared],
      [
        { area: areaAt(families, 2, 1, MODELS.length, 2), style: PERCENT },
        { area: areaAt(families, 2, 3, MODELS.length, 1), style: { numberFormat: "0.00" } },
        { area: areaAt(families, 1, 4, 1 + MODELS.length, 1), style: { align: "left" } },
        { area: areaAt(families, 2, 4, MODELS.length, 1), style: { color: SHEET_STYLES.input.color } },
      ],
    ),
    layOutTable(
      flows,
      "Expected cash flows under the second model",
      [[{ formula: `=LEVY.CASHFLOWS(${row},${modelAt(1)})` }]],
      [{ area: areaAt(flows, 2, 1, 60, 3), style: PERCENT }],
      4,
    ),
  ];
}

/** Adds the sheet under a name that is free, and shows it. Resolves to the sheet's name. */
export async function insertSampleNote(workbook: Workbook): Promise<string> {
  const sheets = (await workbook.sheets()).map(({ name }) => name);
  const sheet = freeName("LEVY autocall", " ", sheets);
  const parts = layOut(sheet);
  await workbook.addSheet(sheet);
  await workbook.format(parts.flatMap(({ styles }) => styles));
  await workbook.write(parts.map(({ patch }) => patch));
  await workbook.show(cellAt({ sheet, row: 4, column: 1 }));
  return sheet;
}
