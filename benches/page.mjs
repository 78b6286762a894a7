// Measures the page in Chromium, and prints Markdown tables. It wants a quiet machine.
//
//   scripts/setup && scripts/build && cargo build --release
//   node benches/page.mjs [download] [slider] [estimates] [map] [frames] [drag] [presets] [large]
//
// To give the slider's times as ratios to another build's time on `popcap`, name that build's dist folder:
//
//   POPCAP_BASELINE=/path/to/other/dist node benches/page.mjs slider
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { serve } from "../tests/browser/support/server.mjs";
import { findBrowser } from "../tests/browser/support/browsers.mjs";
import { control, settled, watchDownloads } from "../tests/browser/support/lab.mjs";
import { NATIVE, PRESETS, PROCESSOR, ROOT, mb, median, ms } from "./measure.mjs";
import { row, runChosen, table } from "./table.mjs";

/** Each system is timed natively and in wasm by turns for this long, and at least three times. */
const PAIRS_MILLISECONDS = 8000;

/** How often a slider is moved on one page, before the next fresh page is opened. */
const MOVES_PER_PAGE = 5;

const BASELINE = process.env.POPCAP_BASELINE;
assert.ok(
  !BASELINE || existsSync(path.join(BASELINE, "index.html")),
  `POPCAP_BASELINE is ${BASELINE}, which has no index.html. Name the dist folder that scripts/build made.`,
);
/** This build's server, followed by the baseline's if there is one. */
const servers = await Promise.all([path.join(ROOT, "dist"), ...(BASELINE ? [BASELINE] : [])].map((dist) => serve(dist)));
const browser = await chromium.launch({ executablePath: findBrowser("chromium"), args: ["--disable-gpu"] });

async function open(link, { server = servers[0], prepare } = {}) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(1_800_000);
  await prepare?.(page);
  await page.goto(server.url + link);
  return page;
}

async function download() {
  table("The page's size", "These are the sizes of the release build.", ["What", "Size"]);
  let downloads;
  const page = await open("", { prepare: (page) => (downloads = watchDownloads(page)) });
  await page.waitForSelector('.plot[data-state="done"]');
  const [size, built] = [(bytes) => `${(bytes / 1e6).toFixed(2)} MB`, (name) => readFileSync(path.join(ROOT, "dist", name))];
  row("The download before the first plot, gzipped", size(await downloads.bytes()));
  row("The readers, which are fetched with the first file, gzipped", size(gzipSync(built("reader_bg.wasm")).length));
  row("The single file, `popcap-lab.html`", size(built("popcap-lab.html").length));
}

/** In the page: moves the proxy's slider one stop, or types `seed` if there is one, and times what is then drawn. */
function timeOneMove(seed) {
  const plots = (names) => names.flatMap((name) => [...document.querySelectorAll(`[data-slide="${name}"] .plot`)]);
  // Earlier releases have `copies` and `proxy` in place of `catalog`.
  const [main, cost] = [plots(["catalog", "copies", "traffic", "proxy"]), plots(["cost"])];
  const slider = document.querySelector('#lab-main [data-key="proxy.cache"] [type="range"]');
  const times = {};
  const began = performance.now();
  if (seed) {
    const box = document.querySelector('.lab-side [data-key="seed"] .box');
    box.value = seed;
    box.dispatchEvent(new Event("change", { bubbles: true }));
  } else {
    slider.stepUp();
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  }
  return new Promise((resolve) => {
    const isDone = (plot) => plot.dataset.state === "done";
    const observer = new MutationObserver(() => {
      const elapsed = performance.now() - began;
      // A plot is also drawn as its old curves fade, which is not yet a new curve.
      if (/Simulating|requests|miniature/.test(document.querySelector("#lab-status").textContent)) times.first ??= elapsed;
      if (times.first && main.every(isDone) && !document.querySelector("[data-estimate]")) times.main ??= elapsed;
      if (times.main && document.documentElement.dataset.state !== "busy" && cost.every(isDone)) {
        observer.disconnect();
        resolve({ ...times, cost: elapsed });
      }
    });
    for (const plot of main) observer.observe(plot, { attributeFilter: ["data-draws"] });
    observer.observe(document.documentElement, { attributeFilter: ["data-state"] });
    observer.observe(cost[0], { attributeFilter: ["data-draws", "data-state"] });
  });
}

/** Waits until a page has finished its runs and the work that it puts off until then, such as plots out of sight. */
async function atRest(page) {
  await settled(page);
  await sleep(600);
}

/**
 * Makes the same moves on fresh pages, taking the pages in turn, so that a change in the machine's load
 * affects all alike. Returns a function that describes one of a preset's times.
 */
async function timeMoves(presets, visits, changesSeed = false) {
  const link = (preset) => `#v=1&preset=${preset}${changesSeed ? "&view.sliders=proxy.cache,seed" : ""}`;
  const subjects = [...presets.map((preset) => [preset, servers[0]]), ...(BASELINE ? [["popcap", servers[1]]] : [])];
  /** For each move, the times of each subject. */
  const moves = [];
  for (let visit = 0; visit < visits; visit++) {
    const pages = [];
    for (const [preset, server] of subjects) {
      pages.push(await open(link(preset), { server }));
      await atRest(pages.at(-1));
    }
    for (let count = 0; count < MOVES_PER_PAGE; count++) {
      const seed = changesSeed ? 1000 + moves.length : undefined;
      const times = [];
      // They also take turns at going first.
      for (const subject of moves.length % 2 ? [...pages.keys()].reverse() : pages.keys()) {
        times[subject] = await pages[subject].evaluate(timeOneMove, seed);
        await atRest(pages[subject]);
      }
      moves.push(times);
    }
    await Promise.all(pages.map((page) => page.close()));
  }
  const spread = (values, write) => `${write(median(values))} (${write(Math.min(...values))} to ${write(Math.max(...values))})`;
  return (preset, name) => {
    const own = moves.map((times) => times[presets.indexOf(preset)][name]);
    if (!BASELINE) return spread(own, ms);
    const baseline = moves.map((times) => times.at(-1).main);
    const ratios = own.map((time, move) => time / baseline[move]);
    return `${spread(ratios, (ratio) => `${ratio.toFixed(2)}×`)}: ${ms(median(own))} against ${ms(median(baseline))}`;
  };
}

/** Against a baseline, a result is the ratio to the baseline's time from the same move to its finished plots in `popcap`. */
async function slider() {
  table("From a slider to the plots", "Each time is the median of 15 moves of the **Proxy cache** slider, or of five new seeds, with their range.");
  const presets = ["tour", "popcap"];
  const times = await timeMoves(presets, 3);
  for (const preset of presets) {
    row(`Slider to the final scores and catalog, \`${preset}\``, times(preset, "main"));
    row(`Slider to the whole cost curve, \`${preset}\``, times(preset, "cost"));
  }
  row("Slider to the first new curve, `popcap`", times("popcap", "first"));
  row("New seed to the final scores and catalog, `popcap`", (await timeMoves(["popcap"], 1, true))("popcap", "main"));
}

/** In the page: moves the first slider one stop, and times the whole estimate and then the full run. */
function timeEstimate() {
  const slider = document.querySelector('#lab-main [type="range"]');
  const [began, times] = [performance.now(), {}];
  slider.stepUp();
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (document.querySelector("#place-lab[data-estimate]")) times.estimate ??= performance.now() - began;
      else if (times.estimate) resolve({ ...times, full: performance.now() - began }, observer.disconnect());
    });
    observer.observe(document.querySelector("#place-lab"), { attributeFilter: ["data-estimate"] });
  });
}

async function estimates() {
  table("Estimates", "After a move of the first slider, a miniature's scores and catalog are timed against the full run's. Each is the median of five moves.");
  for (const preset of ["popcap", "wu-li"]) {
    const [page, moves] = [await open(`#v=1&preset=${preset}`), []];
    while (moves.length < MOVES_PER_PAGE) {
      await atRest(page);
      moves.push(await page.evaluate(timeEstimate));
    }
    await page.close();
    const { estimate, full } = median(moves, (move) => move.estimate / move.full);
    row(`Slider to a whole estimate, \`${preset}\``, `${(estimate / full).toFixed(2)}×: ${ms(estimate)} against ${ms(full)} for the full run`);
  }
}

async function map() {
  table("The map", "A whole map is timed against ten full runs of the same systems, three times and each on a fresh page.");
  const timed = async (act) => {
    const page = await open("#v=1&preset=popcap&view.plots=none");
    await atRest(page);
    const began = performance.now();
    await act(page);
    await page.waitForSelector('html[data-state="busy"]', { state: "attached" });
    await settled(page);
    const time = performance.now() - began;
    await page.close();
    return time;
  };
  const pairs = [];
  while (pairs.length < 3) {
    const whole = await timed((page) => page.getByRole("button", { name: "Map who wins" }).click());
    pairs.push({ whole, ten: await timed((page) => page.evaluate(() => (location.hash += "&seed=100&run.replications=10"))) });
  }
  const { whole, ten } = median(pairs, (pair) => pair.whole / pair.ten);
  row("A finished 9 by 9 map of `popcap`", `${(whole / ten).toFixed(2)}×: ${ms(whole)} against ${ms(ten)} for ten full runs`);
}

/** Drags a slider to and fro on a fresh page, and returns what `measure` makes of that. */
async function dragged(measure, slider = (page) => control(page, "proxy.cache").getByRole("slider")) {
  const page = await open("");
  await atRest(page);
  const { x, y, width, height } = await slider(page).boundingBox();
  await page.mouse.move(x + 0.2 * width, y + height / 2);
  const found = await measure(page, async () => {
    await page.mouse.down();
    for (let step = 0; step < 120; step++) {
      await page.mouse.move(x + width * (0.5 - 0.3 * Math.cos(step / 15)), y + height / 2);
      // A hand rests now and then, and results stream in.
      await sleep(step % 20 === 19 ? 400 : 16);
    }
  });
  await page.close();
  return found;
}

/** The frames a second during `act`, and the share of frames that came a whole frame late or more. */
async function frameRate(page, act) {
  await page.evaluate(() => {
    globalThis.ticks = [];
    const note = (time) => globalThis.ticks.push(time) && requestAnimationFrame(note);
    requestAnimationFrame(note);
  });
  await act();
  const ticks = await page.evaluate("ticks");
  const gaps = ticks.slice(1).map((time, frame) => time - ticks[frame]);
  return { rate: (1000 * gaps.length) / (ticks.at(-1) - ticks[0]), late: gaps.filter((gap) => gap > 25).length / gaps.length };
}

async function played() {
  const page = await open("");
  await atRest(page);
  await page.getByRole("button", { name: "Play" }).click();
  const found = await frameRate(page, () => sleep(6000));
  await page.close();
  return found;
}

async function frames() {
  table("Frames", "Each is the median of three tries. A frame is late if it comes over 25 ms after the last.");
  const named = (name) => (page) => page.locator("#lab-plots").getByRole("slider", { name, exact: true });
  for (const [what, measure] of [
    ["a drag of the proxy's size", () => dragged(frameRate)],
    ["a drag of the threshold", () => dragged(frameRate, named("Smart-update threshold"))],
    ["a drag of the moment", () => dragged(frameRate, named("Moment of the run"))],
    ["Play", played],
  ]) {
    const found = [await measure(), await measure(), await measure()];
    const { rate, late } = median(found, (each) => each.rate);
    row(`Frames a second in ${what}, \`tour\``, `${rate.toFixed(1)}, with ${(100 * late).toFixed(1)}% of them late`);
  }
}

/** The tasks that the browser itself reports as long: those of 50 ms or more. */
async function longTasks(page, act) {
  await page.evaluate(() => {
    globalThis.long = [];
    const note = (list) => globalThis.long.push(...list.getEntries().map(({ duration }) => duration));
    new PerformanceObserver(note).observe({ type: "longtask" });
  });
  await act();
  return page.evaluate("long");
}

/** Tracing shows shorter tasks too, but takes some of the processor itself. */
async function longestTraced(page, act) {
  await browser.startTracing(page, { categories: ["toplevel"] });
  await act();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const thread = ({ pid, tid }) => `${pid} ${tid}`;
  const main = new Set(traceEvents.filter(({ args }) => args?.name === "CrRendererMain").map(thread));
  const tasks = traceEvents.filter((event) => main.has(thread(event)) && event.dur);
  const longest = (field) => tasks.reduce((most, task) => Math.max(most, task[field] ?? 0), 0) / 1000;
  return { time: longest("dur"), own: longest("tdur") };
}

async function drag() {
  table("The main thread", "A slider in `tour` is dragged to and fro five times, and five more with the browser's tracing on.");
  const [long, traced] = [[], []];
  for (let repeat = 0; repeat < 5; repeat++) {
    long.push(...(await dragged(longTasks)));
    traced.push(await dragged(longestTraced));
  }
  row("Main-thread tasks of 50 ms or more, in five drags of a slider", long.map(ms).join(", ") || "none");
  const usual = (name) => ms(median(traced.map((times) => times[name])));
  row("Longest task in a traced drag", `${usual("time")} (${usual("own")} on the processor)`);
}

/** In the page: runs one system on a worker of its own, and times it from order to report. */
async function timeInWorker({ scenario, system }) {
  if (!globalThis.worker) {
    globalThis.worker = await globalThis.popcapLoader.startWorker("worker");
    await new Promise((resolve) => (globalThis.worker.onmessage = resolve));
  }
  const began = performance.now();
  globalThis.worker.postMessage({ Start: { run: 0, job: { scenario, task: { Run: system } }, streams: false } });
  return new Promise((resolve, reject) => {
    globalThis.worker.onmessage = ({ data: { stage } }) => {
      if (stage.Failed) reject(new Error(stage.Failed));
      if (stage.Done) resolve({ time: performance.now() - began, digest: stage.Done.Run.digest });
    };
  });
}

async function presets() {
  table("WebAssembly against native code", "Each system runs by turns in a web worker and in the command, which give the same digests.", ["Preset", "The worker's time"]);
  const page = await open("#v=1&preset=classroom");
  await settled(page);
  const run = (...args) => JSON.parse(execFileSync(NATIVE, ["run", ...args, "--format", "json"])).results;
  let seed = 0;
  for (const preset of PRESETS) {
    const total = { native: 0, wasm: 0 };
    for (const { system } of run(preset)) {
      const pairs = [];
      const enough = performance.now() + PAIRS_MILLISECONDS;
      while (pairs.length < 3 || performance.now() < enough) {
        seed++;
        const began = performance.now();
        const [{ digest }] = run(preset, "--set", `systems=${system}`, "--set", `seed=${seed}`, "--no-theory");
        const native = performance.now() - began;
        const found = await page.evaluate(timeInWorker, { scenario: `#v=1&preset=${preset}&seed=${seed}`, system });
        assert.equal(found.digest, digest, `${system} on ${preset}`);
        pairs.push({ native, wasm: found.time });
      }
      const usual = median(pairs, ({ native, wasm }) => wasm / native);
      total.native += usual.native;
      total.wasm += usual.wasm;
    }
    const ratio = (total.wasm / total.native).toFixed(2);
    row(`\`${preset}\``, `${ratio}× (${ms(total.wasm)} against ${ms(total.native)})`);
  }
}

async function large() {
  table("A very large world", "The page runs three systems for 100 rounds, with their catalog's picture.", ["World", "Result"]);
  const world = "catalog.source=zipf&catalog.videos=2000000&peers.count=200000&proxy.cache=200000&run.rounds=100";
  const page = await open(`#v=1&preset=popcap&${world}&view.plots=catalog,traffic`);
  await page.getByRole("button", { name: "Run it" }).click();
  const began = performance.now();
  const steps = new Set();
  let bytes = 0;
  do {
    await page.waitForTimeout(500);
    // Called again, the glue hands back the running module. A worker may be gone by then.
    const memory = (worker) => worker.evaluate("wasm_bindgen().then((wasm) => wasm.memory.buffer.byteLength)").catch(() => 0);
    bytes = Math.max(bytes, ...(await Promise.all(page.workers().map(memory))));
    steps.add(await page.locator("#lab-status").innerText());
  } while ((await page.locator("html").getAttribute("data-state")) !== "idle");
  assert.equal(await page.locator(".score[data-digest]").count(), 3);
  const seconds = Math.round((performance.now() - began) / 1000);
  row(
    "200,000 peers and 2 million videos",
    `${seconds} s, ${steps.size} steps of progress, ${mb(bytes)} in the largest worker`,
  );
}

try {
  const closeAll = () => Promise.all(browser.contexts().map((context) => context.close()));
  const platform = `${PROCESSOR} with Chromium ${parseInt(browser.version())} and no GPU`;
  await runChosen({ download, slider, estimates, map, frames, drag, presets, large }, { page: "speed", platform, tidy: closeAll });
} finally {
  await browser.close();
  for (const server of servers) server.close();
}
