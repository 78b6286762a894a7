// The page as a newcomer meets it: on a laptop, on a phone and on a projector.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { crawl, drop, facts, fixture, pick } from "./support/files.mjs";
import { assertPresentable, pageTest, painted, popcap, popcapJson, press } from "./support/harness.mjs";
import { SMALL, control, link, settled, type } from "./support/lab.mjs";

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true };
const NETWORK = "#v=1&preset=classroom&view.place=network&view.time=600";

async function assertInSight(page, selector) {
  await painted(page);
  const { y, height } = await page.locator(selector).first().boundingBox();
  assert.ok(y >= -1 && y + height <= page.viewportSize().height + 1, `${selector} spans ${y} to ${y + height}`);
}

pageTest("the first screen says what is simulated, who leads and what the words mean", async (open) => {
  const page = await open(SMALL);
  await settled(page);
  const { results } = await popcapJson("run", SMALL);
  const [best, second] = results.map(({ share }) => 100 * share.origin).sort((a, b) => a - b);
  assert.match(await page.innerText("#lab-intro"), /100 simulated viewers choose among 500 videos/);
  assert.match(await page.innerText("#lab-verdict"), new RegExp(`${best.toFixed(1)}% of the bytes, ${(second - best).toFixed(1)} points less`));
  assert.equal(await page.textContent('.lab-flows [data-source="origin"] .share'), `${Math.round(100 * results[0].share.origin)}%`);
  assert.deepEqual((await page.innerText("#place-lab")).match(/.*\w@\w.*/g), null);
  assert.ok((await page.getByLabel("Preset").locator("optgroup").count()) > 1);

  await page.locator("#lab-intro").getByRole("button", { name: "origin" }).press("Enter");
  await page.locator("#definition").getByText(/video site's own server/).waitFor();
  await page.keyboard.press("Escape");
  await page.locator(".score").getByRole("button", { name: "LRU peers + popular proxy" }).click();
  await page.locator("#definition").getByText(/lru@popular/).waitFor();

  await press(page, "Dismiss this hint");
  await page.reload();
  await settled(page);
  assert.equal(await page.isVisible("#lab-welcome"), false);
});

pageTest("values are read as people type them, and errors use the control's label", async (open) => {
  const page = await open(SMALL);
  for (const [key, typed, read] of [
    ["proxy.cache", "2,000", "2000"],
    ["proxy.cache", "0.3K", "300"],
    ["peers.reliability", "70%", "0.7"],
    ["peers.reliability", "0,6", "0.6"],
  ]) {
    await type(page, key, typed);
    const set = new URLSearchParams(await link(page)).get(key);
    assert.equal(set ?? (await control(page, key).locator(".box").inputValue()).replace(",", ""), read, typed);
  }
  await type(page, "peers.reliability", "7");
  await control(page, "peers.reliability").getByText(/Peer reliability.* cannot be "7"/).waitFor();

  await page.getByRole("combobox", { name: "Parameter" }).selectOption("proxy.cache");
  for (const [typed, read] of [["1,000, 2,000, 4,000", "1000,2000,4000"], ["0..400 step 200", "0,200,400"]]) {
    await page.getByRole("textbox", { name: "Values" }).fill(typed);
    await page.getByRole("textbox", { name: "Values" }).press("Enter");
    await settled(page);
    await page.locator('#lab-sweep [data-tool="table"]').click();
    await painted(page);
    const xs = await page.locator("#lab-sweep tbody tr > :first-child").allTextContents();
    assert.equal(xs.map((x) => x.replace(",", "")).join(), read);
    await page.locator('#lab-sweep [data-tool="table"]').click();
  }
});

pageTest("a zoom and a hidden series go into the link and the export", async (open) => {
  const page = await open(SMALL, PHONE);
  await settled(page);
  const plot = (page) => page.locator('[data-slide="traffic"]');
  await plot(page).scrollIntoViewIfNeeded();
  await plot(page).getByRole("button", { name: "PopCap", exact: true }).tap();
  await plot(page).getByRole("button", { name: "Zoom in" }).tap();
  await painted(page);
  const shared = await link(page);
  const [from, to] = new URLSearchParams(shared).get("view.zoom.traffic").split("..").map(Number);

  const friend = await open(shared);
  await settled(friend);
  await plot(friend).getByRole("button", { name: "Export" }).click();
  const [download] = await Promise.all([friend.waitForEvent("download"), plot(friend).getByRole("button", { name: "CSV" }).click()]);
  const rows = readFileSync(await download.path(), "utf8").trim().split("\n").slice(1).map((row) => row.split(","));
  const points = rows.filter(([, x, y]) => x && y);
  assert.ok(points.length > 10 && points.every(([name, x]) => name !== "PopCap" && Number(x) >= from && Number(x) <= to));
  await plot(friend).getByRole("button", { name: "Reset zoom" }).click();
  await painted(friend);
  assert.doesNotMatch(await link(friend), /view.zoom/);
});

pageTest("on a phone, results stay in sight of every control, and Play stays in reach", async (open) => {
  const page = await open(SMALL, PHONE);
  await settled(page);
  await press(page, "More settings");
  await page.$$eval(".lab-folds details", (folds) => folds.forEach((fold) => (fold.open = true)));
  const sliders = page.locator(".lab-side [type=range]:visible");
  for (const slider of [sliders.first(), sliders.nth(8), sliders.last()]) {
    await slider.evaluate((input) => input.scrollIntoView({ block: "center" }));
    await assertInSight(page, "#lab-glance");
  }
  assert.match(await page.innerText("#lab-glance"), /PopCap\s+origin \d/);

  const network = await open(NETWORK, PHONE);
  await settled(network);
  for (const top of [0, 700, 9999]) {
    await network.evaluate((top) => scrollTo(0, top), top);
    await assertInSight(network, '[data-action="network.play"]');
    await assertInSight(network, '[data-action="network.forward"]');
  }
});

pageTest("a formula outlives a change of preset", async (open) => {
  const page = await open("#v=1&preset=classroom&systems=formula&formula.evict=-copies");
  await page.getByLabel("Preset").selectOption("swarm");
  await page.waitForURL(/preset=swarm.*formula.*formula.evict=-copies/);
});

pageTest("a catalog and then a trace bring no warning that contradicts itself", async (open) => {
  const page = await open("#v=1&preset=classroom");
  await drop(page, crawl());
  await facts(page);
  const rows = Array.from({ length: 300 }, (_, n) => `${1_700_000_000 + 10 * n},c${n % 7},v${(n * n) % 23}`);
  await pick(page, "Open a file…", fixture("requests.csv", ["time,client,video", ...rows].join("\n")));
  await page.waitForURL(/workload.file/);
  await settled(page);
  assert.doesNotMatch(await page.innerText("#lab-scores"), /catalog.source is file/);
});

pageTest("Space plays after a click on any button", async (open) => {
  const page = await open(NETWORK);
  await settled(page);
  for (const name of ["Present", "Flash crowd"]) {
    await page.getByRole("button", { name }).click();
    await painted(page);
    const before = await page.innerText(".net-play");
    await page.keyboard.press("Space");
    await painted(page);
    assert.notEqual(await page.innerText(".net-play"), before, name);
  }
  assert.equal(await page.locator("html.presenting").count(), 1);
  await page.waitForURL(/actions=/);
  assert.equal(page.url().match(/crowd/g).length, 1);
});

pageTest("on a projector, the narration is legible and in sight", async (open) => {
  for (const viewport of [{ width: 1024, height: 768 }, { width: 1366, height: 768 }, { width: 1920, height: 1080 }]) {
    const page = await open(`${NETWORK}&view.present=1`, { viewport, reducedMotion: "reduce" });
    await settled(page);
    assert.ok(await page.$eval(".net-story", (story) => parseFloat(getComputedStyle(story).fontSize) >= 16));
    await assertInSight(page, ".net-story");
    await page.close();
  }
});

pageTest("an embedded copy has its title and question, and fits its frame in a narrow column", async (open) => {
  const page = await open(SMALL);
  await press(page, "Share");
  for (const [label, text] of [["Title", "Week 3"], ["Question", "Which rule wins, and why?"]]) {
    await page.getByRole("dialog").getByLabel(label, { exact: true }).fill(text);
    await page.keyboard.press("Tab");
  }
  await painted(page);
  const body = `<div style="width: 760px">${await page.getByLabel("HTML to embed").inputValue()}</div>`;
  const prepare = (host) => host.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body }));
  const host = await open("course.html", { prepare, allow: /favicon/ });
  const frame = await (await host.waitForSelector("iframe")).contentFrame();
  await settled(frame);
  assert.match(await frame.innerText("#lab-heading"), /Week 3\s+Which rule wins, and why\?/);
  const spare = await frame.evaluate(() => innerHeight - document.querySelector("#lab-scores").getBoundingClientRect().bottom);
  assert.ok(spare >= 0 && spare < 200, `${spare} px are left under the plot`);
  if (process.env.POPCAP_SCREENSHOTS) await host.screenshot({ path: "target/screenshots/embedded-column.png", fullPage: true });
});

pageTest("every peer policy stands against every world, and a formula can join them", async (open) => {
  const page = await open("#v=1&preset=classroom&view.leaderboard=worlds&view.plots=none");
  await page.waitForSelector('.worlds [data-policy="scarcity"] [data-standing]');
  const recorded = /^scarcity .*/m.exec(await popcap("leaderboard", "--recorded"))[0];
  const shares = (text) => text.match(/\d+\.\d(?=%)/g);
  assert.equal(shares(recorded).length, 5);
  assert.deepEqual(shares(await page.innerText('.worlds [data-policy="scarcity"]')), shares(recorded));
  await page.locator("#lab-board").scrollIntoViewIfNeeded();
  await assertPresentable(page, "lab-worlds");
  await page.evaluate(() => (location.hash = "#v=1&preset=classroom&systems=formula&view.leaderboard=worlds"));
  await press(page, "Run your formula in all five");
  await page.waitForFunction(() => /\d/.test(document.querySelector('.worlds [data-policy="formula"] td')?.textContent));
});
