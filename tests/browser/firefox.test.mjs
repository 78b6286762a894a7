// A smoke test in Firefox. Playwright drives only its own build of it, so this uses WebDriver BiDi.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { findBrowser } from "./support/browsers.mjs";
import { SCRATCH, crawl } from "./support/files.mjs";
import { DIST, SITE, popcapJson, screenshotFile } from "./support/harness.mjs";
import { SMALL, digests, link, settled } from "./support/lab.mjs";

const executablePath = findBrowser("firefox");
const options = { skip: executablePath ? false : "Firefox is not installed", timeout: 240_000 };

/** Puppeteer's page, waiting as Playwright's does, for the helpers that both share. */
function adapted(page) {
  return {
    evaluate: (action) => page.evaluate(action),
    $$eval: (selector, action) => page.$$eval(selector, action),
    waitForSelector: (selector) => page.waitForFunction((selector) => !!document.querySelector(selector), { polling: 50, timeout: 60_000 }, selector),
  };
}

async function smoke(page, address) {
  const lab = adapted(page);
  const assertRunsAsNatively = async (...flags) => {
    const { results } = await popcapJson("run", await link(lab), ...flags);
    assert.deepEqual(await digests(lab), results.map((result) => result.digest));
  };
  await page.goto(address + SMALL);
  await assertRunsAsNatively();
  const colours = await page.$eval('.plot[data-state="done"] canvas', (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(data.buffer)).size;
  });
  assert.ok(colours > 20, "a plot is drawn");

  const before = await digests(lab);
  await page.focus('.lab-side .control[data-key="proxy.cache"] input[type=range]');
  await page.keyboard.press("ArrowRight");
  assert.notDeepEqual(await digests(lab), before);

  await (await page.$("#files input[type=file]")).uploadFile(crawl());
  await lab.waitForSelector('.files[data-state="used"]');
  await assertRunsAsNatively("--catalog", crawl());
  if (process.env.POPCAP_SCREENSHOTS) await page.screenshot({ path: screenshotFile("firefox") });

  for (const tab of await page.$$(".top nav a")) {
    await tab.click();
    await settled(lab);
    await lab.waitForSelector(`#place-${await tab.evaluate((link) => link.dataset.value)}:not([hidden]) h2`);
  }
  if (address.startsWith("file:")) {
    await page.click("#help");
    await page.waitForSelector("#manual-your-log", { visible: true });
  }
}

test("Firefox gives the command's digests, from a server and from the single file", options, async (t) => {
  const userDataDir = path.join(SCRATCH, "profile");
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, userDataDir, defaultViewport: { width: 1366, height: 768 } });
  t.after(() => browser.close());
  const faults = [];
  for (const address of [SITE, pathToFileURL(path.join(DIST, "popcap-lab.html")).href]) {
    const page = await browser.newPage();
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await smoke(page, address);
    await page.close();
  }
  assert.deepEqual(faults, []);
});
