import assert from "node:assert/strict";
import { pageTest, popcapJson } from "./support/harness.mjs";
import { SMALL, control, digests, settled, type, watchWorkers, withoutQuickEngine } from "./support/lab.mjs";

const native = async (address) => (await popcapJson("run", address)).results.map(({ digest }) => digest);

async function openHeld(open, address) {
  let held;
  const prepare = async (page) => {
    await watchWorkers(page);
    held = await withoutQuickEngine(page);
  };
  return [await open(address, { prepare }), held];
}

pageTest("the first plots need under 600 KB, and are right", async (open) => {
  const [page, held] = await openHeld(open, SMALL);
  assert.deepEqual(await digests(page), await native(SMALL));
  await page.waitForSelector('.plot[data-state="done"][data-draws]');
  const bytes = await held.bytes();
  // The lower bound shows that the page's binary was counted.
  assert.ok(bytes > 300_000 && bytes <= 600_000, `${bytes} bytes`);
});

pageTest("a held slider leaves a core to the page, and marks the scores that wait", async (open) => {
  const twoCores = (page) => page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 }));
  const page = await open(`${SMALL}&view.sliders=proxy.cache,run.rounds`, { prepare: twoCores });
  await settled(page);
  // So long that no system ends while the test looks.
  await type(page, "run.rounds", "1000000");
  const slider = control(page, "proxy.cache").getByRole("slider");
  await slider.hover();
  await page.mouse.down();
  const waiting = page.locator("#lab-scores .score[data-overtaken]");
  await waiting.nth(1).waitFor();
  await page.waitForTimeout(500);
  assert.equal(await waiting.count(), 2);
  await page.mouse.up();
  await waiting.first().waitFor({ state: "detached" });
});

pageTest("the quick engine takes over a run that is under way", async (open) => {
  const long = "#v=1&preset=popcap&peers.count=100&run.rounds=200000&systems=lru@lru&view.plots=traffic";
  const [page, held] = await openHeld(open, long);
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
