// The page where courses put it, and within the memory that it promises.
import assert from "node:assert/strict";
import { SITE, pageTest, painted, popcapJson, press } from "./support/harness.mjs";
import { SMALL, digests, settled } from "./support/lab.mjs";

const native = async (link) => (await popcapJson("run", link, "--no-theory")).results.map(({ digest }) => digest);

pageTest("it runs in a frame whose sandbox allows only scripts", async (open) => {
  const body = `<iframe sandbox="allow-scripts" width="900" height="700" src="${SITE}${SMALL}&view.embed=1"></iframe>`;
  const prepare = (host) => host.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body }));
  const host = await open("course.html", { prepare, allow: /favicon|CORS|ERR_FAILED/ });
  const frame = await (await host.waitForSelector("iframe")).contentFrame();
  await frame.waitForURL(/popcap-lab.html/);
  assert.deepEqual(await digests(frame), await native(SMALL));
});

pageTest("links are copied where there is no clipboard interface, as over plain http", async (open) => {
  const prepare = (page) =>
    page.addInitScript(() => {
      globalThis.clipboard = navigator.clipboard;
      delete Navigator.prototype.clipboard;
    });
  const page = await open(SMALL, { prepare, permissions: ["clipboard-read"] });
  await press(page, "Copy link");
  await page.getByText("The link is copied.").waitFor();
  assert.equal(await page.evaluate("clipboard.readText()"), SITE + SMALL);
  await press(page, "Share");
  await press(page, "Copy HTML");
  await page.getByText("Copied.", { exact: true }).waitFor();
  assert.match(await page.evaluate("clipboard.readText()"), /^<iframe/);
});

pageTest("a peer's menu works where a click does not focus a button, as in Safari", async (open) => {
  // Safari gives the focus to the nearest ancestor that can take it.
  const prepare = (page) =>
    page.addInitScript(() =>
      addEventListener("mousedown", (event) => {
        const button = event.target.closest("button");
        if (!button) return;
        event.preventDefault();
        const ancestor = button.parentElement.closest("[tabindex]");
        if (ancestor) ancestor.focus({ preventScroll: true });
        else document.activeElement.blur();
      }),
    );
  const page = await open("#v=1&preset=classroom&view.place=network&view.time=600", { prepare, reducedMotion: "reduce" });
  await settled(page);
  await page.locator('.net-peer .net-face[data-value="2"] .net-name').first().click();
  await page.getByRole("button", { name: "Take offline" }).click({ delay: 100 });
  await page.waitForURL(/offline:3/);

  const plot = page.locator(".place:visible .plot").first();
  await page.evaluate(() => (location.hash = "#v=1&preset=classroom"));
  await settled(page);
  await plot.getByRole("button", { name: "Export" }).click();
  await Promise.all([page.waitForEvent("download"), plot.getByRole("button", { name: "CSV" }).click({ delay: 100 })]);
});

pageTest("a link that starts unasked keeps all its workers together within 500 MB", async (open) => {
  const heavy = "#v=1&preset=popcap&catalog.videos=2600000&run.rounds=4&view.plots=catalog";
  const page = await open(heavy);
  // Called again, the glue hands back the running module. A worker may be gone by then.
  const memory = (worker) => worker.evaluate("wasm_bindgen().then((wasm) => wasm.memory.buffer.byteLength)").catch(() => 0);
  let peak = 0;
  await page.waitForSelector('html[data-state="busy"]');
  while ((await page.getAttribute("html", "data-state")) === "busy") {
    const sizes = await Promise.all(page.workers().map(memory));
    peak = Math.max(peak, sizes.reduce((sum, size) => sum + size, 0));
    await painted(page);
  }
  assert.ok(peak > 100e6 && peak < 500e6, `${peak} bytes`);
  assert.deepEqual(await digests(page), await native(heavy));
});

pageTest("a million peers run after the click", async (open) => {
  const million = "#v=1&preset=popcap&peers.count=1000000&run.rounds=4&systems=popcap,lru@popular&view.plots=traffic";
  const page = await open(million);
  await settled(page, "held");
  await press(page, "Run it");
  assert.deepEqual(await digests(page), await native(million));
});
