// Runs every command in the manual and follows every link, on made-up files.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { chmodSync, copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { SCRATCH, crawl, drop, facts, fixture } from "./support/files.mjs";
import { COMMAND, ROOT, pageTest } from "./support/harness.mjs";

const PAGES = ["README.md", ...readdirSync(path.join(ROOT, "docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)];
const read = (page) => readFileSync(path.join(ROOT, page), "utf8");
const blocks = (page, language) => [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, "gms"))].map(([, code]) => code);
const prose = (page) => read(page).replace(/^```.*?^```$/gms, "");

/** Some commands simulate for many minutes. They get these settings, unless POPCAP_FULL_SIZE is set. */
const SMALLER = process.env.POPCAP_FULL_SIZE
  ? []
  : "run.rounds=4 run.hours=0.5 run.replications=2 peers.count=20 catalog.videos=50 catalog.segment=20000 workload.requests=500 workload.peak=auto".split(" ");
/** A command that has not ended after this long has failed. */
const SECONDS = process.env.POPCAP_FULL_SIZE ? 0 : 200;

/** These build or install the project. scripts/check-install, the benchmarks and this test run are what run them. */
const BUILDS = /^(\w+=\S+ )*(scripts\/[\w-]+|\.ci\/run|node benches\/\w+\.mjs|cargo (install|build)|pip install)\b/;

function shell(script, settings = []) {
  const SETTINGS = settings.map((setting) => `--set ${setting}`).join(" ");
  const env = { ...process.env, PATH: SCRATCH + path.delimiter + process.env.PATH, SETTINGS };
  return promisify(execFile)("bash", ["-euo", "pipefail", "-c", script], { cwd: SCRATCH, env, maxBuffer: 1 << 28 });
}

/** Puts the files and programs that the manual's commands name into the scratch folder. */
async function prepare() {
  const program = (name, script) => chmodSync(fixture(name, `#!/bin/bash\n${script}\n`), 0o755);
  // The log of failures also catches a command that was sent to the background, whose status the shell drops.
  program("popcap", `case " $* " in
      *" --recorded "* | *" --list "* | *" --trace "* | " figure " | " inspect "* | " size "* | " assign "* | " grade "*) SETTINGS= ;;
    esac
    perl -e 'alarm shift; exec @ARGV' "\${LIMIT:-${SECONDS}}" "${COMMAND}" "$@" $SETTINGS || { echo "popcap $*: $?" >> failures; exit 1; }`);
  program("cargo", `shift 2; case $1 in --example) exec "${path.dirname(COMMAND)}/examples/$2" ;; --) exec popcap "\${@:2}" ;; *) exit 1 ;; esac`);
  for (const folder of ["crawl", "docs", "logs", "handed-in"]) mkdirSync(path.join(SCRATCH, folder));
  cpSync(path.join(ROOT, "examples"), path.join(SCRATCH, "examples"), { recursive: true });
  copyFileSync(crawl(), path.join(SCRATCH, "crawl/0.txt"));
  copyFileSync(path.join(ROOT, "tests/fixtures/student-a.handin.json"), path.join(SCRATCH, "handed-in/a.handin.json"));
  fixture("failures", "");
  fixture("scenario.toml", 'preset = "classroom"\n');
  fixture("mine.toml", blocks("docs/figures.md", "toml")[0]);
  fixture("requests.csv", ["time,video", ...Array.from({ length: 500 }, (_, n) => `${1_700_000_000 + n},v${(n * n) % 37}`)].join("\n"));
  await shell("node examples/made-up-log.mjs > access.log; gzip -c access.log > access.log.gz; cp access.log.gz logs");
}
await prepare();

function takeFailures() {
  const failures = readFileSync(path.join(SCRATCH, "failures"), "utf8");
  fixture("failures", "");
  return failures;
}

for (const page of PAGES.filter((page) => blocks(page, "sh").length && page !== "docs/tutorial.md")) {
  test(`the commands in ${page} run`, async () => {
    for (const block of blocks(page, "sh")) {
      const lines = block.replaceAll("\\\n", " ").split("\n");
      for (const [, , script] of lines.map((line) => BUILDS.exec(line)).filter(Boolean)) {
        const file = script.replace(/^node /, "");
        if (file.includes("/")) assert.ok(existsSync(path.join(ROOT, file)), file);
        if (file.startsWith("scripts/")) assert.match((await shell(`"${ROOT}${file}" --help`)).stdout, /scripts\//);
      }
      await shell(lines.filter((line) => !BUILDS.test(line)).join("\n"), SMALLER);
      assert.equal(takeFailures(), "");
    }
  });
}

test("a command that does not end fails, in the background too", async () => {
  await assert.rejects(shell("LIMIT=1 popcap claims"));
  await shell("LIMIT=1 popcap claims & wait");
  assert.equal(takeFailures(), "popcap claims: 142\n".repeat(2));
});

pageTest("the tutorial prints what it shows, and its link gives the same result in the page", async (open) => {
  let printed = "";
  for (const block of blocks("docs/tutorial.md", "sh")) printed += (await shell(block)).stdout;
  const shown = blocks("docs/tutorial.md", "text").flatMap((block) => block.trim().split("\n"));
  assert.ok(shown.length > 5);
  assert.deepEqual(shown.filter((line) => !printed.includes(line)), []);

  const [link, log] = [/#v=1.*/.exec(shown.join("\n"))[0], path.join(SCRATCH, "access.log")];
  const page = await open(link);
  await page.getByText("This scenario uses the trace access.log").waitFor();
  await drop(page, log);
  await facts(page);
  await page.getByRole("heading", { name: shown.find((line) => line.startsWith("A cache of")) }).waitFor();
});

test("every link in the manual leads to a file and a heading that exist", () => {
  const anchor = (heading) => heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
  const anchors = (page) => [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => anchor(heading));
  const broken = [];
  let count = 0;
  for (const page of PAGES) {
    for (const [, file, heading] of prose(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? path.join(path.dirname(page), file) : page;
      if (!existsSync(path.join(ROOT, target)) || (heading && !anchors(target).includes(heading))) broken.push(`${page}: ${file}#${heading}`);
      count++;
    }
  }
  assert.ok(count > 50);
  assert.deepEqual(broken, []);
});

pageTest("every link to the page in the manual opens without a complaint", async (open) => {
  const text = PAGES.filter((page) => page !== "docs/claims.md").map(read).join("\n").replaceAll("&amp;", "&");
  const links = new Set(text.match(/#(v=1|view\.\w+=)[^\s`'")]*/g));
  assert.ok(links.size >= 4);
  const prepare = (page) => page.route("**/week3/cache.toml", (route) => route.fulfill({ path: path.join(ROOT, "examples/size-a-cache.toml") }));
  for (const link of links) {
    const page = await open(link, { prepare });
    await page.waitForSelector(".place:visible :is(h2, h3):visible");
    assert.deepEqual((await page.locator("#notices, #lesson-fault").allTextContents()).filter(Boolean), [], link);
    await page.close();
  }
});
