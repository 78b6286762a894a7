import assert from "node:assert/strict";
import jsQR from "jsqr";
import { SITE, assertPresentable, pageTest, painted, press } from "./support/harness.mjs";
import { SMALL, control, digests, link, settled } from "./support/lab.mjs";

async function slides(page) {
  await painted(page);
  return page.locator("[data-slide]:visible").evaluateAll((cards) => cards.map((card) => card.dataset.slide));
}

pageTest("presenter mode is large, fits the screen and obeys a clicker", async (open) => {
  const page = await open(SMALL);
  const before = await digests(page);
  await press(page, "Present");
  assert.deepEqual(await slides(page), ["catalog"]);
  assert.ok((await page.evaluate(() => parseFloat(getComputedStyle(document.documentElement).fontSize))) > 18);
  const { y, height } = await page.locator('[data-slide="catalog"]').boundingBox();
  assert.ok(y + height <= 768);

  await control(page, "peers.cache").getByRole("slider").press("PageDown");
  assert.deepEqual(await slides(page), ["cost"]);
  assert.deepEqual(await digests(page), before, "the clicker leaves a focused slider alone");
  await page.locator("main").press("ArrowRight");
  await page.keyboard.press("PageUp");
  assert.match(await link(page), /view.slide=cost&view.present=1$/);
  await assertPresentable(page, "lab-presenting");

  await page.keyboard.press("b");
  await page.waitForSelector("html.blank");
  await page.keyboard.press("PageDown");
  assert.deepEqual(await slides(page), ["cost"], "the key that ends a blank screen does nothing else");
  await page.keyboard.press("Escape");
  assert.deepEqual(await slides(page), ["scores", "catalog", "cost", "traffic", "sweep", "leaderboard"]);
});

pageTest("the QR code holds the link, without presenter mode", async (open) => {
  const page = await open(`${SMALL}&view.present=1`);
  await press(page, "Share");
  const side = 400;
  const pixels = await page.locator("#qr").evaluate((svg, side) => {
    const context = new OffscreenCanvas(side, side).getContext("2d");
    const { x, width } = svg.viewBox.baseVal;
    context.fillStyle = "white";
    context.fillRect(0, 0, side, side);
    context.fillStyle = "black";
    context.scale(side / width, side / width);
    context.translate(-x, -x);
    context.fill(new Path2D(svg.querySelector("path").getAttribute("d")));
    return context.getImageData(0, 0, side, side).data.join();
  }, side);
  assert.equal(jsQR(Uint8ClampedArray.from(pixels.split(",")), side, side).data, SITE + SMALL);
});

pageTest("an embedded copy shows the chosen plots and sliders, and runs", async (open) => {
  const page = await open(SMALL);
  const before = await digests(page);
  await press(page, "Share");
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("The catalog, video by video").uncheck();
  await dialog.getByLabel("Load on the origin over time").check();
  for (const slider of ["Peer cache", "Peers", "Peer reliability"]) await dialog.getByLabel(slider, { exact: true }).uncheck();
  await assertPresentable(page, "share");
  const body = await dialog.getByLabel("HTML to embed").inputValue();

  const prepare = (host) => host.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body }));
  const host = await open("course.html", { prepare, allow: /favicon/ });
  const frame = await (await host.waitForSelector("iframe")).contentFrame();
  assert.deepEqual(await digests(frame), before);
  assert.deepEqual(await slides(frame), ["scores", "traffic"]);
  assert.equal(await frame.locator(".control:visible, nav:visible").count(), 1);
  const entries = await host.evaluate(() => history.length);
  await frame.getByRole("slider", { name: "Proxy cache" }).press("ArrowRight");
  assert.notDeepEqual(await digests(frame), before);
  assert.equal(await host.evaluate(() => history.length), entries, "the host's Back button is left alone");

  const alone = await open(frame.url());
  await settled(alone);
  await assertPresentable(alone, "embedded");
});

pageTest("the keyboard alone reaches the content, a slider and the Share dialog", async (open) => {
  const page = await open(SMALL, { reducedMotion: "reduce" });
  await settled(page);
  // The introduction's terms, the hint and the preset come before the first slider.
  for (const key of ["Tab", "Enter", ...Array(9).fill("Tab"), "Home"]) await page.keyboard.press(key);
  assert.match(await link(page), /&proxy.cache=0\b/);
  assert.equal(await page.evaluate(() => document.getAnimations().length), 0);
  await page.getByRole("button", { name: "Share", exact: true }).press("Enter");
  await page.getByRole("dialog").waitFor();
  await page.keyboard.press("Escape");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Share");
});

pageTest("the Share dialog copies its texts, and has a presenter's keys only while it is open", async (open) => {
  const page = await open(`${SMALL}&view.present=1`, { permissions: ["clipboard-read", "clipboard-write"] });
  await press(page, "Share");
  const dialog = page.getByRole("dialog");
  const clipboardAfter = async (name) => {
    await press(dialog, name);
    await dialog.getByText("Copied.").waitFor();
    return page.evaluate(() => navigator.clipboard.readText());
  };
  assert.equal(await clipboardAfter("Copy link"), SITE + SMALL);
  await page.keyboard.press("PageDown");
  await page.keyboard.press("Escape");
  await page.locator("#share").waitFor({ state: "detached" });
  assert.deepEqual(await slides(page), ["catalog"]);

  await press(page, "Share");
  assert.equal(await clipboardAfter("Copy HTML"), await dialog.getByLabel("HTML to embed").inputValue());
  await press(dialog, "Close");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Share");
  await page.keyboard.press("PageDown");
  assert.deepEqual(await slides(page), ["cost"]);
});
