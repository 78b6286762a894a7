// What both benchmarks share: the choice of measures, and the table that they print.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import path from "node:path";

export const ROOT = path.join(import.meta.dirname, "..");
export const NATIVE =
  process.env.POPCAP_BIN ?? path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "release/popcap");
export const PRESETS = "popcap popcap-smart-update prop-web prop-part pvc wu-li ccaching single-cache domains swarm".split(" ");

export const row = (measure, result) => console.log(`| ${measure} | ${result} |`);
export const median = (values, key = Number) => values.toSorted((a, b) => key(a) - key(b))[values.length >> 1];

export const ms = (time) => `${Math.round(time)} ms`;

/** The repeat with the least `time`: whatever else the machine does only ever adds to it. */
export function fastest(measure, repeats = 2) {
  return Array.from({ length: repeats }, measure).sort((a, b) => a.time - b.time)[0];
}

/** The instructions that `popcap run` takes on one thread with these arguments, start-up included. */
export function instructions(args, binary = NATIVE) {
  const valgrind = ["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null", "--log-fd=1"];
  const printed = execFileSync("valgrind", [...valgrind, binary, "run", ...args, "--threads", "1", "--no-theory"], { encoding: "utf8" });
  return Number(printed.match(/I\s+refs:\s+([\d,]+)/)[1].replaceAll(",", ""));
}

/** Runs the benchmarks that the command line names, or all of them. */
export async function runChosen(all, platform, tidy) {
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(all);
  for (const name of chosen) assert.ok(name in all, `There is no benchmark ${name}. Use ${Object.keys(all).join(", ")}.`);
  console.log(`${platform}, ${cpus().length} × ${cpus()[0].model}\n\n| Measure | Result |\n|---|---|`);
  for (const name of chosen) {
    await all[name]();
    await tidy?.();
  }
}
