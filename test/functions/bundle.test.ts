import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";

const project = new URL("../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, project), "utf8");

/** Text that survives minifying, by which each library shows in a bundle. */
const MARKS = {
  Univer: /univerjs|sheet\.mutation\./,
  React: /react\.transitional\.element/,
  Fluent: /fui-FluentProvider/,
};

function librariesIn(...paths) {
  const code = paths.map(read).join("");
  return Object.keys(MARKS).filter((library) => MARKS[library].test(code));
}

function filesOf(folder) {
  const names = readdirSync(new URL(folder, project)).filter((name) => /\.(js|css|html)$/.test(name));
  return names.map((name) => folder + name);
}

describe("the built add-in", () => {
  it("holds none of the workbench", () => {
    expect(librariesIn(...filesOf("dist/workbench/"))).toEqual(["Univer", "React", "Fluent"]);
    expect(librariesIn(...filesOf("dist/addin/"))).toEqual(["React", "Fluent"]);
  });

  it("starts with office.js from Microsoft and then the functions, which hold no user interface", () => {
    const scripts = [...read("dist/addin/index.html").matchAll(/<script[^>]* src="?([^"?>]*)/g)].map(([, src]) => src);
    expect(scripts).toEqual(["https://appsforoffice.microsoft.com/lib/1/hosted/office.js", "functions.js"]);
    expect(librariesIn("dist/addin/functions.js")).toEqual([]);
  });
});

it("the published library depends on no host or user interface", () => {
  const { dependencies } = JSON.parse(read("package.json"));
  expect(Object.keys(dependencies).filter((name) => /office|react|fluent|univer|webpack/.test(name))).toEqual([]);
});
