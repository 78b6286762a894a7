// A static file server on the loopback address, for the browser tests and the benchmarks.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * The file under `folder` that a request names, if it lies under `base`.
 * @param {string} folder
 * @param {string} base
 * @param {string} address
 */
function fileFor(folder, base, address) {
  const wanted = decodeURIComponent(new URL(address, "http://localhost").pathname);
  if (!wanted.startsWith(base)) throw new Error("outside the site");
  const file = path.join(folder, wanted.slice(base.length), wanted.endsWith("/") ? "index.html" : "");
  if (!file.startsWith(folder + path.sep)) throw new Error("outside the folder");
  return file;
}

/**
 * Serves `folder` under the path `base`, on any free port.
 * @param {string} folder
 * @param {{base?: string}} [options]
 */
export async function serve(folder, { base = "/" } = {}) {
  const server = createServer(async (request, response) => {
    try {
      const file = fileFor(path.resolve(folder), base, request.url ?? "/");
      const body = await readFile(file);
      const type = TYPES[path.extname(file)] ?? "application/octet-stream";
      response.writeHead(200, { "Content-Type": type, "Cache-Control": "no-cache" }).end(body);
    } catch {
      response.writeHead(404, { "Content-Type": "text/plain" }).end("Not found");
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${address.port}${base}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
