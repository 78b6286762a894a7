// The Lab's plots, and the files that they export.
import { readFileSync } from "node:fs";
import { settled } from "./lab.mjs";

/** @typedef {import("playwright-core").Page} Page */

/**
 * @param {Page} page
 * @param {string} name
 */
export function card(page, name) {
  return page.locator(`[data-slide="${name}"]`);
}

/**
 * Saves a plot once the runs have ended, and returns the file's bytes.
 * @param {Page} page
 * @param {string} name
 * @param {string} format
 * @param {string} [sheet]
 */
export async function exported(page, name, format, sheet) {
  await settled(page);
  const press = (/** @type {string} */ button) => card(page, name).getByRole("button", { name: button, exact: true }).click();
  await card(page, name).getByRole("button", { name: "Export" }).click();
  if (sheet) await card(page, name).getByLabel("What a picture has").selectOption(sheet);
  const [download] = await Promise.all([page.waitForEvent("download"), press(format)]);
  return readFileSync(await download.path());
}
