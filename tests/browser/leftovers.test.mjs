// What must not stay on the page, or be lost from it, in moments that the test of the invariant does not see.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { crawl, drop, facts, fixture, log, pick } from "./support/files.mjs";
import { assertPresentable, delayFrames, pageTest, painted, press } from "./support/harness.mjs";
import { SMALL, control, link, settled, type } from "./support/lab.mjs";

const viewerIs = (page, state) => page.waitForSelector(`.papers-viewer[data-state="${state}"]`);
const go = (page, hash) => page.evaluate((hash) => (location.hash = hash), hash);

async function exported(page, plot, format) {
  await plot.getByRole("button", { name: "Export" }).click();
  const [download] = await Promise.all([page.waitForEvent("download"), plot.getByRole("button", { name: format }).click()]);
  return readFileSync(await download.path(), "utf8");
}

pageTest("a slider's last result fades, and another preset's is gone at once", async (open) => {
  const page = await open(SMALL);
  await settled(page);
  const numbers = async () => painted(page).then(() => page.locator("#lab-verdict, .lab-flows .share, .score b, .trade-off span").allTextContents());
  const verdict = await page.textContent("#lab-verdict");
  await page.locator("summary", { hasText: "Run" }).click();
  await type(page, "run.rounds", "1000000");
  await page.waitForSelector("#lab-verdict[data-stale]");
  assert.equal(await page.textContent("#lab-verdict"), verdict);
  await press(page, "Stop");
  assert.doesNotMatch((await numbers())[0], /leads/);
  await page.waitForURL(/rounds=1000000/);
  await page.getByLabel("Preset").selectOption("classroom");
  await settled(page);
  await page.goBack();
  await settled(page, "held");
  assert.doesNotMatch((await numbers()).join(), /\d/);
  await page.goForward();
  await page.waitForSelector("#lab-verdict:not([data-stale])");
  await page.getByLabel("Preset").selectOption("prop-web");
  assert.doesNotMatch((await numbers())[0], /PopCap/);
});

pageTest("what was typed survives a change of preset, and a mistaken formula is not scored", async (open) => {
  const page = await open(`${SMALL}&systems=formula@lru,lru@lru&peers.may_decline=true&view.sweep=peers.cache=1,2`);
  const [box, typed] = [control(page, "formula.evict").locator("textarea"), "0 - copies * aeg"];
  await box.clear();
  await box.pressSequentially(typed);
  await page.getByLabel("Preset").selectOption("pvc");
  await page.getByText(/Your formula has come along.*Your sweep has come along/).waitFor();
  await page.waitForURL(/preset=pvc.*may_decline=true/);
  await page.getByLabel("Preset").selectOption("classroom");
  assert.match(await link(page), /view\.sweep=peers/);
  assert.equal(await box.inputValue(), typed);
  assert.match(await page.innerText('.score[data-system^="formula"]'), /has a mistake\D*$/);
  await assertPresentable(page, "lab-draft");

  await type(page, "peers.cache", "lots");
  await press(page, "Reset");
  assert.doesNotMatch(await link(page), /draft/);
  assert.match(await control(page, "peers.cache").locator(".box").inputValue(), /^\d+$/);
});

pageTest("a hidden curve stays hidden at another price, and a sweep's zoom goes with its values", async (open) => {
  const page = await open(`${SMALL}&view.plots=cost&view.sweep=peers.cache=1,2,4&view.zoom.sweep=1..2`);
  const cost = page.locator('[data-slide="cost"]');
  await cost.getByRole("button", { name: "with refills" }).click();
  await type(page, "cost.ratio", "3");
  await page.getByRole("textbox", { name: "Values" }).fill("8, 16");
  await page.getByRole("textbox", { name: "Values" }).press("Enter");
  assert.doesNotMatch(await link(page), /zoom/);
  assert.doesNotMatch(await exported(page, cost, "CSV"), /with refills|cheapest|^,/m);
});

pageTest("a refusal comes into sight without the last file's savings", async (open) => {
  const page = await open(SMALL);
  await drop(page, log("plain.csv"));
  await page.waitForSelector(".log[data-found]");
  await page.evaluate(() => scrollTo(0, 5000));
  await drop(page, fixture("empty.txt", ""));
  await facts(page, "refused");
  const { y } = await page.locator(".files-refusal").boundingBox();
  assert.ok(y >= 0 && y < page.viewportSize().height);
  assert.ok(await page.isHidden(".log-decision"));
  await press(page, "Close the preview");
  await page.waitForSelector(".log[data-found]");
});

pageTest("a refusal comes into sight even if it comes before the next frame", async (open) => {
  const page = await open(SMALL);
  await drop(page, log("plain.csv"));
  await page.waitForSelector(".log[data-found]");
  await settled(page);
  await page.evaluate(() => scrollTo(0, 5000));
  await page.evaluate(delayFrames, 2000);
  await drop(page, fixture("empty.txt", ""));
  await facts(page, "refused");
  const { y } = await page.locator(".files-refusal").boundingBox();
  assert.ok(y >= 0 && y < page.viewportSize().height, `the refusal is at ${y}`);
});

pageTest("added files are all read once, and a log that has grown is named", async (open) => {
  const page = await open(SMALL);
  const [first, second] = ["edge1", "edge2"].map((edge, n) => fixture(`${edge}/access.log`, `time,video\n${n},a${n}\n5,b\n7,b\n`));
  await pick(page, "Open a file…", fixture("access.log.2.gz", gzipSync("")), first);
  await facts(page);
  assert.match(await page.textContent(".files-rows"), /a0/);
  for (const file of [second, first]) {
    await pick(page, "Add files…", file);
    assert.equal((await facts(page)).Requests, "6");
  }
  assert.match(await page.textContent(".files-remarks"), /2 files are called "access.log"/);
  appendFileSync(first, "9,c\n");
  await page.getByLabel("Use as").selectOption("catalog");
  await facts(page, "refused");
  assert.match(await page.textContent(".files-refusal"), /"access.log" has changed/);
});

pageTest("a figure follows its catalog, keeps its notes when saved, and is never stuck", async (open) => {
  const page = await open("#view.place=papers&view.figure=popcap-9");
  await page.locator(".papers-viewer").getByRole("button", { name: "Run it again here" }).click();
  await press(page, "Cancel");
  await viewerIs(page, "recorded");
  await pick(page, "Use my catalog");
  assert.doesNotMatch(await link(page), /catalog/);

  await go(page, "#view.place=papers&view.figure=popcap-2");
  await pick(page, "Use my catalog", fixture("own.csv", "video,views,likes\na,900,7\nb,90,5\n"));
  await viewerIs(page, "done");
  await page.getByLabel("Use column likes as").selectOption("views");
  await facts(page);
  assert.match(await link(page), /view\.read=views/);
  const panel = page.locator(".papers-panels .card").first();
  assert.match(await exported(page, panel, "CSV"), /^Views,1,7,.*come from own\.csv/m);
  assert.match(await exported(page, panel, "SVG"), /own\.csv/);
  await assertPresentable(page, "papers-catalog");

  await go(page, "#view.place=papers&view.figure=pvc-5");
  await drop(page, crawl());
  await page.getByText("needs 10,000 videos, and your catalog has 200").waitFor();
});

pageTest("in the Network, Esc closes only the menu, and a double click adds one crowd", async (open) => {
  const page = await open("#view.place=network&view.time=300&view.present=1", { reducedMotion: "reduce" });
  await page.locator(".net-peer .net-face").first().click();
  await page.locator(".net-menu").waitFor();
  await page.keyboard.press("Escape");
  await page.locator(".net-menu").waitFor({ state: "hidden" });
  assert.match(await link(page), /view\.present=1/);
  await page.getByRole("button", { name: "Flash crowd" }).dblclick();
  assert.equal((await link(page)).match(/crowd/g).length, 1);
});
