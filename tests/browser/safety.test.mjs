import assert from "node:assert/strict";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { findBrowser } from "./support/browsers.mjs";
import { SITE, assertPresentable, pageTest, popcapJson, press } from "./support/harness.mjs";
import { SMALL, digests, link, settled, type, watchWorkers } from "./support/lab.mjs";

pageTest("a heavy link shows its cost and waits for a click", async (open) => {
  const light = "#v=1&preset=popcap&peers.count=100";
  for (const heavy of [
    "&run.rounds=1000000",
    "&view.sweep=run.rounds=10,1000000",
    "&view.pin=run.rounds%3D1000000",
    "&run.rounds=100000&systems=lru@lru&view.leaderboard=peers",
  ]) {
    const page = await open(light + heavy, { prepare: watchWorkers });
    await settled(page, "held");
    assert.match(await page.locator("#gate").innerText(), /about \d+ (seconds|minutes) of processor time/);
    assert.equal(await page.evaluate("seen.started"), 0, heavy);
    if (heavy.startsWith("&run.rounds=1000000")) await assertPresentable(page, "gate");
    await press(page, "Run it");
    await page.waitForFunction(() => globalThis.seen.started > 0);
    await page.close();
  }
});

pageTest("a link past a limit is refused by name", async (open) => {
  const page = await open(`#v=1&preset=classroom&title=${"x".repeat(40_000)}`);
  await page.getByText(/The link has \d+ characters, and the limit is/).waitFor();
  await page.evaluate((hash) => (location.hash = hash), `${SMALL}&run.replications=1000&view.leaderboard=peers`);
  await page.locator("#lab-board").getByText(/the page takes 5000 at a time/).waitFor();
});

pageTest("a worker that panics is replaced, and the scenario stays", async (open) => {
  const page = await open(SMALL, { prepare: watchWorkers, allow: /unreachable/ });
  await settled(page);
  await page.evaluate(() => globalThis.seen.workers.forEach((worker) => worker.postMessage("not an order")));
  await page.getByText(/A worker stopped on an internal error/).first().waitFor();
  await page.waitForTimeout(200);
  assert.doesNotMatch(await page.locator("#notices").innerText(), /wasm-function|\.js\b/);
  await type(page, "peers.cache", "2");
  const { results } = await popcapJson("run", `${SMALL}&peers.cache=2`);
  assert.deepEqual(await digests(page), results.map(({ digest }) => digest));
});

test("a worker that runs out of memory is replaced, and the scenario stays", async () => {
  // 64 MB of memory for each worker.
  const args = ["--disable-gpu", "--js-flags=--wasm-max-mem-pages=1024"];
  const browser = await chromium.launch({ executablePath: findBrowser("chromium"), args });
  try {
    const page = await browser.newPage();
    await page.goto(`${SITE}#v=1&preset=classroom&catalog.videos=1500000&view.sliders=catalog.videos&view.plots=none`);
    await page.locator("#lab-fault").getByText(/ran out of memory/).waitFor();
    assert.match(await link(page), /catalog.videos=1500000/);
    await type(page, "catalog.videos", "24");
    const { results } = await popcapJson("run", "classroom");
    assert.deepEqual(await digests(page), results.map(({ digest }) => digest));
  } finally {
    await browser.close();
  }
});

pageTest("a worker from another deploy is refused", async (open) => {
  const older = `
    const post = postMessage;
    self.postMessage = (message) => post(message.popcapReady ? { popcapReady: "older" } : message);`;
  const prepare = (page) =>
    page.context().route("**/boot.js?v=*", async (route) => {
      await route.fulfill({ contentType: "text/javascript", body: (await (await route.fetch()).text()) + older });
    });
  const page = await open(SMALL, { prepare });
  await page.locator("#lab-fault").getByText(/different versions.*Reload the page/).waitFor();
  assert.equal(await link(page), SMALL);
});

pageTest("a failed download says so, and can be tried again", async (open) => {
  const without = (file) => ({ prepare: (page) => page.route(file, (route) => route.abort()), allow: /Failed to load/ });
  const page = await open(SMALL, without("**/app_bg.wasm*"));
  await settled(page, "failed");
  assert.match(await page.locator("#splash").innerText(), /could not be downloaded/);
  await assertPresentable(page, "failed");

  const { results } = await popcapJson("run", SMALL);
  for (const file of ["**/boot.js*", "**/worker_bg.wasm*"]) {
    const other = await open(SMALL, without(file));
    await other.locator("#lab-fault").getByText(/could not be started/).waitFor();
    await other.unrouteAll();
    await press(other, "Try again");
    assert.deepEqual(await digests(other), results.map(({ digest }) => digest), file);
  }
});

pageTest("a browser without WebAssembly is told what it lacks", async (open) => {
  const page = await open("", { prepare: (page) => page.addInitScript("delete globalThis.WebAssembly") });
  await page.getByText(/needs WebAssembly/).waitFor();
});

pageTest("a link's text stays text, under a strict Content-Security-Policy", async (open) => {
  const markup = "<b id=planted>bold</b>";
  const keys = ["title", "peers.cache", "view.place", "view.plots", "view.sweep", "view.leaderboard", "view.pin"];
  const page = await open(SMALL + keys.map((key) => `&${key}=${encodeURIComponent(markup)}`).join(""));
  await settled(page);
  await press(page, "Share");
  assert.equal(await page.locator("#lab-name").innerText(), markup);
  assert.equal(await page.locator("#planted").count(), 0);
  assert.doesNotMatch(await page.getByLabel("HTML to embed").inputValue(), /<b/);
  const policy = await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content");
  assert.match(policy, /^default-src 'none'/);
  assert.doesNotMatch(policy, /'unsafe-(inline|eval)'|\*|https?:/);
});

pageTest("after 500 random changes, the page agrees with the command line", async (open) => {
  const page = await open("#v=1&preset=classroom");
  await settled(page);
  await page.$$eval(".lab-folds details", (folds) => folds.forEach((fold) => (fold.open = true)));
  const touched = await page.evaluate(async () => {
    let state = 7;
    const below = (bound) => (state = (state * 48271) % 2147483647) % bound;
    // These stay low, so that the last scenario is quick to run.
    const weighty = /^(run\.|peers.count$|domains.count$|catalog.(videos|rate|length|longest)$|workload.(requests|peak|population)$)/;
    const seen = new Set();
    // Some combinations make no sense and are refused, so the changes go on until one can run.
    const isRefused = async () => {
      await new Promise(requestAnimationFrame);
      return document.querySelector("#lab-fault").checkVisibility();
    };
    for (let change = 0; change < 500 || (await isRefused()); change++) {
      const all = document.querySelectorAll('.lab-folds select, .lab-side :is([type="range"], [type="checkbox"])');
      const inputs = [...all].filter((input) => input.checkVisibility());
      const input = inputs[below(inputs.length)];
      const key = input.closest(".control")?.dataset.key ?? "systems";
      seen.add(key);
      if (input.type === "checkbox") input.checked = !input.checked;
      else if (input.type === "range") input.value = below(weighty.test(key) ? 3 : Number(input.max) + 1);
      else {
        const options = [...input.options].filter(({ value }) => value !== "file" && value !== "trace");
        input.value = options[below(options.length)].value;
      }
      for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
      // Some changes come within one frame, some while the last is still running.
      if (below(3) === 0) await new Promise(requestAnimationFrame);
    }
    return seen.size;
  });
  assert.ok(touched > 50, `only ${touched} parameters were changed`);
  const { results } = await popcapJson("run", await link(page));
  assert.deepEqual(await digests(page), results.map(({ digest }) => digest));
});

pageTest("an unknown action stops the page with its name", async (open) => {
  const page = await open(SMALL, { allow: /unreachable/ });
  await settled(page);
  await page.getByRole("button", { name: "Reset" }).evaluate((button) => (button.dataset.action = "lab.rest"));
  await press(page, "Reset");
  await page.locator("#splash").getByText(/there is no action "lab.rest"/).waitFor();
  // A new address would make a page that still runs draw itself over the message.
  await page.evaluate(() => (location.hash += "&seed=5"));
  await page.waitForTimeout(500);
  assert.equal(await page.locator("html").getAttribute("data-state"), "failed");
});
