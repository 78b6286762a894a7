//! The files that trunk has built, and the version that they give the page.

use regex_lite::{Captures, Regex};
use std::collections::BTreeMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use walkdir::WalkDir;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The contents of a folder's files, by their addresses within it.
pub struct Site(BTreeMap<String, Vec<u8>>);

impl Site {
    pub fn read(folder: &Path) -> Result<Self> {
        Self::read_parts(folder, &[""])
    }

    /// Only these files and folders within it.
    pub fn read_parts(folder: &Path, parts: &[&str]) -> Result<Self> {
        let mut files = BTreeMap::new();
        for entry in parts
            .iter()
            .flat_map(|part| WalkDir::new(folder.join(part)))
        {
            let path = entry?.into_path();
            if path.is_file() {
                let name = path.strip_prefix(folder)?.to_string_lossy();
                files.insert(name.replace('\\', "/"), fs::read(&path)?);
            }
        }
        Ok(Self(files))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn bytes(&self, name: &str) -> Result<&[u8]> {
        Ok(self.0.get(name).ok_or(format!("{name} is missing"))?)
    }

    pub fn text(&self, name: &str) -> Result<&str> {
        let text = str::from_utf8(self.bytes(name)?);
        Ok(text.map_err(|_| format!("{name} is not UTF-8 text. Save it as UTF-8"))?)
    }

    /// `index.html` with a checksum of all the files in each address, so that a browser's cache
    /// cannot mix the files of two builds. `web/loader.js` passes it on to the files that it fetches.
    pub fn versioned_page(&self) -> Result<String> {
        let mut checksum = DefaultHasher::new();
        self.0.hash(&mut checksum);
        let version = checksum.finish();
        rewrite(
            self.text("index.html")?,
            r#"(\.(?:css|js|wasm))""#,
            |found| Ok(format!("{}?v={version:016x}\"", &found[1])),
        )
    }
}

/// Replaces every match in the page, and fails if there is none: `index.html` has then changed its shape.
pub fn rewrite(
    page: &str,
    pattern: &str,
    mut replacement: impl FnMut(&Captures) -> Result<String>,
) -> Result<String> {
    let (mut rewritten, mut copied) = (String::new(), 0);
    for found in Regex::new(pattern)?.captures_iter(page) {
        let whole = found.get(0).expect("group 0 is the whole match");
        rewritten += &page[copied..whole.start()];
        rewritten += &replacement(&found)?;
        copied = whole.end();
    }
    if copied == 0 {
        return Err(format!("the built index.html has nothing like {pattern}").into());
    }
    Ok(rewritten + &page[copied..])
}

#[cfg(test)]
impl Site {
    pub fn of(files: &[(&str, &str)]) -> Self {
        let owned = |&(name, text): &(&str, &str)| (name.into(), text.into());
        Self(files.iter().map(owned).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_to_any_file_changes_the_address_of_every_file() {
        let page =
            r##"<link href="./a.css"><link href="data:,x"><a href="#top"><script src="./b.js">"##;
        let version = |worker| {
            let site = Site::of(&[("index.html", page), ("worker_bg.wasm", worker)]);
            let versioned = site.versioned_page().unwrap();
            let query = &versioned[versioned.find('?').unwrap()..][..19];
            let expected = page.replace(".css", &format!(".css{query}"));
            assert_eq!(versioned, expected.replace(".js", &format!(".js{query}")));
            query.to_owned()
        };
        assert_eq!(version("old"), version("old"));
        assert_ne!(version("old"), version("new"));
    }
}
