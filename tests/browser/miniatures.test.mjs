// Estimates from miniatures, the map of who wins, and the links to what flips a headline.
import assert from "node:assert/strict";
import { facts, fixture, pick } from "./support/files.mjs";
import { assertPresentable, inEveryLook, pageTest, painted, popcapJson, press } from "./support/harness.mjs";
import { SMALL, control, digests, link, settled } from "./support/lab.mjs";
import { card, exported } from "./support/plots.mjs";

const MAP = `${SMALL}&view.plots=none&view.sweep=proxy.cache=0,50,100&view.map=peers.cache=0,2`;
const native = async (scenario) => (await popcapJson("run", scenario, "--no-theory")).results;
const chips = (page) => page.locator(".chip.estimate:visible");
const scores = (page) => page.locator(".score .lead b").allInnerTexts();
const percent = ({ share }) => `${(share.origin * 100).toFixed(1)}%`;
const cells = async (page) => String(await exported(page, "sweep", "CSV")).trim().split("\n").slice(1);

pageTest("a slider in a large world gives a marked estimate, which the full run replaces", async (open) => {
  const page = await open("#v=1&preset=popcap&view.plots=catalog");
  await settled(page);
  assert.equal(await chips(page).count(), 0);
  const estimate = page.waitForFunction(() => {
    const status = document.querySelector("#place-lab[data-estimate] #lab-status")?.textContent;
    const verdict = document.querySelector("#lab-verdict").textContent;
    return status && { status, verdict, scores: [...document.querySelectorAll(".score .lead b")].map((each) => each.textContent) };
  });
  await painted(page);
  await control(page, "proxy.cache").getByRole("slider").press("ArrowRight");
  const seen = await (await estimate).jsonValue();
  assert.match(seen.status, /From a miniature 10 times smaller/);
  assert.match(seen.verdict, /Only the full run says who leads/);
  const moved = await link(page);
  assert.match(await page.innerText("#lab-verdict"), /leads\. It leaves the origin/);
  assert.doesNotMatch(moved, /run\.scale/);
  assert.deepEqual(seen.scores, (await native(`${moved}&run.scale=10`)).map(percent));
  assert.deepEqual(await digests(page), (await native(moved)).map(({ digest }) => digest));
  assert.equal(await chips(page).count(), 0);
});

pageTest("a link with a million peers shows its estimate while it waits for the click", async (open) => {
  const page = await open("#v=1&preset=popcap&peers.count=1000000&run.rounds=40&view.plots=catalog");
  await settled(page, "held");
  assert.ok(await page.getByRole("button", { name: "Run it" }).isVisible());
  assert.match(await page.locator("#lab-status").innerText(), /From a miniature \d+ times smaller/);
  assert.ok(await card(page, "catalog").locator(".chip.estimate").isVisible());
  assert.equal((await scores(page)).filter((score) => /^\d+\.\d%$/.test(score)).length, 3);
  await assertPresentable(page, "estimate");
  const isWhole = (box) => box.value === "1000000" && box.scrollWidth <= box.clientWidth;
  await inEveryLook(page, async (look) => assert.ok(await control(page, "peers.count").locator(".box").evaluate(isWhole), look));
});

pageTest("a log that makes the runs heavy shows its estimate while it waits for the click", async (open) => {
  const page = await open("#v=1&preset=single-cache&catalog.videos=50&workload.requests=100&run.replications=40&view.plots=miss-ratio");
  await settled(page);
  const rows = Array.from({ length: 1_000_000 }, (_, n) => `${n},v${Math.floor(1e5 * ((n * 0.618034) % 1) ** 3)}`);
  await pick(page, "Open a file…", fixture("long.csv", `time,video\n${rows.join("\n")}`));
  await facts(page);
  await settled(page, "held");
  assert.match(await page.locator("#gate").innerText(), /Only an estimate from a miniature is shown/);
  assert.match((await scores(page))[0], /^\d+\.\d%/);
  assert.ok(await card(page, "miss-ratio").locator(".chip.estimate").isVisible());
  await card(page, "miss-ratio").getByRole("button", { name: "Table" }).click();
  await card(page, "miss-ratio").locator("table").waitFor();
  const misses = await card(page, "miss-ratio").locator("tbody tr > :nth-child(2)").allTextContents();
  assert.equal(misses.length, 9);
  assert.ok(parseFloat(misses[0]) > parseFloat(misses[8]), misses.join(" "));
});

pageTest("a miniature that was asked for is the command's, and warns where it cannot be trusted", async (open) => {
  const asked = "#v=1&preset=lazy-proxy&run.scale=5&view.plots=traffic";
  const page = await open(asked);
  assert.deepEqual(await digests(page), (await native(asked)).map(({ digest }) => digest));
  assert.match(await page.locator("#lab-idle").innerText(), /This estimate may be far off/);
  assert.match(String(await exported(page, "traffic", "SVG")), /Estimated from a miniature 5 times smaller/);
});

pageTest("a map has the command's numbers, gives a tie to nobody, and opens a cell on a click", async (open) => {
  const page = await open(MAP);
  const rows = await cells(page);
  assert.equal(rows.length, 6);
  assert.match(rows[0], /^0,0,1,1,1,A tie/);
  const seeds = /(\d) seeds, at full size/.exec(rows[5])[1];
  const expected = await native(`${SMALL}&peers.cache=2&run.replications=${seeds}`);
  expected.forEach(({ share }, at) => assert.ok(Math.abs(rows[5].split(",")[2 + at] - share.origin) < 1e-9, rows[5]));

  const stage = card(page, "sweep").locator(".plot-stage");
  const { width, height } = await stage.boundingBox();
  await stage.click({ position: { x: 0.55 * width, y: 0.25 * height } });
  await page.getByText(/The outlined cell is open in the Lab, at full size/).waitFor();
  const opened = new URLSearchParams(await link(page));
  assert.deepEqual([opened.get("proxy.cache"), opened.get("peers.cache")], ["50", "2"]);
  assert.deepEqual(await cells(page), rows);
  await assertPresentable(page, "map");
  await page.goBack();
  await page.getByText("Click a cell to open it in the Lab").waitFor();

  await page.locator('[data-action="sweep.baseline"]').selectOption("popcap@popcap/lru@popular");
  assert.match(await link(page), /view\.of=popcap/);
  assert.deepEqual(await cells(await open(await link(page))), await cells(page));
  assert.match(String(await exported(page, "sweep", "SVG")), /“PopCap” less “LRU peers/);
});

pageTest("one button makes a map of nine values by nine, and one that is too large says what would fit", async (open) => {
  const page = await open(`${SMALL}&view.plots=none&systems=lru@lru`);
  await press(page, "Map who wins");
  assert.equal((await cells(page)).length, 81);
  await page.evaluate((hash) => (location.hash = hash), `${SMALL}&view.sweep=proxy.cache=1..40 step 1&view.map=peers.count=1..40 step 1`);
  await card(page, "sweep").getByText(/the limit is 5000\. 16 by 16 values would fit/).waitFor();
});

pageTest("a headline says what flips it, and links to a map", async (open) => {
  const page = await open("#view.place=papers&view.paper=popcap");
  const flip = page.locator('.claim[data-claim="popcap-least-origin"] .claim-flip');
  const [recorded] = await popcapJson("claims", "popcap-least-origin", "--recorded");
  assert.equal(await flip.locator("span").textContent(), `Recorded. ${recorded.flip.sentence}`);
  await flip.getByRole("link").click();
  await page.locator("#lab-sweep .plot[data-map]").waitFor();
  assert.equal(await page.locator("#notices").innerText(), "");
});
