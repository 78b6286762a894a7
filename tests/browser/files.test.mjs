// Users' files in the page.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { crawl, drop, facts, fixture, pick } from "./support/files.mjs";
import { DATA, NEEDS_DATA, assertPresentable, pageTest, popcapJson } from "./support/harness.mjs";
import { SMALL, digests, link, settled } from "./support/lab.mjs";

async function assertRunsAsNatively(page, ...flags) {
  const { results } = await popcapJson("run", await link(page), "--no-theory", ...flags);
  assert.deepEqual(await digests(page), results.map((result) => result.digest));
}

async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("ControlOrMeta+V");
}

pageTest("a dropped crawl becomes the catalog, and its link asks for it", async (open) => {
  const fetched = [];
  const page = await open(SMALL, { prepare: async (page) => page.context().on("request", (request) => fetched.push(request)) });
  const before = await digests(page);
  assert.ok(!fetched.some((request) => request.url().includes("reader")), "the reader loads on first use");

  await drop(page, crawl());
  const read = await facts(page);
  assert.deepEqual([read.Videos, read["Most views"], read["Mean length"], read.Skipped], ["200", "600,000", "120.0 s", "1"]);
  assert.match(await page.textContent(".files-remarks"), /Skipped 1 row cut short: line 3/);
  assert.notDeepEqual(await digests(page), before);
  await assertRunsAsNatively(page, "--catalog", crawl());
  assert.ok(fetched.every((request) => request.method() === "GET"), "nothing is uploaded");

  await page.getByText("Preview and settings").click();
  await page.waitForSelector('.files .plot[data-state="done"]');
  assert.match(await page.textContent(".files .plot-legend"), /Zipf, skew 1\.00 \(R² 1\.000\).*Stretched/s);
  await assertPresentable(page, "files-crawl");

  const friend = await open(await link(page));
  await settled(friend, "held");
  assert.match(await friend.textContent("#gate"), /crawl\.txt/);
  await pick(friend, "Choose the file", crawl());
  await facts(friend);
  assert.deepEqual(await digests(friend), await digests(page));
  assert.equal(await friend.locator("#notices .notice").count(), 0);

  const other = await open(await link(page));
  await settled(other, "held");
  await drop(other, fixture("crawl.txt", "video,views\na,3\nb,2\n"));
  await facts(other, "unused");
  assert.match(await other.innerText(".files"), /not the data that the link was made with/);
  await page.getByRole("button", { name: "Close the preview" }).click();
  await page.getByRole("button", { name: "Show how crawl.txt was read" }).click();
  await page.waitForSelector(".files");
  await other.getByRole("button", { name: "Use in this scenario" }).click();
  assert.notDeepEqual(await digests(other), await digests(page));
});

pageTest("unknown columns are chosen in the preview, and the link remembers them", async (open) => {
  const rows = Array.from({ length: 300 }, (_, n) => `${n},5;Zoë ${n % 7};<img src=x>${(n * n) % 23}`);
  const text = ["Relevé de mars", "quand;qui;quoi", ...rows].join("\r\n");
  const file = fixture("<b>log.csv.gz", gzipSync(Buffer.from(`\ufeff${text}`, "utf16le")));
  const page = await open(SMALL);
  const before = [await digests(page), await link(page)];
  await pick(page, "Open a file…", file);
  await facts(page, "refused");
  assert.match(await page.textContent(".files-refusal"), /The columns are "quand", "qui", "quoi"/);
  assert.doesNotMatch(await page.textContent(".files-refusal"), /--/);
  assert.deepEqual([await digests(page), await link(page)], before);
  await assertPresentable(page, "files-refused");

  for (const [column, role] of Object.entries({ quoi: "Video", quand: "Time", qui: "Client" })) {
    const menu = page.getByLabel(`Use column ${column} as`);
    await menu.focus();
    await menu.selectOption({ label: role });
    await facts(page);
    assert.ok(await menu.evaluate((select) => select === document.activeElement), "the focus stays on the menu");
  }
  const read = await facts(page);
  assert.deepEqual([read.Requests, read.Videos, read.Clients], ["300", "12", "7"]);
  assert.match(await page.textContent(".files"), /<b>log\.csv\.gz.*gzip, UTF-16LE, semicolons.*Zoë 0<img src=x>0/s);
  assert.equal(await page.locator(".files :is(img, b)").count(), 0);
  assert.match(await link(page), /peers\.count=7/);
  await assertRunsAsNatively(page, "--trace", file, ...["video=quoi", "time=quand", "client=qui"].flatMap((pair) => ["--column", pair]));

  const friend = await open(await link(page));
  await settled(friend, "held");
  await drop(friend, fixture("wrong.csv", "a,b,c\n1,x,y\n2,x,y\n3,z,w\n"));
  await facts(friend, "unused");
  await drop(friend, file);
  await facts(friend);
  assert.deepEqual([await link(friend), await digests(friend)], [await link(page), await digests(page)]);
  assert.doesNotMatch(await friend.innerText("body"), /not the data/);

  await page.getByLabel("Use as").selectOption("catalog");
  assert.equal((await facts(page)).Views, "300");
  assert.match(await link(page), /catalog\.source=file/);
  await page.getByRole("button", { name: "Detect everything again" }).click();
  await facts(page, "refused");
});

pageTest("pasted rows are read, an ambiguous number is asked about, and a pasted link opens", async (open) => {
  const page = await open(SMALL, { permissions: ["clipboard-read", "clipboard-write"] });
  await settled(page);
  await paste(page, "video;views;length\na;30;1.500\nb;10;500\n");
  await facts(page, "refused");
  assert.match(await page.textContent(".files-refusal"), /"1\.500" on line 2 could be 1\.5 or 1500/);
  await page.getByLabel("Decimal mark").selectOption("comma");
  assert.equal((await facts(page))["Mean length"], "1000.0 s");

  await paste(page, `https://example.org/${SMALL}&seed=5`);
  await facts(page, "unused");
  assert.doesNotMatch(await link(page), /file|view\.read/);
  await page.getByRole("button", { name: "Use in this scenario" }).click();
  await facts(page);
  assert.match(await link(page), /seed=5.*catalog\.file=pasted.*view\.read=decimal/);
  await page.getByRole("button", { name: "Close the preview" }).click();
  await page.waitForSelector(".files", { state: "hidden" });
});

pageTest("a saved scenario dropped with its binary trace runs as before", async (open) => {
  // More than one of the slices that the reader fetches.
  const records = Buffer.alloc(24 * 200_000);
  for (let n = 0; n < 200_000; n++) {
    records.writeUInt32LE(n >> 4, n * 24);
    records.writeBigUInt64LE(2n ** 63n + BigInt((n * n) % 1009), n * 24 + 4);
    records.writeUInt32LE(1000, n * 24 + 12);
  }
  const trace = fixture("trace.bin", records);
  const page = await open("#v=1&preset=single-cache&systems=none@lru&workload.requests=1000");
  await pick(page, "Open a file…", trace);
  const read = await facts(page);
  assert.deepEqual([read.Requests, read.Videos], ["200,000", "505"]);
  await assertRunsAsNatively(page, "--trace", trace);

  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Save scenario" }).click();
  const saved = fixture("saved.toml", "");
  await (await download).saveAs(saved);
  const later = await open(SMALL);
  await drop(later, trace, saved);
  await facts(later);
  assert.deepEqual([await link(later), await digests(later)], [await link(page), await digests(page)]);
});

pageTest("films added to ratings make a catalog, and a lost reader gets a message", async (open) => {
  const ratings = fixture("ratings.csv", "userId,movieId,rating,timestamp\n1,7,4,900000000\n2,7,3,900000001\n2,8,5,900000002\n");
  const page = await open(SMALL, { allow: /Failed to load resource/ });
  await page.route("**/reader_bg.wasm*", (route) => route.abort(), { times: 1 });
  await drop(page, ratings);
  await facts(page, "refused");
  assert.match(await page.textContent(".files-refusal"), /could not be started/);
  await drop(page, ratings);
  assert.equal((await facts(page)).Requests, "3");
  await pick(page, "Add files…", fixture("movies.csv", "movieId,title,genres\n7,A,Drama\n8,B,War\n"));
  assert.equal((await facts(page)).Views, "3");
  assert.match(await link(page), /catalog\.file=movies\.csv.*ratings\.csv/);
});

const all = (folder) => (DATA ? readdirSync(path.join(DATA, folder)) : []);
const LRU = "#v=1&preset=single-cache&systems=none@lru&proxy.cache=128MiB&workload.requests=1000";
const BLOCKS = { Requests: "113,872", Videos: "48,974" };
const CRAWL = { Rows: "19,869", Videos: "19,742", "Most views": "8,048,575", Views: "828,853,252", "Mean length": "216.6 s" };
const FILMS = { Videos: "9,066", Clients: "671" };
for (const [folder, names, start, flag, expected] of [
  ["youtube-crawl", all("youtube-crawl"), SMALL, "--catalog", CRAWL],
  ["campus-trace", all("campus-trace"), SMALL, "--trace", { Requests: "5,771", Clients: "598", Videos: "4,513" }],
  ["movielens", ["ratings.csv"], SMALL, "--trace", { Requests: "100,004", ...FILMS }],
  ["movielens", all("movielens"), "#v=1&preset=ccaching&systems=ha&run.hours=1", "--catalog", { Views: "100,004", ...FILMS }],
  ["single-cache", ["cloudPhysicsIO.oracleGeneral.bin"], LRU, "--trace", BLOCKS],
  ["single-cache", ["cloudPhysicsIO.csv"], LRU, "--trace", BLOCKS],
]) {
  const body = async (open) => {
    const files = names.map((name) => path.join(DATA, folder, name));
    const page = await open(start);
    await pick(page, "Open a file…", ...files);
    const read = await facts(page);
    assert.deepEqual(read, { ...read, ...expected });
    await assertRunsAsNatively(page, flag, ...files);
  };
  pageTest(`the public data set ${folder} (${names.join(", ")}) gives its known answers and runs`, body, NEEDS_DATA);
}
