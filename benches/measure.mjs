// What the benchmarks share: the command that they measure, and the ways to measure it.
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import path from "node:path";

export const ROOT = path.join(import.meta.dirname, "..");
export const NATIVE =
  process.env.POPCAP_BIN ?? path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "release/popcap");
export const PRESETS = "popcap popcap-smart-update prop-web prop-part pvc wu-li ccaching single-cache domains swarm".split(" ");
export const PROCESSOR = `${cpus().length} cores (${cpus()[0].model.trim()})`;

export const compilerVersion = () => execFileSync("rustc", ["-V"], { encoding: "utf8" }).split(" ")[1];

export const median = (values, key = Number) => values.toSorted((a, b) => key(a) - key(b))[values.length >> 1];

export const ms = (time) => `${Math.round(time).toLocaleString("en")} ms`;
export const mb = (bytes) => `${Math.round(bytes / 1e6)} MB`;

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
