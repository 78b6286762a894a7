import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { assertAccessible, pageTest, painted } from "./support/harness.mjs";

// The copies of one video in the classroom: a small plot that the page draws in no time.
const LINK = "#v=1&preset=classroom&view.place=network&view.time=600&view.video=2";
const PLOT = ".net-follow figure.plot";

async function openPlot(open, options) {
  const page = await open(LINK, options);
  const plot = page.locator(`${PLOT}[data-state="done"]`);
  await plot.scrollIntoViewIfNeeded();
  await page.waitForSelector(`html[data-state="idle"] ${PLOT}[data-draws]`);
  await painted(page);
  return { page, plot, stage: plot.locator(".plot-stage") };
}

/** How many of the canvas's pixels have a colour. */
const pixels = (plot, colour) =>
  plot.locator("canvas").evaluate((canvas, [red, green, blue]) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      const error = Math.abs(data[at] - red) + Math.abs(data[at + 1] - green) + Math.abs(data[at + 2] - blue);
      if (error < 6 && data[at + 3] > 200) count++;
    }
    return count;
  }, colour);
const LIGHT_BLUE = [0x00, 0x72, 0xb2];
const DARK_BLUE = [0x3d, 0x9b, 0xf0];

async function exported(page, plot, format) {
  await plot.getByRole("button", { name: "Export" }).click();
  const [download] = await Promise.all([page.waitForEvent("download"), plot.getByRole("button", { name: format }).click()]);
  assert.equal(download.suggestedFilename(), `copies-of-video-2-on-peers.${format.toLowerCase()}`);
  return readFile(await download.path());
}

pageTest("the canvas is sharp and follows the size, the theme and the legend", async (open) => {
  const { page, plot } = await openPlot(open, { deviceScaleFactor: 2 });
  const density = () => plot.locator("canvas").evaluate((c) => (c.width / c.getBoundingClientRect().width).toFixed(2));
  assert.equal(await density(), "2.00");
  assert.ok((await pixels(plot, LIGHT_BLUE)) > 1000);

  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize({ width: 900, height: 768 });
  await plot.scrollIntoViewIfNeeded();
  await painted(page);
  assert.equal(await density(), "2.00");
  assert.equal(await pixels(plot, LIGHT_BLUE), 0);
  assert.ok((await pixels(plot, DARK_BLUE)) > 1000);

  await plot.getByRole("button", { name: "PopCap" }).click();
  await painted(page);
  assert.equal(await pixels(plot, DARK_BLUE), 0);
});

pageTest("the keyboard, the pointer and the table read the same values", async (open) => {
  const { page, plot, stage } = await openPlot(open);
  const tip = () => plot.locator(".plot-tip > :is(.plot-tip-head, b)").allTextContents();
  await stage.focus();
  assert.deepEqual(await tip(), ["Time: 0 minutes", "0", "0"]);
  await stage.press("End");
  const last = await tip();
  assert.match(await stage.getAttribute("aria-valuetext"), /^Time: 39\.\d+ minutes; PopCap \d/);
  await stage.press("ArrowLeft");
  assert.notEqual((await tip())[0], last[0]);
  await stage.press("Escape");
  assert.deepEqual(await tip(), []);

  const { width } = await stage.boundingBox();
  await stage.hover({ position: { x: width - 2, y: 60 } });
  assert.deepEqual(await tip(), last);

  await plot.getByRole("button", { name: "Table" }).click();
  await plot.locator("table").waitFor();
  assert.deepEqual(await plot.locator("thead th").allTextContents(), ["Time (minutes)", "PopCap", "LRU peers + popular proxy"]);
  const [time, ...values] = await plot.locator("tbody tr:last-child > *").allTextContents();
  assert.deepEqual([`Time: ${time} minutes`, ...values], last);
  await assertAccessible(page);
});

pageTest("dragging or plus zooms in, and Reset zoom undoes it", async (open) => {
  const { page, plot, stage } = await openPlot(open);
  const time = async (key) => {
    await painted(page);
    await stage.press(key);
    return parseFloat((await stage.getAttribute("aria-valuetext")).slice("Time: ".length));
  };
  const { x, y, width } = await stage.boundingBox();
  await page.mouse.move(x + 0.3 * width, y + 60);
  await page.mouse.down();
  await page.mouse.move(x + 0.6 * width, y + 60);
  await page.mouse.up();
  assert.ok((await time("Home")) > 10 && (await time("End")) < 30);
  await plot.getByRole("button", { name: "Reset zoom" }).click();
  assert.equal(await time("Home"), 0);
  await stage.press("+");
  assert.ok((await time("End")) <= 20);
});

pageTest("exports hold the data, the legend and the link", async (open) => {
  const { page, plot } = await openPlot(open);
  const csv = String(await exported(page, plot, "CSV")).split("\n");
  assert.deepEqual(csv.slice(0, 2), ["series,Time (minutes),Online peers that hold it", "PopCap,0,0"]);

  const svg = await page.evaluate(
    (source) => {
      const picture = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
      const texts = [...picture.querySelectorAll("text")].map((text) => text.textContent.trim());
      return { texts, width: Number(picture.getAttribute("width")) };
    },
    String(await exported(page, plot, "SVG")),
  );
  for (const text of ["Copies of video 2 on peers", "PopCap", "LRU peers + popular proxy"]) assert.ok(svg.texts.join(" ").includes(text), text);
  assert.ok(svg.texts.join("").includes(page.url()));

  const png = await exported(page, plot, "PNG");
  assert.equal(png.toString("latin1", 1, 4), "PNG");
  assert.equal(png.readUInt32BE(16), 2.5 * svg.width);
});

pageTest("a plot out of sight is not redrawn while it keeps changing", async (open) => {
  const { page, plot } = await openPlot(open, { viewport: { width: 1366, height: 400 } });
  await page.getByLabel("Speed").selectOption({ label: "64×" });
  await page.getByRole("button", { name: "Play" }).click();
  await page.evaluate(() => scrollTo(0, 0));
  await painted(page);
  const draws = async () => Number(await plot.getAttribute("data-draws"));
  const before = await draws();
  const from = Number(await page.getByLabel("Moment shown").inputValue());
  await page.waitForFunction((step) => document.querySelector(".net-scrubber input").valueAsNumber > step, from + 30);
  assert.ok((await draws()) - before < 10);
});
