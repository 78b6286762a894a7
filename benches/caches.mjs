// Sends one made-up load through real caches, and prints what the origin sent beside what we predict from each cache's log.
//
//   cargo build --release
//   node benches/caches.mjs [nginx] [varnish]
//
// Each needs nginx, and `varnish` also needs varnishd and varnishncsa. SEED chooses another load.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CACHES, findProgram, freePort, start, throughNginx, withNginx } from "../tests/browser/support/nginx.mjs";
import { NATIVE } from "./measure.mjs";
import { row, runChosen, table } from "./table.mjs";

const SEED = Number(process.env.SEED ?? 1);

/** Starts the table of one program, whose header names its version. */
function cacheTable(title, program, method) {
  const [version] = /\d+\.\d+/.exec(spawnSync(findProgram(program), ["-V"], { encoding: "utf8" }).stderr);
  table(title, method, [`${title} ${version}`, "The origin sent", "Predicted", "Without Content-Range"]);
}

function compare(name, { log, sent }, flags) {
  const predicted = (...more) => {
    const printed = execFileSync(NATIVE, ["size", log, "--format", "json", ...flags, ...more], { stdio: ["ignore", "pipe", "ignore"] });
    return 1 - JSON.parse(printed).present.saving;
  };
  // The twelfth column has the Range header, which does not give the file's size.
  const shares = [sent, predicted(), predicted("--column", "range=12")].map((share) => `${(100 * share).toFixed(1)}%`);
  row(name, ...shares);
}

async function nginx() {
  cacheTable(
    "nginx",
    "nginx",
    "nginx's cache manager may sleep for ten seconds between evictions, which is much in so short a run, so the run keeps it awake. " +
      "The tests repeat this table, and hold each prediction to 1.5 points.",
  );
  const runs = await throughNginx(CACHES, SEED);
  CACHES.forEach(({ name, flags }, number) => compare(name, runs[number], flags));
}

/** Each has its size in MiB, its parameters and our settings. */
const VARNISHES = [
  ["Plain", 24, [], []],
  ["12 MiB", 12, [], []],
  ["12 MiB, `lru_interval=0`", 12, ["lru_interval=0"], []],
  ["`default_ttl=4`", 24, ["default_ttl=4"], ["proxy.ttl=4"]],
  ["`default_ttl=4`, `default_grace=0`", 24, ["default_ttl=4", "default_grace=0"], ["proxy.ttl=4"]],
];

async function throughVarnish({ folder, origin, measure }, [, size, parameters], number) {
  const [port, name] = [await freePort(), `varnish${number}`];
  const [home, log] = [name, `${name}.log`].map((file) => path.join(folder, file));
  const flags = ["-F", "-j", "none", "-T", "none", "-n", home, "-a", `127.0.0.1:${port}`, "-b", `127.0.0.1:${origin}`, "-s", `malloc,${size}m`];
  const varnish = await start("varnishd", [...flags, ...["default_ttl=86400", ...parameters].flatMap((each) => ["-p", each])], port);
  await sleep(2000);
  const format = '%h - - %t "%r" %s %b "-" "-" %{Varnish:handling}x "%{Range}i" "%{Content-Range}o"';
  const logger = spawn("varnishncsa", ["-n", home, "-F", format, "-w", log], { stdio: "inherit" });
  try {
    await sleep(1000);
    return { log, sent: await measure(port, name) };
  } finally {
    logger.kill();
    await Promise.all([once(logger, "exit"), varnish.stop()]);
  }
}

async function varnish() {
  cacheTable(
    "Varnish",
    "varnishd",
    "Varnish has no slices, no `inactive` and no count of uses, and three of its habits are not modelled. " +
      "It moves a copy up its LRU list at most every two seconds, which matters in a cache that turns over in about four. " +
      "It keeps an expired copy for a grace period, and revalidates it. And it counts a copy's age exactly, where nginx and this log count whole seconds.",
  );
  const runs = await withNginx([], SEED, (site) => Promise.all(VARNISHES.map((each, number) => throughVarnish(site, each, number))));
  for (const [number, [name, size, , settings]] of VARNISHES.entries()) {
    compare(name, runs[number], [`proxy.cache=${size}MiB`, ...settings].flatMap((setting) => ["--set", setting]));
  }
}

await runChosen({ nginx, varnish }, { page: "caches" });
