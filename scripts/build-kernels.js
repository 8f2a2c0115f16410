// Compiles each AssemblyScript file at the top of src/kernels into a TypeScript module that holds its WebAssembly
// and the types of its exports. With --if-stale, it skips those that are newer than their sources.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = fileURLToPath(new URL("../src/kernels", import.meta.url));
const TARGETS = fileURLToPath(new URL("../src/core/compiled", import.meta.url));
const FLAGS = ["-O3", "--noAssert", "--enable", "simd", "--runtime", "stub", "--use", "abort="];

const INLINED_SIZE = 1000;

const filesIn = (folder) => readdirSync(folder).filter((name) => name.endsWith(".ts"));

function isFresh(name) {
  const sources = [name, ...filesIn(join(SOURCES, "lanes")).map((file) => join("lanes", file))];
  const target = join(TARGETS, name);
  return existsSync(target) && sources.every((file) => statSync(join(SOURCES, file)).mtime < statSync(target).mtime);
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
  return Buffer.from(binary).toString("base64");
}

/** Every type that can cross into WebAssembly is a number outside it. */
function signaturesIn(source) {
  return [...source.matchAll(/^export function (\w+)\(([^)]*)\): (\w+)/gm)].map(([, name, list, result]) => {
    const parameters = [...list.matchAll(/(\w+):/g)].map(([, parameter]) => `${parameter}: number`);
    return `  ${name}(${parameters.join(", ")}): ${result === "void" ? "void" : "number"};`;
  });
}

mkdirSync(TARGETS, { recursive: true });
for (const name of filesIn(SOURCES)) {
  if (process.argv.includes("--if-stale") && isFresh(name)) continue;
  const lines = [
    `// Built from src/kernels/${name}.`,
    'import { type Workspace, workspaceFor } from "../math/workspace.js";',
    "export interface Kernels {",
    ...signaturesIn(readFileSync(join(SOURCES, name), "utf8")),
    "}",
    `export const openWorkspace: () => Workspace<Kernels> | undefined = workspaceFor("${await compile(name)}");`,
  ];
  writeFileSync(join(TARGETS, name), `${lines.join("\n")}\n`);
}
