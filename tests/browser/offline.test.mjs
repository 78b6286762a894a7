// The page as one file on disk, with no network.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { crawl, drop, facts, fixture, log } from "./support/files.mjs";
import { DIST, pageTest, popcapJson } from "./support/harness.mjs";
import { SMALL, digests, link, settled, type } from "./support/lab.mjs";

pageTest("the single file runs, reads files and shows every place, alone in a folder", async (open) => {
  const address = pathToFileURL(fixture("a copy.html", readFileSync(path.join(DIST, "popcap-lab.html")))).href;
  const fetched = [];
  const prepare = async (page) => page.context().on("request", (request) => fetched.push(request.url()));
  const page = await open(address + SMALL, { offline: true, prepare });
  const natively = async (...flags) => (await popcapJson("run", await link(page), ...flags)).results.map((result) => result.digest);
  assert.deepEqual(await digests(page), await natively());
  await page.waitForSelector('.plot[data-state="done"]');
  assert.equal(await page.$eval(".lab-side", (side) => getComputedStyle(side).display), "grid");

  await type(page, "proxy.cache", "50");
  await drop(page, crawl());
  assert.equal((await facts(page)).Videos, "200");
  assert.match(await link(page), /proxy\.cache=50/);
  assert.deepEqual(await digests(page), await natively("--catalog", crawl()));

  for (const tab of await page.locator(".top nav a").all()) {
    await tab.click();
    await settled(page);
    assert.ok(await page.isVisible(`#place-${await tab.getAttribute("data-value")} h2 >> visible=true >> nth=0`));
  }
  await drop(page, log("plain.csv"));
  await page.waitForSelector(".log[data-found]");
  await page.getByRole("link", { name: "Papers" }).click();
  await page.waitForSelector(".claim[data-verdict]");
  assert.deepEqual(fetched.filter((url) => !url.startsWith(address) && !/^(blob|data):/.test(url)), []);
});
