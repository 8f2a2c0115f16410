import { readFileSync } from "node:fs";
import { COMMANDS } from "../../src/cli/commands.js";
import { FAMILIES } from "../../src/core/models/families.js";
import * as api from "../../src/node/index.js";
import * as sheet from "../../src/node/sheet.js";
import { CATALOGUE } from "../../src/sheet/catalogue.js";
import { CALIBRATE_OPTIONS, ESTIMATE_OPTIONS } from "../../src/sheet/fit-functions.js";
import { OPTION_HELP } from "../../src/sheet/option-help.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

const FIT_OPTIONS = { CALIBRATE: CALIBRATE_OPTIONS, ESTIMATE: ESTIMATE_OPTIONS };

function typesOf(path) {
  const source = read(path);
  const listed = [...source.matchAll(/export type \{([^}]*)\}/g)].flatMap(([, names]) => names.match(/\w+/g));
  const own = [...source.matchAll(/(?:export interface|export type|[{,] type) (\w+)/g)];
  const isExported = ({ index }) => source.startsWith("export", source.lastIndexOf("\n", index) + 1);
  return [...listed, ...own.filter(isExported).map(([, name]) => name)];
}

const spellingsOf = ({ name, aliases = [] }) => [name, ...aliases];

/** What workbooks and programs can depend on, as lists of words under a title. */
export function currentSurface() {
  const { exports, bin } = JSON.parse(read("package.json"));
  const manifest = read("manifest.xml");
  return Object.fromEntries([
    ...CATALOGUE.flatMap(({ name, parameters, options = FIT_OPTIONS[name] ?? [] }) => [
      [`arguments of ${name}`, parameters.map((p) => (p.repeating ? "…" : p.optional ? `[${p.name}]` : p.name))],
      [`options of ${name}`, options],
    ]),
    ...Object.entries(OPTION_HELP).map(([name, { choices = [] }]) => [`words of ${name}`, choices]),
    ...FAMILIES.map(({ name, parameters, alternative }) => [
      `spellings of ${name}`,
      [...parameters, ...(alternative?.parameters ?? [])].flatMap(spellingsOf),
    ]),
    ...COMMANDS.map(({ name, flags }) => [`flags of levy ${name}`, Object.keys(flags)]),
    ["entries of the package", [...Object.keys(exports), ...Object.keys(bin)]],
    ["exports of levy-excel", [...Object.keys(api), ...typesOf("src/node/index.ts")]],
    ["exports of levy-excel/sheet", [...Object.keys(sheet), ...typesOf("src/node/sheet.ts")]],
    ["identity of the add-in", [/<Id>(.*)</, /"Namespace" DefaultValue="(\w+)"/].map((part) => part.exec(manifest)[1])],
  ]);
}
