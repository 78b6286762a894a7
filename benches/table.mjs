// The tables that the benchmarks print. With POPCAP_BLESS set, each also replaces its section in docs/reference/.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ROOT } from "./measure.mjs";

const OPENINGS = {
  speed:
    "# Speed and size\n\nTimes on a shared machine can differ by half from one hour to the next, so trust the ratios more than the times. " +
    "For a ratio, the two things run by turns, and the median of the pairs counts.",
  caches:
    "# Against real caches\n\nOne made-up load goes through real caches on loopback: 500 viewings of 120 videos, as HLS segments and as " +
    "ranges of MP4 files, with half of the viewers stopping early. The origin's own log gives what it sent, over the bytes delivered. " +
    "The prediction has only the cache's access log and its settings. The last column ignores the log's Content-Range header, so that " +
    "some files' sizes have to be estimated. A cache has 24 MiB unless its row says otherwise. " +
    "The figures move by a few tenths of a point between runs.",
  results: "# Results\n\nThese tables come from runs of the simulator, which gives the same numbers on every machine.",
};

/** The lines of the section that is being measured. */
let lines = [];

function print(...more) {
  lines.push(...more);
  console.log(more.join("\n"));
}

const tableRow = (cells) => `| ${cells.join(" | ")} |`;
export const row = (...cells) => print(tableRow(cells));

/** Starts a section. `method` says how its figures are measured. */
export function table(title, method, columns = ["Measure", "Result"]) {
  lines = [];
  print(`## ${title}`, "", method, "", tableRow(columns), `|${"---|".repeat(columns.length)}`);
}

/** Puts the finished section in place of the one with its title, or else at the end. */
function record(page) {
  const file = path.join(ROOT, `docs/reference/${page}.md`);
  const sections = existsSync(file) ? readFileSync(file, "utf8").trim().split(/\n\n(?=## )/).slice(1) : [];
  const place = sections.findIndex((section) => section.startsWith(`${lines[0]}\n`));
  sections[place < 0 ? sections.length : place] = lines.join("\n");
  writeFileSync(file, `${[OPENINGS[page], ...sections].join("\n\n")}\n`);
}

/** Runs one benchmark. `page` names its page of the reference, and `platform` what its figures depend on. */
export async function runOne(benchmark, { page, platform }, ...args) {
  const { POPCAP_BLESS, POPCAP_BASELINE, POPCAP_BASELINE_BIN } = process.env;
  assert.ok(!POPCAP_BLESS || !(POPCAP_BASELINE || POPCAP_BASELINE_BIN), "The manual holds no comparison of builds. Unset POPCAP_BLESS or the baseline.");
  await benchmark();
  const command = ["node", `benches/${path.basename(process.argv[1])}`, ...args].join(" ");
  print("", `Written by \`${command}\`${platform ? `, on ${platform}` : ""}.`);
  console.log();
  if (POPCAP_BLESS) record(page);
}

/** Runs the benchmarks that the command line names, or all of them. */
export async function runChosen(all, options) {
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(all);
  for (const name of chosen) assert.ok(name in all, `There is no benchmark ${name}. Use ${Object.keys(all).join(", ")}.`);
  for (const name of chosen) {
    await runOne(all[name], options, name);
    await options.tidy?.();
  }
}
