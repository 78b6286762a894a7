import assert from "node:assert/strict";
import { MODE, pageTest, popcapJson } from "./support/harness.mjs";
import { SMALL, control, digests, link, settled, type, watchDownloads, watchWorkers } from "./support/lab.mjs";

const NEEDS_RELEASE = { skip: MODE === "--release" ? false : "only the release build is made small" };

/** The three systems and the theory. */
const MAIN_JOBS = 4;

const native = async (address) => (await popcapJson("run", address)).results.map(({ digest }) => digest);

const twoCores = (page) => page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 }));

pageTest("the first plots need under 1.5 MB, and are right", async (open, t) => {
  let downloads;
  const page = await open(SMALL, { prepare: async (page) => (downloads = watchDownloads(page)) });
  assert.deepEqual(await digests(page), await native(SMALL));
  await page.waitForSelector('.plot[data-state="done"][data-draws]');
  const binaries = [...downloads.urls].flatMap((url) => /\/([a-z]+)[^/]*\.wasm/.exec(url)?.[1] ?? []);
  assert.deepEqual(binaries.sort(), ["app", "worker"]);
  const bytes = await downloads.bytes();
  t.diagnostic(`${bytes} bytes, gzipped`);
  assert.ok(bytes <= 1_500_000, `${bytes} bytes`);
}, NEEDS_RELEASE);

pageTest("the engine is fetched without waiting for the page's own binary", async (open) => {
  const prepare = async (page) => {
    const engine = page.waitForResponse("**/worker_bg.wasm*");
    await page.route("**/app_bg.wasm*", (route) => engine.then(() => route.continue()));
  };
  const page = await open(SMALL, { prepare });
  assert.deepEqual(await digests(page), await native(SMALL));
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
  };
  const address = `${SMALL}&run.rounds=12000&view.plots=traffic`;
  const page = await open(address, { prepare });
  assert.deepEqual(await digests(page), await native(address));
  const turns = (await page.evaluate("seen.turns")).filter(({ started, workers }) => started === MAIN_JOBS && workers.length === 3);
  assert.ok(turns.length >= 3, `${turns.length} turns`);
  for (const { workers } of turns) {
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
  const page = await open(`${world}&proxy.threshold=500`, { prepare: watchWorkers });
  await settled(page);
  for (const [threshold, isRun] of [[900, false], [0.1, true], [700, false]]) {
    const runs = await page.evaluate("seen.runs");
    await type(page, "proxy.threshold", String(threshold));
    assert.deepEqual(await digests(page), await native(`${world}&proxy.threshold=${threshold}`));
    assert.equal((await page.evaluate("seen.runs")) > runs, isRun, `at ${threshold}`);
  }
});

pageTest("a page opened in the background runs all its jobs without drawing", async (open) => {
  const prepare = async (page) => {
    await twoCores(page);
    await watchWorkers(page);
    // A browser gives a hidden tab no animation frames until it is shown.
    await page.addInitScript(() => {
      const [request, waiting] = [requestAnimationFrame, []];
      globalThis.requestAnimationFrame = (callback) => waiting.push(callback);
      globalThis.showTab = () => {
        globalThis.requestAnimationFrame = request;
        waiting.forEach((callback) => request(callback));
      };
    });
  };
  const page = await open(`${SMALL}&view.plots=traffic`, { prepare });
  const areDone = (jobs) => globalThis.seen.started >= jobs && globalThis.seen.duties.size === 0;
  await page.waitForFunction(areDone, MAIN_JOBS, { polling: 100 });
  assert.equal(await page.locator("[data-draws]").count(), 0);
  const started = await page.evaluate("seen.started");
  await page.evaluate("showTab()");
  assert.deepEqual(await digests(page), await native(SMALL));
  assert.equal(await page.evaluate("seen.started"), started);
});
