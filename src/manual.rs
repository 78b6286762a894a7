//! Lets tests write the pages of `docs/reference/`, and compiles the manual's Rust.

/// Compares a page with what it should hold. With `POPCAP_BLESS` set, it writes the page first.
#[cfg(test)]
pub fn assert_current(name: &str, text: &str) {
    let path = format!("{}/docs/reference/{name}.md", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("POPCAP_BLESS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let is_current = std::fs::read_to_string(path).unwrap() == text;
    assert!(
        is_current,
        "run POPCAP_BLESS=1 scripts/test rust reference_page"
    );
}

#[cfg(doctest)]
#[doc = include_str!("../docs/extending.md")]
struct Extending;
