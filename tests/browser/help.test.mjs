// The manual as the site serves it, and as the single file carries it.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { fixture } from "./support/files.mjs";
import { DIST, ROOT, SITE, assertNoOverflow, assertPresentable, pageTest, painted, press } from "./support/harness.mjs";
import { link, settled } from "./support/lab.mjs";

const listed = (folder, ending) => readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(ending));
const PAGES = listed(path.join(DIST, "manual"), ".html").map((name) => `manual/${name}`);
const html = (page) => readFileSync(path.join(DIST, page), "utf8");
const linksIn = (page) => [...html(page).matchAll(/<a [^>]*href="([^"]*)"/g)].map(([, href]) => new URL(href.replaceAll("&amp;", "&"), SITE + page));
const SECTIONS = { Lab: "The Lab", Network: "The Network", Lessons: "Teaching", Papers: "The Papers", "Your log": "Your log" };

async function goTo(page, place) {
  await page.locator(".top nav").getByRole("link", { name: place }).click();
  await page.locator('.top nav a[aria-current="page"]').getByText(place).waitFor();
}

/** Fails unless this heading of the manual stands near the top of the window, and clear of the bar there. */
async function assertShows(page, name) {
  const { y } = await page.locator(".manual main").getByRole("heading", { name, exact: true }).boundingBox();
  assert.ok(y >= 48 && y < 150, `${name} is at ${y}`);
}

test("the site has every page of the manual, and their links lead to pages and headings that it has", () => {
  const written = listed(path.join(ROOT, "docs"), ".md").map((name) => `manual/${name.replace(/md$/, "html")}`);
  assert.deepEqual(PAGES.toSorted(), ["manual/index.html", ...written].sort());
  const inside = PAGES.flatMap(linksIn).filter(({ href }) => !href.startsWith("https:"));
  const leadsSomewhere = ({ href, hash }) => {
    const page = href.slice(SITE.length).split("#")[0];
    return page === "index.html" || (PAGES.includes(page) && (!hash || html(page).includes(`id="${hash.slice(1)}"`)));
  };
  assert.ok(inside.length > 200);
  assert.deepEqual(inside.filter((url) => !leadsSomewhere(url)).map(String), []);
});

pageTest("its pages can be read on a phone and in the dark", async (open) => {
  const page = await open("manual/", { viewport: { width: 320, height: 640 } });
  assert.ok(await page.$eval(".manual img", (picture) => picture.naturalWidth > 1000));
  for (const name of PAGES) {
    await page.goto(SITE + name);
    await assertNoOverflow(page);
  }
  await page.goto(`${SITE}manual/log.html`);
  await assertPresentable(page, "manual");
  const background = () => page.$eval(".manual", (manual) => getComputedStyle(manual).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: "dark" });
  assert.notEqual(await background(), light);
});

pageTest("each place's Help opens its section beside the page", async (open) => {
  const page = await open("#v=1&preset=classroom");
  for (const [place, heading] of Object.entries(SECTIONS)) {
    await goTo(page, place);
    const [manual] = await Promise.all([page.context().waitForEvent("page"), page.getByRole("link", { name: "Help" }).click()]);
    await manual.waitForLoadState();
    await assertShows(manual, heading);
    await manual.close();
  }
});

pageTest("every link to a scenario opens it without a complaint", async (open) => {
  const links = new Set(PAGES.flatMap(linksIn).filter(({ href }) => href.startsWith(`${SITE}index.html#`)).map(String));
  assert.ok(links.size > 30);
  for (const address of links) {
    const page = await open(address);
    await page.waitForSelector(".place:visible :is(h2, h3):visible");
    const complaints = page.locator("#notices, #lesson-fault, #lab-fault:visible, .place:visible [aria-invalid=true]");
    assert.deepEqual(await complaints.evaluateAll((all) => all.filter((each) => each.textContent || each.value).map((each) => each.outerHTML)), [], address);
    await page.context().close();
  }
});

pageTest("the single file shows the manual with no network, and its links open their scenarios", async (open) => {
  const address = pathToFileURL(fixture("alone.html", readFileSync(path.join(DIST, "popcap-lab.html")))).href;
  const page = await open(`${address}#v=1&preset=classroom`, { offline: true, reducedMotion: "reduce" });
  const manual = page.getByRole("dialog", { name: "Manual" });
  const help = () => page.getByRole("link", { name: "Help" }).click();
  for (const [place, heading] of Object.entries(SECTIONS)) {
    await goTo(page, place);
    await help();
    await assertShows(page, heading);
    await press(page, "Close");
  }

  await goTo(page, "Network");
  const before = await link(page);
  await help();
  await assertShows(page, "The Network");
  await page.keyboard.press("ArrowRight");
  await painted(page);
  assert.equal(await link(page), before, "a key that is pressed in the manual steps the Network");
  await assertPresentable(page, "manual-dialog");

  await manual.getByRole("link", { name: "Results" }).click();
  await manual.getByRole("navigation").getByRole("link", { name: "PopCap early and late" }).waitFor();
  await manual.getByRole("link", { name: "The models", exact: true }).click();
  await manual.getByRole("link", { name: "PVC", exact: true }).click();
  await assertShows(page, "PVC");
  await manual.getByRole("link", { name: "tour" }).click();
  await settled(page);
  assert.equal(await manual.isVisible(), false);
  assert.ok(await page.isVisible("#place-lab"));
  assert.match(await link(page), /preset=tour/);

  await page.getByRole("link", { name: "Help" }).dblclick({ delay: 100 });
  await manual.waitFor();
  await page.goBack();
  await manual.waitFor({ state: "hidden" });
  assert.equal(await link(page), before);
});
