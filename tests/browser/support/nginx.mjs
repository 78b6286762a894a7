// A real nginx on loopback, as an origin and as caches in front of it, and our predictions of those caches.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { send, site } from "./load.mjs";

/** @typedef {{ http: string, location: string }} Lines What goes into the http block, and beside proxy_pass. */
/** @typedef {{ log: string, sent: number }} Run A cache's access log, and what the origin sent over the bytes delivered. */

/** @param {string} name */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), "/usr/sbin"];
  return folders.map((folder) => path.join(folder, name)).find(existsSync);
}

const SLICES = "slice 256k; proxy_set_header Range $slice_range;";
/** Each cache has its settings in nginx's words, and then in ours. They change a plain cache of 24 MiB. */
export const CACHES = [
  { name: "Plain", set: [] },
  { name: "`max_size=12m`", size: "12m", set: ["proxy.cache=12MiB"] },
  { name: "`slice 256k`", more: SLICES, set: ["proxy.fetch=256KiB"] },
  { name: "`proxy_cache_valid 4s`", valid: "4s", set: ["proxy.ttl=4"] },
  { name: "`inactive=3s`", inactive: "3s", set: ["proxy.inactive=3"] },
  { name: "`proxy_cache_min_uses 2`", more: "proxy_cache_min_uses 2;", set: ["proxy.min_uses=2"] },
  { name: "`max_size=12m`, `proxy_cache_min_uses 3`", size: "12m", more: "proxy_cache_min_uses 3;", set: ["proxy.cache=12MiB", "proxy.min_uses=3"] },
  {
    name: "Slices, valid for 8 s, `inactive=5s`, from the second request",
    valid: "8s",
    inactive: "5s",
    more: `${SLICES} proxy_cache_min_uses 2;`,
    set: ["proxy.fetch=256KiB", "proxy.ttl=8", "proxy.inactive=5", "proxy.min_uses=2"],
  },
].map(({ name, set, size = "24m", valid = "1d", inactive = "1d", more = "" }, number) => ({
  name,
  flags: ["proxy.cache=24MiB", "proxy.fetch=whole", ...set].flatMap((setting) => ["--set", setting]),
  http: `proxy_cache_path cache${number} keys_zone=zone${number}:2m max_size=${size} inactive=${inactive};`,
  location: `proxy_cache zone${number}; proxy_cache_key $uri$slice_range; proxy_cache_valid 200 206 ${valid}; ${more}`,
}));

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}

/**
 * Starts a server, and waits until it listens. It returns the process, and a function that ends it.
 * @param {string} name
 * @param {string[]} flags
 * @param {number} port
 */
export async function start(name, flags, port) {
  const server = spawn(findProgram(name) ?? name, flags, { stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(server, "exit");
  let said = "";
  server.stderr.on("data", (text) => (said += text));
  for (;;) {
    const socket = connect(port, "127.0.0.1");
    const listens = await once(socket, "connect").catch(() => false);
    socket.destroy();
    if (listens) return { server, stop: () => (server.kill(), ended) };
    if (server.exitCode !== null) throw new Error(`${name} did not start: ${said}`);
    await sleep(50);
  }
}

/**
 * nginx's cache manager, which evicts, may sleep for ten seconds. That is nothing in a day, but much in a run of
 * half a minute. One manager serves all caches, so a cache that always has one more file to evict keeps it awake.
 */
const ALARM = {
  http: "proxy_cache_path alarm keys_zone=alarm:2m max_size=1 manager_files=1 manager_sleep=50ms;",
  location: "proxy_cache alarm; proxy_cache_valid 1d;",
};
const ALARM_FILES = 1500;

/**
 * @param {Lines[]} caches
 * @param {number[]} ports
 */
const configuration = (caches, [origin, front]) => `
  ${process.getuid?.() === 0 ? "user root;" : ""} daemon off; pid nginx.pid; events {}
  http {
    ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path temp;`).join(" ")}
    log_format sent '$http_x_cache $body_bytes_sent';
    log_format cached '$remote_addr - - [$time_local] "$request" $status $body_bytes_sent '
      '"-" "-" $upstream_cache_status "$http_range" "$sent_http_content_range"';
    keepalive_requests 100000;
    server { listen 127.0.0.1:${origin}; root site; access_log origin.log sent; }
    ${caches
      .map(
        ({ http, location }, number) => `${http}
          server {
            listen 127.0.0.1:${front}; server_name cache${number}; access_log cache${number}.log cached;
            location / { proxy_pass http://127.0.0.1:${origin};\n${location}\n}
          }`,
      )
      .join("\n")}
  }`;

/**
 * Starts an origin with these caches in front of it. `use` gets the means to send the load through any cache.
 * @template T
 * @param {Lines[]} caches
 * @param {number} seed
 * @param {(site: { folder: string, origin: number, front: number, measure: (port: number, name: string) => Promise<number> }) => Promise<T>} use
 */
export async function withNginx(caches, seed, use) {
  const folder = mkdtempSync(path.join(tmpdir(), "popcap-nginx-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const [requests, origin, front] = [site(path.join(folder, "site"), seed), await freePort(), await freePort()];
  writeFileSync(path.join(folder, "nginx.conf"), configuration([...caches, ALARM], [origin, front]));
  const nginx = await start("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], front);
  try {
    const files = Array.from({ length: ALARM_FILES }, (_, n) => ({ at: 0, url: `/hls/show0/index.m3u8?${n}` }));
    await send(front, `cache${caches.length}`, files);
    // The manager fell asleep while all caches were empty. A reload starts a new one.
    nginx.server.kill("SIGHUP");
    await sleep(1500);
    const measure = async (/** @type {number} */ port, /** @type {string} */ name) => {
      const delivered = await send(port, name, requests);
      await sleep(500);
      const lines = readFileSync(path.join(folder, "origin.log"), "utf8").split("\n");
      return lines.filter((line) => line.startsWith(`${name} `)).reduce((sum, line) => sum + Number(line.split(" ")[1]), 0) / delivered;
    };
    return await use({ folder, origin, front, measure });
  } finally {
    await nginx.stop();
  }
}

/**
 * Sends the same load through each of these caches at once.
 * @param {Lines[]} caches
 * @param {number} seed
 * @returns {Promise<Run[]>}
 */
export function throughNginx(caches, seed) {
  return withNginx(caches, seed, ({ folder, front, measure }) =>
    Promise.all(caches.map(async (_, n) => ({ log: path.join(folder, `cache${n}.log`), sent: await measure(front, `cache${n}`) }))),
  );
}
