// scripts/serve, and through it trunk's build and server, with no Node.js to help them.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { SCRATCH, fixture } from "./support/files.mjs";
import { DIST, MODE, ROOT, SITE } from "./support/harness.mjs";

const SERVE = path.join(ROOT, "scripts/serve");
chmodSync(fixture("node", "#!/bin/sh\nexit 1\n"), 0o755);
// Other tests are reading dist/, so trunk gets another folder.
const env = { ...process.env, PATH: SCRATCH + path.delimiter + process.env.PATH, TRUNK_BUILD_DIST: path.join(SCRATCH, "dist"), NO_COLOR: "1", PORT: "" };

/** What the script has printed by the time that it names its address. */
function started(server) {
  return new Promise((resolve, reject) => {
    let printed = "";
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (text) => /Ctrl-C/.test((printed += text)) && resolve(printed));
    }
    server.on("exit", () => reject(new Error(printed)));
  });
}

test("trunk serves exactly the files that the other tests run, and nothing else", { timeout: 600_000 }, async (t) => {
  const server = spawn(SERVE, [MODE], { env });
  t.after(() => server.kill());
  const printed = await started(server);
  assert.match(printed, /Starting trunk/);
  const [, url] = /PopCap Lab is at (\S+)/.exec(printed);

  const files = readdirSync(DIST, { recursive: true }).filter((name) => statSync(path.join(DIST, name)).isFile());
  const recorded = readdirSync(path.join(ROOT, "scenarios/recorded")).map((name) => `recorded/${name}`);
  assert.deepEqual(["index.html", "popcap-lab.html", "lessons.json", ...recorded].filter((name) => !files.includes(name)), []);
  for (const name of files) {
    const response = await fetch(url + name);
    assert.equal(response.headers.get("cache-control"), "no-cache");
    assert.ok(Buffer.from(await response.arrayBuffer()).equals(readFileSync(path.join(DIST, name))), name);
  }
  assert.equal((await fetch(`${url}missing.toml`)).status, 404);

  server.kill("SIGINT");
  await once(server, "exit");
  await assert.rejects(fetch(url));
});

test("a port that cannot be had is refused before the build", async () => {
  for (const [PORT, refusal] of [[new URL(SITE).port, /^error: port \d+ is in use/], ["80x", /^error: PORT is not/], ["65536", /^error: PORT is not/]]) {
    await assert.rejects(promisify(execFile)(SERVE, [MODE], { env: { ...env, PORT }, timeout: 60_000 }), { code: 1, stderr: refusal });
  }
});

test("a failed build serves nothing", async () => {
  const failing = { ...env, TRUNK_BUILD_EXAMPLE: "missing" };
  const error = await promisify(execFile)(SERVE, [MODE], { env: failing, timeout: 120_000 }).then(assert.fail, (error) => error);
  assert.equal(error.code, 1);
  assert.match(error.stderr, /no example target named `missing`/);
  assert.doesNotMatch(error.stdout, /listening|PopCap Lab is at/);
});
