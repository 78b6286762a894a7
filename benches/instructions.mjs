// Counts the instructions of three short runs, and fails if a count has risen past its recorded figure.
// Unlike a time, a count is the same on every try. It needs valgrind.
//
//   scripts/test instructions                    builds the command, and compares
//   POPCAP_BLESS=1 scripts/test instructions     records the counts in instructions.json
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { compilerVersion, instructions } from "./measure.mjs";

/** Between them they take all three builds of the engine's path: peers with a tracker, a proxy alone, and the rest. */
const RUNS = [
  "popcap --set run.rounds=100",
  "single-cache --set systems=none@lru",
  "prop-web --set run.hours=2",
];
const TOLERANCE = 0.05;
const FILE = path.join(import.meta.dirname, "instructions.json");
const RECORD = "POPCAP_BLESS=1 scripts/test instructions";

const compiler = compilerVersion();
const platform = `${process.platform}-${process.arch}`;
const counts = Object.fromEntries(RUNS.map((run) => [run, instructions(run.split(" "))]));

if (process.env.POPCAP_BLESS) {
  writeFileSync(FILE, `${JSON.stringify({ "written by": RECORD, platform, compiler, counts }, null, 2)}\n`);
}
const recorded = JSON.parse(readFileSync(FILE, "utf8"));
assert.deepEqual(Object.keys(recorded.counts), RUNS, `The runs have changed. Record them with: ${RECORD}`);

for (const [run, count] of Object.entries(counts)) {
  const change = count / recorded.counts[run] - 1;
  const percent = change.toLocaleString("en", { style: "percent", minimumFractionDigits: 1, signDisplay: "always" });
  console.log(`popcap run ${run}: ${count.toLocaleString("en")} instructions, ${percent} against the record`);
  if (platform !== recorded.platform) {
    console.log(`  The record is for ${recorded.platform}, so it sets no limit on ${platform}.`);
  } else if (change > TOLERANCE) {
    const compilers = compiler === recorded.compiler ? "" : ` The record is from Rust ${recorded.compiler}, and this is ${compiler}.`;
    console.error(`  error: that is a rise of over ${100 * TOLERANCE}%.${compilers} Undo it, or accept it with: ${RECORD}`);
    process.exitCode = 1;
  } else if (change < -TOLERANCE) {
    console.log(`  Keep this gain with: ${RECORD}`);
  }
}
