//! Rules about the source code itself.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The core's modules. Each may import only from those after it.
const CORE: [&str; 13] = [
    "engine", "theory", "workload", "scenario", "policy", "cache", "catalog", "prefetch", "queue",
    "data", "random", "units", "error",
];

/// A file of the core, without its comments and tests.
struct SourceFile {
    /// Its module's path from the crate's root, such as `["engine", "swarm"]`.
    module: Vec<String>,
    code: String,
}

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|name| name == "tests") {
        Vec::new()
    } else if path.is_dir() {
        let entries = path.read_dir().unwrap();
        entries
            .flat_map(|entry| rust_files(entry.unwrap().path()))
            .collect()
    } else {
        vec![path.with_extension("rs")]
    }
}

fn core_files() -> Vec<SourceFile> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .lines();
        let parts = path.strip_prefix(&root).unwrap().with_extension("");
        let parts = parts.iter().map(|part| part.to_str().unwrap().to_owned());
        SourceFile {
            module: parts.filter(|part| part != "mod").collect(),
            code: lines
                .map(|line| line.split("//").next().unwrap())
                .collect::<Vec<_>>()
                .join("\n"),
        }
    };
    CORE.iter()
        .flat_map(|name| rust_files(root.join(name)))
        .map(read)
        .collect()
}

/// The words that follow `prefix` in some code.
fn words_after<'a>(prefix: &'a str, code: &'a str) -> impl Iterator<Item = &'a str> {
    let first_word = |rest: &'a str| {
        rest.split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
            .unwrap()
    };
    code.split(prefix).skip(1).map(first_word)
}

#[test]
fn the_core_knows_no_browser_file_system_or_clock_and_keeps_nothing_between_runs() {
    let outside = [
        "web_sys",
        "js_sys",
        "std::fs",
        "std::time",
        "std::env",
        "thread_local",
        "cfg(feature",
    ];
    // These round differently from one platform to another; libm's do not.
    let inexact = [".ln()", ".exp()", ".powf(", ".log10()", ".log2()"];
    for file in core_files() {
        for word in outside.into_iter().chain(inexact) {
            assert!(!file.code.contains(word), "{:?} uses {word}", file.module);
        }
    }
}

#[test]
fn the_cores_modules_import_each_other_one_way() {
    for file in core_files() {
        let own = CORE
            .iter()
            .position(|name| *name == file.module[0])
            .unwrap();
        for imported in words_after("crate::", &file.code) {
            assert!(
                CORE[own..].contains(&imported),
                "{:?} imports {imported}",
                file.module
            );
        }
    }
}

#[test]
fn the_engines_parts_import_each_other_one_way() {
    let files = core_files();
    let mut imports = BTreeMap::<&str, BTreeSet<&str>>::new();
    for file in files.iter().filter(|file| file.module[0] == "engine") {
        let Some(part) = file.module.get(1) else {
            continue;
        };
        let siblings = words_after("super::", &file.code).filter(|_| file.module.len() == 2);
        let imported = siblings.chain(words_after("crate::engine::", &file.code));
        imports
            .entry(part)
            .or_default()
            .extend(imported.filter(|other| other != part));
    }
    assert!(imports["delivery"].contains("swarm"));
    // Parts that import nothing are taken away, until nothing is left but circles.
    while let Some((&free, _)) = imports.iter().find(|(_, imported)| imported.is_empty()) {
        imports.remove(free);
        for imported in imports.values_mut() {
            imported.remove(free);
        }
    }
    assert!(imports.is_empty(), "{imports:?}");
}
