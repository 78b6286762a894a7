import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { crawl, pick } from "./support/files.mjs";
import { assertPresentable, pageTest, painted, popcapJson } from "./support/harness.mjs";
import { watchWorkers } from "./support/lab.mjs";

const PAPERS = "#v=1&preset=popcap&view.place=papers";
/** A figure on runs short enough for a test. */
const SHORT = "run.rounds=40 peers.count=200";
const figureLink = (id, settings = "") =>
  `${PAPERS}&view.figure=${id}${settings && `&view.set=${encodeURIComponent(settings)}`}`;

const viewerIs = (page, state, id) =>
  page.waitForSelector(`.papers-viewer[data-state="${state}"]${id ? `[data-figure="${id}"]` : ""}`);
const focused = (page) => page.evaluate(() => document.activeElement.textContent.trim());

/** The text of the file that a click downloads. */
async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFile(await download.path(), "utf8");
}

const RUN_AGAIN = { name: "Run it again here" };

/** The y values of the last panel, as its export has them. */
async function exportedValues(page) {
  await page.locator(".papers-panels").getByRole("button", { name: "Export" }).last().click();
  const csv = await downloaded(page, page.locator(".papers-panels").getByRole("button", { name: /CSV/ }).last());
  return csv.trim().split("\n").slice(1).map((row) => Number(row.split(",")[2]));
}

/** The same, as the command prints them. */
async function printedValues(...flags) {
  const { panels } = await popcapJson("figure", ...flags);
  return panels.at(-1).series.flatMap(({ points }) => points.map(({ y }) => y));
}

pageTest("every figure has a picture and every claim its recorded verdicts, without a run", async (open) => {
  const page = await open(PAPERS, { prepare: watchWorkers });
  await page.waitForSelector('html[data-state="idle"] .claim[data-verdict]');
  await assertPresentable(page, "papers-gallery");
  const shown = { figures: [], claims: [] };
  for (const tab of await page.locator(".papers-tabs button").all()) {
    await tab.click();
    await tab.and(page.locator('[aria-pressed="true"]')).waitFor();
    const cards = page.locator(".papers-cards button:visible", { has: page.locator("polyline") });
    shown.figures.push(...(await cards.evaluateAll((all) => all.map((card) => card.dataset.value))));
    const read = (row) => [row.dataset.claim, row.dataset.verdict, row.querySelector(".claim-open .badge").textContent];
    for (const row of await page.locator(".claim:visible").all()) shown.claims.push(await row.evaluate(read));
  }
  assert.deepEqual(shown, {
    figures: (await popcapJson("figure")).map(({ id }) => id),
    claims: (await popcapJson("claims", "--recorded")).map(({ id, verdict, fitted }) => [id, verdict, fitted.verdict]),
  });
  assert.match(page.url(), /view\.place=papers/);
  assert.equal(await page.evaluate("seen.started"), 0);
});

pageTest("a figure opens by keyboard as recorded, and a new run says that it got the same", async (open) => {
  const page = await open(PAPERS);
  await page.locator('.papers-cards [data-value="popcap-4"]').press("Enter");
  await viewerIs(page, "recorded", "popcap-4");
  await painted(page);
  assert.match(await focused(page), /^PopCap, Fig\. 4/);
  assert.match(await page.textContent(".papers-notes"), /synthetic stand-in/);
  assert.equal(await page.textContent(".papers-status"), "Recorded.");
  assert.deepEqual(await exportedValues(page), await printedValues("popcap-4", "--recorded"));
  await page.waitForURL(/view\.figure=popcap-4/);

  await page.locator(".papers-viewer").getByRole("button", RUN_AGAIN).click();
  await viewerIs(page, "done");
  assert.match(await page.textContent(".papers-status"), /the same numbers as recorded/);
  await page.getByRole("button", { name: "All figures" }).press("Enter");
  await page.locator(".papers-gallery").waitFor();
  await painted(page);
  assert.match(await focused(page), /Fig\. 4/);
  await page.goBack();
  await viewerIs(page, "recorded", "popcap-4");
});

pageTest("a run that differs from its record says so, and the place works without records", async (open) => {
  const falsify = (page) =>
    page.route("**/recorded/popcap.json*", async (route) => {
      const record = JSON.parse(await readFile(new URL("../../scenarios/recorded/popcap.json", import.meta.url), "utf8"));
      record.figures["popcap-2"].numbers[0][0][0][1][0] += 1;
      await route.fulfill({ json: record });
    });
  const page = await open(figureLink("popcap-2"), { prepare: falsify });
  await page.locator(".papers-viewer").getByRole("button", RUN_AGAIN).click();
  await viewerIs(page, "done");
  assert.match(await page.textContent(".papers-status"), /differ from the recorded/);

  const prepare = (page) => page.route("**/recorded/pvc.json*", (route) => route.fulfill({ body: "<!doctype html>" }));
  const without = await open(figureLink("popcap-2"), { prepare });
  await viewerIs(without, "done");
  assert.match(await without.textContent("#notices .notice"), /recorded results could not be loaded/);
  assert.equal(await without.textContent(".papers-status"), "Run here.");
});

pageTest("a figure switches to the fitted setting, and says that it is fitted", async (open) => {
  const page = await open(figureLink("ccaching-9"));
  await viewerIs(page, "recorded");
  await page.getByRole("button", { name: "Fitted to the paper" }).click();
  await page.waitForURL(/view\.fitted=1/);
  await page.reload();
  await viewerIs(page, "done");
  assert.match(await page.textContent(".papers-notes"), /fitted setting/);
  assert.deepEqual(await exportedValues(page), await printedValues("ccaching-9", "--fitted"));
  await page.getByRole("button", { name: "Our preset" }).click();
  await viewerIs(page, "recorded");
});

pageTest("a catalog of one's own replaces the stand-in, and can be taken out again", async (open) => {
  const page = await open(figureLink("popcap-2"));
  await viewerIs(page, "recorded");
  await pick(page, "Use my catalog", crawl());
  await viewerIs(page, "done");
  assert.match(await page.textContent(".papers-notes"), /come from crawl\.txt/);
  assert.deepEqual(await exportedValues(page), await printedValues("popcap-2", "--catalog", crawl()));
  await page.waitForURL(/catalog\.file=crawl\.txt.*view\.figure=popcap-2/);
  await page.getByRole("button", { name: "Use the stand-in" }).click();
  await viewerIs(page, "recorded");
  await page.getByRole("button", { name: "Use my catalog" }).click();
  await viewerIs(page, "done");
});

pageTest("a figure's link gives the command line's numbers, and goes on in the Lab", async (open) => {
  const page = await open(figureLink("popcap-7", SHORT));
  await viewerIs(page, "done");
  const settings = SHORT.split(" ").flatMap((setting) => ["--set", setting]);
  assert.deepEqual(await exportedValues(page), await printedValues("popcap-7", ...settings));

  const svg = await downloaded(page, page.getByRole("button", { name: "Save as SVG" }));
  assert.match(svg, /\(a\) sci.*\(b\) 0316.*stand-in.*view\.figure=popcap-7/s);
  await assertPresentable(page, "papers-figure");

  await page.locator(".papers-panels").getByRole("link", { name: "Open in Lab" }).last().click();
  await page.waitForSelector('.score[data-system="prop@popular"][data-digest]');
  assert.match(page.url(), /catalog\.source=0316.*view\.sweep=proxy\.cache/);
});

pageTest("cancelling keeps the points so far, and resuming goes on from them", async (open) => {
  const page = await open(figureLink("ccaching-8", "seed=2"));
  const finished = async () => Number.parseInt(await page.textContent(".papers-count"), 10);
  const passes = (count) =>
    page.waitForFunction((n) => Number.parseInt(document.querySelector(".papers-count").textContent, 10) > n, count);
  await viewerIs(page, "running");
  await passes(0);
  await page.getByRole("button", { name: "Cancel", exact: true }).click();
  await viewerIs(page, "cancelled");
  await page.waitForSelector('html[data-state="idle"]');
  const kept = await finished();
  assert.ok(kept > 0);
  await page.getByRole("button", { name: "Resume" }).click();
  await passes(kept);
});

pageTest("bad parts of a link are named, and a heavy figure waits for a click", async (open) => {
  const page = await open(`${PAPERS}&view.figure=<b>popcap-99`);
  assert.match(await page.textContent("#notices .notice"), /no figure "<b>popcap-99"/);
  await page.locator(".papers-gallery").waitFor();

  const bad = await open(figureLink("prop-4", "peers.count=many"));
  await viewerIs(bad, "failed");
  assert.match(await bad.textContent(".papers-fault"), /peers\.count cannot be "many"/);
  await bad.getByLabel("Change").fill("seed=2");
  await bad.getByLabel("Change").press("Enter");
  await viewerIs(bad, "done");

  const heavy = await open(figureLink("popcap-7", "run.rounds=100000"));
  await heavy.waitForSelector('html[data-state="held"]');
});

pageTest("a claim shows what the search found, and gets its recorded numbers again at both settings", async (open) => {
  const page = await open(`${PAPERS}&view.paper=ccaching`);
  const row = page.locator('[data-claim="ccaching-mc"][data-verdict]');
  const [recorded] = await popcapJson("claims", "ccaching-mc", "--recorded");
  assert.match(await row.locator(".outlook").textContent(), new RegExp(`holds in ${recorded.open.holds} of 24`));
  await row.getByRole("button", { name: "Show the search" }).press("Enter");
  await row.locator('.plot[data-state="done"]').waitFor();
  for (const setting of [".at-preset", ".at-fitted"]) {
    assert.match(await row.locator(`${setting} .provenance`).textContent(), /^Recorded/);
    await row.locator(setting).getByRole("button", RUN_AGAIN).press("Enter");
    await row.locator(setting).getByText("the same numbers as recorded").waitFor();
  }
  for (const measured of await row.locator(".at-preset .measured").allTextContents()) {
    assert.ok(measured.includes("±") && recorded.measured.includes(measured), measured);
  }
  const link = await row.getByRole("link", { name: "Open the fitted setting in Lab" }).getAttribute("href");
  assert.equal(link, recorded.fitted.link);
  await page.getByText("What the paper leaves open, and").click();
  await assertPresentable(page, "papers-ledger");
});

pageTest("a figure's replications and other settings are changed one at a time", async (open) => {
  const page = await open("#v=1&view.place=papers&view.figure=popcap-4&view.set=run.rounds%3D20");
  const linked = (settings) =>
    page.waitForFunction((wanted) => new URLSearchParams(location.hash.slice(1)).get("view.set") === wanted, settings);
  await page.getByRole("combobox", { name: "Replications" }).selectOption("2");
  await linked("run.replications=2 run.rounds=20");
  const others = page.locator(".papers-bar input");
  await others.fill("run.rounds=10");
  await others.press("Enter");
  await linked("run.replications=2 run.rounds=10");
  await page.getByRole("combobox", { name: "Replications" }).selectOption("1");
  await linked("run.rounds=10");
});
