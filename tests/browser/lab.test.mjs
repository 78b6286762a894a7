import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { assertPresentable, pageTest, painted, popcapJson, press } from "./support/harness.mjs";
import { SMALL, control, digests, link, settled, type, watchWorkers } from "./support/lab.mjs";
import { card } from "./support/plots.mjs";

const legend = (page, name) => card(page, name).locator(".plot-legend li").allTextContents();
const picture = (page, name) => card(page, name).locator("canvas").evaluate((canvas) => canvas.toDataURL());
const native = async (scenario) => (await popcapJson("run", scenario)).results;
const nativeDigests = async (scenario) => (await native(scenario)).map((result) => result.digest);

async function table(page, name) {
  const button = card(page, name).getByRole("button", { name: "Table" });
  await button.click();
  await painted(page);
  const text = await card(page, name).locator(".plot-table").innerText();
  await button.click();
  return text;
}

pageTest("the paper's world has the command's scores, and a lane for each system", async (open) => {
  const page = await open("#v=1&preset=popcap");
  await page.waitForSelector('[data-slide="catalog"] .plot[data-state="done"]');
  assert.deepEqual(await legend(page, "catalog"), ["Requests", "PopCap", "PROP peers + popular proxy", "LRU peers + popular proxy"]);
  const results = await native("popcap");
  const shares = results.map(({ share }) => `${(share.origin * 100).toFixed(1)}%`);
  assert.deepEqual(await page.locator(".score .lead b").allInnerTexts(), shares);
  assert.deepEqual(await digests(page), results.map(({ digest }) => digest));
  await assertPresentable(page, "lab");
});

pageTest("a slider changes the plots and the link, and the link restores the run", async (open) => {
  const page = await open(SMALL, { permissions: ["clipboard-read", "clipboard-write"] });
  const [before, drawn] = [await digests(page), await painted(page).then(() => picture(page, "catalog"))];
  const slider = control(page, "peers.cache").getByRole("slider");
  for (let step = 0; step < 3; step++) await slider.press("ArrowRight");
  const after = await digests(page);
  await painted(page);
  assert.notDeepEqual(after, before);
  assert.notEqual(await picture(page, "catalog"), drawn);
  assert.match(await link(page), /&peers.cache=8\b/);
  assert.equal(await slider.getAttribute("aria-valuetext"), "8 videos");

  await press(page, "Copy link");
  await page.getByText("The link is copied.").waitFor();
  assert.deepEqual(await digests(await open(await page.evaluate(() => navigator.clipboard.readText()))), after);

  await page.goBack();
  assert.deepEqual(await digests(page), before, "Back undoes the whole gesture");
  assert.equal(await control(page, "peers.cache").locator(".box").inputValue(), "5");
  await page.goForward();
  assert.deepEqual(await digests(page), after);
});

pageTest("New seed, Reset and the list of presets work", async (open) => {
  const page = await open("#v=1&preset=classroom");
  const before = await digests(page);
  await press(page, "New seed");
  assert.match(await link(page), /&seed=\d+$/);
  assert.notDeepEqual(await digests(page), before);
  await press(page, "Reset");
  assert.deepEqual([await link(page), await digests(page)], ["#v=1&preset=classroom", before]);
  await page.getByLabel("Preset").selectOption("ccaching");
  await control(page, "peers.upload_slots").waitFor();
  assert.equal(await control(page, "proxy.cache").count(), 0, "a control with no effect is hidden");
});

pageTest("a newer slider value cancels the old run", async (open) => {
  const page = await open(SMALL);
  const before = await digests(page);
  await page.locator("summary", { hasText: "Run" }).click();
  await type(page, "run.rounds", "1000000");
  await page.getByText(/Simulating, \d+%/).waitFor();
  await page.waitForSelector('[data-slide="traffic"] .plot[data-state="streaming"]');
  await press(page, "Stop");
  await settled(page, "held");
  await press(page, "Run again");
  await type(page, "run.rounds", "81");
  assert.notDeepEqual(await digests(page), before);
});

pageTest("a bad value is named and the rest is kept", async (open) => {
  const page = await open(`${SMALL.replace("v=1", "v=2")}&peers.reliability=7&seed=3&view.plots=copies,trafic`);
  const expected = await nativeDigests(`${SMALL}&seed=3`);
  assert.deepEqual(await digests(page), expected);
  const notices = (await page.locator(".notice").allInnerTexts()).join(" ");
  assert.match(notices, /newer version.*peers.reliability cannot be "7".*Did you mean traffic/s);

  await type(page, "peers.cache", "lots");
  await control(page, "peers.cache").getByText(/cannot be "lots"/).waitFor();
  assert.deepEqual(await digests(page), expected);
  await assertPresentable(page, "lab-faults");
});

pageTest("a scenario that makes no sense is refused with the reason", async (open) => {
  const page = await open("#v=1&preset=single-cache&systems=lru@lru");
  await page.locator("#lab-fault").getByText(/no peers to run it/).waitFor();
});

pageTest("the price ratio redraws the cost from the runs that there are", async (open) => {
  const page = await open(SMALL, { prepare: watchWorkers });
  await settled(page);
  const [started, before] = [await page.evaluate("seen.started"), await table(page, "cost")];
  await type(page, "cost.ratio", "3");
  await settled(page);
  assert.notEqual(await table(page, "cost"), before);
  assert.equal(await page.evaluate("seen.started"), started);
});

pageTest("the cost plot says which case it shows, and leads to a world with the trade-off", async (open) => {
  const page = await open(`${SMALL}&view.plots=cost`);
  await settled(page);
  await page.locator(".trade-off").getByRole("link").click();
  await page.waitForURL(/preset=tour/);
  await page.getByLabel("Preset").selectOption("lazy-proxy");
  const cheapestAt = async (ratio) => {
    await type(page, "cost.ratio", ratio);
    await settled(page);
    return Number(/A threshold of ([\d.]+)/.exec(await page.textContent(".trade-off"))[1]);
  };
  assert.ok((await cheapestAt("1")) < (await cheapestAt("4")));
  await assertPresentable(page, "lab-lazy-proxy");
  await type(page, "cost.ratio", "0");
  await page.getByText("updating often pays").waitFor();
});

pageTest("where the optimum's theorem does not apply, scores stand against a floor or against nothing", async (open) => {
  const page = await open("#v=1&preset=wu-li&peers.count=1000&run.rounds=20");
  await settled(page);
  const headings = () => page.locator("#lab-scores table").innerText();
  assert.match(await headings(), /Above the floor/);
  const floorIs = async (words) => {
    await page.locator("#lab-scores thead .best button").click();
    await page.locator("#definition").getByText(words).waitFor();
  };
  await floorIs(/1\/e/);
  assert.doesNotMatch(await table(page, "catalog"), /optimum/);
  await page.evaluate(() => (location.hash = "#v=1&preset=popcap-smart-update&run.rounds=24"));
  await settled(page);
  assert.doesNotMatch(await headings(), /optimum|floor/i);
  await page.evaluate(() => (location.hash = "#v=1&preset=swarm&catalog.videos=2000&run.hours=8"));
  await settled(page);
  await floorIs(/asked for the first time/);
  assert.match(await headings(), /Above the floor/);
  await assertPresentable(page, "lab-floor");
});

pageTest("every preset gives the native digests, and shows its own plots", async (open) => {
  const presets = [
    ["popcap-smart-update&run.rounds=24&view.also=updates", "updates", /origin to proxy/],
    ["prop-web&run.hours=1", "lookups", /formula/],
    ["prop-part&run.hours=1", "quality", /Late share/],
    ["pvc&run.hours=1", "catalog", /PVC-P/],
    ["wu-li&run.rounds=8", "traffic", /Wu/],
    ["ccaching&run.hours=1", "uploads", /HA peers/],
    ["single-cache&run.hours=1", "miss-ratio", /Che/],
    ["classroom", "catalog", /optimum/],
  ];
  const page = await open(SMALL);
  for (const [preset, plot, content] of presets) {
    const scenario = `#v=1&preset=${preset}`;
    await page.evaluate((hash) => (location.hash = hash), scenario);
    assert.deepEqual(await digests(page), await nativeDigests(scenario), preset);
    assert.match(await table(page, plot), content);
  }
});

pageTest("systems are edited, and each says what it may know", async (open) => {
  const page = await open(SMALL);
  await page.locator("#lab-systems summary").click();
  await page.getByLabel("System 2: peer policy").selectOption("marginal");
  await page.getByLabel("System 3: proxy policy").selectOption("belady");
  await press(page, "Remove system 1");
  await press(page, "Add a system");
  assert.match(await link(page), /systems=marginal@popular,lru@belady,popcap@belady/);
  assert.deepEqual(await digests(page), await nativeDigests(await link(page)));
  const knows = await page.locator(".score .knows").allInnerTexts();
  assert.match(knows[0], /exact copy counts/);
  assert.match(knows[1], /the future/);
});

pageTest("a formula shows its fault in place, and races once it is right", async (open) => {
  const page = await open(`${SMALL}&systems=mc@none`);
  await page.locator("#lab-systems summary").click();
  await press(page, "Write a policy");
  const score = control(page, "formula.evict");
  await score.locator("textarea").fill("1 + copeis");
  assert.equal(await score.locator("mark").innerText(), "copeis");
  assert.match(await score.innerText(), /At character 5.*Did you mean copies/);
  await score.locator("summary").click();
  await assertPresentable(page, "lab-formula");

  await score.locator("textarea").clear();
  await score.locator("textarea").pressSequentially("0 - copies");
  assert.match(await link(page), /formula.evict=0\+-\+copies/);
  const [mc, formula] = await digests(page);
  assert.equal(formula, mc);
});

pageTest("a sweep has intervals, paired differences and a link", async (open) => {
  const page = await open(`${SMALL}&run.replications=3&view.plots=none`);
  await page.getByRole("combobox", { name: "Parameter" }).selectOption("peers.reliability");
  await page.getByRole("textbox", { name: "Values" }).fill("0, 0.5");
  await page.getByRole("textbox", { name: "Values" }).press("Enter");
  await page.getByRole("combobox", { name: "Metric" }).selectOption("peer_share");
  await settled(page);
  const runs = await Promise.all([1, 2, 3].map((seed) => native(`${SMALL}&peers.reliability=0.5&seed=${seed}`)));
  const mean = (system) => (100 * runs.reduce((sum, results) => sum + results[system].share.peer, 0)) / 3;
  assert.ok((await table(page, "sweep")).includes(`${Number(mean(0).toPrecision(3))}%`));
  assert.match(await page.locator(".score .lead small").first().innerText(), /^± /);

  await page.locator("[data-action='sweep.baseline']").selectOption("lru@popular");
  const again = await open(await link(page));
  await settled(again);
  assert.deepEqual(await legend(again, "sweep"), ["PopCap", "PROP peers + popular proxy"]);
  assert.ok((await table(again, "sweep")).includes(`${Number(Math.abs(mean(0) - mean(2)).toPrecision(3))}%`));

  await page.getByRole("textbox", { name: "Values" }).fill("0, 2");
  await page.getByRole("textbox", { name: "Values" }).press("Enter");
  await card(page, "sweep").getByText(/cannot be "2"/).waitFor();
});

pageTest("the leaderboard ranks every policy, and adds one to the plots", async (open) => {
  const page = await open(`${SMALL}&view.sweep=peers.cache=1,5`);
  await press(page, "Rank peer policies");
  await settled(page);
  const rows = page.locator("#lab-board .score");
  const shares = (await rows.locator(".lead b").allInnerTexts()).map(parseFloat);
  assert.equal(shares.length, 19);
  assert.deepEqual(shares, shares.toSorted((a, b) => a - b));
  assert.equal(await rows.last().getAttribute("data-system"), "none@popcap");
  await assertPresentable(page, "lab-leaderboard");
  await page.locator('#lab-board [data-system="marginal@popcap"]').getByRole("button", { name: "Add" }).click();
  assert.match(await link(page), /systems=.*,marginal@popcap/);
  await press(page, "Rank proxy policies");
  await settled(page);
  assert.equal(await rows.count(), 14);
});

pageTest("a pinned run stays in the plots and in the link", async (open) => {
  const page = await open(SMALL);
  await press(page, "Pin run");
  await type(page, "proxy.cache", "300");
  const again = await open(await link(page));
  await settled(again);
  assert.ok((await legend(again, "catalog")).includes("LRU peers + popular proxy (pinned)"));
  assert.match(await again.locator("#lab-pinned").innerText(), /“Proxy cache” = 100\./);
  assert.match(await again.locator(".score td", { hasText: "Against the pinned run" }).locator("b").first().innerText(), /^−\d/);
  await press(again, "Pin run");
  await settled(again);
  assert.equal((await legend(again, "catalog")).length, 4);
});

pageTest("a scenario is saved as TOML and opened again", async (open) => {
  const page = await open(`${SMALL}&seed=9`);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save scenario")]);
  const buffer = readFileSync(await download.path());
  const other = await open("#v=1&preset=classroom");
  const [chooser] = await Promise.all([other.waitForEvent("filechooser"), press(other, "Open a file…")]);
  await chooser.setFiles({ name: download.suggestedFilename(), mimeType: "text/plain", buffer });
  await other.waitForURL(/seed=9/);
  assert.deepEqual(await digests(other), await digests(page));
});

pageTest("the presets of domains and of a swarm plot their links, and hide what does not apply", async (open) => {
  const page = await open("#v=1&preset=domains&gateway.capacity=70");
  const { results } = await popcapJson("run", await link(page), "--no-theory");
  assert.deepEqual(await digests(page), results.map((result) => result.digest));
  assert.match(await page.textContent("#lab-scores"), /Inter-domain share.*Mbit\/s.* ms/s);
  assert.equal((await legend(page, "domains")).length, 4);
  assert.ok((await legend(page, "gateway-link")).includes("PopCap 95%"));
  await assertPresentable(page, "lab-domains");

  await page.getByText("Domains and their links").click();
  await control(page, "discovery.locality").waitFor();
  assert.equal(await control(page, "parent.cache").count(), 0);
  await type(page, "domains.count", "1");
  await settled(page);
  assert.equal(await control(page, "discovery.locality").count(), 0);

  const swarm = await open("#v=1&preset=swarm");
  await settled(swarm);
  assert.equal((await legend(swarm, "origin-link")).length, 6);
  // Nearly every video was asked for in the warm-up, so a floor of first requests would be zero.
  assert.doesNotMatch(await swarm.locator("#lab-scores thead").innerText(), /floor/i);
  await assertPresentable(swarm, "lab-swarm");
});

pageTest("Belady is a reference with no lead, rank or optimum, and Che's curve needs steady popularity", async (open) => {
  const world = "#v=1&preset=single-cache&run.hours=2&systems=none@belady,none@lru,none@lfu";
  const page = await open(`${world}&view.leaderboard=proxies`);
  await settled(page);
  assert.match(await page.textContent("#lab-verdict"), /^“LFU proxy” leads.*“Belady proxy” leaves [\d.]+%, but only by seeing the future/);
  const aboveOptimum = (system) => page.locator(`#lab-scores [data-system="${system}"] td:not(.served) > b`).nth(1).textContent();
  assert.equal(await aboveOptimum("none@belady"), "–");
  assert.match(await aboveOptimum("none@lru"), /^\+/);
  const last = page.locator("#lab-board .score").last();
  assert.deepEqual([await last.getAttribute("data-system"), await last.locator(".rank").textContent()], ["none@belady", "–"]);
  assert.match(await page.innerText("#lab-plots"), /Che's/);
  await page.evaluate((hash) => (location.hash = hash), `${world}&catalog.initial=0.5`);
  await settled(page);
  assert.doesNotMatch(await page.innerText("#lab-plots"), /Che's/);
});
