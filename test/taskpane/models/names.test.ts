import fc from "fast-check";
import { expect, it } from "vitest";
import { freeName, nameProblem } from "../../../src/taskpane/models/names.js";
import { SEED } from "../support/fixtures.js";

it.each(["SPX", "_draft", "SPX_500", "EUR.USD", "Société", "日経", "SX5E", "FTSE100", "XFE1", "A1048577", "CGMY"])(
  "accepts %s",
  (name) => expect(nameProblem(name, ["Other"])).toBeUndefined(),
);

it.each([
  ["", /Give the model a name/],
  ["500", /Start the name/],
  ["=SPX", /Start the name/],
  ["S&P", /only letters/],
  ["my model", /only letters/],
  ["SPX500", /cell address. Try SPX_500/],
  ["n225", /cell address/],
  ["XFD1048576", /cell address/],
  ["R", /cell address/],
  ["c", /cell address/],
  ["RC", /cell address/],
  ["R2C3", /cell address/],
  ["true", /reserves/],
  ["_xlfn.A", /reserves/],
  ["other", /already has the name Other/],
  ["x".repeat(256), /at most 255/],
])("refuses %j", (name, message) => expect(nameProblem(name, ["Other"])).toMatch(message));

it("suggests a name that it accepts in place of any cell address", () => {
  const property = fc.property(fc.stringMatching(/^([A-W][A-Z]{0,2}[1-9]\d{0,4}|R\d{0,2}C\d{0,2})$/), (name) => {
    const [, suggestion] = /Try (.+)\.$/.exec(nameProblem(name, []));
    expect(nameProblem(suggestion, [])).toBeUndefined();
  });
  fc.assert(property, { seed: SEED });
});

it("numbers a name until it is free, ignoring case", () => {
  expect(freeName("Models", " ", ["Sheet1"])).toBe("Models");
  expect(freeName("Models", " ", ["MODELS", "models 2"])).toBe("Models 3");
});
