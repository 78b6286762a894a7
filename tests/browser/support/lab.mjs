// Driving the Lab from a test or a benchmark.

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
  return page.$$eval("#lab-scores .score", (rows) => rows.map((row) => row.getAttribute("data-digest")));
}

/**
 * The control of a parameter in the Lab's side panel.
 * @param {Page} page
 * @param {string} key
 */
export function control(page, key) {
  return page.locator(`.lab-side .control[data-key="${key}"]:visible`);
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
 * Has the page keep its workers in `seen.workers`, and count the jobs it gives them in `seen.started`.
 * @param {Page} page
 */
export function watchWorkers(page) {
  return page.addInitScript(() => {
    const seen = { started: 0, workers: new Set() };
    Object.assign(globalThis, { seen });
    globalThis.Worker = class extends Worker {
      /** @override @param {{Start?: unknown}} message */
      postMessage(message) {
        seen.workers.add(this);
        if (message.Start) seen.started++;
        super.postMessage(message);
      }
    };
  });
}
