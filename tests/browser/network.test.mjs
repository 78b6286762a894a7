import assert from "node:assert/strict";
import { assertPresentable, pageTest, painted, popcapJson } from "./support/harness.mjs";

const CLASSROOM = "#v=1&preset=classroom&view.place=network";
const FIRST = '.net-board[data-row="0"]';
const SECOND = '.net-board[data-row="1"]';

/** Waits until the runs are in, the animation is over and the address is written. */
async function still(page) {
  await painted(page);
  await page.waitForSelector('html[data-state="idle"] .net[data-state="still"]');
}

async function openStill(open, keys, options = { reducedMotion: "reduce" }) {
  const page = await open(CLASSROOM + keys, options);
  await still(page);
  return page;
}

const story = (page, board = FIRST) => page.locator(`${board} .net-story li`).allTextContents();
const peer = (page, number, board = FIRST) => page.locator(`${board} .net-peer .net-face[data-value="${number - 1}"]`);
const button = (page, name) => page.getByRole("button", { name, exact: true });
const scrubber = (page) => page.getByLabel("Moment shown");
const step = async (page) => Number(await scrubber(page).inputValue());
const linked = (page, key) => new URLSearchParams(new URL(page.url()).hash.slice(1)).get(key);

/** Everything that the boards say. */
const picture = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll(".net-face[aria-label], .net-story, .net-shares")].map(
      (part) => `${part.getAttribute("aria-label")} ${part.textContent}`,
    ),
  );

async function seek(page, to) {
  await scrubber(page).fill(String(to));
  await painted(page);
}

pageTest("the run plays by itself, a request travels, and pausing shows its whole route", async (open) => {
  const page = await open(CLASSROOM);
  await page.waitForSelector(`${FIRST} .net-question`, { state: "attached" });
  await page.waitForSelector(`${FIRST} .net-packet`, { state: "attached" });
  await page.getByLabel("Speed").selectOption({ label: "64×" });
  await page.waitForFunction(() => Number(document.querySelector(".net-scrubber input").value) > 20);
  await button(page, "Pause").click();
  await still(page);
  assert.equal(await page.locator(".net-packet, .net-question, .net-story .ahead").count(), 0);
  assert.ok(Number(linked(page, "view.time")) > 90);
});

pageTest("both systems get the same requests and explain their decisions with numbers", async (open) => {
  const page = await openStill(open, "&view.time=600");
  const [popcap, lru] = [[], []];
  let failedTries = 0;
  for (let turn = 0; turn < 24; turn++) {
    await button(page, "Step forward").click();
    await painted(page);
    const [first, second] = [await story(page), await story(page, SECOND)];
    if (first[0].includes("requests")) assert.equal(second[0], first[0]);
    const failures = await page.locator(`${FIRST} .net-story .failed`).count();
    assert.equal(await page.locator(`${FIRST} .net-ask.failed`).count(), failures);
    failedTries += failures;
    popcap.push(...first);
    lru.push(...second);
  }
  assert.ok(failedTries > 0);
  assert.match(popcap.join("\n"), /does not cache video \d+: the proxy serves it anyway \(blocking probability [01]\.\d\d\)/);
  assert.match(popcap.join("\n"), /evicts video \d+: of its 2 copies, this one is the first to run out of time \(priority −?[\d.]+/);
  assert.match(lru.join("\n"), /evicts video \d+: .* unused longest \(unused for [\d.,]+ s/);
});

pageTest("scrubbing back restores the past, and the end agrees with the command line", async (open) => {
  const page = await openStill(open, "&run.warmup=0&view.time=300");
  const [then, before] = [await step(page), await picture(page)];
  await scrubber(page).press("End");
  await painted(page);
  assert.notDeepEqual(await picture(page), before);
  const { results } = await popcapJson("run", "classroom", "--set", "run.warmup=0");
  for (const [index, board] of [FIRST, SECOND].entries()) {
    const shown = await page.locator(`${board} .net-shares b`).allTextContents();
    ["local", "proxy", "peer", "origin"].forEach((source, at) =>
      assert.ok(Math.abs(parseFloat(shown[at]) - 100 * results[index].share[source]) <= 0.501, source),
    );
  }
  await seek(page, then);
  assert.deepEqual(await picture(page), before);
});

pageTest("actions take effect, travel in the link and can be taken back", async (open) => {
  const page = await openStill(open, "&view.time=600");
  await peer(page, 3).locator(".net-name").click();
  await button(page, "Take offline").click();
  await still(page);
  assert.match(await peer(page, 3, SECOND).getAttribute("aria-label"), /offline/);

  await page.locator(`${FIRST} .net-proxy .net-name`).click();
  await still(page);
  assert.deepEqual(await story(page), ["The proxy fails."]);

  await peer(page, 5).locator(".net-name").click();
  await button(page, "Request video 23").click();
  await still(page);
  assert.deepEqual((await story(page)).slice(0, 2), ["Peer 5 requests video 23, as you asked.", "The proxy is down."]);
  assert.match(linked(page, "actions"), /^[\d.]+:offline:3,[\d.]+:proxy-down,[\d.]+:request:5:23$/);

  const friend = await open(page.url());
  await still(friend);
  assert.deepEqual(await picture(friend), await picture(page));

  await button(page, "Take back: Peer 3 goes offline").click();
  await still(page);
  assert.doesNotMatch(await peer(page, 3).getAttribute("aria-label"), /offline/);
  await page.goBack();
  await still(page);
  assert.match(await peer(page, 3).getAttribute("aria-label"), /offline/);
});

pageTest("a followed video's copies stand out, and a flash crowd spreads it", async (open) => {
  const page = await openStill(open, "&view.time=600");
  const tile = page.locator(`${SECOND} .net-peer .net-tile[data-action]`).first();
  const video = await tile.locator("text").textContent();
  await tile.click();
  await still(page);
  assert.equal(linked(page, "view.video"), video);
  assert.deepEqual(new Set(await page.locator(".net-tile.followed text").allTextContents()), new Set([video]));

  await button(page, "Follow video 24").click();
  await button(page, "Flash crowd for video 24").click();
  await still(page);
  await seek(page, (await step(page)) + 14);
  assert.ok((await page.locator(`${SECOND} .net-peer .net-tile.followed`).count()) >= 10);
  assert.match(await page.locator(`${SECOND} .net-copies`).textContent(), /^Video 24 is .*on 1\d peers/);
  await button(page, "Earlier step about this video").click();
  await painted(page);
  assert.match((await story(page, SECOND)).join(), /video 24/);
  await peer(page, 2).locator(".net-name").click();
  await assertPresentable(page, "network-crowd");
});

pageTest("everything works from the keyboard, and with reduced motion nothing moves", async (open) => {
  const page = await openStill(open, "");
  assert.equal(await step(page), 0);
  const press = async (...keys) => {
    for (const key of keys) {
      await page.keyboard.press(key);
      await painted(page);
    }
  };
  await press("ArrowRight", "ArrowRight", "ArrowLeft");
  assert.equal(await step(page), 1);
  await press("Space");
  assert.equal(await button(page, "Pause").count(), 1);
  assert.equal(await page.locator(".net-question, .net-packet").count(), 0);
  await press("Space");

  await page.locator(`${FIRST} .net-proxy .net-face`).focus();
  await press("Tab", "ArrowRight", "Enter", "Escape");
  assert.match(await page.locator(":focus").getAttribute("aria-label"), /^Peer 2,/);
  await press("Enter", "Tab", "Tab", "End", "ArrowLeft", "Enter");
  await still(page);
  assert.equal((await story(page))[0], "Peer 2 requests video 23, as you asked.");
  assert.match(await page.locator(":focus").getAttribute("aria-label"), /^Peer 2,/);
});

pageTest("every policy can be chosen, and the moment stays", async (open) => {
  const page = await openStill(open, "&view.time=902.5");
  const [request] = await story(page);
  await page.getByLabel("Two systems side by side").uncheck();
  for (const role of ["peer", "proxy"]) {
    const select = page.locator(`${FIRST} [data-action="network.${role}-policy"]`);
    for (const policy of await select.locator("option").evaluateAll((all) => all.map((option) => option.value))) {
      await select.selectOption(policy);
      await painted(page);
      await page.waitForSelector('.net[data-state="still"]');
      assert.ok((await page.getAttribute(FIRST, "data-system")).split("@").includes(policy));
      assert.equal((await story(page))[0], request, policy);
    }
  }
  assert.equal(await page.isVisible(SECOND), false);
  await assertPresentable(page, "network-alone");
});

pageTest("a scenario too large to draw and a bad moment are explained", async (open) => {
  const page = await open("#v=1&preset=pvc&view.place=network&view.time=soon", { reducedMotion: "reduce" });
  await page.getByText("This scenario has 1,000 peers").waitFor();
  await page.getByText('view.time cannot be "soon"').waitFor();
  await button(page, "Open the classroom").click();
  await still(page);
  assert.match(await page.getAttribute(FIRST, "data-system"), /^pvc/);
  assert.equal(await page.locator(`${FIRST} .net-peer`).count(), 12);
});

pageTest("in presenter mode a clicker steps, and the story stays in sight", async (open) => {
  const page = await openStill(open, "&view.time=618&view.present=1");
  const start = await step(page);
  for (const key of ["PageDown", "ArrowRight", "PageDown", "PageUp"]) await page.keyboard.press(key);
  await painted(page);
  assert.equal(await step(page), start + 2);
  const { y, height } = await page.locator(`${FIRST} .net-story li`).last().boundingBox();
  assert.ok(y + height <= page.viewportSize().height);
});

pageTest("a click elsewhere closes a peer's menu, and the shortcuts end with the place", async (open) => {
  const page = await openStill(open, "");
  await peer(page, 1).press("Enter");
  await page.locator(".net-menu").waitFor();
  await page.locator(".net-clock").click();
  await page.locator(".net-menu").waitFor({ state: "hidden" });

  const isArrowTaken = () =>
    page.evaluate(() => !document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true, cancelable: true })));
  const before = await step(page);
  assert.equal(await isArrowTaken(), true);
  await button(page, "Open in Lab").click();
  await page.locator("#place-lab").waitFor();
  assert.equal(await isArrowTaken(), false);
  await page.getByRole("link", { name: "Network", exact: true }).click();
  assert.equal(await isArrowTaken(), true);
  await still(page);
  assert.equal(await step(page), before + 2);
});

pageTest("domains are drawn with their gateways, and what crosses one is marked", async (open) => {
  const page = await openStill(open, "&systems=lru@lru,watching@none&parent.policy=lru&parent.cache=6&proxy.cache=2");
  await page.locator('select[data-key="domains.count"]').selectOption("3");
  await still(page);
  assert.equal(await page.locator(`${FIRST} .net-gateway`).count(), 3);
  const seen = new Set();
  for (let at = 30; seen.size < 2; at++) {
    await seek(page, at);
    const crossing = (await story(page)).join(" ").match(/crosses the gateway of domain (\d)/)?.[1];
    const lit = await page.locator(`${FIRST} .net-domain[class*="by-"] text`).allTextContents();
    assert.deepEqual(lit.map((caption) => caption[7]), crossing ? [crossing] : []);
    if (crossing && !seen.has(true)) await assertPresentable(page, "network-domains");
    seen.add(Boolean(crossing));
  }
});
