// scripts/setup on machines that differ from this one, which are imitated by small stand-in programs.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { SCRATCH } from "./support/files.mjs";
import { ROOT } from "./support/harness.mjs";

/** Runs a script after env.sh, with these programs in a new home folder and its `bin` first on PATH. */
function onMachine(programs, script) {
  const home = mkdtempSync(path.join(SCRATCH, "home-"));
  for (const [name, body] of Object.entries(programs)) {
    mkdirSync(path.dirname(path.join(home, name)), { recursive: true });
    writeFileSync(path.join(home, name), `#!/bin/bash\n${body}\n`, { mode: 0o755 });
  }
  const env = { HOME: home, PATH: `${home}/bin:/usr/bin:/bin` };
  const sources = ["env", "system", "node", "trunk"].map((name) => `source "${ROOT}scripts/lib/${name}.sh"`);
  return execFileSync("bash", ["-c", [...sources, script].join("\n")], { env, encoding: "utf8", stdio: "pipe" }).replaceAll(home, "~").trim();
}

const rustc = (version, libraries) => `if [ "$1" = -V ]; then echo rustc ${version}; else echo "$HOME/${libraries}"; fi`;
const RUSTUP = { ".cargo/bin/rustup": 'echo "$HOME/toolchain/rustc"', "toolchain/rustc": rustc("1.99.0", "wasm"), "wasm/libstd-1.rlib": "" };
/** The one in macOS 15 reads its standard input only if it is given a dash. */
const MACOS_SHA256SUM = '[ "$*" = "-c -" ] && exec shasum -a 256 "$@"';

test("rustup's Rust goes in front only of one that cannot build the page", () => {
  for (const [system, chosen] of [
    [rustc("1.99.0", "none"), "~/toolchain/rustc"],
    [rustc("1.63.0", "wasm"), "~/toolchain/rustc"],
    [rustc("1.99.0", "wasm"), "~/bin/rustc"],
  ]) {
    assert.equal(onMachine({ ...RUSTUP, "bin/rustc": system }, "command -v rustc"), chosen);
  }
});

test("where apt offers Node.js 18, a newer one goes into the cache and apt installs nothing", () => {
  const archive = 'node-v22-$(uname -sm | tr "A-Z " "a-z-" | sed "s/x86_64/x64/; s/aarch64/arm64/").tar.gz';
  const machine = {
    "bin/node": "echo 18.19.0",
    "bin/apt-cache": "echo '  Candidate: 18.19.0+dfsg-6~deb12u2'",
    "bin/apt-get": 'touch "$HOME/apt-was-used"',
    "site/node-v22/bin/node": "echo 22.1.0",
    "site/node-v22/bin/npm": "",
    "bin/sha256sum": MACOS_SHA256SUM,
    "bin/curl": `case $* in *SHASUMS256.txt) cd "$HOME/site" && tar -czf ${archive} node-v22 && shasum -a 256 ./*.gz | sed 's,\\./,,' ;; *) cp "$HOME"/site/*.gz . ;; esac`,
  };
  assert.equal(onMachine(machine, 'need_node; command -v node; [ ! -e "$HOME/apt-was-used" ]'), "~/.cache/popcap/node/bin/node");
});

const trunk = (version) => `echo trunk ${version}`;
/** A package manager that notes its call, and puts a trunk into a folder. */
const installer = (name, folder) => `echo ${name} >>"$HOME/calls"; mkdir -p ${folder} && cp "$HOME/site/trunk" ${folder}`;
const release = (hash) =>
  `case $* in *.sha256) ${hash} ;; *) echo download >>"$HOME/calls"; archive=\${*: -1}; tar -czf "\${archive##*/}" -C "$HOME/site" trunk ;; esac`;
const failing = (name) => `echo ${name} >>"$HOME/calls"; exit 1`;
const CACHED = "$HOME/.cache/popcap/trunk/bin";
const TRUNKLESS = {
  "site/trunk": trunk("0.21.14"),
  "bin/trunk": "exit 127",
  "bin/micromamba": installer("conda", CACHED),
  "bin/mamba": "exit 1",
  "bin/conda": "exit 1",
  "bin/brew": installer("brew", "$HOME/bin"),
  "bin/curl": release("shasum -a 256 ./*.gz | cut -d' ' -f1"),
  "bin/sha256sum": MACOS_SHA256SUM,
  "bin/cargo": installer("cargo", CACHED),
};
const NOT_PACKAGED = { "bin/micromamba": failing("conda"), "bin/brew": failing("brew") };

test("trunk comes from the path, a package manager or its makers' release, and is compiled only as a last resort", () => {
  for (const [machine, expected] of [
    [{ "bin/trunk": trunk("0.21.14") }, "~/bin/trunk"],
    [{ "bin/trunk": trunk("0.22.1") }, "~/bin/trunk"],
    [{ "bin/trunk": trunk("0.21.9") }, "conda ~/.cache/popcap/trunk/bin/trunk"],
    [{ "bin/trunk": trunk("0.22.0-beta.1") }, "conda ~/.cache/popcap/trunk/bin/trunk"],
    [{ "bin/micromamba": failing("conda") }, "conda brew ~/bin/trunk"],
    [NOT_PACKAGED, "conda brew download ~/.cache/popcap/trunk/bin/trunk"],
    [{ ...NOT_PACKAGED, "bin/curl": failing("download") }, "conda brew download cargo ~/.cache/popcap/trunk/bin/trunk"],
    // A download with the wrong checksum is not used.
    [{ ...NOT_PACKAGED, "bin/curl": release(`echo ${"0".repeat(64)}`) }, "conda brew download cargo ~/.cache/popcap/trunk/bin/trunk"],
  ]) {
    const script = 'touch "$HOME/calls"; need_trunk; hash -r; echo $(cat "$HOME/calls") "$(command -v trunk)"';
    assert.equal(onMachine({ ...TRUNKLESS, ...machine }, script), expected);
  }
});

test("if trunk cannot be compiled either, the error names the ways out", () => {
  const machine = { ...TRUNKLESS, ...NOT_PACKAGED, "bin/curl": failing("download"), "bin/cargo": failing("cargo") };
  assert.throws(() => onMachine(machine, "need_trunk"), { status: 1, stderr: /GCC 16.*CC=gcc-15.*prebuilt trunk 0\.21\.14/ });
});
