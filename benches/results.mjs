// Prints the tables of the simulator's results that the manual has.
//
//   cargo build --release
//   node benches/results.mjs [leaderboard] [elsewhere] [memory] [miniatures] [public]
//
// `public` needs the public data sets, in the folder that POPCAP_DATA names.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { NATIVE } from "./measure.mjs";
import { row, runChosen, table } from "./table.mjs";

const popcap = (...args) => execFileSync(NATIVE, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
const run = (link, ...more) => JSON.parse(popcap("run", link, "--no-theory", "--format", "json", ...more)).results;
const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** A section with what a command prints: its table, and its words on the method. */
function printedBy(title, command, caveat, columns) {
  const [cells, method] = popcap(...command.split(" ")).trim().split("\n\n");
  const [header, ...rows] = cells.split("\n").map((line) => line.split(/ {2,}/));
  assert.equal(header.length, columns?.length ?? header.length);
  table(title, `${method.replaceAll("\n", " ")} ${caveat}`, columns ?? header);
  for (const [name, ...values] of rows) row(`\`${name}\``, ...values.map((value) => value.replace("*", "\\*")));
}

const leaderboard = () => printedBy("The leaderboard", "leaderboard --recorded", "`wu-li` is run with 2,000 peers, and the seeds were not used in developing any policy.");

const miniatures = () =>
  printedBy(
    "How far miniatures err",
    "miniatures --recorded",
    "Each setting has the world's sliders at random places, and is also run with one more policy, chosen at random. " +
      "An error includes the luck of its one seed, and so few settings give only a rough idea of how often a miniature is good.",
    ["World", "Scale", "Good settings", "Usual error", "Worst", "Usual, with another policy", "The page uses it"],
  );

const RIVALS = ["lru", "scarcity", "scarcity-local"];
const COMPARISON =
  "Each number is the origin's share in one run on seed 201, so a difference of a few tenths of a point means little. " +
  "A figure in bold is more than half a point behind the paper's policy or behind LRU.";
const COLUMNS = ["World", "The paper's policy", ...RIVALS.map((name) => `\`${name}\``)];

/** A paper's system against our policies behind the same proxy. A world that needs no file links to the Lab. */
function compare(name, world, system, ...files) {
  const systems = [system, ...RIVALS.map((peer) => system.replace(/^[^@]+/, peer))];
  const link = `#v=1&preset=${world}&seed=201&systems=${systems}`;
  const [own, lru, ...ours] = run(link, ...files).map(({ share }) => share.origin);
  const marked = (share) => (share > Math.min(own, lru) + 0.005 ? `**${percent(share)}**` : percent(share));
  row(files.length ? name : `[${name}](../../index.html${link})`, percent(own), percent(lru), ...ours.map(marked));
}

function elsewhere() {
  table("Wins and losses at other settings", `No policy was tuned on any of these. ${COMPARISON}`, COLUMNS);
  compare("`popcap` with a reliability of 0.3", "popcap&peers.reliability=0.3", "popcap@popcap");
  compare("`popcap` with an LRU proxy, for 200 rounds", "popcap&run.rounds=200", "popcap@lru");
  compare("`popcap-smart-update`", "popcap-smart-update", "popcap@popcap");
  compare("`domains`", "domains", "popcap@popcap");
  compare("`prop-part`", "prop-part", "prop@prop");
  compare("`prop-web` with a tenth of the peers online", "prop-web&peers.online=0.1", "prop@prop");
  compare("`pvc` with caches of 50 segments", "pvc&peers.cache=50seg", "pvc-p");
  compare("`pvc` with one upload slot", "pvc&peers.upload_slots=1", "pvc-p");
  const wuLi = "wu-li&peers.count=2000";
  compare("`wu-li` with ten neighbours", `${wuLi}&discovery.neighbours=10`, "wu-li");
  compare("`wu-li` with caches of 1%", `${wuLi}&peers.cache=1%25`, "wu-li");
  compare("`wu-li` with a churn of 0.1", `${wuLi}&peers.churn=0.1`, "wu-li");
  compare("`ccaching` with five upload slots", "ccaching&peers.upload_slots=5", "ha");
  compare("`ccaching` with half the peers free riding", "ccaching&peers.free_riders=0.5", "ha");
}

function onPublicData() {
  assert.ok(process.env.POPCAP_DATA, "Set POPCAP_DATA to the folder of the public data sets.");
  const file = (name) => path.join(process.env.POPCAP_DATA, name);
  table("Wins and losses on public data", `The world is \`popcap\`, with the data in place of its stand-in. ${COMPARISON}`, COLUMNS);
  compare("The YouTube crawl by Cheng, Dale and Liu", "popcap", "popcap@popcap", "--catalog", ...[0, 1, 2].map((part) => file(`youtube-crawl/${part}.txt`)));
  compare("The campus trace by Zink and others", "popcap", "popcap@popcap", "--trace", file("campus-trace/youtube.parsed.061807.24.dat"));
}

function memory() {
  table(
    "PopCap early and late",
    "This is the preset `popcap` with `update.period=2`, on seed 1. The last row shows that what matters is how long the server " +
      "remembers requests, and not how long the run lasts. The copies are the mean of the curve's points between those ranks.",
    ["Run", "PopCap's copies, ranks 2,000 to 5,000", "Ranks 10,000 to 20,000", "Origin share, PopCap", "Origin share, PROP"],
  );
  for (const [name, settings] of [
    ["100 rounds", "&run.rounds=100"],
    ["600 rounds", ""],
    ["600 rounds, remembering only 100", "&counters.window=100"],
  ]) {
    const link = `#v=1&preset=popcap&systems=popcap@popcap,prop@popular&update.period=2${settings}`;
    const results = run(link, "--curves");
    const { x, y } = results[0].curves.copies_by_rank;
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    const copies = (from, to) => mean(y.filter((_, point) => from <= x[point] && x[point] <= to)).toFixed(2);
    row(`[${name}](../../index.html${link})`, copies(2000, 5000), copies(10_000, 20_000), ...results.map(({ share }) => percent(share.origin)));
  }
}

await runChosen({ leaderboard, elsewhere, memory, miniatures, public: onPublicData }, { page: "results" });
