/** The built pages that come with the package, and where each stands in a site. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { UnavailableError } from "../../core/errors.js";

export interface Bundle {
  readonly folder: string;
  /** From the site's root. Empty, or ends with a slash. */
  readonly path: string;
}

const built = (name: string): string => fileURLToPath(new URL(`../../../${name}`, import.meta.url));

export const ADDIN: Bundle = { folder: built("addin"), path: "" };
export const WORKBENCH: Bundle = { folder: built("workbench"), path: "workbench/" };

export function checkBuilt(bundles: readonly Bundle[]): void {
  const missing = bundles.find(({ folder }) => !existsSync(join(folder, "index.html")));
  if (missing) throw new UnavailableError(`The pages are missing from ${missing.folder}. Run npm run build.`);
}
