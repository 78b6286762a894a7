// Runs the manual's commands and its Python on made-up files, and checks its links and figures.
import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { SCRATCH, crawl, drop, facts, fixture } from "./support/files.mjs";
import { COMMAND, DATA, ROOT, pageTest, popcapJson } from "./support/harness.mjs";

const PAGES = ["README.md", ...readdirSync(path.join(ROOT, "docs"), { recursive: true }).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)];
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
      *" --recorded "* | *" --trace "* | " inspect "* | " size "* | " assign "* | " grade "*) SETTINGS= ;;
    esac
    perl -e 'alarm shift; exec @ARGV' "\${LIMIT:-${SECONDS}}" "${COMMAND}" "$@" $SETTINGS || { echo "popcap $*: $?" >> failures; exit 1; }`);
  program("cargo", `[ "$3" = --example ] && exec "${path.dirname(COMMAND)}/examples/$4"`);
  for (const folder of ["crawl", "logs", "handed-in"]) mkdirSync(path.join(SCRATCH, folder));
  cpSync(path.join(ROOT, "examples"), path.join(SCRATCH, "examples"), { recursive: true });
  copyFileSync(crawl(), path.join(SCRATCH, "crawl/0.txt"));
  copyFileSync(path.join(ROOT, "tests/fixtures/student-a.handin.json"), path.join(SCRATCH, "handed-in/a.handin.json"));
  fixture("failures", "");
  fixture("mine.toml", blocks("docs/extending.md", "toml")[0]);
  await shell("node examples/made-up-log.mjs > access.log; gzip -c access.log > access.log.gz; cp access.log.gz logs");
}
await prepare();

function takeFailures() {
  const failures = readFileSync(path.join(SCRATCH, "failures"), "utf8");
  fixture("failures", "");
  return failures;
}

for (const page of PAGES.filter((page) => blocks(page, "sh").length && page !== "docs/log.md")) {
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

pageTest("the commands in docs/log.md print what it shows, and its link gives the same result in the page", async (open) => {
  let printed = "";
  for (const block of blocks("docs/log.md", "sh")) printed += (await shell(block)).stdout;
  const shown = blocks("docs/log.md", "text").flatMap((block) => block.trim().split("\n"));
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
      // What follows the page's own address is a scenario, which help.test.mjs opens.
      if (!existsSync(path.join(ROOT, target)) || (heading && target !== "index.html" && !anchors(target).includes(heading))) broken.push(`${page}: ${file}#${heading}`);
      count++;
    }
  }
  assert.ok(count > 50);
  assert.deepEqual(broken, []);
});

const NEEDS_PANDAS = { skip: spawnSync("python3", ["-c", "import matplotlib, pandas"]).status !== 0 && "pandas or Matplotlib is not installed" };

test("the example with pandas draws each system's means and intervals", NEEDS_PANDAS, async () => {
  const sweep = blocks("docs/extending.md", "sh").find((block) => block.includes("> sweep.csv"));
  const drawn = `
import json
print(json.dumps({bars.get_label(): [bar.tolist() for bar in bars[2][0].get_segments()] for bars in axes.containers}))`;
  fixture("example.py", blocks("docs/extending.md", "python")[0] + drawn);
  const bars = JSON.parse((await shell(`${sweep}MPLBACKEND=Agg python3 example.py`)).stdout);
  assert.equal(readFileSync(path.join(SCRATCH, "sweep.png"), "latin1").slice(1, 4), "PNG");

  const { points } = await popcapJson(...sweep.split(" --format")[0].split(" ").slice(1));
  const rounded = (bar) => bar.flat().map((number) => number.toFixed(9));
  assert.deepEqual(Object.keys(bars).sort(), points[0].results.map(({ system }) => system).sort());
  for (const [place, { values, results }] of points.entries()) {
    for (const { system, metrics, margins } of results) {
      const ends = [-1, 1].map((side) => [Number(values["proxy.cache"]), metrics.origin_share + side * margins.origin_share]);
      assert.ok(margins.origin_share > 0);
      assert.deepEqual(rounded(bars[system][place]), rounded(ends));
    }
  }
});

test("the tables of results are what their command prints", async () => {
  const names = ["leaderboard", "elsewhere", "memory", "miniatures", ...(DATA ? ["public"] : [])];
  const { stdout } = await shell(`POPCAP_BIN="${COMMAND}" node "${ROOT}benches/results.mjs" ${names.join(" ")}`);
  const sections = (text) => text.trim().split(/\n\n(?=## )/);
  assert.equal(sections(stdout).length, names.length);
  const recorded = sections(read("docs/reference/results.md"));
  assert.deepEqual(sections(stdout).filter((section) => !recorded.includes(section)), [], "run POPCAP_BLESS=1 node benches/results.mjs");
});

test("the README's counts of claims are the recorded ones", async () => {
  const claims = await popcapJson("claims", "--recorded");
  const reproduced = (findings) => findings.filter(({ verdict }) => verdict === "reproduced").length;
  const { open, verdict } = claims.find(({ id }) => id === "popcap-least-origin");
  const said = [
    `${reproduced(claims)} of their ${claims.length} `,
    `each paper, ${reproduced(claims.map(({ fitted }) => fitted))} are`,
    `wins in ${open.holds} of ${open.settings} combinations that we tried, and ${verdict === "reproduced" ? "wins" : "loses"} with ours`,
  ];
  assert.deepEqual(said.filter((words) => !read("README.md").replace(/\s+/g, " ").includes(words)), []);
});
