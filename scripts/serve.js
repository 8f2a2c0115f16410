import { ADDIN, WORKBENCH } from "../dist/lib/cli/site/bundles.js";
import { serve as serveBundles } from "../dist/lib/cli/site/server.js";

/** Serves "addin" or "workbench" as `levy serve` does, at any free port, for a test or the benchmark. */
export async function serve(name) {
  const bundle = { addin: ADDIN, workbench: WORKBENCH }[name];
  const { url, close } = await serveBundles({ bundles: [bundle], port: 0 });
  return { url: url.href + bundle.path, close };
}
