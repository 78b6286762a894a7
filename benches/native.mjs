// Measures the command line, and prints Markdown tables. It wants a quiet machine and GNU time.
//
//   cargo build --release
//   node benches/native.mjs [presets] [work] [formulas] [trace] [scaling] [domains] [logs]
//
// `presets` and `work` compare with another build of the command if POPCAP_BASELINE_BIN names one. `work` needs valgrind.
// `trace` needs a Python with the PyPI package libcachesim, and `logs` one with pandas; PYTHON names it.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { NATIVE, PRESETS, PROCESSOR, compilerVersion, fastest, instructions, mb, median, ms } from "./measure.mjs";
import { row, runChosen, table } from "./table.mjs";

/** Two builds run a preset by turns for this long, and at least five times. */
const PAIRS_MILLISECONDS = 15_000;

const BASELINE = process.env.POPCAP_BASELINE_BIN;
const scratch = mkdtempSync(path.join(tmpdir(), "popcap-bench-"));

/** A command's time, start-up included, its peak memory in bytes and what it printed. */
function timed(command) {
  const began = performance.now();
  const { stdout, stderr, status } = spawnSync("time", ["-f", "%M", ...command], { encoding: "utf8" });
  const time = performance.now() - began;
  assert.equal(status, 0, stderr ?? "GNU time is missing");
  return { time, memory: 1024 * Number(stderr.trim().split("\n").at(-1)), stdout };
}

/** One run on one thread, with its results. */
function run(preset, settings, { binary = NATIVE, more = [] } = {}) {
  const sets = settings.flatMap((setting) => ["--set", setting]);
  const { time, memory, stdout } = timed([binary, "run", preset, ...sets, "--threads", "1", "--no-theory", "--format", "json", ...more]);
  return { time, memory, results: JSON.parse(stdout).results };
}

/** Runs two measurements by turns, and returns the pair with the median ratio of times. */
function inTurns(first, second, turns) {
  const pairs = Array.from({ length: turns }, () => [first(), second()]);
  return median(pairs, ([a, b]) => b.time / a.time);
}

function presets() {
  table("The presets", "Each time is for all of a preset's systems, one after another on one thread, with the table that `popcap run` prints by default.", ["Preset", "Time and peak memory"]);
  const digests = (preset, binary) => run(preset, [], { binary }).results.map(({ digest }) => digest);
  const plain = (preset, binary) => () => timed([binary, "run", preset, "--threads", "1", "--no-theory"]);
  const measures = ({ time, memory }) => `${ms(time)} and ${mb(memory)}`;
  for (const preset of PRESETS) {
    const ours = plain(preset, NATIVE);
    if (!BASELINE) {
      row(`\`${preset}\``, measures(fastest(ours)));
      continue;
    }
    assert.deepEqual(digests(preset, NATIVE), digests(preset, BASELINE), preset);
    const theirs = plain(preset, BASELINE);
    const turns = Math.max(5, Math.round(PAIRS_MILLISECONDS / (2 * theirs().time)));
    const [baseline, own] = inTurns(theirs, ours, turns);
    row(`\`${preset}\`, equal digests`, `${(own.time / baseline.time).toFixed(2)}×: ${measures(own)} against ${measures(baseline)}`);
  }
}

function formulas() {
  table("Formulas for the proxy", "A proxy that evicts by each formula is timed against the built-in LRU.", ["Formula", "World", "Time over LRU's"]);
  for (const world of ["single-cache --set workload.requests=5000000", "prop-web"]) {
    const plain = (more) => () => timed([NATIVE, "run", ...`${world} --set ${more}`.split(" "), "--threads", "1", "--no-theory"]);
    for (const formula of ["last_used", "-age", "uses", "requests/size", "log(uses)-idle/3600", "uses/age"]) {
      const [lru, own] = inTurns(plain("systems=none@lru"), plain(`systems=none@formula --set proxy.evict=${formula}`), formula === "uses/age" ? 1 : 5);
      row(`\`${formula}\``, `\`${world.split(" ")[0]}\``, (own.time / lru.time).toFixed(1));
    }
  }
}

function work() {
  table("The work for one request", "Valgrind counts the whole command's instructions, which the load on the machine does not change.", ["Run", "Work"]);
  for (const [args, requests] of [
    ["popcap", 3_600_000],
    ["single-cache --set systems=none@lru", 500_000],
  ]) {
    const each = (binary) => Math.round(instructions(args.split(" "), binary) / requests);
    row(`\`${args}\``, `${each(NATIVE)} instructions a request${BASELINE ? `, against ${each(BASELINE)}` : ""}`);
  }
}

/** `oracleGeneral` records of objects of one byte, with Zipf's law at skew 1. Ids are hashed, as in real traces. */
function zipfTrace(requests, objects) {
  let total = 0;
  const upTo = Float64Array.from({ length: objects }, (_, rank) => (total += 1 / (rank + 1)));
  const ids = Array.from({ length: objects }, (_, rank) => createHash("sha1").update(String(rank)).digest());
  const records = Buffer.alloc(24 * requests);
  let state = 1;
  for (let request = 0; request < requests; request++) {
    state = (state * 48_271) % 2_147_483_647;
    const drawn = (total * state) / 2_147_483_647;
    let [low, high] = [0, objects - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = upTo[middle] < drawn ? [middle + 1, high] : [low, middle];
    }
    records.writeUInt32LE(Math.floor(request / 100), 24 * request);
    ids[low].copy(records, 24 * request + 4, 0, 8);
    records.writeUInt32LE(1, 24 * request + 12);
    records.fill(0xff, 24 * request + 16, 24 * request + 24);
  }
  return records;
}

/** Python's own start-up is left out of the rival's time. */
const RIVAL = `
import sys, time, libcachesim as lcs
began = time.perf_counter()
reader = lcs.TraceReader(sys.argv[1], lcs.TraceType.ORACLE_GENERAL_TRACE)
ratio = lcs.LRU(int(sys.argv[2]), hashpower=int(sys.argv[3])).process_trace(reader)[0]
print(1000 * (time.perf_counter() - began), ratio)`;

function trace() {
  table(
    "Against libCacheSim",
    "An LRU cache of 10,000 objects gets 5 million requests for 100,000 objects, from an `oracleGeneral` file with Zipf's popularity and hashed ids. " +
      "Our time includes starting the command and reading the file. Both simulators count the same misses.",
    ["libCacheSim", "Our speed"],
  );
  const [requests, cache, file] = [5_000_000, 10_000, path.join(scratch, "zipf.oracleGeneral.bin")];
  writeFileSync(file, zipfTrace(requests, 100_000));
  const rival = (hashpower) => {
    const printed = execFileSync(process.env.PYTHON ?? "python3", ["-c", RIVAL, file, cache, hashpower], { encoding: "utf8" });
    const [time, ratio] = printed.trim().split("\n").at(-1).split(" ").map(Number);
    return { time, misses: Math.round(ratio * requests) };
  };
  const ours = () => run("single-cache", ["systems=none@lru", `proxy.cache=${cache}B`], { more: ["--trace", file, "--metric", "miss_ratio"] });
  const tuned = [16, 18, 20].map((power) => ({ power, ...fastest(() => rival(power)) })).sort((a, b) => a.time - b.time);
  for (const [setting, power] of [["As it comes", 24], ["With its hash table cut to suit", tuned[0].power]]) {
    const [own, theirs] = inTurns(ours, () => rival(power), 9);
    assert.equal(own.results[0].origin_requests, theirs.misses);
    row(setting, `${(theirs.time / own.time).toFixed(2)}× its speed (${ms(own.time)} against ${ms(theirs.time)})`);
  }
}

function scaling() {
  table("Larger worlds", "The preset `popcap` gets ten times one of its settings. Such a world is too large for its systems to share a schedule.", ["Setting", "Time over the preset's", "Peak memory"]);
  for (const setting of ["peers.count=20000", "catalog.videos=200000", "run.rounds=6000"]) {
    const [base, { time, memory }] = inTurns(
      () => run("popcap", []),
      () => run("popcap", [setting]),
      3,
    );
    row(`\`${setting}\``, (time / base.time).toFixed(1), mb(memory));
  }
}

function domains() {
  table("A hundred domains", "The same viewers are split into 100 domains, each with its own proxy. A periodic proxy has to rank its videos at each refill.", ["World", "Time over one domain's", "Peak memory"]);
  for (const [preset, ...settings] of [
    ["domains"],
    ["domains", "discovery.locality=near-first"],
    ["popcap", "systems=lru@lru"],
    ["popcap"],
    ["single-cache", "systems=none@lru", "catalog.videos=1000000", "proxy.cache=1000"],
  ]) {
    const [one, many] = inTurns(...[1, 100].map((count) => () => run(preset, [...settings, `domains.count=${count}`])), 3);
    row(`\`${[preset, ...settings].join(" ")}\``, (many.time / one.time).toFixed(1), mb(many.memory));
  }
}

/** The rows of a log in two common layouts. Popularity is roughly Zipf's, over a tenth as many videos as rows. */
const LAYOUTS = {
  "Dates, addresses and URLs": (second, client, video) =>
    `${new Date(1e3 * second).toISOString().slice(0, 19)}Z,10.0.${client >> 8}.${client & 255},/videos/${video}/720p.mp4,${1e6 + video}\n`,
  "Numbers only": (second, client, video) => `${second},${client},${video},${1e6 + video}\n`,
};

function writeLog(file, rows, layout) {
  let state = 1;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const line = (row) => layout(1_709_280_000 + Math.floor(row / 30), Math.floor(50_000 * random()), Math.floor((rows / 10) ** random()));
  writeFileSync(file, "time,client,video,bytes\n");
  for (let first = 0; first < rows; first += 100_000) {
    appendFileSync(file, Array.from({ length: 100_000 }, (_, row) => line(first + row)).join(""));
  }
}

const PANDAS = `
import sys, time, pandas
began = time.perf_counter()
pandas.read_csv(sys.argv[1])
print(1000 * (time.perf_counter() - began))`;

function logs() {
  table(
    "Reading logs",
    "`popcap inspect` and `pandas.read_csv` read one CSV file of 3 million rows. Ours also parses the dates, numbers the videos and clients, and hashes the requests.",
    ["Columns", "Our time", "Our speed over pandas's", "Time over that for a tenth", "Peak memory"],
  );
  const [small, large] = ["small.csv", "large.csv"].map((name) => path.join(scratch, name));
  const ours = (file) => () => timed([NATIVE, "inspect", file]);
  const pandas = () => ({ time: Number(timed([process.env.PYTHON ?? "python3", "-c", PANDAS, large]).stdout) });
  for (const [name, layout] of Object.entries(LAYOUTS)) {
    writeLog(small, 300_000, layout);
    writeLog(large, 3_000_000, layout);
    const [own, theirs] = inTurns(ours(large), pandas, 7);
    const [tenth, whole] = inTurns(ours(small), ours(large), 7);
    row(`${name} (${mb(statSync(large).size)})`, ms(own.time), (theirs.time / own.time).toFixed(2), (whole.time / tenth.time).toFixed(1), mb(own.memory));
  }
}

try {
  await runChosen({ presets, work, formulas, trace, scaling, domains, logs }, { page: "speed", platform: `${PROCESSOR} with Rust ${compilerVersion()}` });
} finally {
  rmSync(scratch, { recursive: true });
}
