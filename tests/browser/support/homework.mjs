// Doing lessons and assignments, as a student does.
import { readFileSync } from "node:fs";
import path from "node:path";
import { fixture } from "./files.mjs";
import { ROOT, press } from "./harness.mjs";
import { settled } from "./lab.mjs";

/** @typedef {import("playwright-core").Page} Page */

/** The ready assignment's lesson, and the link to that assignment. */
export const KEY = path.join(ROOT, "examples/size-a-cache.toml");
export const SHIPPED = "#view.place=lessons&view.lesson=size-a-cache";

/**
 * Presses a button that saves a file, and returns that file's path.
 * @param {Page} page
 * @param {string} button
 */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return fixture(download.suggestedFilename(), readFileSync(await download.path()));
}

/**
 * @param {Page} page
 * @param {string} name
 */
export async function typeName(page, name) {
  await page.getByLabel("Your name or student number").fill(name);
  await page.getByLabel("Your name or student number").press("Enter");
}

/**
 * Starts an assignment from its first page.
 * @param {Page} page
 * @param {string} name
 */
export async function begin(page, name) {
  await typeName(page, name);
  await page.waitForSelector(".lesson[data-assignment]");
  await settled(page);
}

/**
 * Makes a prediction, counted from 1, and types a value for the step's slider.
 * @param {Page} page
 * @param {number} choice
 * @param {string} value
 */
export async function answer(page, choice, value) {
  await page.locator(".lesson-choice").nth(choice - 1).click();
  await page.locator(".lesson-sliders .box").fill(value);
  await page.locator(".lesson-sliders .box").press("Enter");
  await settled(page);
}

/**
 * Goes from a step to the first page, and saves the file to hand in.
 * @param {Page} page
 */
export async function handIn(page) {
  await page.locator(".lesson-student").click();
  return saved(page, "Save the file to hand in");
}
