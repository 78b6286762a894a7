import assert from "node:assert/strict";
import { pageTest, popcapJson } from "./support/harness.mjs";
import { SMALL, digests, type, watchWorkers, withoutQuickEngine } from "./support/lab.mjs";

const native = async (link) => (await popcapJson("run", link)).results.map(({ digest }) => digest);

async function openHeld(open, link) {
  let held;
  const prepare = async (page) => {
    await watchWorkers(page);
    held = await withoutQuickEngine(page);
  };
  return [await open(link, { prepare }), held];
}

pageTest("the first plots need under 600 KB, and are right", async (open) => {
  const [page, held] = await openHeld(open, SMALL);
  assert.deepEqual(await digests(page), await native(SMALL));
  await page.waitForSelector('.plot[data-state="done"][data-draws]');
  const bytes = await held.bytes();
  // The lower bound shows that the page's binary was counted.
  assert.ok(bytes > 300_000 && bytes <= 600_000, `${bytes} bytes`);
});

pageTest("the quick engine takes over a run that is under way", async (open) => {
  const link = "#v=1&preset=popcap&peers.count=100&run.rounds=200000&systems=lru@lru&view.plots=traffic";
  const [page, held] = await openHeld(open, link);
  await page.waitForSelector('.plot[data-state="streaming"][data-draws]');
  await page.waitForFunction(() => globalThis.seen.binary === "app");
  held.release();
  await page.waitForFunction(() => globalThis.seen.binary === "worker");
  assert.equal(await page.locator("html").getAttribute("data-state"), "busy");
  await page.evaluate((hash) => (location.hash = hash), SMALL);
  await type(page, "peers.cache", "2");
  assert.deepEqual(await digests(page), await native(`${SMALL}&peers.cache=2`));
  assert.equal(await page.evaluate("seen.binary"), "worker");
});
