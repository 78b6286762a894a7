// Giving the page files, as a user does.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {import("playwright-core").Page} Page */

// A browser that is installed as a snap cannot see the system's temporary folder.
const scratch = fileURLToPath(new URL("../../../target/tmp", import.meta.url));
mkdirSync(scratch, { recursive: true });
/** A folder of this test file's own, which browsers can read and write. */
export const SCRATCH = mkdtempSync(path.join(scratch, "browser-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, maxRetries: 5 }));

/**
 * Writes a made-up file and returns its path.
 * @param {string} name
 * @param {string | Uint8Array} content
 */
export function fixture(name, content) {
  const file = path.join(SCRATCH, name);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, content);
  return file;
}

/** In the SFU crawl's format: 200 videos, the most viewed with 600,000 views, and line 3 cut short. */
export function crawl() {
  const rows = Array.from({ length: 200 }, (_, n) =>
    [`video${n}`, "someone", 700, "Music", 60 + (n % 5) * 30, Math.ceil(600_000 / (n + 1)), 4.5, 3, 1, `video${n + 1}`].join("\t"),
  );
  return fixture("crawl.txt", [...rows.slice(0, 2), "gone", ...rows.slice(2)].join("\n"));
}

/**
 * A log of 600 requests from 7 clients.
 * @param {string} name
 * @param {number} [domains] How many domains it names, if any.
 */
export function log(name, domains = 0) {
  const row = (/** @type {number} */ n) => [n * 60, `film${(n * n) % 41}`, `viewer${n % 7}`, ...(domains ? [`city${(n % 7) % domains}`] : [])];
  const rows = Array.from({ length: 600 }, (_, n) => row(n).join(","));
  return fixture(name, [`time,video,client${domains ? ",domain" : ""}`, ...rows].join("\n"));
}

/**
 * Waits for the reading under way, and returns the preview's figures by name.
 * @param {Page} page
 * @param {"used" | "unused" | "refused"} [state]
 */
export async function facts(page, state = "used") {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.waitForSelector('.files[data-state]:not([data-state="reading"])');
  const found = await page.getAttribute(".files", "data-state");
  if (found !== state) throw new Error(`the file is ${found}: ${await page.textContent(".files-refusal")}`);
  const pairs = await page.$$eval(".files-facts div", (all) => all.map((fact) => [...fact.children].map((part) => part.textContent)));
  return Object.fromEntries(pairs);
}

/**
 * Drags files from disk onto the page.
 * @param {Page} page
 * @param {string[]} files
 */
export async function drop(page, ...files) {
  await page.waitForSelector(".place:visible");
  const session = await page.context().newCDPSession(page);
  const drag = { x: 300, y: 300, data: { items: [], files, dragOperationsMask: 1 } };
  await session.send("Input.dispatchDragEvent", { type: "dragEnter", ...drag });
  await session.send("Input.dispatchDragEvent", { type: "dragOver", ...drag });
  await page.waitForSelector("html.dropping");
  await session.send("Input.dispatchDragEvent", { type: "drop", ...drag });
  await page.waitForSelector("html:not(.dropping)");
}

/**
 * Presses a button that asks for files, and chooses these.
 * @param {Page} page
 * @param {string} button
 * @param {string[]} files
 */
export async function pick(page, button, ...files) {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: button }).click();
  await (await chooser).setFiles(files);
}
