// Compiles each AssemblyScript file at the top of src/kernels into a TypeScript module that holds its WebAssembly
// and the types of its exports. With --if-stale, it skips those that are newer than their sources.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = fileURLToPath(new URL("../src/kernels", import.meta.url));
const TARGETS = fileURLToPath(new URL("../src/core/compiled", import.meta.url));
const FLAGS = ["-O3", "--noAssert", "--enable", "simd", "--runtime", "stub", "--use", "abort="];

const INLINED_SIZE = 1000;

const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder) : []).filter((name) => name.endsWith(".ts"));

/** A module's own file, those in the folder of its name, and the shared arithmetic. */
function sourcesOf(name) {
  const folders = [name.slice(0, -".ts".length), "lanes"].map((folder) => join(SOURCES, folder));
  return [join(SOURCES, name), ...folders.flatMap((folder) => filesIn(folder).map((file) => join(folder, file)))];
}

function isFresh(name) {
  const target = join(TARGETS, name);
  return existsSync(target) && sourcesOf(name).every((file) => statSync(file).mtime < statSync(target).mtime);
}

async function compile(name) {
  const { default: asc } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  // The arithmetic on pairs is only fast once inlined, and the compiler's own limit would leave some as calls.
  const inlining = { afterCompile: () => binaryen.setAlwaysInlineMaxSize(INLINED_SIZE) };
  let binary;
  const { error, stderr } = await asc.main([name, "--baseDir", SOURCES, "--outFile", "kernels.wasm", ...FLAGS], {
    transforms: [inlining],
    writeFile: (_, contents) => void (binary = contents),
  });
  if (error) throw new Error(`${name} does not compile.\n${stderr}`);
  return Buffer.from(binary);
}

/** Every type that can cross into WebAssembly is a number outside it. */
function signaturesOf(binary, sources) {
  const source = sources.map((file) => readFileSync(file, "utf8")).join("\n");
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(binary)).filter(({ kind }) => kind === "function");
  return exported.map(({ name }) => {
    const [, list, result] = source.match(new RegExp(`^export function ${name}\\(([^)]*)\\): (\\w+)`, "m"));
    const parameters = [...list.matchAll(/(\w+):/g)].map(([, parameter]) => `${parameter}: number`);
    return `  ${name}(${parameters.join(", ")}): ${result === "void" ? "void" : "number"};`;
  });
}

mkdirSync(TARGETS, { recursive: true });
for (const name of filesIn(SOURCES)) {
  if (process.argv.includes("--if-stale") && isFresh(name)) continue;
  const binary = await compile(name);
  const lines = [
    `// Built from src/kernels/${name}.`,
    'import { type Workspace, workspaceFor } from "../math/workspace.js";',
    "export interface Kernels {",
    ...signaturesOf(binary, sourcesOf(name)),
    "}",
    `export const openWorkspace: () => Workspace<Kernels> | undefined = workspaceFor("${binary.toString("base64")}");`,
  ];
  writeFileSync(join(TARGETS, name), `${lines.join("\n")}\n`);
}
