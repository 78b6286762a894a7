// Our predictions against a real nginx. The command is given only each cache's access log and its settings.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT, popcapJson } from "./support/harness.mjs";
import { CACHES, findProgram, throughNginx } from "./support/nginx.mjs";

const SEED = 1;
const MANUAL = readFileSync(path.join(ROOT, "docs/reference/caches.md"), "utf8");
const needsNginx = { skip: !findProgram("nginx") && "nginx is not installed" };
const points = (share) => (100 * share).toFixed(1);
let measuring;
const measured = () => (measuring ??= throughNginx(CACHES, SEED));

test("for each setting, the origin sends within 1.5 points of the prediction", needsNginx, async (context) => {
  const runs = await measured();
  for (const [number, { name, flags }] of CACHES.entries()) {
    const { log, sent } = runs[number];
    const { present, check } = await popcapJson("size", log, ...flags);
    const said = `${name}: sent ${points(sent)}%, predicted ${points(1 - present.saving)}%`;
    context.diagnostic(said);
    assert.ok(Math.abs(1 - present.saving - sent) <= 0.015, said);
    assert.ok(check.agrees, `${name}: ${JSON.stringify(check)}`);
    const published = MANUAL.split("\n").find((line) => line.startsWith(`| ${name} |`)).split(" | ")[1];
    assert.ok(Math.abs(parseFloat(published) - 100 * sent) <= 1.5, `${said}, and the manual has ${published}`);
    // A model that ignored the setting would fail.
    if (number > 0) assert.ok(Math.abs(sent - runs[0].sent) > 0.015, said);
  }
});

test("the wrong settings are said to disagree with the log", needsNginx, async () => {
  const { log } = (await measured())[CACHES.findIndex(({ name }) => name.includes("inactive=3s"))];
  assert.equal((await popcapJson("size", log, ...CACHES[0].flags)).check.agrees, false);
});

test("the lines that size prints make a cache that meets the goal", needsNginx, async (context) => {
  const { log } = (await measured())[0];
  const goals = [[0.4], [0.6, "--set", "proxy.fetch=128KiB"], [0.5, "--set", "proxy.min_uses=2"]];
  const lines = async ([goal, ...flags], number) => {
    const { nginx } = await popcapJson("size", log, "--save", `${100 * goal}%`, ...flags);
    // Only the folder and the zone's name change, so that three such caches can run side by side.
    const [http, location] = nginx.replace("/var/cache/", "").replaceAll("videos", `videos${number}`).split("\n\n");
    return { http, location };
  };
  const runs = await throughNginx(await Promise.all(goals.map(lines)), SEED);
  for (const [number, [goal]] of goals.entries()) {
    const saved = 1 - runs[number].sent;
    context.diagnostic(`a goal of ${points(goal)}% saved ${points(saved)}%`);
    assert.ok(saved >= goal && saved < goal + 0.03, `${points(saved)}% for a goal of ${points(goal)}%`);
  }
});
