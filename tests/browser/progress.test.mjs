// A learner's work is never lost, and is never taken for other work.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { drop, fixture, pick } from "./support/files.mjs";
import { ROOT, SITE, assertPresentable, pageTest, popcap, press } from "./support/harness.mjs";
import { KEY, SHIPPED, answer, begin, handIn, saved, typeName } from "./support/homework.mjs";
import { link, settled } from "./support/lab.mjs";

const FIRST = "#view.place=lessons&view.lesson=long-tail";
const [DONE, NOT_DONE, NEW] = ["Answered, and the task is done", "Answered, but the task is not done", "Not started"];

const LAST_WEEK = await popcap("assign", KEY);
const THIS_WEEK = LAST_WEEK.replace("Size a cache for a campus", "Size it again")
  .replace("before / 2) <= 0.005", "before / 4) <= 0.02")
  .replace(/\["It falls to a quarter", (".*?")/, '[$1, "It falls to a quarter"');

/** What the page of the release before fingerprints stored for a student who had done the first step. */
const FILED_BY_NAME = '1 true "file:week.toml" "Halve the bill" 0 "student a"\nset proxy.cache=615 "file:week.toml" "Halve the bill" 0 "student a"\n';
const withStored = (text) => ({
  prepare: (page) =>
    page.addInitScript((text) => {
      if (localStorage.length === 0) Object.assign(localStorage, { "popcap.lessons": text, "popcap.student": "Student A" });
    }, text),
});

/** How each step stands on the assignment's first page. */
async function states(page) {
  await page.waitForSelector(".assignment-work li");
  await settled(page);
  return page.locator(".assignment-work li span").allTextContents();
}

async function openWeek(page, source) {
  await drop(page, fixture("week.toml", source));
  await page.getByRole("heading", { name: /^title = "(.*)"/m.exec(source)[1], level: 2 }).waitFor();
  return states(page);
}

async function counts(page) {
  await page.locator(".lesson .lesson-all").click();
  await page.waitForSelector("#lesson-contents li");
  await settled(page);
  return page.locator(".lesson-count").allTextContents();
}

pageTest("an edited assignment starts afresh, and leaves the work on the earlier one whole", async (open) => {
  const page = await open("#view.place=lessons");
  await drop(page, fixture("week.toml", LAST_WEEK));
  await begin(page, "Student A");
  await answer(page, 2, "615");
  const handedIn = readFileSync(await handIn(page), "utf8");
  const lastWeek = await link(page);

  assert.deepEqual(await openWeek(page, THIS_WEEK), [NEW, NEW, NEW]);
  await page.getByText("You have worked on another version").waitFor();
  await assertPresentable(page, "assignment-other-version");
  await press(page, "Go on");
  await answer(page, 1, "1100");
  assert.equal(await page.locator(".lesson-state").textContent(), "Done");

  await page.evaluate((hash) => (location.hash = hash), lastWeek);
  await page.reload();
  assert.deepEqual(await states(page), [DONE, NEW, NEW]);
  assert.equal(readFileSync(await saved(page, "Save the file to hand in"), "utf8"), handedIn);
});

pageTest("work that was filed by a file's name goes to the version that it fits, whichever is opened first", async (open) => {
  for (const order of [[LAST_WEEK, THIS_WEEK], [THIS_WEEK, LAST_WEEK]]) {
    const page = await open("#view.place=lessons", withStored(FILED_BY_NAME));
    for (const source of [...order, ...order]) {
      assert.deepEqual(await openWeek(page, source), [source === LAST_WEEK ? DONE : NEW, NEW, NEW]);
    }
  }
  // A link straight to a step keeps neither the other version's answer nor its setting.
  const sender = await open("#view.place=lessons");
  await drop(sender, fixture("week.toml", THIS_WEEK));
  await begin(sender, "Student A");
  const linked = await open(await link(sender), withStored(FILED_BY_NAME));
  await linked.locator(".lesson:not([data-revealed]) .lesson-choice").first().click();
  await settled(linked);
  assert.equal(await linked.locator(".lesson-sliders .box").inputValue(), "100");

  // Only the student can tell apart two versions that differ in their choices alone.
  const page = await open("#view.place=lessons", withStored(FILED_BY_NAME));
  await openWeek(page, THIS_WEEK.replace("before / 4", "before / 2"));
  await assertPresentable(page, "assignment-inherited");
  await press(page, "It was another: start afresh");
  assert.deepEqual(await states(page), [NEW, NEW, NEW]);
  assert.deepEqual(await openWeek(page, LAST_WEEK), [DONE, NEW, NEW]);

  const ready = await open(SHIPPED, withStored(FILED_BY_NAME.replaceAll("file:week.toml", "size-a-cache")));
  assert.deepEqual(await states(ready), [DONE, NEW, NEW]);
});

pageTest("a corrected name keeps the work, and the file is saved under it with the marks that the page shows", async (open) => {
  const page = await open(SHIPPED);
  await begin(page, "Studnet A");
  await answer(page, 2, "615");
  await page.locator(".lesson-next").click();
  await answer(page, 1, "150");
  await page.locator(".lesson-student").click();
  let downloads = 0;
  page.on("download", () => downloads++);
  await page.getByLabel("Your name or student number").fill("Student A");
  await press(page, "Save the file to hand in");
  await page.getByText('Is "Student A" a correction of that name?').waitFor();
  await assertPresentable(page, "assignment-rename");
  await press(page, "Yes, keep my work");
  assert.deepEqual(await states(page), [DONE, NOT_DONE, NEW]);
  const file = await saved(page, "Save the file to hand in");
  assert.equal(downloads, 1);
  assert.equal(readFileSync(file, "utf8"), readFileSync(path.join(ROOT, "tests/fixtures/student-a.handin.json"), "utf8"));

  // Another spelling of the same name has the same seed, and needs no question.
  await page.getByLabel("Your name or student number").fill("STUDENT A");
  assert.match(readFileSync(await saved(page, "Save the file to hand in"), "utf8"), /"STUDENT A".*"615"/s);
  await typeName(page, "Student B");
  await press(page, "No, I am another student");
  await page.waitForSelector('.lesson[data-step="1"]:not([data-revealed])');
});

pageTest("a task that is met just before Next is done", async (open) => {
  // The three events follow each other at once, so no run can end between them.
  const leaveAt = async (page, value) => {
    await page.locator(".lesson-choice").first().click();
    await settled(page);
    await page.locator(".lesson-sliders .box").evaluate((box, value) => {
      box.value = value;
      box.dispatchEvent(new Event("change"));
      document.querySelector(".lesson-next").click();
    }, value);
    await page.waitForSelector('.lesson[data-step="2"]');
  };
  const learner = await open(FIRST);
  await leaveAt(learner, "1.08");
  assert.equal((await counts(learner))[0], "1 of 4 done");

  const student = await open(SHIPPED);
  await begin(student, "Student A");
  await leaveAt(student, "615");
  await student.reload();
  await student.locator(".lesson-student").click();
  assert.deepEqual(await states(student), [DONE, NEW, NEW]);
});

pageTest("a shown solution is not done, for whoever opens its link or after Start over and Back", async (open) => {
  const state = async (page) => (await settled(page), page.locator(".lesson-state").textContent());
  const teacher = await open(FIRST);
  await press(teacher, "Just show me");
  await press(teacher, "Show a solution");
  const student = await open(await link(teacher));
  await student.waitForSelector(".lesson-then:visible");
  assert.equal(await state(student), "Solution shown");
  await press(teacher, "Start this lesson over");
  await link(teacher);
  await teacher.goBack();
  await teacher.waitForSelector(".lesson-then:visible");
  assert.equal(await state(teacher), "Solution shown");
  for (const page of [teacher, student]) assert.equal((await counts(page))[0], "0 of 4 done, 1 shown");

  // A link that does not meet the task leaves it to be solved.
  const learner = await open(`${FIRST}&catalog.skew=0.9`);
  await learner.locator(".lesson-sliders .box").fill("1.08");
  await learner.locator(".lesson-sliders .box").press("Enter");
  assert.equal(await state(learner), "Done");
});

pageTest("two tabs keep each other's progress", async (open) => {
  const first = await open(FIRST);
  const second = await first.context().newPage();
  await second.goto(first.url().replace(/#.*/, "#view.place=lessons&view.lesson=proxy"));
  await settled(second);
  await press(first, "Just show me");
  await press(first, "Show a solution");
  await first.getByText("Solution shown").waitFor();
  await answer(second, 3, "330");
  await second.waitForSelector(".lesson-task[data-done]");
  await first.reload();
  assert.deepEqual((await counts(first)).slice(0, 2), ["0 of 4 done, 1 shown", "1 of 4 done"]);
});

pageTest("in a frame the student is always told to save the file, and that file brings the work back", async (open) => {
  const body = `<iframe src="${SITE}${SHIPPED}&view.embed=1" title="Lab" width="100%" height="740"></iframe>`;
  const prepare = (host) => host.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body }));
  const host = await open("course.html", { prepare, allow: /favicon/ });
  const frame = await (await host.waitForSelector("iframe")).contentFrame();
  const warning = (page) => page.getByText("may forget your work as soon as you close the page");
  await warning(frame).waitFor();
  await begin(frame, "Student A");
  await answer(frame, 2, "615");
  assert.ok(await warning(frame).isVisible());
  await frame.getByRole("link", { name: "Save the file to hand in" }).click();
  const [download] = await Promise.all([host.waitForEvent("download"), press(frame, "Save the file to hand in")]);
  const work = readFileSync(await download.path(), "utf8");

  const page = await open(SHIPPED);
  await page.getByText("some browsers forget it after a week").waitFor();
  assert.equal(await warning(page).isVisible(), false);
  for (const [wrong, words] of [["no work", "is not saved work"], [work.replace(/"[0-9a-f]{16}"/, '"0"'), "another version"]]) {
    await pick(page, "Open my saved file", fixture("a.handin.json", wrong));
    await page.locator("#assignment-refusal").getByText(words).waitFor();
  }
  await pick(page, "Open my saved file", fixture("a.handin.json", work));
  assert.deepEqual(await states(page), [DONE, NEW, NEW]);
  assert.equal(readFileSync(await saved(page, "Save the file to hand in"), "utf8"), work);
});
