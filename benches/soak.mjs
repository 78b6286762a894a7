// Changes random controls in every place and preset for a long time. It fails on any error, on
// growth in memory, or if the page ends up with other digests than the command's.
//
//   scripts/setup && scripts/build && cargo build --release
//   node benches/soak.mjs [CHANGES]          the default is 100,000
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { chromium } from "playwright-core";
import { serve } from "../tests/browser/support/server.mjs";
import { findBrowser } from "../tests/browser/support/browsers.mjs";
import { digests, link, settled } from "../tests/browser/support/lab.mjs";
import { NATIVE, PROCESSOR, ROOT } from "./measure.mjs";
import { row, runOne, table } from "./table.mjs";

const CHANGES = Number(process.argv[2] ?? 100_000);
/** Each visit opens one place on one preset or step, and makes this many changes there. */
const CHANGES_PER_VISIT = 100;
/** How often the page is brought to rest, compared with the command and weighed. */
const CHECKS = 10;
/** Memory rises while the page fills its store of kept results, so the second half is compared with the first. */
const MOST_GROWTH = 1.1;
const METHOD =
  "Random controls of all places and presets are changed. At each row, the page's digests are compared with the command's and its memory is measured. " +
  "The test fails on any error or different digest, or if the second half needs over a tenth more memory than the first. " +
  "The page's WebAssembly memory rises in a few steps and can never shrink, so a late step can fail it.";

const native = (...args) => JSON.parse(execFileSync(NATIVE, [...args, "--format", "json"], { stdio: "pipe", maxBuffer: 1 << 28 }));

/** In the page: changes random controls of the visible place, and returns how many it changed. */
async function changeControls({ count, seed }) {
  let state = seed;
  const below = (bound) => (state = (state * 48271) % 2147483647) % bound;
  // These stay low, so that runs finish and a scenario can be compared with the command's.
  const weighty = /^(run\.|peers.count$|domains.count$|catalog.(videos|rate|length|longest)$|workload.(requests|peak|population)$)/;
  const buttons = "lab.seed lab.pin lab.reset systems.add systems.remove board.show catalog.average lab.plot network.forward network.back network.crowd network.undo network.follow network.seed lessons.guess lessons.solve lessons.reset papers.paper papers.gallery figure.open figure.step claims.search";
  const pressable = buttons.split(" ").map((action) => `[data-action="${action}"]`);
  const selector = `.place:not([hidden]) :is(select, [type=range], [type=checkbox], .plot-legend button, [data-tool=zoom], ${pressable}):not(:disabled)`;
  let changed = 0;
  for (let idle = 0; changed < count && idle < 600; idle++) {
    for (const fold of document.querySelectorAll(".lab-folds details:not([open])")) fold.open = true;
    const controls = [...document.querySelectorAll(selector)].filter((control) => control.checkVisibility());
    // Several changes come within one frame, and most while the last is still running.
    for (let burst = 1 + below(20); burst > 0 && controls.length && changed < count; burst--) {
      const control = controls[below(controls.length)];
      if (!control.isConnected) continue;
      if (control.type === "range") control.value = below(weighty.test(control.closest(".control")?.dataset.key) ? 3 : Number(control.max) + 1);
      else if (control.type === "checkbox") control.checked = !control.checked;
      else if (control.options) {
        const options = [...control.options].filter(({ value }) => value !== "file" && value !== "trace");
        control.value = options[below(options.length)]?.value;
      }
      for (const name of control.matches("input, select") ? ["input", "change"] : ["click"]) control.dispatchEvent(new MouseEvent(name, { bubbles: true, cancelable: true }));
      [changed, idle] = [changed + 1, 0];
    }
    await new Promise(requestAnimationFrame);
  }
  return changed;
}

const server = await serve(path.join(ROOT, "dist"));
const browser = await chromium.launch({ executablePath: findBrowser("chromium"), args: ["--disable-gpu"] });

async function soak() {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(300_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.goto(`${server.url}#view.place=lessons`);
  await page.waitForSelector("#lesson-contents li");
  const lessons = await page.$$eval("#lesson-contents li", (cards) => cards.filter((card) => /Lesson/.test(card.textContent)).map((card) => card.dataset.lesson));
  const presets = native("presets").map((preset) => Object.values(preset).find((value) => /^[a-z-]+$/.test(value)));
  const session = await page.context().newCDPSession(page);

  async function visit(number, hash) {
    await page.evaluate((hash) => (location.hash = hash), hash);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    const changed = await page.evaluate(changeControls, { count: CHANGES_PER_VISIT, seed: 1 + number * 7919 });
    const notices = await page.textContent("#notices");
    assert.deepEqual([faults, /internal error|out of memory/.test(notices)], [[], false], `${notices} at ${page.url()}`);
    return changed;
  }

  /** Ends on a scenario that came from random changes, and that is valid and quick to run. */
  async function compareDigests(number) {
    for (let attempt = number; ; attempt++) {
      await page.evaluate(() => (location.hash = "#v=1&preset=classroom"));
      await page.evaluate(() => new Promise(requestAnimationFrame));
      await page.evaluate(changeControls, { count: 15, seed: 1 + attempt * 104_729 });
      const isQuick = await page.waitForSelector('html[data-state="idle"]', { timeout: 10_000 }).catch(() => false);
      if (!isQuick || (await page.isVisible("#lab-fault"))) continue;
      const expected = native("run", await link(page), "--no-theory").results.map(({ digest }) => digest);
      return assert.deepEqual(await digests(page), expected, page.url());
    }
  }

  async function weigh() {
    await page.evaluate(() => (location.hash = "#v=1&preset=classroom"));
    await settled(page);
    await session.send("HeapProfiler.collectGarbage");
    const wasm = (target) => target.evaluate("wasm_bindgen().then((wasm) => wasm.memory.buffer.byteLength)").catch(() => 0);
    const workers = await Promise.all(page.workers().map(wasm));
    const { nodes, jsEventListeners } = await session.send("Memory.getDOMCounters");
    return {
      "Page's wasm, MB": Math.round((await wasm(page)) / 1e6),
      "Scripts' heap, MB": Math.round((await session.send("Runtime.getHeapUsage")).usedSize / 1e6),
      "DOM nodes": nodes,
      Listeners: jsEventListeners,
      "Workers, MB": Math.round(workers.reduce((sum, bytes) => sum + bytes, 0) / 1e6),
    };
  }

  const weights = [];
  for (let [changes, number] = [0, 0]; changes < CHANGES; number++) {
    const round = Math.floor(number / 4);
    const preset = presets[round % presets.length];
    const hashes = [
      `#v=1&preset=${preset}`,
      `#v=1&preset=${round % 2 ? preset : "classroom"}&view.place=network`,
      `#view.place=lessons&view.lesson=${lessons[round % lessons.length]}&view.step=${1 + (round % 3)}`,
      "#view.place=papers",
    ];
    changes += await visit(number, hashes[number % 4]);
    if (changes >= ((weights.length + 1) * CHANGES) / CHECKS) {
      await compareDigests(number);
      weights.push(await weigh());
      if (weights.length === 1) table("The soak test", METHOD, ["Changes", ...Object.keys(weights[0])]);
      row(...[changes, ...Object.values(weights.at(-1))].map((count) => count.toLocaleString("en")));
    }
  }
  for (const name of Object.keys(weights[0])) {
    const [early, late] = [weights.slice(0, CHECKS / 2), weights.slice(CHECKS / 2)].map((half) => Math.max(...half.map((weight) => weight[name])));
    // The workers hold whatever their largest recent jobs needed, up to the pool's budget.
    const limit = name.startsWith("Workers") ? 500 : MOST_GROWTH * early + 1;
    assert.ok(late <= limit, `${name} grew from ${early} to ${late}`);
  }
}

try {
  await runOne(soak, { page: "speed", platform: `${PROCESSOR} with Chromium ${parseInt(browser.version())}` }, ...process.argv.slice(2));
} finally {
  await browser.close();
  server.close();
}
