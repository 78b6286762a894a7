// A made-up video site and its viewers' requests, for real caches to serve. They are the same every time.
import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { Agent, get } from "node:http";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** @typedef {{ at: number, url: string, range?: string }} Request `at` is in milliseconds. */

const [VIDEOS, VIEWINGS, SECONDS] = [120, 500, 36];
/** The size of a player's ranges in an MP4 file. */
const RANGE = 128 * 1024;
/** A viewer asks for one piece after another, this many milliseconds apart. */
const PACE = 150;

/**
 * Writes the site's files into a folder, and returns the requests in order. A third of the videos are MP4
 * files and the rest are HLS streams. Popularity follows Zipf's law, and half of the viewers stop early.
 * @param {string} folder
 * @param {number} seed
 * @returns {Request[]}
 */
export function site(folder, seed) {
  let state = seed;
  const random = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
  const between = (/** @type {number} */ low, /** @type {number} */ high) => Math.floor(low + random() * (high - low));
  const file = (/** @type {string} */ url, /** @type {number} */ bytes) => {
    mkdirSync(path.dirname(folder + url), { recursive: true });
    writeFileSync(folder + url, "");
    truncateSync(folder + url, bytes);
    return { url };
  };
  const mp4 = (/** @type {number} */ video) => {
    const bytes = between(400_000, 1_400_000);
    const { url } = file(`/mp4/film${video}.mp4`, bytes);
    return Array.from({ length: Math.ceil(bytes / RANGE) }, (_, n) => ({ url, range: `bytes=${n * RANGE}-${(n + 1) * RANGE - 1}` }));
  };
  const hls = (/** @type {number} */ video) => [
    file(`/hls/show${video}/index.m3u8`, 400),
    ...Array.from({ length: between(4, 11) }, (_, n) => file(`/hls/show${video}/seg${n}.ts`, between(80_000, 160_000))),
  ];
  const videos = Array.from({ length: VIDEOS }, (_, video) => (video % 3 === 1 ? mp4(video) : hls(video)));
  const viewing = () => {
    const [pieces, start] = [videos[Math.floor((VIDEOS + 1) ** random()) - 1], random() * SECONDS * 1000];
    const watched = random() < 0.5 ? pieces.length : between(1, pieces.length);
    return pieces.slice(0, watched).map((piece, n) => ({ ...piece, at: start + n * PACE }));
  };
  return Array.from({ length: VIEWINGS }, viewing)
    .flat()
    .sort((a, b) => a.at - b.at);
}

/**
 * Sends requests to a server on this machine, each at its time but after the one before. It returns the bytes delivered.
 * @param {number} port
 * @param {string} host
 * @param {Request[]} requests
 */
export async function send(port, host, requests) {
  const [agent, start] = [new Agent({ keepAlive: true }), performance.now()];
  let bytes = 0;
  for (const { at, url, range } of requests) {
    if (start + at > performance.now()) await sleep(start + at - performance.now());
    await new Promise((resolve, reject) => {
      get({ agent, host: "127.0.0.1", port, path: url, headers: { host, "x-cache": host, ...(range && { range }) } }, (response) => {
        if (response.statusCode !== (range ? 206 : 200)) reject(new Error(`${host}${url}: status ${response.statusCode}`));
        response.on("data", (chunk) => (bytes += chunk.length)).on("end", resolve).on("error", reject);
      }).on("error", reject);
    });
  }
  agent.destroy();
  return bytes;
}
