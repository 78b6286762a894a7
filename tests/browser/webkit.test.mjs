// The page in WebKitGTK, which has the engine of Safari. Safari itself has not been tried.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { findBrowser } from "./support/browsers.mjs";
import { SCRATCH, crawl, fixture, log } from "./support/files.mjs";
import { DIST, SITE, popcapJson, screenshotFile } from "./support/harness.mjs";
import { SMALL, digests, link, settled } from "./support/lab.mjs";
import { serve } from "./support/server.mjs";
import { launchWebKit } from "./support/webkit.mjs";

const driver = findBrowser("webkit");
const options = { skip: driver ? false : "WebKitGTK is not installed", timeout: 240_000 };

/** Each test has a browser of its own, so that one which fails leaves nothing behind for the next. */
async function launch(t) {
  const page = await launchWebKit(driver);
  t.after(page.close);
  return page;
}

const native = async (...args) => (await popcapJson("run", ...args)).results.map((result) => result.digest);

async function look(page, name) {
  if (process.env.POPCAP_SCREENSHOTS) writeFileSync(screenshotFile(`webkit-${name}`), await page.screenshot());
}

/** WebDriver cannot drag from the desktop, so the file is picked into an input and dropped from there. */
async function drop(page, file) {
  await page.evaluate(() => document.body.append(Object.assign(document.createElement("input"), { type: "file", id: "desktop" })));
  await page.sendKeys("#desktop", file);
  await page.evaluate(() => {
    const [input, dataTransfer] = [document.querySelector("#desktop"), new DataTransfer()];
    dataTransfer.items.add(input.files[0]);
    input.remove();
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  });
}

for (const [where, address] of [
  ["a server", SITE],
  ["the single file", pathToFileURL(path.join(DIST, "popcap-lab.html")).href],
]) {
  test(`WebKit runs every place and reads a dropped file, from ${where}`, options, async (t) => {
    const page = await launch(t);
    await page.goto(address + SMALL);
    await page.evaluate(() => addEventListener("error", ({ message }) => (globalThis.fault = message)));
    assert.deepEqual(await digests(page), await native(SMALL));
    await page.waitForSelector('.plot[data-state="done"]');
    assert.equal(await page.evaluate(() => getComputedStyle(document.querySelector(".plot-legend [data-series^=popcap] .swatch")).fill), "rgb(0, 114, 178)");
    await look(page, "lab");

    await drop(page, crawl());
    await page.waitForSelector('.files[data-state="used"]');
    assert.deepEqual(await digests(page), await native(await link(page), "--catalog", crawl()));

    await page.evaluate(() => (location.hash = "#v=1&preset=classroom&view.place=network&view.time=600"));
    await settled(page);
    await page.click('.net-peer .net-face[data-value="2"] .net-name');
    await page.click('[data-action="network.offline"]');
    await page.waitForSelector('.net-face[aria-label*="offline"]');
    await look(page, "network");

    await page.click('.top nav [data-value="lessons"]');
    await page.click("#lesson-contents li a");
    await page.click(".lesson-skip");
    await page.click('[data-action="lessons.solve"]');
    await page.waitForSelector(".lesson-then p");
    await look(page, "lesson");
    await page.click('[data-action="lessons.forget"]');

    await page.click('.top nav [data-value="papers"]');
    await page.waitForSelector(".claim[data-verdict]");
    await look(page, "papers");
    if (address !== SITE) {
      await page.click("#help");
      await page.waitForSelector("#manual-dialog[open] #manual-the-papers");
      await look(page, "manual");
      await page.click("#manual-dialog button");
    }

    await drop(page, log("plain.csv"));
    await page.waitForSelector(".log[data-found]");
    await look(page, "log");
    assert.deepEqual(await page.evaluate(() => [globalThis.fault ?? "", document.querySelector("#notices").textContent]), ["", ""]);
  });
}

test("in a sandboxed frame, WebKit runs the single file and says what the full page needs", options, async (t) => {
  const page = await launch(t);
  const host = await serve(SCRATCH);
  t.after(() => host.close());
  const enter = async (name, source) => {
    fixture(name, `<iframe sandbox="allow-scripts" width="900" height="700" src="${source}"></iframe>`);
    await page.goto(host.url + name);
    await page.enterFrame(0);
  };
  await enter("single.html", `${SITE}popcap-lab.html${SMALL}`);
  assert.deepEqual(await digests(page), await native(SMALL));
  await enter("full.html", SITE + SMALL);
  assert.match(await page.evaluate(() => document.body.innerText), /add allow-same-origin|Who served the bytes/);
});
