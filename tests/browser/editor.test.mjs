// The editor of lessons, used as a teacher would: with the mouse and plain words.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { drop, fixture } from "./support/files.mjs";
import { assertPresentable, pageTest, painted, popcap, popcapJson, press } from "./support/harness.mjs";
import { KEY, begin, handIn, saved } from "./support/homework.mjs";
import { SMALL, link, settled } from "./support/lab.mjs";

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true };
const CACHE = "#v=1&preset=single-cache&catalog.videos=500&workload.requests=4000&systems=none@lru";

const field = (page, label) => page.locator(".editor").getByLabel(label, { exact: true });
const source = (page) => page.locator("#editor-source").inputValue();
const titles = (page) => page.locator(".editor-steps button").allTextContents();
const goTo = (page, place) => page.getByRole("navigation", { name: "Places" }).getByRole("link", { name: place }).click();

async function click(page, name) {
  await press(page, name);
  await settled(page);
}

async function write(page, label, text) {
  await field(page, label).fill(text);
  await settled(page);
}

async function choose(page, label, option) {
  await field(page, label).selectOption({ label: option });
  await settled(page);
}

async function editorShown(page) {
  await page.waitForSelector(".editor .lesson");
  await settled(page);
}

async function addToLesson(page) {
  await settled(page);
  await press(page, "Add to a lesson");
  await editorShown(page);
}

/** Clicks on a step's first slider, this far along it. */
async function slide(page, share) {
  const slider = page.locator(".lesson-sliders").getByRole("slider").first();
  await slider.click({ position: { x: share * (await slider.boundingBox()).width, y: 10 } });
  await settled(page);
}

pageTest("a teacher builds three steps with the mouse and sets them, a student does them on a phone, and they are marked", async (open) => {
  const teacher = await open(CACHE);
  await addToLesson(teacher);
  await write(teacher, "Lesson title", "Week 3 <b>caches</b>");
  await write(teacher, "Step title", "A bigger cache");
  await write(teacher, "Text", "The origin serves");
  await choose(teacher, "Insert a number into the text", "Origin share");
  assert.match(await teacher.locator(".lesson-text").innerText(), /^The origin serves \d\d(\.\d)?%$/);
  await choose(teacher, "Kind of question", "Choose an answer");
  await write(teacher, "What you ask", "Does the origin serve over half?");
  await write(teacher, "Choice 1", "No");
  await write(teacher, "Choice 2", "Yes");
  await click(teacher, "Add a goal");
  assert.deepEqual((await teacher.locator(".editor-faults button").allTextContents()).map((text) => text.split(" (")[0]).sort(), [
    "Step 1, the right answer",
    "Step 1, the solution",
  ]);
  await assertPresentable(teacher, "editor");
  await field(teacher, "Choice 2 is right").check();
  await settled(teacher);
  assert.equal(await teacher.locator(".lesson-goal").innerText(), "Find a setting where the origin share is below 30%.");
  await slide(teacher, 0.2);
  await click(teacher, "Take the sliders as the solution");

  await click(teacher, "Add a step from the Lab");
  await addToLesson(teacher);
  await choose(teacher, "Kind of question", "Give a number");
  await write(teacher, "Text", "The proxy serves");
  await choose(teacher, "Insert a number into the text", "Proxy share");
  await write(teacher, "What you ask", "How much is left for the origin?");
  await write(teacher, "Tolerance", "0.1");

  await goTo(teacher, "Network");
  await addToLesson(teacher);
  await write(teacher, "Text", "Look at who keeps what.");
  await click(teacher, "Earlier");
  assert.deepEqual(await titles(teacher), ["1. A bigger cache", "2. Who keeps which video", "3. Misses against cache size"]);

  // The first solution is too small a cache, and the check says so.
  await click(teacher, "Make an assignment");
  await teacher.getByText(/On 5 of 5 seeds: The solution misses the goal/).waitFor();
  assert.equal(await field(teacher, "The link for your students").isVisible(), false);
  await click(teacher, "Step 1");
  await slide(teacher, 0.8);
  await click(teacher, "Take the sliders as the solution");
  await click(teacher, "Make an assignment");
  await teacher.getByText("The check on 5 seeds has passed.").waitFor();
  await assertPresentable(teacher, "editor-assignment");
  const shared = await field(teacher, "The link for your students").inputValue();
  assert.doesNotMatch(readFileSync(await saved(teacher, "Save the assignment's file"), "utf8"), /answer|solution/);
  const lesson = await saved(teacher, "Save its file");

  const student = await open(shared, PHONE);
  await begin(student, "Student A");
  await student.locator(".lesson-choice", { hasText: "Yes" }).tap();
  await slide(student, 0.9);
  assert.equal(await student.locator(".lesson-state").textContent(), "Done");
  await student.locator(".lesson-next").tap();
  await student.waitForSelector('.lesson[data-step="2"] canvas');
  await link(student);
  await student.getByRole("link", { name: "Watch it in the Network" }).tap();
  await student.waitForSelector(".net-map");
  await link(student);
  await student.goBack();
  await student.locator(".lesson-next").tap();
  await student.waitForSelector('.lesson[data-step="3"]');
  await settled(student);
  const left = (100 - parseFloat(await student.locator(".lesson-text .measured").innerText())).toFixed(1);
  await student.getByLabel("Your number").fill("a lot");
  await press(student, "Answer");
  await student.getByText('"a lot" is not a number in %.').waitFor();
  await assertPresentable(student, "lesson-number");
  await student.getByLabel("Your number").fill(`${left.replace(".", ",")} %`);
  await student.getByLabel("Your number").press("Enter");
  await settled(student);
  assert.deepEqual((await student.locator(".lesson-choice:visible").innerText()).split("\n"), [`${Number(left)}%`, "Your answer"]);
  const own = await handIn(student);
  const copied = fixture("b.handin.json", readFileSync(own, "utf8").replace("Student A", "Student B"));

  // The browser has kept the answers of the version that was set, whatever becomes of the draft.
  await write(teacher, "Step title", "Reworded since");
  await teacher.reload();
  await editorShown(teacher);
  await drop(teacher, own, copied);
  await teacher.getByText('Marked 2 of 2 for "Week 3 <b>caches</b>".').waitFor();
  const cells = await teacher.$$eval("#marking tbody tr", (rows) => rows.map((row) => [...row.cells].map((cell) => cell.firstChild?.textContent ?? "")));
  assert.deepEqual(cells, [
    ["Student A", "2 of 2", "1 of 1", ""],
    ["Student B", "1 of 2", "1 of 1", ""],
  ]);
  const rows = (csv) => csv.trim().split("\n").map((row) => row.split(",").toSpliced(1, 1).join());
  assert.deepEqual(rows(readFileSync(await saved(teacher, "Save the marks as CSV"), "utf8")), rows(await popcap("grade", lesson, own, copied)));
});

pageTest("a draft loses nothing to edits, undo, a reload, a second tab or its deletion", async (open) => {
  const page = await open("#v=1&preset=classroom");
  const original = readFileSync(KEY, "utf8");
  await drop(page, KEY);
  await press(page, "Edit a copy");
  await editorShown(page);
  const before = await titles(page);
  await field(page, "Step title").press("End");
  await field(page, "Step title").pressSequentially(" now");
  await settled(page);
  assert.equal(await source(page), original.replace('"Halve the bill"', '"Halve the bill now"'));
  await click(page, "Later");
  await click(page, "Remove");
  assert.equal((await titles(page)).length, 2);
  while ((await page.getByRole("button", { name: "Undo" }).getAttribute("aria-disabled")) === "false") await click(page, "Undo");
  assert.deepEqual([await source(page), await titles(page)], [original, before]);
  await click(page, "Redo");
  const edited = await source(page);
  assert.notEqual(edited, original);

  const address = await link(page);
  const second = await page.context().newPage();
  await second.goto(page.url());
  await editorShown(second);
  assert.equal(await source(second), edited);
  await write(second, "Summary", "From the second tab.");
  await page.bringToFront();
  await page.waitForFunction(() => document.querySelector("#editor-source").value.includes("From the second tab."));
  await write(page, "Lesson title", "From the first");
  await page.reload();
  await editorShown(page);
  const both = await source(page);
  assert.match(both, /title = "From the first"\nsummary = "From the second tab."/);

  await click(page, "Delete this draft");
  await click(page, "Bring the deleted draft back");
  await page.getByRole("link", { name: "From the first" }).click();
  await editorShown(page);
  assert.equal(await source(page), both);

  const stranger = await open(address);
  await stranger.getByText("This link is to a draft, and this browser does not have it.").waitFor();
});

pageTest("a broken file's faults are all listed, and the editor helps to mend them", async (open) => {
  const good = 'title = "Mine"\npreset = "classroom"\n[[step]]\ntitle = "One"\ntext = "Words."\n';
  const page = await open("#v=1&preset=classroom");
  await drop(page, fixture("mine.toml", `${good}colour = "red"\n[step.predict]\nquestion = Why?\nchoices = ["A", "B"]\nanswer = 3\n`));
  await page.locator("#lesson-fault").getByText("line 6").waitFor();
  assert.deepEqual((await page.locator("#lesson-fault").innerText()).split("\n").map((line) => /line (\d+)/.exec(line)[1]), ["6", "8", "10"]);
  await click(page, "Mend it in the editor");
  assert.ok(await field(page, "Step title").isDisabled());
  await page.locator(".editor-faults button").nth(1).click();
  await painted(page);
  assert.equal(await page.locator("#editor-source").evaluate((box) => box.value.slice(box.selectionStart, box.selectionEnd)), "question = Why?\n");
  await click(page, "Save its file");
  assert.match(readFileSync(await saved(page, "Save the file anyway"), "utf8"), /colour/);

  await write(page, "The file's text", good);
  assert.equal(await page.locator(".editor-faults").isVisible(), false);
  await click(page, "Copy its link");
  await page.getByRole("link", { name: "Try it" }).click();
  await page.waitForSelector('.lesson[data-lesson="file:mine.toml"]');
  await settled(page);
  assert.equal(await page.locator(".lesson :is(.lesson-predict, .lesson-plot, .lesson-task):visible").count(), 0);
});

pageTest("each of the Lab's pictures becomes a step that draws it", async (open) => {
  const page = await open(`${SMALL}&gateway.capacity=50&view.also=refill,updates&view.sweep=peers.cache=1,2`);
  await settled(page);
  const cards = await page.locator("[data-slide]:visible:has(canvas)").evaluateAll((all) => all.map((card) => card.dataset.slide));
  assert.deepEqual(cards, ["catalog", "cost", "gateway-link", "traffic", "refill", "updates", "sweep"]);
  const all = await link(page);
  const measures = [];
  for (const card of cards) {
    await page.evaluate((hash) => (location.hash = hash), `#${all.split("#")[1]}&view.plots=${card === "sweep" ? "none" : card}`.replace(/&view.also=[^&]*/, ""));
    await settled(page);
    await page.locator(`[data-slide=${card}]`).evaluate((each) => each.scrollIntoView());
    await addToLesson(page);
    await page.waitForSelector('.editor .plot[data-state="done"] canvas');
    assert.equal(await page.locator(".editor-faults").isVisible(), false, card);
    measures.push(await field(page, "What the plot shows").inputValue());
  }
  assert.deepEqual(measures, ["catalog", "cost", "gateway_rate_over_time", "origin_over_time", "refill_over_time", "refill_share", "origin_share"]);
});

pageTest("a proxy's formula is written in the Lab, ranks beside Belady, and explains itself in the Network", async (open) => {
  const page = await open(`${CACHE}&view.leaderboard=proxies`);
  await settled(page);
  await press(page, "Write a policy to enter");
  await page.locator('[data-key="proxy.evict"] textarea').fill("requests / copies");
  await page.getByText(/There is no variable "copies"/).waitFor();
  await page.locator('[data-key="proxy.evict"] textarea').fill("requests");
  await settled(page);
  const ranked = await page.locator("#lab-board .score").evaluateAll((rows) => rows.map((row) => [row.dataset.system, row.dataset.digest]));
  const { results } = await popcapJson("run", await link(page));
  assert.equal(new Map(ranked).get("none@formula"), results[1].digest);
  const order = ranked.map(([system]) => system);
  assert.ok(order.indexOf("none@formula") < order.indexOf("none@lru") && order.at(-1) === "none@belady", order.join());

  const network = await open("#v=1&preset=classroom&systems=none@formula&proxy.admit=requests>1&view.place=network&view.time=0");
  await settled(network);
  await press(network, "Step forward");
  await network.getByText("the rule gives 0, with requests 1").first().waitFor();
});

pageTest("an overloaded gateway has no finite delay in the scores or in a sweep", async (open) => {
  const page = await open(`${CACHE}&gateway.capacity=0.5&view.plots=none&view.sweep=gateway.capacity=0.5,100&view.metric=gateway_delay`);
  await settled(page);
  assert.match(await page.locator("#lab-scores .score").innerText(), /∞\s+grows without bound/);
  await page.locator("#lab-sweep").scrollIntoViewIfNeeded();
  await page.locator("#lab-sweep").getByText("∞ marks a value that grows without bound.").waitFor();
  const [result] = (await popcapJson("run", await link(page))).results;
  assert.deepEqual([result.metrics.gateway_delay, result.unbounded], [null, ["gateway_delay"]]);
  await assertPresentable(page, "lab-overload");
});
