// What fits on a projector, and in the frame of an embedded copy.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { ROOT, pageTest, painted, press } from "./support/harness.mjs";
import { SMALL, settled } from "./support/lab.mjs";

const PROJECTORS = [[1024, 768], [1280, 720], [1366, 768], [1920, 1080]].map(([width, height]) => ({ width, height }));
const NETWORK = "#v=1&preset=classroom&view.place=network&view.time=600";
const go = (page, hash) => page.evaluate((hash) => (location.hash = hash), hash);

/** In the page: the share of the screen that the `pictures` cover, and how far the `parts` reach beyond it or beyond their own boxes. */
function measure([pictures, parts]) {
  const all = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
  const area = ({ width, height }) => (width * height) / innerWidth / innerHeight;
  const beyond = (each) => {
    const { bottom, right } = each.getBoundingClientRect();
    return Math.max(bottom + scrollY - innerHeight, right - innerWidth, each.matches(".net-story") ? each.scrollHeight - each.clientHeight : 0);
  };
  return { share: all(pictures).reduce((sum, each) => sum + area(each.getBoundingClientRect()), 0), cut: Math.max(...all(parts).map(beyond)) };
}

/** Without `pictures`, it only checks that nothing is cut off. */
async function assertFits(page, name, parts, pictures) {
  for (const viewport of PROJECTORS) {
    await page.setViewportSize(viewport);
    await painted(page);
    const { share, cut } = await page.evaluate(measure, [pictures ?? "body", parts]);
    assert.ok(cut === 0 && (!pictures || share >= 0.5), `${name} at ${viewport.width}: the picture has ${share}, and ${cut} px are cut off`);
  }
}

pageTest("each slide of the Lab has a picture over half of the screen, sliders and a conclusion", async (open) => {
  const page = await open("#v=1&preset=tour&view.present=1");
  for (const world of ["tour", "domains&run.hours=2", "ccaching&run.hours=1", "single-cache&run.hours=1"]) {
    await go(page, `#v=1&preset=${world}`);
    await settled(page);
    for (let slide; slide !== "scores"; await page.keyboard.press("PageDown")) {
      await painted(page);
      slide = await page.getAttribute("[data-current]", "data-slide");
      await assertFits(page, `${world} ${slide}`, "[data-current], #lab-main, #lab-slides", slide === "scores" ? undefined : "[data-current] canvas");
      assert.equal(await page.locator(":is(#lab-verdict, .conclusion, .trade-off):visible", { hasText: /\w/ }).count(), 1, slide);
      const sliders = await page.locator(".control[data-key]:visible").evaluateAll((all) => all.map((each) => each.dataset.key));
      assert.ok(slide === "cost" ? sliders.join() === "proxy.threshold,cost.ratio" : sliders.length >= 3, `${slide}: ${sliders}`);
    }
  }
});

pageTest("a map fits on its slide", async (open) => {
  const page = await open(`${SMALL}&view.sweep=proxy.cache=0,50&view.map=peers.cache=1,2&view.present=1&view.slide=sweep`);
  await settled(page);
  await assertFits(page, "the map", "[data-current], #lab-main, #lab-slides");
});

pageTest("every step of every lesson fits, and its plot has half of the screen unless the question covers it", async (open) => {
  const page = await open("#view.place=lessons&view.present=1");
  const folder = path.join(ROOT, "web/lessons");
  let steps = 0;
  for (const file of readdirSync(folder)) {
    const [id, source] = [file.replace(/^\d+-|\.toml$/g, ""), readFileSync(path.join(folder, file), "utf8")];
    for (let step = 1; step <= source.match(/^\[\[step\]\]/gm).length && !/^assignment = true/m.test(source); step++, steps++) {
      await go(page, `#view.place=lessons&view.lesson=${id}&view.step=${step}`);
      await page.waitForSelector(`.lesson[data-lesson="${id}"][data-step="${step}"]`);
      for (const beat of ["question", "answer", "solution"]) {
        if (beat !== "question") await page.keyboard.press("PageDown");
        await settled(page);
        const isCovered = beat === "question" && (await page.locator(".lesson-cover").isVisible());
        await assertFits(page, `${id} ${step} ${beat}`, ".lesson-story, .lesson-task, .lesson-plot", isCovered ? undefined : ".lesson canvas");
      }
    }
  }
  assert.ok(steps >= 40);
});

pageTest("the Network's maps have half of the screen, with one domain or two, and its story is whole", async (open) => {
  const page = await open(`${NETWORK}&view.present=1`, { reducedMotion: "reduce" });
  for (const world of ["", "&domains.count=2", "&domains.count=2&systems=popcap@popcap"]) {
    await go(page, NETWORK + world);
    await settled(page);
    for (let step = 0; step < 6; step++) {
      await assertFits(page, `network${world} ${step}`, ".net-board, .net-story", ".net-map");
      await page.keyboard.press("PageDown");
    }
  }
});

pageTest("an embedded copy of any place fits the frame that Share gives it, and can open the full page", async (open) => {
  for (const [link, ticked, spare] of [
    ["#v=1&preset=tour", [], 120],
    [SMALL, ["The price of a lazier proxy", "Load on the origin over time", "Price ratio"], 160],
    ["#v=1&preset=ccaching&run.hours=1", ["The catalog, video by video"], 160],
    [`${NETWORK}&domains.count=2&view.video=2`, [], 160],
    ["#view.place=papers&view.figure=popcap-10", [], 160],
    ["#view.place=lessons&view.lesson=not-twice&view.step=2&formula.admit=0.5", [], 160],
    ["#view.place=lessons", [], 160],
  ]) {
    const page = await open(link);
    await settled(page);
    if (link.includes("figure")) await page.waitForSelector(".papers-panels canvas");
    await press(page, "Share");
    for (const label of ticked) await page.getByRole("dialog").getByLabel(label).check();
    await painted(page);
    const sandbox = /`(allow-scripts allow-same-origin[^`]*)`/.exec(readFileSync(path.join(ROOT, "docs/page.md"), "utf8"))[1];
    const body = (await page.getByLabel("HTML to embed").inputValue()).replace("<iframe", `<iframe sandbox="${sandbox}"`);
    await page.close();
    const prepare = (host) => host.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body }));
    const host = await open("course.html", { prepare, allow: /favicon/, viewport: { width: 1366, height: 1900 } });
    const frame = await (await host.waitForSelector("iframe")).contentFrame();
    await settled(frame);
    if (link.includes("figure")) await frame.waitForSelector(".papers-panels canvas");
    await painted(frame);
    const left = await frame.evaluate(() => innerHeight - document.querySelector("main").getBoundingClientRect().bottom);
    assert.ok(left >= 0 && left < spare, `${link} leaves ${left} px`);
    if (link === SMALL) {
      const [full] = await Promise.all([host.context().waitForEvent("page"), frame.getByText("Open the full page").click()]);
      await settled(full);
    }
    await host.context().close();
  }
});
