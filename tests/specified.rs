//! What the project's owner has specified: its top level and its packages.

use std::fs;
use std::path::Path;
use toml::{Table, Value};
use walkdir::WalkDir;

fn read(file: impl AsRef<Path>) -> String {
    let file = file.as_ref();
    fs::read_to_string(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()))
}

#[test]
fn the_top_level_has_the_specified_files_and_folders() {
    for file in ["Cargo.toml", "index.html", "Trunk.toml"] {
        assert!(Path::new(file).is_file(), "{file} is missing");
    }
    for folder in ["src", "web", "tests"] {
        assert!(Path::new(folder).is_dir(), "{folder}/ is missing");
    }
}

#[test]
fn the_page_uses_the_specified_crates() {
    let manifest: Table = read("Cargo.toml").parse().unwrap();
    let files = WalkDir::new("src").into_iter().map(Result::unwrap);
    let code: String = files
        .filter(|file| file.path().extension().is_some_and(|ending| ending == "rs"))
        .map(|file| read(file.path()))
        .collect();
    for name in [
        "wasm-bindgen",
        "web-sys",
        "js-sys",
        "serde-wasm-bindgen",
        "getrandom",
        "plotters-canvas",
    ] {
        let dependency = manifest["dependencies"].get(name);
        assert!(dependency.is_some(), "{name} is not a dependency");
        let path = format!(" {}::", name.replace('-', "_"));
        assert!(code.contains(&path), "nothing in src/ uses {name}");
    }
}

/// `tests/browser/trunk.test.mjs` checks that the scripts leave the build to trunk.
#[test]
fn trunk_compiles_every_binary_of_the_page() {
    let manifest: Table = read("Cargo.toml").parse().unwrap();
    let is_native = |name: &&str| ["popcap", "hook"].contains(name);
    let binaries = manifest["bin"].as_array().unwrap().iter();
    let binaries = binaries
        .map(|binary| &binary["name"])
        .filter_map(Value::as_str);
    let binaries: Vec<_> = binaries.filter(|name| !is_native(name)).collect();
    let page = read("index.html");
    let links = page
        .split(r#"<link data-trunk rel="rust" data-bin=""#)
        .skip(1);
    let compiled: Vec<_> = links.filter_map(|link| link.split('"').next()).collect();
    assert!(compiled.contains(&"worker"));
    assert_eq!(compiled, binaries);
}
