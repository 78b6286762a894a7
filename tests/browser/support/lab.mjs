// Driving the Lab from a test or a benchmark.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";

/** @typedef {import("playwright-core").Page} Page */

/** PopCap's world at a size that runs at once. */
export const SMALL = "#v=1&preset=popcap&run.rounds=80&catalog.videos=500&peers.count=100&proxy.cache=100";

/**
 * Waits until every job has finished and been drawn, or the page says why none runs.
 * @param {Page} page
 * @param {"idle" | "held" | "failed"} [state]
 */
export async function settled(page, state = "idle") {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.waitForSelector(`html[data-state="${state}"]`, { state: "attached" });
}

/**
 * Each system's digest, in the order of the scores.
 * @param {Page} page
 */
export async function digests(page) {
  await settled(page);
  const found = await page.$$eval("#lab-scores .score", (rows) => rows.map((row) => row.getAttribute("data-digest")));
  // Missing digests would differ from any others, and equal each other.
  assert.ok(found.length > 0 && !found.includes(null), `the scores have no digests: ${found}`);
  return found;
}

/**
 * The control of a parameter in the Lab: in its side panel, or else beside a plot.
 * @param {Page} page
 * @param {string} key
 */
export function control(page, key) {
  return page.locator(`.lab .control[data-key="${key}"]:visible`).first();
}

/**
 * Types a value into a parameter's box.
 * @param {Page} page
 * @param {string} key
 * @param {string} text
 */
export async function type(page, key, text) {
  const box = control(page, key).locator(".box");
  await box.fill(text);
  await box.press("Enter");
}

/**
 * The link in the address bar, once that has caught up.
 * @param {Page} page
 */
export async function link(page) {
  await settled(page);
  return page.evaluate(() => location.hash);
}

/**
 * Notes every file that the page and its workers fetch. Call it before the page is opened.
 * @param {Page} page
 */
export function watchDownloads(page) {
  /** @type {Set<string>} */
  const urls = new Set();
  page.context().on("response", (response) => response.url().startsWith("http") && urls.add(response.url()));
  return {
    urls,
    /** The size of all that has arrived so far, gzipped. */
    async bytes() {
      const size = async (/** @type {string} */ url) => gzipSync(await (await fetch(url)).arrayBuffer()).length;
      const sizes = await Promise.all([...urls].map(size));
      return sizes.reduce((sum, each) => sum + each);
    },
  };
}

/**
 * Has the page record what it asks of its workers, in the global `seen`. `workers` has the workers,
 * `started` counts the jobs given to them, `runs` counts those that are simulations, and `duties` has
 * the jobs under way. Whenever a worker is told to rest or go on, `turns` gets a copy of `duties` and
 * `started`. Orders for a worker that is still loading are not seen until it is ready for them.
 * @param {Page} page
 */
export function watchWorkers(page) {
  return page.addInitScript(() => {
    /** @type {Map<Worker, {run: number, left: number, rests: boolean}>} */
    const duties = new Map();
    const seen = { started: 0, runs: 0, workers: new Set(), duties, turns: /** @type {unknown[]} */ ([]) };
    Object.assign(globalThis, { seen });
    globalThis.Worker = class extends Worker {
      /** @param {string | URL} url @param {WorkerOptions} [options] */
      constructor(url, options) {
        super(url, options);
        this.addEventListener("message", ({ data }) => {
          const duty = duties.get(this);
          if (duty && duty.run === data.run) duty.left = data.left;
        });
      }

      /** @override @param {{Start?: {run: number, job: {task: {Run?: string, RunWith?: unknown}}}, Rest?: boolean}} message */
      postMessage(message) {
        seen.workers.add(this);
        if (message.Start) seen.started++;
        if (message.Start?.job.task.Run ?? message.Start?.job.task.RunWith) seen.runs++;
        if (message.Start) duties.set(this, { run: message.Start.run, left: Infinity, rests: false });
        if (String(message) === "Stop") duties.delete(this);
        if (message.Rest !== undefined) {
          Object.assign(duties.get(this) ?? {}, { rests: message.Rest });
          setTimeout(() => seen.turns.push({ started: seen.started, workers: structuredClone([...duties.values()]) }));
        }
        super.postMessage(message);
      }
    };
  });
}
