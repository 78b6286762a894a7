// Homework from start to end: a teacher sets it, students do it, and the teacher marks it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { drop, fixture } from "./support/files.mjs";
import { ROOT, assertPresentable, pageTest, popcap, press } from "./support/harness.mjs";
import { KEY, SHIPPED, answer, begin, handIn, saved, typeName } from "./support/homework.mjs";
import { link, settled } from "./support/lab.mjs";

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true };

pageTest("a teacher sets an assignment by link, students hand in, and page and command mark alike", async (open) => {
  const teacher = await open("#v=1&preset=classroom");
  await drop(teacher, KEY);
  await teacher.getByRole("heading", { name: "Halve the bill" }).waitFor();
  await press(teacher, "Make an assignment of it");
  await teacher.getByRole("heading", { name: "For the teacher" }).waitFor();
  await assertPresentable(teacher, "assignment");
  const shared = await link(teacher);
  assert.equal(readFileSync(await saved(teacher, "Save the assignment's file"), "utf8"), await popcap("assign", KEY));

  const student = await open(shared, PHONE);
  await press(student, "Start");
  await student.getByText("There is no name").waitFor();
  await begin(student, "Student A");
  const firstText = await student.locator(".lesson-text").innerText();
  await answer(student, 2, "615");
  assert.equal(await student.locator(".lesson-state").textContent(), "Done");
  assert.equal(await student.getByRole("button", { name: /Show a solution|Just show me|over/ }).count(), 0);
  assert.doesNotMatch(await student.locator(".lesson").innerText(), /You called it|The run says/);
  await assertPresentable(student, "assignment-step");
  await student.locator(".lesson-next").click();
  await answer(student, 1, "150");
  await student.reload();
  await settled(student);
  assert.equal(await student.locator(".lesson-sliders .box").inputValue(), "150");
  const first = await handIn(student);
  assert.equal(readFileSync(first, "utf8"), readFileSync(path.join(ROOT, "tests/fixtures/student-a.handin.json"), "utf8"));
  await assertPresentable(student, "assignment-work");

  // A classmate at the same computer starts afresh, with other numbers.
  await typeName(student, "=Student <i>B</i>");
  await press(student, "No, I am another student");
  await settled(student);
  assert.notEqual(await student.locator(".lesson-text").innerText(), firstText);
  await answer(student, 3, "1,400");
  const second = await handIn(student);

  const files = [first, second, fixture("cut.handin.json", readFileSync(first).subarray(0, 80))];
  const marker = await open("#v=1&preset=classroom");
  await drop(marker, ...files);
  await marker.getByText(/but only the tasks/).waitFor();
  await marker.getByText("drop the file examples/size-a-cache.toml").waitFor();
  await drop(marker, KEY);
  await marker.getByText('Marked 2 of 3 for "Size a cache for a campus".').waitFor();
  const cells = await marker.$$eval("#marking tbody tr", (rows) => rows.map((row) => [...row.cells].map((cell) => cell.firstChild?.textContent ?? "")));
  assert.deepEqual(cells.slice(0, 2), [
    ["=Student <i>B</i>", "0 of 3", "0 of 3", ""],
    ["Student A", "1 of 3", "1 of 3", ""],
  ]);
  assert.match(cells[2][3], /Not marked. It is damaged/);
  await assertPresentable(marker, "marking");
  const csv = readFileSync(await saved(marker, "Save the marks as CSV"), "utf8");
  assert.match(csv, /^'=Student <i>B<\/i>,/m);
  assert.equal(csv, (await popcap("grade", KEY, ...files)).replaceAll(path.dirname(first) + path.sep, ""));
});

pageTest("a friend's link neither answers a question nor moves a slider of an assignment", async (open) => {
  const page = await open(`${SHIPPED}&view.step=1&proxy.cache=615`);
  await begin(page, "Student A");
  await page.evaluate((hash) => (location.hash = hash), `${SHIPPED}&view.step=1&proxy.cache=615`);
  await settled(page);
  assert.equal(await page.locator(".lesson[data-revealed]").count(), 0);
  assert.match(await link(page), /proxy.cache=100\b/);
  await answer(page, 2, "300");
  await page.evaluate((hash) => (location.hash = hash), `${SHIPPED}&view.step=1&proxy.cache=615`);
  assert.match(await link(page), /proxy.cache=300\b/);
  assert.equal(await page.locator(".lesson-state").textContent(), "Your turn");
});

pageTest("a teacher's lesson travels in its link or by its address, and a cut link says so", async (open) => {
  const teacher = await open("#view.place=lessons");
  await drop(teacher, KEY);
  await teacher.getByRole("heading", { name: "Halve the bill" }).waitFor();
  const shared = await link(teacher);
  await teacher.reload();
  await teacher.getByRole("heading", { name: "Halve the bill" }).waitFor();

  const cut = await open(shared.replace(/(view.source=.{200})[^&]*/, "$1"));
  await cut.locator("#lesson-fault").getByText(/cut short/).waitFor();

  const prepare = (page) => page.route("**/week3/cache.toml", (route) => route.fulfill({ path: KEY }));
  const page = await open("#view.place=lessons&view.from=week3/cache.toml&view.step=2", { prepare, allow: /404/ });
  await page.getByRole("heading", { name: "A cleverer rule" }).waitFor();
  await page.locator(".lesson-next").click();
  assert.match(await link(page), /view.from=week3%2Fcache.toml.*view.step=3/);
  await press(page, "Share");
  assert.ok(await page.locator("#qr").isVisible());
  await press(page, "Close");
  // Another port of this machine is another site.
  for (const [from, cause] of [["missing.toml", /answered 404/], ["//127.0.0.1:1/a.toml", /another site/]]) {
    await page.evaluate((from) => (location.hash = `#view.place=lessons&view.from=${from}`), from);
    await page.locator("#lesson-fault").getByText(cause).waitFor();
  }
});

pageTest("each file is marked by its own version of the lesson, and the page says by which", async (open) => {
  const shipped = readFileSync(path.join(ROOT, "web/lessons/1-long-tail.toml"), "utf8");
  const edited = shipped.replace('"About 1 in 20", "About 1 in 4"', '"About 1 in 4", "About 1 in 20"').replace("answer = 3", "answer = 2");
  const work = async (source, name, choice) => {
    const page = await open("#view.place=lessons");
    await drop(page, fixture("set.toml", await popcap("assign", fixture("mine.toml", source))));
    await begin(page, name);
    await answer(page, choice, "1.08");
    return handIn(page);
  };
  const onShipped = await work(shipped, "Student B", 3);
  const onEdited = await work(edited, "Student A", 2);
  const page = await open("#view.place=lessons");
  const says = (words) => page.locator("#marking [role=status]").filter({ hasText: words }).waitFor();
  const marks = () => page.locator("#marking tbody td:not(:last-child)").allTextContents();

  await drop(page, onEdited);
  await says("Now drop the lesson file");
  await says("cannot be marked by the lesson that comes with this page");
  assert.deepEqual(await marks(), []);
  await assertPresentable(page, "marking-unmatched");
  await drop(page, fixture("set.toml", await popcap("assign", fixture("mine.toml", edited))));
  await says('but only the tasks');
  await says('The marks come from the file "set.toml"');
  assert.deepEqual(await marks(), ["–", "1 of 4"]);
  await drop(page, fixture("mine.toml", edited), onShipped);
  await says("Marked 2 of 2");
  await says('The marks of 1 file come from the file "mine.toml"');
  await says("The marks of 1 file come from the lesson that comes with this page");
  assert.deepEqual(await marks(), Array(4).fill("1 of 4"));
  await assertPresentable(page, "marking-versions");
});
