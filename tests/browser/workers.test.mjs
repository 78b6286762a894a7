import assert from "node:assert/strict";
import { pageTest, popcapJson } from "./support/harness.mjs";
import { SMALL, control, digests, link, settled, type, watchWorkers, withoutQuickEngine } from "./support/lab.mjs";

/** Takes some seconds, but not so many that the page asks first. */
const LONG = "#v=1&preset=popcap&peers.count=100&run.rounds=400000&systems=lru@lru&view.plots=traffic";

const native = async (address) => (await popcapJson("run", address)).results.map(({ digest }) => digest);

const twoCores = (page) => page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 }));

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

pageTest("three systems take turns on two cores, the one with least work left resting", async (open) => {
  const prepare = async (page) => {
    await twoCores(page);
    await watchWorkers(page);
    await withoutQuickEngine(page);
  };
  const address = `${SMALL}&run.rounds=12000&view.plots=traffic`;
  const page = await open(address, { prepare });
  assert.deepEqual(await digests(page), await native(address));
  const turns = (await page.evaluate("seen.turns")).filter((workers) => workers.length === 3);
  assert.ok(turns.length >= 3, `${turns.length} turns`);
  for (const workers of turns) {
    const resting = workers.filter(({ rests }) => rests).map(({ left }) => left);
    assert.deepEqual(resting, [Math.min(...workers.map(({ left }) => left))]);
  }
});

pageTest("the address follows a dragged slider once it is released, in one step", async (open) => {
  const page = await open(SMALL);
  const before = await link(page);
  const slider = control(page, "proxy.cache").getByRole("slider");
  await slider.hover();
  await page.mouse.down();
  await settled(page);
  await slider.hover({ position: { x: 30, y: 5 } });
  const held = await digests(page);
  assert.equal(await link(page), before);
  await page.mouse.up();
  await page.waitForFunction((old) => location.hash !== old, before);
  assert.deepEqual(held, await native(await link(page)));
  await page.goBack();
  assert.equal(await link(page), before);
});

pageTest("thresholds that give the same run share it", async (open) => {
  const world = `${SMALL}&update.period=4&systems=popcap@popcap&view.sliders=proxy.threshold&view.plots=traffic`;
  const [page] = await openHeld(open, `${world}&proxy.threshold=500`);
  await settled(page);
  for (const [threshold, isRun] of [[900, false], [0.1, true], [700, false]]) {
    const runs = await page.evaluate("seen.runs");
    await type(page, "proxy.threshold", String(threshold));
    assert.deepEqual(await digests(page), await native(`${world}&proxy.threshold=${threshold}`));
    assert.equal((await page.evaluate("seen.runs")) > runs, isRun, `at ${threshold}`);
  }
});

pageTest("a page opened in the background moves to the quick engine", async (open) => {
  const prepare = async (page) => {
    await watchWorkers(page);
    await page.addInitScript(() => {
      Object.defineProperty(document, "hidden", { value: true });
      globalThis.requestAnimationFrame = () => 0;
    });
  };
  const page = await open(LONG, { prepare });
  await page.waitForFunction(() => globalThis.seen.binary === "worker", null, { polling: 100 });
  assert.equal(await page.locator("[data-draws]").count(), 0);
});

pageTest("the quick engine takes over a run that is under way", async (open) => {
  const [page, held] = await openHeld(open, LONG);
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
