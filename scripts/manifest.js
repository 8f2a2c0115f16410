import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const MANIFEST_PATH = fileURLToPath(new URL("../manifest.xml", import.meta.url));

/** Where manifest.xml, as committed, looks for the add-in. */
export const DEVELOPMENT_URL = new URL("https://localhost:3000/");

/** The folder from which dist/addin will be served, given the value of LEVY_URL. */
export function deploymentUrl(text) {
  if (!text) return DEVELOPMENT_URL;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== "https:" || url.href !== url.origin + url.pathname) {
    throw new Error(`LEVY_URL must be a plain https address, such as https://example.com/levy/, but is "${text}".`);
  }
  if (!url.pathname.endsWith("/")) url.pathname += "/";
  return url;
}

export function manifestFor(url) {
  const inXml = url.href.replaceAll("&", "&amp;");
  return readFileSync(MANIFEST_PATH, "utf8").replaceAll(DEVELOPMENT_URL.href, () => inXml);
}
