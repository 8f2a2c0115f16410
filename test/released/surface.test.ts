// surface.txt is what has been released. Add to its lines, or add lines, but never change or remove a word.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { evaluate } from "../../src/node/sheet.js";
import { headingOf } from "../../src/sheet/books/columns.js";
import { currentSurface } from "./surface.js";

const lines = readFileSync(new URL("surface.txt", import.meta.url), "utf8")
  .trim()
  .split("\n");
const RELEASED = Object.fromEntries(
  lines.map((line) => line.split(":")).map(([title, words]) => [title, words.split(" ").filter(Boolean)]),
);
const CURRENT = currentSurface();

/** How the current surface breaks a released line, if it does. */
function breakOf(title, released, current) {
  if (!current) return "is gone";
  if (!title.startsWith("arguments")) return released.find((word) => !current.includes(word));
  // A formula's arguments go by their places, so only optional ones can follow, and none after name, value pairs.
  const keeps = released.every((word, at) => current[at] === word || current[at] === `[${word}]`);
  const added = current.slice(released.length);
  return keeps && added.every((word) => /^[[…]/.test(word)) ? undefined : `is now ${current.join(" ")}`;
}

describe("the released surface", () => {
  it("is all still there", () => {
    const breaks = Object.entries(RELEASED).map(([title, words]) => [title, breakOf(title, words, CURRENT[title])]);
    expect(breaks.filter(([, fault]) => fault)).toEqual([]);
  });

  it("lists whatever has been added, so that it is kept too", () => {
    const unlisted = Object.entries(CURRENT).flatMap(([title, words]) =>
      RELEASED[title] ? words.filter((word) => !RELEASED[title].includes(word)).map((word) => [title, word]) : [title],
    );
    expect(unlisted).toEqual([]);
  });

  it.each([
    ["K S", true],
    ["S", true],
    ["S K T", true],
    ["S K [T]", false],
    ["S [K]", false],
  ])("takes arguments that go from S K to %s for a break: %s", (current, isBreak) => {
    expect(breakOf("arguments", ["S", "K"], current.split(" ")) !== undefined).toBe(isBreak);
  });

  it("has each heading of a book", () => {
    const headings = `contract model quantity S K B T type lower upper K1 T1 K2 T2 spot strike barrier r q sigma
      model.kappa levy.rebate output method tolerance payout rebate hit pay direction extreme knock monitoring exercise
      states window past average mean paths seed epsilon smallJumps schedule exerciseSchedule`;
    expect(headings.split(/\s+/).filter((heading) => !headingOf(heading))).toEqual([]);
  });

  it("has each output", async () => {
    const outputs = "price,delta,gamma,vega,theta,rho,d/kappa,error,primary,method";
    const model = "VG(sigma=0.2, mu=-0.1, kappa=0.2, r=0.03)";
    const [row] = await evaluate("DOC", model, 100, 100, 90, 1, "method", "RBS", "output", outputs);
    expect(row).toEqual([...new Array(9).fill(expect.any(Number)), "RBS"]);
  });
});
