// The three pictures: the catalog's copies, its proxy, and the cost against the threshold.
import assert from "node:assert/strict";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { drop, facts, fixture } from "./support/files.mjs";
import { DIST, assertPresentable, pageTest, painted, popcapJson, press } from "./support/harness.mjs";
import { SMALL, control, digests, link, settled, type, watchWorkers } from "./support/lab.mjs";
import { card, exported } from "./support/plots.mjs";

const TOUR = "#v=1&preset=tour";
const stage = (page, name = "catalog") => card(page, name).locator(".plot-stage");
const view = async (page, key) => new URLSearchParams(await link(page)).get(`view.${key}`);

/** The catalog's CSV, as a list of values for each heading. */
async function columns(page) {
  const [headings, ...rows] = String(await exported(page, "catalog", "CSV")).trim().split("\n").map((line) => line.split(","));
  return Object.fromEntries(headings.map((heading, at) => [heading, rows.map((row) => Number(row[at]))]));
}
const sum = (values) => values.reduce((all, each) => all + each, 0);

pageTest("the bare address opens the tour, with all three pictures, their sliders and the scores in sight", async (open) => {
  const page = await open();
  assert.deepEqual(await digests(page), (await popcapJson("run", "tour")).results.map(({ digest }) => digest));
  assert.equal(await link(page), TOUR);
  for (const preset of ["tour", "popcap"]) {
    await painted(page);
    const parts = '#lab-verdict, #lab-main .control, .score, [data-slot="lead"], [data-slot="side"]';
    const bottoms = await page.$$eval(parts, (all) => all.map((each) => each.getBoundingClientRect().bottom));
    assert.equal(bottoms.length, 1 + 4 + 3 + 2);
    assert.ok(Math.max(...bottoms) <= 768, `${preset}: ${bottoms}`);
    const boxes = await Promise.all(["catalog", "cost"].map((name) => card(page, name).locator("canvas").boundingBox()));
    const share = sum(boxes.map(({ width, height }) => width * height)) / 1366 / 768;
    assert.ok(share >= 0.35, `${preset}: canvases cover ${share}`);
    assert.equal(await card(page, "cost").locator("[type=range]:visible").count(), 2);
    assert.equal(await page.getByText("This world is made for teaching.").isVisible(), preset === "tour");
    if (preset === "tour") await page.getByRole("link", { name: "Open the paper's own." }).click();
    await page.waitForURL(/preset=popcap/);
    await settled(page);
  }
  for (const hash of ["#v=1", "#view.plots=traffic"]) assert.match(await link(await open(`${hash}&view.sliders=none`)), /preset=popcap/);
});

pageTest("PopCap's peers keep off what the proxy holds, and LRU's pile up there", async (open) => {
  const page = await open(`${TOUR}&view.present=1`);
  await settled(page);
  const said = await card(page, "catalog").locator(".conclusion").innerText();
  await page.keyboard.press("Escape");
  const found = await columns(page);
  assert.deepEqual(found["First rank"], Array.from({ length: 1000 }, (_, video) => video + 1));
  // 150 peers have each asked once in each of the last 8 rounds.
  assert.equal(sum(found.Requests), 150 * 8);
  const twice = (system) => {
    const [copies, held] = [found[`${system}: copies`], found[`${system}: in the proxy`]];
    return Math.round((100 * sum(copies.filter((_, video) => held[video]))) / sum(copies));
  };
  const [popcap, lru] = ["PopCap", "LRU peers + popular proxy"].map(twice);
  assert.ok(popcap < 20 && lru > 50, `${popcap}% and ${lru}%`);
  assert.match(said, new RegExp(`^At round 480, .* ${popcap}% with “PopCap”, and ${lru}% with “LRU`));
  assert.ok(sum(found["The optimum: copies"]) > 0);
});

pageTest("the scrubber, Play and the average go through the run without a new one, and into the link", async (open) => {
  const page = await open(TOUR, { prepare: watchWorkers });
  await settled(page);
  const [started, scrubber] = [await page.evaluate("seen.started"), page.getByLabel("Moment of the run")];
  await scrubber.press("Home");
  assert.deepEqual([await view(page, "moment"), sum((await columns(page))["PopCap: copies"])], ["0", 0]);
  await press(page, "Play");
  await page.waitForFunction(() => document.querySelector(".catalog-controls input").valueAsNumber >= 3);
  await press(page, "Pause");
  const moment = await view(page, "moment");
  assert.equal(await page.innerText(".catalog-time"), `Round ${moment}`);
  const paused = await columns(page);
  assert.ok(sum(paused["PopCap: copies"]) > 100);
  assert.deepEqual(await columns(await open(await link(page))), paused);

  await scrubber.fill("59");
  await press(page, "Play");
  await page.waitForFunction(() => document.querySelector(".catalog-time").textContent === "Round 480");
  await page.getByRole("button", { name: "Play" }).waitFor();
  assert.equal(await view(page, "moment"), null);
  await press(page, "Average");
  assert.deepEqual([await view(page, "moment"), sum((await columns(page)).Requests)], ["average", 150 * 480]);
  assert.equal(await page.evaluate("seen.started"), started);
  await assertPresentable(page, "lab-average");

  await press(page, "Play");
  await page.getByLabel("Preset").selectOption("classroom");
  await page.getByRole("button", { name: "Play" }).waitFor();
  assert.equal(await link(page), "#v=1&preset=classroom");
});

pageTest("the pointer, a finger and the keyboard pick a video, which has its file's name", async (open) => {
  const page = await open("#v=1&preset=classroom");
  await drop(page, fixture("films.csv", "title,views\nThird,5\n<b>First</b>,90\nSecond,30\nFourth,2\n"));
  await facts(page);
  await settled(page);
  await stage(page).scrollIntoViewIfNeeded();
  await stage(page).hover({ position: { x: 70, y: 100 } });
  assert.match(await card(page, "catalog").locator(".plot-tip").innerText(), /^Video 1, <b>First<\/b>\s+Requests\s+\d+ requests\s+PopCap\s+\d+ cop/);
  await stage(page).click({ position: { x: 70, y: 100 } });
  assert.equal(await view(page, "video"), "1");
  for (const key of ["ArrowRight", "Enter"]) await stage(page).press(key);
  assert.match(await stage(page).getAttribute("aria-valuetext"), /^Video 2, Second; Requests/);
  assert.equal(await view(page, "video"), "2");
  assert.match(String(await exported(page, "catalog", "SVG")), /Video 2, Second: \d+ request/);
  await press(page, "Video 2 ×");
  assert.equal(await view(page, "video"), null);

  const phone = await open(TOUR, { viewport: { width: 390, height: 844 }, hasTouch: true });
  await settled(phone);
  await stage(phone).tap({ position: { x: 44, y: 100 } });
  assert.equal(await view(phone, "video"), "1");
});

pageTest("a large catalog is binned by whole ranks, and zooming reaches single videos", async (open) => {
  const world = "catalog.source=uniform&catalog.videos=300000&peers.count=2000&run.rounds=6&systems=lru@lru";
  const page = await open(`#v=1&preset=popcap&${world}&view.plots=catalog`);
  const before = await digests(page);
  const wide = await columns(page);
  assert.deepEqual([wide["First rank"].length, wide["First rank"][0], wide["Last rank"].at(-1)], [2048, 1, 300000]);
  await stage(page).press("End");
  assert.match(await stage(page).getAttribute("aria-valuetext"), /^The mean of videos 29\d,\d+ to 300,000/);
  for (let times = 0; times < 14; times++) {
    for (const key of ["End", "+"]) await stage(page).press(key);
    await settled(page);
    await painted(page);
  }
  await stage(page).press("End");
  assert.match(await stage(page).getAttribute("aria-valuetext"), /^Video 300,000; /);

  // The single videos of the last bin have that bin's mean.
  await page.evaluate((zoom) => (location.hash = location.hash.replace(/(zoom.catalog=)[^&]*/, `$1${zoom}`)), `${wide["First rank"].at(-1)}..300000`);
  const fine = await columns(page);
  assert.deepEqual(fine["First rank"], fine["Last rank"]);
  const copies = "LRU peers + LRU proxy: copies";
  assert.ok(sum(fine[copies]) > 0 && Math.abs(sum(fine[copies]) / fine[copies].length - wide[copies].at(-1)) < 1e-6);
  assert.deepEqual(await digests(page), before);
});

pageTest("with several domains the picture says whose proxy it shows, and a wrong view key is named", async (open) => {
  const world = "#v=1&preset=domains&run.hours=2&systems=lru@lru&view.plots=catalog";
  const page = await open(world);
  const first = await columns(page);
  await page.getByLabel("Whose proxy is shown").selectOption({ label: "Proxy of domain 3" });
  const third = await columns(page);
  assert.equal(await view(page, "domain"), "3");
  assert.match(String(await exported(page, "catalog", "SVG")), /proxy of domain 3/);
  const [copies, held] = ["copies", "in the proxy"].map((layer) => `LRU peers + LRU proxy: ${layer}`);
  assert.deepEqual(third[copies], first[copies]);
  assert.notDeepEqual(third[held], first[held]);

  const wrong = await open(`${world}&view.domain=9&view.video=0&view.moment=soon`);
  assert.deepEqual(await columns(wrong), first);
  assert.match((await wrong.locator(".notice").allInnerTexts()).join(), /moment cannot be "soon".*video cannot be "0".*domain cannot be "9"/s);
});

pageTest("the cheapest threshold is searched for, and a click on the cost sets the threshold", async (open) => {
  const page = await open("#v=1&preset=lazy-proxy&view.plots=cost");
  await settled(page);
  assert.match(await page.innerText(".trade-off"), /A threshold of 0\.44 costs/);
  const { points } = await popcapJson("sweep", "lazy-proxy", "--vary", "proxy.threshold=0.3..0.6 step 0.02", "--no-theory");
  const least = Math.min(...points.map(({ results }) => results[0].metrics.cost));
  const [, , cheapest] = /^with refills: cheapest at .*/m.exec(await exported(page, "cost", "CSV"))[0].split(",");
  assert.ok(Math.abs(cheapest - least) < 1e-12, `${cheapest} and ${least}`);

  const threshold = async () => Number(new URLSearchParams(await link(page)).get("proxy.threshold"));
  const { width } = await stage(page, "cost").boundingBox();
  await stage(page, "cost").click({ position: { x: 0.68 * width, y: 100 } });
  const clicked = await threshold();
  assert.ok(clicked > 0.8 && clicked < 1.6, `${clicked}`);
  assert.equal(await control(page, "proxy.threshold").locator(".box").inputValue(), String(clicked));
  assert.match(String(await exported(page, "cost", "CSV")), new RegExp(`^with refills,${clicked},`, "m"));
  for (const key of ["End", "Enter"]) await stage(page, "cost").press(key);
  assert.equal(await threshold(), 2);
  await page.goBack();
  assert.equal(await threshold(), clicked);
});

pageTest("plots that are usually left out come on request, and names stand on the lines", async (open) => {
  const page = await open(SMALL);
  await settled(page);
  const shown = () => page.$$eval("#lab-plots > .card", (cards) => cards.map((each) => each.dataset.slide));
  assert.deepEqual(await shown(), ["catalog", "cost", "traffic"]);
  await press(page, "The proxy's refills over time");
  assert.deepEqual([await view(page, "also"), (await shown()).at(-1)], ["refill", "refill"]);
  await press(page, "The proxy's refills over time");
  assert.equal(await link(page), SMALL);

  await stage(page, "traffic").scrollIntoViewIfNeeded();
  await painted(page);
  const [plot, name] = await Promise.all([stage(page, "traffic"), card(page, "traffic").getByRole("button", { name: "PopCap" })].map((each) => each.boundingBox()));
  assert.ok(name.x > plot.x + 0.7 * plot.width && name.y > plot.y - 1 && name.y < plot.y + plot.height);

  await page.locator("#lab-systems summary").click();
  const menu = page.getByLabel("System 1: peer policy");
  assert.deepEqual((await menu.locator("> option").allTextContents()).length, 5);
  assert.ok((await menu.locator('optgroup[label="More"] option').count()) > 10);
});

pageTest("a gateway's capacity brings the late share, rates are in Mbit/s, and a changed fold keeps its shape", async (open) => {
  const world = "#v=1&preset=domains&run.hours=12&systems=lru@lru&view.plots=none";
  const page = await open(`${world}&view.sweep=gateway.capacity=10,20&view.metric=gateway_p95`);
  await page.getByText("Domains and their links").click();
  await settled(page);
  const capacity = control(page, "gateway.capacity");
  const before = await capacity.boundingBox();
  assert.doesNotMatch(await page.innerText("#lab-scores"), /Late share/);
  assert.match(await page.getByRole("combobox", { name: "Metric" }).textContent(), /Late share/);
  await type(page, "gateway.capacity", "10");
  const [{ metrics }] = (await popcapJson("run", await link(page), "--no-theory")).results;
  assert.match(await page.textContent(".score"), new RegExp(`Late share\\s*${(100 * metrics.jitter_ratio).toFixed(1)}%`));
  const [heading, row] = String(await exported(page, "sweep", "CSV")).split("\n");
  assert.match(heading, /95th percentile \(Mbit\/s\)/);
  assert.ok(Math.abs(row.split(",")[2] - metrics.gateway_p95 / 1e6) < 1e-6);
  assert.equal((await capacity.boundingBox()).width, before.width);
});

pageTest("a plot is saved alone for a slide or a column, is copied, and never names a local folder", async (open) => {
  const page = await open(TOUR, { permissions: ["clipboard-read", "clipboard-write"] });
  const size = (png) => [png.readUInt32BE(16), png.readUInt32BE(20)];
  assert.deepEqual(size(await exported(page, "catalog", "PNG", "slide")), [1920, 1080]);
  const column = String(await exported(page, "cost", "SVG", "column"));
  assert.match(column, /^<svg [^>]*width="336"/);
  assert.doesNotMatch(column.split("</desc>")[1], /lazier|preset=/);

  await card(page, "catalog").getByRole("button", { name: "Export" }).click();
  await press(card(page, "catalog"), "Copy");
  await page.getByText("The picture is copied.").waitFor();
  const copied = await page.evaluate(async () => (await createImageBitmap(await (await navigator.clipboard.read())[0].getType("image/png"))).width);
  assert.equal(copied, 1920);

  const local = await open(pathToFileURL(path.join(DIST, "popcap-lab.html")).href);
  const saved = String(await exported(local, "cost", "SVG"));
  assert.match(saved, /<desc>popcap-lab\.html#v=1/);
  assert.doesNotMatch(saved, /file:|dist/);
});
