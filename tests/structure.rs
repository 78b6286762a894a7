//! Rules about the source code itself.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The core's modules. Each may import only from those after it.
const CORE: &str = "miniature engine theory workload scenario policy cache catalog prefetch queue data random units error";

/// The layers of the page. A module may import only from its own layer and from those after it.
const PAGE: [&str; 5] = [
    "shell",
    "lab lessons log network papers",
    "control fetch files lanes plot systems terms worlds",
    "app place",
    "action columns document dom history notices pointer pool small_files spawn storage words",
];

/// A module's path from the crate's root, such as `["engine", "swarm"]`, or an item's.
type ItemPath = Vec<String>;

/// A file without its comments and tests.
struct SourceFile {
    module: ItemPath,
    code: String,
}

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    if path
        .file_stem()
        .is_some_and(|name| name.to_string_lossy().ends_with("tests"))
    {
        Vec::new()
    } else if path.is_dir() {
        let entries = path.read_dir().unwrap();
        entries
            .flat_map(|entry| rust_files(entry.unwrap().path()))
            .collect()
    } else {
        Vec::from_iter(Some(path).filter(|path| path.extension() == Some("rs".as_ref())))
    }
}

fn source_files() -> Vec<SourceFile> {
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
    rust_files(root.clone()).into_iter().map(read).collect()
}

/// Takes one path from the front of `code`, or several if it has braces, as in `a::{b, c::d}`.
fn paths(code: &mut &str, mut path: ItemPath) -> Vec<ItemPath> {
    loop {
        *code = code.trim_start();
        if code.starts_with('{') {
            let mut all = Vec::new();
            while !code.starts_with('}') {
                *code = &code[1..];
                all.extend(paths(code, path.clone()));
                *code = code.trim_start_matches(|c| c != ',' && c != '}');
            }
            *code = &code[1..];
            return all;
        }
        let rest = code.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        match &code[..code.len() - rest.len()] {
            "" if !rest.starts_with('*') => return Vec::new(),
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            word => path.push(word.into()),
        }
        *code = rest.strip_prefix("::").unwrap_or(rest);
        if !rest.starts_with("::") {
            return vec![path];
        }
    }
}

impl SourceFile {
    /// The paths that start after, or with, each `marker`.
    fn paths_at(&self, marker: &str) -> Vec<ItemPath> {
        let starts = self.code.match_indices(marker).map(|(at, _)| at);
        let starts = starts.filter(|&at| !self.code[..at].ends_with("::"));
        let code = starts.map(|at| self.code[at..].trim_start_matches("use "));
        code.flat_map(|mut code| paths(&mut code, self.module.clone()))
            .collect()
    }
}

/// For each folder, the pairs of its parts of which the first imports from the second. An item that
/// is exported again counts where it is defined.
fn imports_by_folder() -> BTreeMap<String, BTreeSet<(String, String)>> {
    let files = source_files();
    let mut defined_at = BTreeMap::new();
    for file in &files {
        for item in file.paths_at("use ") {
            let name = item.last().cloned();
            defined_at.insert([file.module.clone(), Vec::from_iter(name)].concat(), item);
        }
    }
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for file in &files {
        for mut item in [file.paths_at("crate::"), file.paths_at("super::")].concat() {
            if let Some(home) = (1..=item.len()).find_map(|end| defined_at.get(&item[..end])) {
                item = home.clone();
            }
            let shared = file.module.iter().zip(&item).take_while(|(a, b)| a == b);
            let depth = shared.count();
            let is_a_part = files
                .iter()
                .any(|other| Some(&other.module[..]) == item.get(..=depth));
            if let Some(own) = file.module.get(depth).filter(|_| is_a_part) {
                let pair = (own.clone(), item[depth].clone());
                imports
                    .entry(item[..depth].join("/"))
                    .or_default()
                    .insert(pair);
            }
        }
    }
    imports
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
    let is_core = |file: &SourceFile| CORE.split(' ').any(|name| name == file.module[0]);
    for file in source_files().into_iter().filter(is_core) {
        for word in outside.into_iter().chain(inexact) {
            assert!(!file.code.contains(word), "{:?} uses {word}", file.module);
        }
    }
}

#[test]
fn the_core_and_the_page_import_only_downwards() {
    let imports = imports_by_folder();
    let outer = "ui cli library lesson study chart import";
    let top: Vec<_> = [outer].into_iter().chain(CORE.split(' ')).collect();
    for (folder, layers) in [("", &top[..]), ("ui", &PAGE)] {
        let layer = |part: &str| {
            layers
                .iter()
                .position(|all| all.split(' ').any(|p| p == part))
        };
        for (from, to) in &imports[folder] {
            let is_downwards = layer(from).is_some() && layer(from) <= layer(to);
            assert!(is_downwards, "{folder}/{from} imports {to}");
        }
    }
    let is_place = |part: &str| PAGE[1].split(' ').any(|place| place == part);
    let between_places = |(from, to): &(String, String)| is_place(from) && is_place(to);
    assert!(!imports["ui"].iter().any(between_places));
}

#[test]
fn outside_scenario_no_folders_parts_form_a_circle() {
    let mut imports = imports_by_folder();
    assert!(imports["engine"].contains(&("delivery".into(), "swarm".into())));
    for pairs in imports.values_mut() {
        // An import that no other leads into, or out of, is on no circle.
        let is_loose = |(from, to): &&(String, String), all: &BTreeSet<(String, String)>| {
            all.iter().all(|other| other.1 != *from) || all.iter().all(|other| other.0 != *to)
        };
        while let Some(loose) = pairs.iter().find(|pair| is_loose(pair, pairs)).cloned() {
            pairs.remove(&loose);
        }
    }
    let is_excused = |folder: &str| folder.starts_with("scenario");
    imports.retain(|folder, pairs| !pairs.is_empty() && !is_excused(folder));
    assert!(imports.is_empty(), "{imports:?}");
}
