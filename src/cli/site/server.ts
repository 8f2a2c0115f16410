/** Serves the built pages, and nothing outside their folders. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type RequestListener, type Server, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import sirv from "sirv";
import { MOVES } from "./address.js";
import { ADDIN, type Bundle, checkBuilt, WORKBENCH } from "./bundles.js";
import { ADDIN_POLICY } from "./policy.js";

export const LOOPBACK = "127.0.0.1";
export const USUAL_PORT = 3100;

export interface Serving {
  readonly bundles?: readonly Bundle[];
  readonly host?: string;
  /** 0 takes any free one. Omitted: the usual one, or any other if that is in use. */
  readonly port?: number;
  /** In PEM. With them it speaks HTTPS. */
  readonly keys?: { readonly cert: Buffer; readonly key: Buffer };
  /** The address that users reach it by, if not its own. */
  readonly site?: URL;
}

export interface Served {
  readonly url: URL;
  close(): void;
}

const HEADERS = {
  // A worker takes its policy from this header, and not from its page. Pages narrow it with their own.
  "Content-Security-Policy": ADDIN_POLICY,
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
};

function refuse(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { "Content-Type": "text/plain; charset=utf-8" }).end(`${text}\n`);
}

function listenerFor(bundles: readonly Bundle[], site: () => URL): RequestListener {
  const mounts = bundles
    // With `dev`, sirv looks at the folder for each request, so a new build is served whole.
    .map((bundle) => ({ ...bundle, files: sirv(bundle.folder, { dev: true, etag: true }) }))
    .sort((a, b) => b.path.length - a.path.length);
  const answer: RequestListener = (request, response) => {
    const name = request.url!.split("?", 1)[0].slice(1);
    // The add-in's own page is of no use outside Excel, which asks for it by name.
    if (name === "" || `${name}/` === WORKBENCH.path)
      return void response.writeHead(302, { Location: WORKBENCH.path }).end();
    const mount = mounts.find(({ path }) => name.startsWith(path));
    const move = mount?.folder === ADDIN.folder ? MOVES.get(name) : undefined;
    if (move) {
      const text = move(readFileSync(join(ADDIN.folder, name), "utf8"), site());
      const type = name.endsWith(".xml") ? "application/xml" : "application/json";
      response.setHeader("Cache-Control", "no-cache");
      // Excel on the web fetches functions.json from its own origin.
      return void response.writeHead(200, { "Content-Type": type, "Access-Control-Allow-Origin": "*" }).end(text);
    }
    // Office wants icons that may be cached. All else is checked for a change each time.
    if (name.startsWith("assets/")) response.setHeader("Cache-Control", "max-age=86400");
    const notFound = (): void => refuse(response, 404, "LEVY has no such file.");
    if (!mount) return notFound();
    request.url = `/${name.slice(mount.path.length)}`;
    mount.files(request, response, notFound);
  };
  return (request, response) => {
    response.setHeaders(new Map(Object.entries(HEADERS)));
    if (request.method !== "GET" && request.method !== "HEAD") {
      return refuse(response.setHeader("Allow", "GET, HEAD"), 405, "LEVY only serves files.");
    }
    // The files are small, and sirv throws on some ranges.
    delete request.headers.range;
    try {
      answer(request, response);
    } catch {
      refuse(response, 503, "The file cannot be read. If LEVY is being built or installed, try again after that.");
    }
  };
}

async function listen(server: Server, host: string, port: number | undefined): Promise<number> {
  try {
    await once(server.listen(port ?? USUAL_PORT, host), "listening");
  } catch (error) {
    if (port !== undefined || (error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    await once(server.listen(0, host), "listening");
  }
  return (server.address() as AddressInfo).port;
}

/** A certificate names localhost, and an address that means every interface reaches none. */
function nameOf(host: string, isSecure: boolean): string {
  if (host === "0.0.0.0" || host === "::") return hostname();
  return host === LOOPBACK && isSecure ? "localhost" : host.includes(":") ? `[${host}]` : host;
}

/** Rejects with Node's own error if it cannot listen. */
export async function serve({
  bundles = [ADDIN, WORKBENCH],
  host = LOOPBACK,
  port,
  keys,
  site,
}: Serving): Promise<Served> {
  checkBuilt(bundles);
  const listener = listenerFor(bundles, () => site ?? url);
  const server = keys ? createSecureServer(keys, listener) : createServer(listener);
  const taken = await listen(server, host, port);
  const url: URL = new URL(`${keys ? "https" : "http"}://${nameOf(host, keys !== undefined)}:${taken}/`);
  return {
    url,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
