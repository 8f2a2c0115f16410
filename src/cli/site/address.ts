/** The address of a site, and the two files of the add-in that name it. */
import { InputError } from "../../core/errors.js";
import { quote } from "../../core/spelling.js";

/** The folder from which a site is served. `what` names the text in a message. */
export function siteUrl(text: string, what: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== "https:" || url.href !== url.origin + url.pathname) {
    throw new InputError(
      `${what} must be a plain https address, such as https://example.com/levy/, but is ${quote(text)}.`,
    );
  }
  if (!url.pathname.endsWith("/")) url.pathname += "/";
  return url;
}

export function helpUrl(name: string, site: URL): string {
  return new URL(`help.html#${name}`, site).href;
}

export function movedManifest(xml: string, site: URL): string {
  const [, former] = /<SourceLocation DefaultValue="([^"]*)index\.html"/.exec(xml)!;
  return xml.replaceAll(former, () => site.href.replaceAll("&", "&amp;"));
}

function movedMetadata(json: string, site: URL): string {
  const metadata = JSON.parse(json) as { functions: { id: string; helpUrl: string }[] };
  for (const entry of metadata.functions) entry.helpUrl = helpUrl(entry.id, site);
  return JSON.stringify(metadata, null, 2);
}

/** For each file that names its site: its text at another. */
export const MOVES: ReadonlyMap<string, (text: string, site: URL) => string> = new Map([
  ["manifest.xml", movedManifest],
  ["functions.json", movedMetadata],
]);
