// Whatever is typed gives an answer or an error that says what is wrong.
import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../src/core/errors.js";
import { FAMILIES } from "../../src/core/models/families.js";
import { createRuntime } from "../../src/runtime/runtime.js";
import { PARAMETER_SPELLINGS } from "../../src/sheet/books/columns.js";
import { CATALOGUE } from "../../src/sheet/catalogue.js";
import { createEvaluator } from "../../src/sheet/evaluator.js";
import { OPTION_NAMES } from "../../src/sheet/options.js";
import { readModel, readModelText } from "../../src/sheet/read-model.js";
import { models } from "../support/arbitraries.js";

const evaluate = createEvaluator(createRuntime());
/** For a longer search, set MORE to a multiple of the usual number of runs. */
const runs = (numRuns) => ({ seed: 7, numRuns: numRuns * Number(process.env.MORE ?? 1) });

const UNCLEAR = /LEVY failed|undefined|\[object/;
const OBJECT_KEYS = ["__proto__", "constructor", "toString", "length"];
const WORDS = [
  ...OBJECT_KEYS,
  ..."call put daily american family 20% 1,250 0,5 1e999 -0 TRUE delta 0.1;0.2".split(" "),
];

const anyText = fc.oneof(fc.string({ unit: "binary" }), fc.string(), fc.constantFrom(...WORDS));
const anyNumber = fc.oneof(fc.double(), fc.constantFrom(0, 1, -1, 2, 0.5, 100, 1e-300, 1e300));
const anyCell = fc.oneof(anyText, anyNumber, fc.constantFrom(null, "", true, { error: "#N/A", message: "" }));
const anyRange = fc.array(fc.array(anyCell, { maxLength: 3 }), { maxLength: 3 });

const family = fc.constantFrom(...FAMILIES.map(({ name }) => name), ...OBJECT_KEYS);
const label = fc.constantFrom(...PARAMETER_SPELLINGS, ...OBJECT_KEYS);

/** Sound text with a stretch replaced gets further into the reader than noise does. */
const spoiledText = fc
  .tuple(models(), fc.nat(), fc.nat(4), fc.oneof(anyText, fc.constantFrom(..."(),;=%e-. 09")))
  .map(
    ([{ model }, at, cut, text]) => model.slice(0, at % model.length) + text + model.slice((at % model.length) + cut),
  );
const wildValues = fc
  .tuple(fc.constantFrom(...FAMILIES), fc.array(anyNumber, { minLength: 6, maxLength: 6 }))
  .map(([{ name, parameters }, values]) => `${name}(${parameters.map((p, at) => `${p.name}=${values[at]}`)}, r=0)`);
const anyBlock = fc
  .tuple(family, fc.array(fc.tuple(fc.oneof(label, anyCell), anyCell), { maxLength: 6 }))
  .map(([name, rows]) => [["family", name], ...rows]);

it("reads any text or block as a model that its own text gives back, or says what is wrong", () => {
  const property = fc.property(fc.oneof(anyCell, anyRange, spoiledText, wildValues, anyBlock), (given) => {
    let model;
    try {
      model = readModel(given);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      return void expect(error.message).not.toMatch(UNCLEAR);
    }
    expect(Object.values(model.parameters).every(Number.isFinite)).toBe(true);
    expect(readModelText(model.text).text).toBe(model.text);
  });
  fc.assert(property, runs(5000));
});

function expectClear(rows) {
  expect(new Set(rows.map(({ length }) => length)).size).toBe(1);
  for (const cell of rows.flat()) {
    if (typeof cell === "number") expect(Number.isFinite(cell)).toBe(true);
    if (typeof cell !== "object") continue;
    expect(cell.message).not.toBe("");
    expect(cell.message).not.toMatch(UNCLEAR);
  }
}

it("answers each function's example with any argument spoilt, or with any option", async () => {
  const option = fc.option(fc.tuple(fc.constantFrom(...OPTION_NAMES), anyCell), { nil: [], freq: 2 });
  const argument = fc.oneof(anyCell, anyRange, wildValues);
  const property = fc.asyncProperty(
    fc.constantFrom(...CATALOGUE),
    fc.nat(),
    argument,
    option,
    async ({ name, example }, at, spoilt, more) => {
      const args = more.length > 0 ? [...example, ...more] : example.toSpliced(at % (example.length + 1), 1, spoilt);
      expectClear(await evaluate(name, args));
    },
  );
  await fc.assert(property, runs(2000));
});

it("answers a table of trades, shocks, quotes or prices with any cells spoilt", async () => {
  const tabled = CATALOGUE.filter(({ example }) => example.some(Array.isArray));
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(), anyCell), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(fc.constantFrom(...tabled), changes, async ({ name, example }, spoilt) => {
    const args = structuredClone(example);
    const tables = args.filter(Array.isArray);
    for (const [which, row, column, cell] of spoilt) {
      const table = tables[which % tables.length];
      table[row % table.length][column % table[0].length] = cell;
    }
    expectClear(await evaluate(name, args));
  });
  await fc.assert(property, runs(400));
});
