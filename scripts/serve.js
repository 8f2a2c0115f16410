import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

/** Serves dist/addin or dist/workbench to this machine alone. Port 0 takes any free one. */
export async function serve(bundle, port = 0) {
  const folder = fileURLToPath(new URL(`../dist/${bundle}`, import.meta.url));
  const server = createServer(sirv(folder, { dev: true, etag: true })).listen(port, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
