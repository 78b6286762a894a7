// After any sequence of actions, the page equals a fresh page that is given its link and its files.
// POPCAP_WALKS=FROM..TO runs the seeds in that range.
import assert from "node:assert/strict";
import { crawl, fixture, log } from "./support/files.mjs";
import { pageTest, painted } from "./support/harness.mjs";
import { SMALL } from "./support/lab.mjs";

const [FROM, TO] = (process.env.POPCAP_WALKS ?? "1..6").split("..").map(Number);
const CHECKS = 5;
const FILES = { "crawl.txt": crawl(), "cities.csv": log("cities.csv", 4), "plain.csv": log("plain.csv") };
const BAD = fixture("empty.txt", "");
const LINKS = [
  SMALL,
  `${SMALL}&systems=formula@lru,lru@lru&view.sweep=peers.cache=1,4`,
  "#v=1&preset=domains&run.hours=1&peers.count=60&catalog.videos=200",
  `${SMALL}&view.plots=none&view.sweep=peers.cache=1,4&view.map=proxy.cache=20,30`,
  "#v=1&preset=single-cache&systems=lru@lru",
  "#view.place=network&view.time=300&view.video=2",
  "#view.place=lessons&view.lesson=long-tail&view.step=2",
  "#view.place=papers&view.figure=popcap-5&view.set=run.rounds%3D20+peers.count%3D50",
  "#view.place=log&view.goal=50",
];
const actions = (names) => names.split(" ").map((name) => `[data-action="${name}"]`).join();
/** Controls that leave the runs short whatever they are set to. */
const LIGHT = ":is([data-key$=cache], [data-key$=reliability], [data-key$=skew], [data-key$=ratio], [data-key$=threshold])";

/** In the page: uses one of the visible elements that a selector matches, with one of `texts` if it takes any. */
function use([selector, dice, texts]) {
  const pick = (all) => all[(dice = (dice * 48271) % 2147483647) % all.length];
  const element = pick([...document.querySelectorAll(selector)].filter((each) => each.checkVisibility() && !each.disabled));
  if (!element) return "";
  if (texts) element.value = pick(texts);
  else if (element.options) element.value = pick(element.options).value;
  else if (element.type === "range") element.value = pick([...Array(Number(element.max) + 1).keys()]);
  const isField = element.matches("input, select, textarea");
  for (const name of isField ? ["input", "change"] : ["click"]) element.dispatchEvent(new MouseEvent(name, { bubbles: true, cancelable: true }));
  return `${element.closest("[data-key]")?.dataset.key ?? element.dataset.action ?? selector} ${isField ? element.value : element.textContent.trim()}`;
}

/** A drag would be lost if the page replaced the element under it, so files go through the picker. */
const give = (page, file) => page.setInputFiles("#files input[type=file]", file).then(() => `open ${file}`);

/** Each takes a random number, and says what it did. It says nothing if it could not be done. */
function moves(page) {
  const using = (selector, texts) => (dice) => page.evaluate(use, [selector, dice, texts]);
  const giving = (files) => (dice) => give(page, files[dice % files.length]);
  return [
    using(`${LIGHT} [type=range]`),
    using(`${LIGHT} input.box`, ["lots", "2", "0.5", ""]),
    using(".control textarea", ["0 - copies", "age + copeis", "1 +", "age"]),
    using(actions("lab.preset"), ["tour", "classroom", "single-cache", "lazy-proxy"]),
    using(actions("lab.seed lab.pin systems.add systems.remove systems.formula lab.picture")),
    using(actions("sweep.key"), ["", "peers.cache", "proxy.cache"]),
    using(actions("sweep.values"), ["1, 2", "20, 30", "1, many"]),
    using(actions("sweep.metric sweep.baseline map.full")),
    using(actions("shell.stop shell.go")),
    using(actions("catalog.seek catalog.average catalog.domain catalog.drop lab.plot")),
    using(".plot-legend button"),
    using("[data-tool=zoom], [data-tool=unzoom]"),
    using(actions("files.use files.close files.show files.size files.detect files.column")),
    using(actions("log.goal log.price"), ["30%", "99", "lots", ""]),
    using(actions("log.reset log.lab")),
    using(actions("figure.fitted figure.preset lessons.guess lessons.solve lessons.reset")),
    using(actions("network.forward network.crowd network.undo network.follow network.compare network.reset")),
    giving(Object.values(FILES)),
    giving([BAD]),
    (dice) => page.evaluate((link) => (location.hash = link), LINKS[dice % LINKS.length]),
    () => page.evaluate("navigation.canGoBack ? navigation.back().finished.then(() => 'Back', () => 'Back') : ''"),
  ];
}

/** Lets the runs end, agreeing to those that wait for a click, and pauses a replay. */
async function rest(page) {
  const waiting = `#gate ${actions("shell.run")}, ${actions("lab.long-sweeps map.run")}, .net-play.playing`;
  do {
    await painted(page);
    await page.waitForSelector('.files[data-state="reading"]', { state: "hidden" });
    await page.waitForSelector('html:is([data-state="idle"], [data-state="held"])', { state: "attached" });
    await page.waitForSelector('.net[data-state="moving"]:not(:has(.playing)), .papers-viewer[data-state="loading"]', { state: "hidden" });
    await painted(page);
  } while (await page.evaluate(use, [waiting, 1]));
}

/** In the page: its text with every fold open, what its fields hold, and each plot's CSV. */
async function contents() {
  const all = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
  // The options of a refused file are in no link.
  for (const fold of all("details")) fold.open = !fold.closest('[data-state="refused"]');
  for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
  const blobs = [];
  URL.createObjectURL = (blob) => String(blobs.push(blob));
  HTMLAnchorElement.prototype.click = () => {};
  for (const plot of all("figure.plot")) plot.querySelector("[data-tool=csv]").click();
  return {
    text: document.querySelector("main").innerText.split("\n").filter((line) => line && !line.startsWith("Show how")),
    fields: all("input:not([type=range]), select, textarea").map((field) => field.value),
    hidden: all('.plot-legend [aria-pressed="false"]').map((entry) => entry.textContent),
    csvs: await Promise.all(blobs.map((blob) => blob.text())),
  };
}

async function assertEqualsAFreshPage(page, open, story) {
  await rest(page);
  // The link cannot name a file that is not in use, so that file's card is closed. Any other is opened.
  await page.evaluate(use, [actions("files.show"), 1]);
  await painted(page);
  const refusal = await page.locator('.files[data-state="refused"] h2').filter({ visible: true }).allTextContents();
  if (refusal.length && refusal[0] !== "empty.txt") await page.evaluate(use, [".files-close", 1]);
  await painted(page);
  await page.evaluate(use, ['.files[data-state="unused"] .files-close', 1]);
  await rest(page);

  const link = await page.evaluate(() => location.hash);
  const fresh = await open(link, { storageState: await page.context().storageState(), reducedMotion: "reduce" });
  await fresh.waitForSelector(".place:visible :is(.lab, .log, .net, .lesson, #lesson-contents li, .claim[data-verdict], .papers-viewer):visible");
  // The pinned run's file comes first, so that the link's own is the last to have been opened.
  const keys = new URLSearchParams(link.slice(1));
  const named = (keys) => keys.get("catalog.file") ?? keys.get("workload.file");
  const isWaiting = await page.isVisible(`#gate ${actions("files.pick")}`);
  const ids = new Set([named(new URLSearchParams(keys.get("view.pin") ?? "")), !isWaiting && named(keys)]);
  const files = [...ids].filter(Boolean).map((id) => FILES[id.split("#")[0]]);
  for (const file of refusal[0] === "empty.txt" ? [...files, BAD] : files) {
    await give(fresh, file);
    await rest(fresh);
  }
  await fresh.evaluate(use, ['.files[data-state="unused"] .files-close', 1]);
  await rest(fresh);
  const [used, expected] = [await page.evaluate(contents), await fresh.evaluate(contents)];
  try {
    for (const part in used) assert.deepEqual(used[part], expected[part]);
  } catch (error) {
    throw new Error(`At ${link}, after:\n${story.join("\n")}`, { cause: error });
  }
  await fresh.context().close();
}

for (let seed = FROM; seed <= TO; seed++) {
  pageTest(`the page follows from its link and its files, on seed ${seed}`, async (open) => {
    let state = seed * 7919;
    const dice = () => (state = (state * 48271) % 2147483647);
    const page = await open(LINKS[seed % LINKS.length], { reducedMotion: "reduce" });
    await rest(page);
    const [all, story] = [moves(page), []];
    for (let check = 1; check <= CHECKS; check++) {
      // Most moves come while the runs of the one before are under way.
      while (story.length < check * 7) {
        const done = await all[dice() % all.length](dice());
        if (done) story.push(done);
        await (dice() % 4 ? painted(page) : rest(page));
      }
      await assertEqualsAFreshPage(page, open, story);
    }
  });
}
