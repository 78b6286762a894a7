// The Lessons, taken as a student would: guess, move the controls, see the task tick.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { ROOT, assertPresentable, pageTest, press, screenshots } from "./support/harness.mjs";
import { link, settled } from "./support/lab.mjs";

const FOLDER = path.join(ROOT, "web/lessons");
const SOURCES = readdirSync(FOLDER)
  .sort((a, b) => parseInt(a) - parseInt(b))
  .map((name) => readFileSync(path.join(FOLDER, name), "utf8"))
  .filter((source) => !source.startsWith("assignment = true"));
const FIRST = "#view.place=lessons&view.lesson=long-tail";

const fields = (source, name) => [...source.matchAll(new RegExp(`^${name} = "?(.*?)"?$`, "gm"))].map((match) => match[1]);

/** Drags a slider to the stop that holds the value, or enters what has no slider. */
async function enter(page, setting) {
  const [, key, value] = /^(.*?)=(.*)$/.exec(setting);
  const control = page.locator(`.lesson .control[data-key="${key}"]`);
  const slider = control.getByRole("slider");
  if (await slider.count()) {
    const stops = (await slider.getAttribute("data-stops")).split(" ");
    assert.ok(stops.includes(value), `the slider cannot reach ${setting}, only ${stops.join(" ")}`);
    await slider.fill(String(stops.indexOf(value)));
  } else if (await control.getByRole("checkbox").count()) {
    await control.getByRole("checkbox").setChecked(value === "true");
  } else if (await control.getByRole("combobox").count()) {
    await control.getByRole("combobox").selectOption(value);
  } else {
    await control.getByRole("textbox").fill(value);
  }
}

/** Works out the one number that a shipped lesson asks for, from those in its text. */
async function giveTotalDelay(page) {
  const numbers = await page.locator(".lesson-text .measured").allTextContents();
  const [, near, misses, far, crossing] = numbers.map((text) => parseFloat(text.replace(",", "")));
  await page.getByLabel("Your number").fill(String(near + (misses / 100) * (far + crossing)));
  await press(page, "Answer");
}

async function openFile(page, name, text) {
  await page.locator("#lesson-picker").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
}

pageTest("every step of every lesson can be answered, and its task ticks", async (open) => {
  const page = await open("#view.place=lessons");
  await page.waitForSelector("#lesson-contents li");
  await assertPresentable(page, "lessons");
  await page.locator("#lesson-contents li a").first().click();
  for (const [lesson, source] of SOURCES.entries()) {
    const answers = fields(source, "answer");
    for (const [step, solution] of fields(source, "solution").entries()) {
      const place = `lesson ${lesson + 1}, step ${step + 1}`;
      await settled(page);
      assert.equal(await page.locator(".lesson-task").isVisible(), false, `${place} shows its task before the guess`);
      if (await page.getByLabel("Your number").isVisible()) await giveTotalDelay(page);
      else await page.locator(`.lesson-choice[data-value="${answers[step] - 1}"]`).click();
      await page.getByText("You called it").waitFor();
      await settled(page);
      assert.equal(await page.locator(".lesson-state").textContent(), "Your turn", place);

      for (const setting of solution.split(" ")) await enter(page, setting);
      await page.waitForSelector(".lesson-task[data-done] .lesson-then:visible");
      await settled(page);
      assert.equal(await page.locator(".lesson-trouble").textContent(), "", place);
      assert.doesNotMatch(await page.locator(".lesson").innerText(), /[{}$]|NaN/, place);
      if (process.env.POPCAP_SCREENSHOTS) await screenshots(page, `lesson-${lesson + 1}-${step + 1}`, { fullPage: true });
      await page.locator(".lesson-next").click();
    }
  }
  await settled(page);
  await page.reload();
  await page.waitForSelector("#lesson-contents li");
  const counts = await page.locator(".lesson-count").allTextContents();
  const steps = SOURCES.map((source) => fields(source, "solution").length);
  assert.deepEqual(counts, [...steps.map((count) => `${count} of ${count} done`), "3 steps"]);
  assert.equal(counts.length, 14);
});

pageTest("a wrong guess is corrected, and a link restores the step as it was left", async (open) => {
  const page = await open(FIRST);
  await settled(page);
  assert.ok(await page.locator(".lesson-text math mfrac").isVisible());
  await assertPresentable(page, "lesson-question");
  await page.locator(".lesson-choice").first().press("Enter");
  await page.locator(".lesson-choice-note", { hasText: "The run says" }).waitFor();
  assert.deepEqual((await page.locator(".lesson-choice-note").allTextContents()).filter(Boolean), ["Your guess", "The run says"]);
  await settled(page);
  const before = await page.locator(".lesson-status").innerText();
  await page.locator(".lesson-sliders").getByRole("slider").press("ArrowRight");
  const shared = await link(page);
  const status = await page.locator(".lesson-status").innerText();
  assert.notEqual(status, before);
  assert.equal(await page.locator(".lesson-state").textContent(), "Your turn");
  await assertPresentable(page, "lesson-task");

  const other = await open(shared);
  await settled(other);
  assert.equal(await other.locator(".lesson-status").innerText(), status);
  await other.getByRole("link", { name: "Open in Lab" }).click();
  await other.waitForSelector(".score[data-digest]");
});

pageTest("a clicker shows the answer, then the solution, then the next step", async (open) => {
  const page = await open(`${FIRST}&view.present=1`);
  await settled(page);
  await page.keyboard.press("PageDown");
  await page.waitForSelector(".lesson[data-revealed]");
  await page.keyboard.press("PageDown");
  await page.waitForSelector(".lesson-task[data-shown]");
  await settled(page);
  await assertPresentable(page, "lesson-presenting");
  await page.keyboard.press("PageDown");
  await page.waitForSelector('.lesson[data-step="2"]');
});

pageTest("a teacher saves a lesson, edits it and opens it; a broken one is explained", async (open) => {
  const page = await open(FIRST);
  await settled(page);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save its file")]);
  const saved = readFileSync(await download.path(), "utf8");
  assert.equal(saved, SOURCES[0]);

  const title = "<img src=x> Mine";
  await openFile(page, "mine.toml", saved.replace(/^title = .*$/m, `title = "${title}"`));
  await page.getByRole("heading", { name: title }).waitFor();
  const shared = await link(page);
  await openFile(page, "mine.toml", saved.replace("catalog.skew=0..1.6", "catalog.skwe=0..1.6"));
  await page.locator("#lesson-fault").getByText(/step 1.*catalog\.skew\?/).waitFor();
  assert.ok(await page.getByRole("heading", { name: title }).isVisible());

  // A link of the first release held only the file's name.
  const student = await open(shared.replace(/&view.source=[^&]*/, ""));
  await student.locator("#lesson-fault").getByText(/mine\.toml/).waitFor();
  await openFile(student, "mine.toml", saved);
  await student.waitForSelector('.lesson[data-lesson="file:mine.toml"]');
});

pageTest("progress stored by the first release still counts", async (open) => {
  const stored = '1 true "long-tail" "A small shelf near the door" 0\nskipped false "long-tail" "Ten times the shelf" 0\n';
  const prepare = (page) => page.addInitScript((text) => localStorage.setItem("popcap.lessons", text), stored);
  const page = await open("#view.place=lessons", { prepare });
  await page.getByText("1 of 4 done").waitFor();
  await page.getByRole("link", { name: "The long tail" }).click();
  await page.waitForSelector('.lesson[data-step="2"][data-revealed]');
});
