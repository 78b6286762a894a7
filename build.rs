//! Prepares the compilation of the page and its workers. It gives them a checksum of their sources,
//! as `POPCAP_BUILD`, and the page refuses a worker whose checksum is not its own.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{env, fs, io};

/// What decides the form and the meaning of the messages between the page and a worker.
const SOURCES: [&str; 3] = ["Cargo.lock", "scenarios", "src"];

fn add(path: &Path, checksum: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let entries = path.read_dir()?.map(|entry| Ok(entry?.path()));
        let mut entries = entries.collect::<io::Result<Vec<_>>>()?;
        entries.sort();
        entries.iter().try_for_each(|entry| add(entry, checksum))?;
    } else if path.is_file() {
        fs::read(path)?.hash(checksum);
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut checksum = DefaultHasher::new();
    // The command and the library have no workers, and need not watch the sources.
    if env::var_os("CARGO_FEATURE_WEB").is_some() {
        for source in SOURCES {
            println!("cargo::rerun-if-changed={source}");
            add(Path::new(source), &mut checksum)?;
        }
    }
    println!("cargo::rustc-env=POPCAP_BUILD={:x}", checksum.finish());
    if env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        // wasm-bindgen chooses its glue by this section, which `strip` would take away with the names.
        println!("cargo::rustc-link-arg-bins=--keep-section=target_features");
    }
    Ok(())
}
