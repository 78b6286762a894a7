// What every browser test shares: dist/ under a sub-path, one Chromium, and checks on each page.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdirSync } from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { serve } from "./server.mjs";
import { findBrowser } from "./browsers.mjs";
import { SCRATCH } from "./files.mjs";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {import("playwright-core").BrowserContextOptions} ContextOptions */
/** @typedef {ContextOptions & {allow?: RegExp, prepare?: (page: Page) => Promise<unknown>}} OpenOptions */
/** @typedef {(link?: string, options?: OpenOptions) => Promise<Page>} Open */

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const DIST = path.join(ROOT, "dist");
/** The flag of scripts/build that made it. */
export const MODE = process.env.POPCAP_MODE ?? "--release";
const TARGET = path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target");

/** The native command, whose results the page must match. */
export const COMMAND = process.env.POPCAP_BIN ?? path.join(TARGET, "debug", "popcap");

/** The folder of public data sets, and the test options that skip a test without it. */
export const DATA = process.env.POPCAP_DATA ?? "";
export const NEEDS_DATA = { skip: DATA ? false : "POPCAP_DATA is not set" };

const DESKTOP = { width: 1366, height: 768 };
const PHONE = { width: 390, height: 844 };
/** @type {{name: string, viewport: typeof DESKTOP, colorScheme: "light" | "dark"}[]} */
const LOOKS = [
  { name: "phone-dark", viewport: PHONE, colorScheme: "dark" },
  { name: "phone-light", viewport: PHONE, colorScheme: "light" },
  { name: "desktop-dark", viewport: DESKTOP, colorScheme: "dark" },
  { name: "desktop-light", viewport: DESKTOP, colorScheme: "light" },
];

const server = await serve(DIST, { base: "/courses/popcap/" });
/** The page's address. */
export const SITE = server.url;

/** @type {Promise<import("playwright-core").Browser> | undefined} */
let launched;
after(async () => {
  server.close();
  await (await launched)?.close();
});

/**
 * Collects into `faults` everything that a visitor's page must never do.
 * @param {import("playwright-core").BrowserContext} context
 * @param {string[]} faults
 * @param {RegExp} [allow]
 */
function watch(context, faults, allow) {
  /** @param {string} fault */
  const report = (fault) => allow?.test(fault) || faults.push(fault);
  context.on("console", (message) => message.type() === "error" && report(`console: ${message.text()}`));
  context.on("weberror", (error) => report(`uncaught: ${error.error().message}`));
  context.on("request", (request) => {
    const url = request.url();
    if (!url.startsWith(SITE) && !/^(blob|data|file):/.test(url)) faults.push(`request outside the site: ${url}`);
  });
}

/**
 * Runs in the page, and makes each of its frames come late, as on a busy machine. A test that reads
 * the page before it has drawn an action then fails most times, instead of once in a while.
 * @param {number} milliseconds
 */
export function delayFrames(milliseconds) {
  const onTime = requestAnimationFrame;
  globalThis.requestAnimationFrame = (draw) => window.setTimeout(() => onTime(draw), milliseconds);
}

/**
 * A test whose `open(link)` gives a page in a fresh profile. It fails on any console error or
 * uncaught exception that `allow` does not match, and on any request outside the site.
 * @param {string} name
 * @param {(open: Open, t: import("node:test").TestContext) => Promise<void>} body
 * @param {import("node:test").TestOptions} [options]
 */
export function pageTest(name, body, options = {}) {
  test(name, { timeout: 240_000, ...options }, async (t) => {
    launched ??= chromium.launch({
      executablePath: findBrowser("chromium"),
      args: ["--disable-gpu", "--disable-quic"],
      downloadsPath: SCRATCH,
    });
    const browser = await launched;
    /** @type {string[]} */
    const faults = [];
    /** @type {Open} */
    const open = async (link = "", { allow, prepare, ...settings } = {}) => {
      const context = await browser.newContext({ viewport: DESKTOP, locale: "en-US", ...settings });
      context.setDefaultTimeout(60_000);
      watch(context, faults, allow);
      if (process.env.POPCAP_LATE_FRAMES) await context.addInitScript(delayFrames, Number(process.env.POPCAP_LATE_FRAMES));
      const page = await context.newPage();
      await prepare?.(page);
      await page.goto(new URL(link, SITE).href);
      return page;
    };
    try {
      await body(open, t);
    } catch (error) {
      for (const fault of faults) t.diagnostic(fault);
      throw error;
    } finally {
      await Promise.all(browser.contexts().map((context) => context.close()));
    }
    assert.deepEqual(faults, []);
  });
}

/**
 * Clicks the button that has exactly this name.
 * @param {Page} page
 * @param {string} name
 */
export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/**
 * Waits until the page has drawn what is pending.
 * @param {Page} page
 */
export function painted(page) {
  return page.evaluate(async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  });
}

/**
 * Fails on any serious or critical axe-core finding.
 * @param {Page} page
 */
export async function assertAccessible(page) {
  // Evaluated rather than added as a script, which the page's Content-Security-Policy forbids.
  await page.evaluate(axe.source);
  /** @type {import("axe-core").Result[]} */
  const violations = await page.evaluate("axe.run({ resultTypes: ['violations'] }).then((all) => all.violations)");
  const findings = violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`));
  assert.deepEqual(findings, []);
}

/**
 * Fails if the page scrolls sideways, or anything outside a scrolling box crosses its right edge.
 * @param {Page} page
 */
export async function assertNoOverflow(page) {
  const overflowing = await page.evaluate(() => {
    const { clientWidth, scrollWidth } = document.documentElement;
    /** @type {(element: Element | null) => boolean} */
    const clips = (element) =>
      element !== null &&
      element !== document.body &&
      (getComputedStyle(element).overflowX !== "visible" || clips(element.parentElement));
    const wide = [...document.body.querySelectorAll("*")]
      .filter((element) => element.checkVisibility() && element.getBoundingClientRect().right > clientWidth + 1)
      .filter((element) => !clips(element.parentElement))
      .map((element) => element.outerHTML.slice(0, 100));
    return scrollWidth > clientWidth ? [`the page is ${scrollWidth} px wide`, ...wide] : wide;
  });
  assert.deepEqual(overflowing.slice(0, 8), []);
}

/**
 * Calls `visit` on a phone and on a laptop, dark and light, and ends on the light laptop.
 * @param {Page} page
 * @param {(look: string) => Promise<unknown>} visit
 */
export async function inEveryLook(page, visit) {
  for (const { name, viewport, colorScheme } of LOOKS) {
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme });
    await painted(page);
    await visit(name);
  }
}

/**
 * Where to save a screenshot of this name. It makes the folder.
 * @param {string} name
 */
export function screenshotFile(name) {
  const folder = path.join(TARGET, "screenshots");
  mkdirSync(folder, { recursive: true });
  return path.join(folder, `${name}.png`);
}

/**
 * Saves target/screenshots/NAME-LOOK.png for each look.
 * @param {Page} page
 * @param {string} name
 * @param {import("playwright-core").PageScreenshotOptions} [options]
 */
export function screenshots(page, name, options = {}) {
  return inEveryLook(page, (look) => page.screenshot({ path: screenshotFile(`${name}-${look}`), ...options }));
}

/**
 * Checks overflow in every look and accessibility in both colour schemes. With POPCAP_SCREENSHOTS
 * set, it saves screenshots first.
 * @param {Page} page
 * @param {string} name
 */
export async function assertPresentable(page, name) {
  if (process.env.POPCAP_SCREENSHOTS) await screenshots(page, name);
  await inEveryLook(page, async (look) => {
    await assertNoOverflow(page);
    if (look === "phone-dark" || look === "desktop-light") await assertAccessible(page);
  });
}

/**
 * Runs the native command and returns what it prints.
 * @param {string[]} args
 */
export async function popcap(...args) {
  return (await promisify(execFile)(COMMAND, args, { maxBuffer: 1 << 28 })).stdout;
}

/**
 * The same with `--format json`, parsed.
 * @param {string[]} args
 */
export async function popcapJson(...args) {
  return JSON.parse(await popcap(...args, "--format", "json"));
}
