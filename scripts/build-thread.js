// Replaces the script of Node's worker threads by a bundle. Each thread would otherwise load 250 modules, which takes
// longer than a thousand prices do. Packages stay outside it.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

await build({
  absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
  entryPoints: ["src/node/thread.ts"],
  outfile: "dist/lib/node/thread.js",
  tsconfig: "tsconfig.lib.json",
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  logLevel: "warning",
});
