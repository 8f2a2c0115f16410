/** `levy serve`: the add-in and the workbench, from the installed package. */
import { readFileSync } from "node:fs";
import { createSecureContext } from "node:tls";
import { InputError } from "../core/errors.js";
import { quote } from "../core/spelling.js";
import { type Command, type Flags, UsageError } from "./command.js";
import { print, tell } from "./output.js";
import { siteUrl } from "./site/address.js";
import { WORKBENCH } from "./site/bundles.js";
import { LOOPBACK, serve, type Served, type Serving, USUAL_PORT } from "./site/server.js";

export function portIn(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`--port must be a whole number from 0 to 65535, but is ${quote(text)}.`);
}

function keysIn({ cert, key }: Flags): Serving["keys"] {
  if (cert === undefined && key === undefined) return undefined;
  if (cert === undefined || key === undefined) throw new UsageError("--cert and --key go together. Give both.");
  try {
    const keys = { cert: readFileSync(cert), key: readFileSync(key) };
    createSecureContext(keys);
    return keys;
  } catch (error) {
    const reason = (error as Error).message;
    throw new InputError(`--cert and --key must be a certificate and its key, as PEM files (${reason}).`);
  }
}

/** As `serve`, with a message that says what to change. */
export async function serveOrExplain(serving: Serving): Promise<Served> {
  try {
    return await serve(serving);
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    const { host = LOOPBACK, port = USUAL_PORT } = serving;
    if (code === "EADDRINUSE") throw new InputError(`Port ${port} is in use. Choose another, or leave out --port.`);
    if (code === "EACCES") throw new InputError(`This user may not listen on port ${port}. Choose another --port.`);
    if (syscall !== "listen" && syscall !== "getaddrinfo") throw error;
    throw new InputError(`--host must be an address of this machine, but is ${quote(host)} (${code}).`);
  }
}

export const SERVE: Command = {
  name: "serve",
  usage: "[--port N]",
  summary: "Serves the workbench and the add-in, to this machine alone unless --host is given.",
  takesFiles: false,
  flags: {
    port: { value: "N", help: `0 takes any free one. If omitted, ${USUAL_PORT} or else any free one` },
    host: { value: "ADDRESS", help: `Where to listen: ${LOOPBACK} if omitted, and 0.0.0.0 for every network` },
    cert: { value: "FILE", help: "A PEM certificate, for the HTTPS that Excel needs" },
    key: { value: "FILE", help: "Its private key" },
    url: { value: "URL", help: "The https address that users reach it by, if not its own. The manifest names this" },
  },
  async run(operands, flags) {
    if (operands.length > 0) throw new UsageError(`serve takes only options, but has ${quote(operands[0])}.`);
    const port = portIn(flags.port);
    const site = flags.url === undefined ? undefined : siteUrl(flags.url, "--url");
    const { url } = await serveOrExplain({ host: flags.host, port, keys: keysIn(flags), site });
    const root = site ?? url;
    print(`Workbench: ${root.href}${WORKBENCH.path}\nManifest:  ${root.href}manifest.xml`);
    if (root.protocol === "http:") tell("Excel loads an add-in only over HTTPS. For that, give --cert and --key.");
    tell(
      `Listening on ${flags.host ?? LOOPBACK}, port ${url.port || (url.protocol === "https:" ? 443 : 80)}. Ctrl+C stops it.`,
    );
  },
};
