// Checks the built page against the oldest browsers that the manual names, by MDN's compatibility data.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import { parse, walk } from "css-tree";
import { Linter } from "eslint";
import { DIST, ROOT } from "./support/harness.mjs";

const data = createRequire(import.meta.url)("@mdn/browser-compat-data");
const built = (ending) => readdirSync(DIST).filter((name) => name.endsWith(ending)).map((name) => path.join(DIST, name));

const [, chrome, firefox, safari] = /Chrome and Edge (\d+), Firefox (\d+) and Safari ([\d.]+\d)/.exec(readFileSync(path.join(ROOT, "docs/page.md"), "utf8"));
const OLDEST = { chrome, firefox, safari, safari_ios: safari };

/** The oldest browsers that lack a feature. A prefixed form counts if `hasPrefixed` says that the page has it too. */
function lacking(feature, hasPrefixed = () => false) {
  const works = (oldest) => (support) =>
    !support.flags && !support.alternative_name && (!support.prefix || hasPrefixed(support.prefix)) &&
    parseFloat(String(support.version_added).replace("≤", "")) <= parseFloat(oldest);
  const browsers = Object.entries(feature?.__compat ? OLDEST : {});
  return browsers.filter(([browser, oldest]) => ![feature.__compat.support[browser]].flat().some(works(oldest))).map(([browser]) => browser);
}

/** Every feature in a part of the data, at any depth, by name. */
function byName(tree, found = new Map()) {
  for (const [key, feature] of Object.entries(tree).filter(([key]) => key !== "__compat")) {
    const name = key.replace(/_static$/, "");
    found.set(name, [...(found.get(name) ?? []), feature]);
    byName(feature, found);
  }
  return found;
}

/** The names of which no feature works in all the oldest browsers. */
const tooNew = (names, features) => [...new Set(names)].filter((name) => features.get(name)?.every((feature) => lacking(feature).length));

function tooNewInCss(css) {
  const [found, functions] = [new Set(), []];
  const check = (name, feature) => lacking(feature, (prefix) => css.includes(prefix + name)).length && found.add(name);
  walk(parse(css, { parseCustomProperty: true }), function (node) {
    if (node.type === "Declaration") check(node.property, data.css.properties[node.property]);
    if (node.type === "Atrule") check(`@${node.name}`, data.css["at-rules"][node.name]);
    if (node.type.startsWith("Pseudo")) check(node.name, data.css.selectors[node.name]);
    if (node.type === "NestingSelector") check("&", data.css.selectors.nesting);
    if (node.type === "Dimension") check(node.unit, data.css.types.length[node.unit]);
    if (node.type === "Function") functions.push(node.name);
    const property = this.declaration?.property;
    if (node.type === "Identifier" && property) check(`${property}: ${node.name}`, data.css.properties[property]?.[node.name]);
  });
  return [...found, ...tooNew(functions, byName(data.css.types))];
}

test("the styles need nothing newer", () => {
  assert.deepEqual(tooNewInCss("a { color: light-dark(red, blue); field-sizing: content }").sort().filter((name) => !name.includes(":")), ["field-sizing", "light-dark"]);
  // The page looks right without these. Those with a prefix are each meant for one engine only.
  const isCosmetic = (name) => /^(-webkit-|-moz-|cursor|resize|scrollbar-width|(forced|print)-color-adjust|font-family: math)/.test(name);
  const css = built(".css").map((file) => readFileSync(file, "utf8")).join("\n");
  assert.match(css, /\.lab-side/);
  assert.deepEqual(tooNewInCss(css).filter((name) => !isCosmetic(name)), []);
});

test("the scripts need nothing newer, in their syntax or in the names that they call", () => {
  const features = byName({ ...data.api, ...data.javascript.builtins, WebAssembly: data.webassembly.api });
  assert.deepEqual(tooNew(["withResolvers", "querySelector"], features), ["withResolvers"]);
  for (const file of built(".js")) {
    const source = readFileSync(file, "utf8");
    assert.deepEqual(new Linter().verify(source, { languageOptions: { ecmaVersion: 2022, sourceType: "script" } }), [], file);
    const calls = [...source.matchAll(/(?:\.|new )(\w+)\(/g)].map(([, name]) => name);
    assert.deepEqual(tooNew(calls, features), [], file);
  }
});

test("the WebAssembly files need nothing newer", () => {
  const allowed = {
    "bulk-memory": "bulk-memory-operations",
    multivalue: "multi-value",
    "nontrapping-float-to-int": "non-trapping-float-to-int-conversions",
    "reference-types": "reference-types",
    "sign-ext": "sign-extension-operations",
    simd: "fixed-width-SIMD",
  };
  for (const name of Object.values(allowed)) assert.deepEqual(lacking(data.webassembly[name] ?? assert.fail(name)), [], name);
  // Mutable globals are part of WebAssembly 1.0, so MDN does not list them.
  const flags = [...Object.keys(allowed), "mutable-globals"].map((name) => `--enable-${name}`);
  for (const file of built(".wasm")) {
    const sections = WebAssembly.Module.customSections(new WebAssembly.Module(readFileSync(file)), "target_features");
    const asked = sections.flatMap((section) => Buffer.from(section).toString("latin1").match(/[a-z][a-z0-9-]+/g));
    const known = /^(bulk-memory(-opt)?|call-indirect-overlong|multivalue|mutable-globals|nontrapping-fptoint|reference-types|sign-ext|simd128)$/;
    assert.deepEqual(asked.filter((name) => !known.test(name)), [], file);
    // This fails if the code uses any feature besides those.
    execFileSync(path.join(ROOT, "node_modules/.bin/wasm-opt"), ["--mvp-features", ...flags, "--quiet", file]);
  }
});
