// Your log: from a dropped log to the size of a cache.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { crawl, drop, facts, fixture, log, pick } from "./support/files.mjs";
import { ROOT, assertPresentable, pageTest, painted, popcap, popcapJson, press } from "./support/harness.mjs";
import { SMALL, digests, link, settled } from "./support/lab.mjs";

const NGINX = path.join(ROOT, "tests/fixtures/nginx-runs/ttl8s.log.gz");
const text = async (page, selector) => (await settled(page), await painted(page), page.innerText(selector));

/** A drop is lost if the page moves under it, so this waits until the page has been drawn. */
async function give(page, file) {
  await page.waitForSelector(".place:visible");
  await painted(page);
  await drop(page, file);
}

async function enter(page, label, value) {
  const field = page.getByRole("textbox", { name: label, exact: label === "From" });
  await field.fill(value);
  await field.press("Enter");
}

/** A folder of rotated nginx logs, one in a subfolder, in which 40 clients play films of 20 HLS segments. */
function logFolder() {
  const folder = path.join(path.dirname(fixture("unused.txt", "")), "nginx");
  mkdirSync(path.join(folder, "older"), { recursive: true });
  const twoDigits = (number) => String(Math.floor(number) % 60).padStart(2, "0");
  const line = (visit, segment) => {
    const [second, film] = [visit * 80 + segment * 4, Math.floor(150 ** (((visit * 389) % 1000) / 1000))];
    const time = `01/Mar/2024:${twoDigits(second / 3600)}:${twoDigits(second / 60)}:${twoDigits(second)} +0000`;
    const request = `GET /hls/film${film}/seg${segment}.ts?expires=${visit} HTTP/1.1`;
    return `192.0.2.${(visit * 7) % 40} - - [${time}] "${request}" ${visit % 50 ? 200 : 403} 2000000 "-" "Player"\n`;
  };
  const visits = (first) => Array.from({ length: 200 * 20 }, (_, n) => line(first + Math.floor(n / 20), n % 20)).join("");
  writeFileSync(path.join(folder, "older", "access.log.2.gz"), gzipSync(visits(0)));
  writeFileSync(path.join(folder, "access.log.1"), visits(200));
  writeFileSync(path.join(folder, "access.log"), visits(400));
  writeFileSync(path.join(folder, "desktop.ini"), "[.ShellClassInfo]\n");
  return folder;
}

pageTest("a dropped folder of logs ends in the decision that the command makes", async (open) => {
  const [page, folder] = [await open(SMALL, { permissions: ["clipboard-read", "clipboard-write"] }), logFolder()];
  const before = await digests(page);
  await give(page, folder);
  const read = await facts(page);
  assert.deepEqual([read.Requests, read.Clients, read.Skipped], ["11,760", "40", "240"]);
  assert.match(await link(page), /view\.place=log/);
  await enter(page, "of the origin's bytes", "60");
  await enter(page, "for a GB", "$0.02");
  const native = await popcapJson("size", folder, "--save", "60%", "--price", "$0.02");
  assert.equal(`${await text(page, "#log-headline")} ${await text(page, "#log-explanation")}`, native.answer);
  assert.match(native.answer, /^A cache of [\d.]+ .B saves 60%.*worth \$\d/);
  const box = await page.locator(".log-savings canvas").first().boundingBox();
  assert.ok(box.y + box.height < page.viewportSize().height, "the decision and its plot are on the first screen");
  await assertPresentable(page, "log");

  const printed = (await popcap("size", folder, "--save", "60%", "--price", "$0.02")).replace(/\s+/g, " ");
  for (const part of [".log-loads table", ".log-missed table", ".log-peers > p"]) {
    assert.ok(printed.includes((await text(page, part)).replace(/\s+/g, " ").trim()), part);
  }
  await press(page, "Copy the lines");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), native.nginx);

  await enter(page, "of the origin's bytes", "99%");
  assert.match(await text(page, ".log-decision"), /No cache can save 99%.*for the first time/s);
  assert.ok(await page.isHidden(".log-nginx"));
  await page.goBack();
  await page.getByRole("heading", { name: /saves 60%/ }).waitFor();
  await page.getByRole("link", { name: "Lab", exact: true }).click();
  assert.deepEqual(await digests(page), before, "the Lab's own scenario is as it was");

  await page.getByRole("link", { name: "Your log" }).click();
  await settled(page);
  await press(page, "Open in the Lab");
  const { results } = await popcapJson("run", await link(page), "--trace", folder, "--no-theory");
  assert.deepEqual(await digests(page), results.map((result) => result.digest));
  assert.equal(1 - results[0].metrics.origin_sent_share, native.proposed.saving);
});

pageTest("a link from the Lab that names a trace still opens it there", async (open) => {
  const file = fixture("access.log", execFileSync("node", [path.join(ROOT, "examples/made-up-log.mjs")], { maxBuffer: 1 << 24 }));
  const old = "#v=1&preset=single-cache&systems=none@lru,none@s3fifo&workload.kind=trace&workload.file=access.log%232b84be6f3a8a0ded&proxy.cache=25GB";
  const page = await open(old);
  await page.getByText("This scenario uses the trace access.log").waitFor();
  await give(page, file);
  await facts(page);
  assert.deepEqual(await digests(page), (await popcapJson("run", old, "--trace", file)).results.map(({ digest }) => digest));
  assert.match(await text(page, "#lab-scores"), /26\.9%.*23\.8%/s);
  assert.equal(await link(page), old);
});

pageTest("the log's own hits are set beside the prediction, and a disagreement is said", async (open) => {
  const page = await open("#view.place=log");
  await page.getByText("How large a cache does your site need?").waitFor();
  await assertPresentable(page, "log-empty");
  await pick(page, "Open a log…", NGINX);
  await facts(page);
  assert.match(await text(page, ".log-check"), /Logged\s+30\.8%\s+36\.5%\s+The log has its cache's own hits/);
  await enter(page, "Present size", "30 MiB");
  assert.match(await text(page, ".log-check"), /Predicted\s+48\.\d%.*disagrees with the log by 17/s);
  assert.ok(await page.isVisible("#log-doubt"));
  await assertPresentable(page, "log-disagrees");
  await enter(page, "Time to live", "8");
  assert.match(await text(page, ".log-check"), /Predicted\s+30\.8%\s+36\.5%\s+The prediction agrees/);
  assert.ok(await page.isHidden("#log-doubt"));

  // The same requests with other verdicts have the same hash.
  const [address, allMissed] = [await link(page), gunzipSync(readFileSync(NGINX)).toString().replaceAll(" HIT ", " MISS ")];
  await give(page, fixture("missed.log", allMissed));
  await page.locator(".files h2", { hasText: "missed.log" }).waitFor();
  await facts(page);
  assert.equal(await link(page), address);
  assert.match(await text(page, ".log-check"), /Logged\s+0\.0%/);
});

pageTest("a filter is part of the link, and a wrong one loses nothing", async (open) => {
  const page = await open("#view.place=log&view.goal=30");
  await give(page, NGINX);
  await facts(page);
  await enter(page, "Whose URL contains", "/mp4/");
  await page.waitForURL(/view\.read=path/);
  await enter(page, "From", "1min");
  await page.waitForURL(/from/);
  const native = await popcapJson("size", NGINX, "--save", "30%", "--path", "/mp4/", "--from", "1min");
  const headline = await text(page, "#log-headline");
  assert.ok(native.answer.startsWith(headline), headline);
  assert.doesNotMatch(await text(page, ".log-missed"), /hls/);

  const friend = await open(await link(page));
  await settled(friend, "held");
  await give(friend, NGINX);
  await facts(friend);
  assert.equal(await text(friend, "#log-headline"), headline);

  await enter(page, "Until", "<b>soon");
  await facts(page, "refused");
  assert.match(await page.innerText(".files-refusal"), /"<b>soon" is not a time/);
  assert.equal(await page.getByRole("textbox", { name: "Until" }).inputValue(), "<b>soon");
  await enter(page, "Until", "");
  await page.locator('.files[data-state="used"]').waitFor();
  assert.equal(await text(page, "#log-headline"), headline);
  await enter(page, "of the origin's bytes", "most");
  assert.match(await text(page, "#log-typed"), /The goal cannot be "most"/);
});

pageTest("a catalog goes to the Lab, a log without sizes is sized in videos, and a roomy proxy says so", async (open) => {
  const page = await open("#view.place=log");
  await give(page, crawl());
  await page.waitForURL(/catalog\.file=crawl/);
  await give(page, log("plain.csv"));
  await page.waitForURL(/view\.place=log/);
  assert.match(await text(page, ".log-main"), /A cache of \d+ videos saves.*does not say how large/s);

  await page.evaluate((hash) => (location.hash = hash), SMALL);
  await press(page, "Use in this scenario");
  assert.match(await text(page, "#lab-idle"), /room for all the videos of this trace/);
  await press(page, "Size a cache for it");
  assert.match(await text(page, "#log-headline"), /videos saves/);
});

pageTest("tokens and warnings stand beside the decision, and a part of the URLs can be kept", async (open) => {
  const page = await open(SMALL);
  const awkward = (name) => path.join(ROOT, "tests/fixtures/awkward-logs", name);
  await give(page, awkward("bunny-path-token.log.gz"));
  const read = await facts(page);
  assert.equal(read.Videos, "8");
  assert.match(await text(page, "#log-doubt"), /saves about 87% of the traffic, but only 0% if its key keeps them/);
  assert.match(await text(page, ".log-nginx pre"), /DOES NOT MEET THE GOAL/);
  const { hash } = await popcapJson("inspect", awkward("bunny-path-token.log.gz"));
  assert.ok((await link(page)).includes(hash), "the page finds the tokens that the command finds");

  await page.click(".files summary");
  await enter(page, "Parts of URLs", "folder1=keep");
  await page.waitForSelector(".files-warnings:visible");
  assert.match(await text(page, "#log-doubt"), /^Almost nothing repeats[^(]*$/);
  assert.match(decodeURIComponent(decodeURIComponent(await link(page))), /url-parts=folder1=keep/);

  await give(page, awkward("squid-no-query.log.gz"));
  await page.waitForSelector("#log-doubt:has-text('strip_query_terms')");
  await give(page, awkward("wrapped-line.log.gz"));
  await page.waitForSelector("#log-source:has-text('wrapped-line')");
  assert.equal(await text(page, "#log-doubt"), "");
  assert.ok(await page.isHidden(".files-warnings"));
  await page.click(".files summary");
  assert.ok(await page.isVisible("[data-key=url-parts]"), "a part can be dropped where none was suspected");
});
