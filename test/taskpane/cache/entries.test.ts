import { expect, it } from "vitest";
import { formatLabel, selectEntries } from "../../../src/taskpane/cache/entries.js";

const label = "T=0.08333333333333333, 65537 states of 0.0041270015576, pays 1 + -1S, out outside -Infinity to 0.125";

it("shows a label's numbers to six digits", () => {
  expect(formatLabel(label)).toBe("T=0.0833333, 65537 states of 0.004127, pays 1 - 1S, out outside -∞ to 0.125");
});

it("finds an entry by its kind, or by its label as shown or in full", () => {
  const entries = [{ kind: "backward pass", label, nodes: 1, bytes: 1, hits: 0, misses: 1 }];
  const found = (filter) => selectEntries(entries, filter, { key: "bytes", descending: true }).length;
  expect(["Pass states", "0.0833333,", "0.08333333333", "chain"].map(found)).toEqual([1, 1, 1, 0]);
});
