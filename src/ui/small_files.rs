//! Reads files that are small enough for the page's own thread: lessons, and what students hand in.

use super::dom::{self, Listener};
use crate::error::{Error, Result};
use crate::lesson::{HandIn, LARGEST_FILE};
use js_sys::{Array, Promise, Uint8Array};
use web_sys::{Element, File};

pub struct SmallFile {
    pub name: String,
    /// A file that is too large is cut one byte past the limit, which is enough to refuse it.
    pub bytes: Result<Vec<u8>>,
}

impl SmallFile {
    fn contains(&self, word: &str) -> bool {
        let bytes = self.bytes.as_deref().unwrap_or_default();
        String::from_utf8_lossy(bytes).contains(word)
    }

    /// A damaged one is still known by its name.
    pub fn is_hand_in(&self) -> bool {
        HandIn::is_named_like_one(&self.name) || self.contains(&format!("\"{}\"", HandIn::SIGN))
    }

    pub fn hand_in(&self) -> Result<HandIn> {
        HandIn::read(self.bytes.as_ref().map_err(Error::clone)?)
    }

    pub fn is_lesson(&self) -> bool {
        self.contains("[[step]]")
    }
}

/// Reads the files that are picked in a file input, and calls `then` with them.
pub fn listen(picker: &Element, then: impl Fn(Vec<SmallFile>) + Clone + 'static) -> Listener {
    dom::listen_to_picker(picker, move |files| read(&files, then.clone()))
}

/// Calls `then` once every file has been read or has failed.
pub fn read(files: &[File], then: impl FnOnce(Vec<SmallFile>) + 'static) {
    let start = |file: &File| {
        let start = file.slice_with_i32_and_i32(0, LARGEST_FILE as i32 + 1);
        start.expect("a slice").array_buffer()
    };
    let readings: Array = files.iter().map(start).collect();
    let names: Vec<_> = files.iter().map(File::name).collect();
    dom::when_settled(&Promise::all_settled(&readings), move |outcomes| {
        let outcomes = Array::from(&outcomes.expect("all_settled never fails"));
        let file = |(name, outcome)| {
            let buffer = Some(dom::get(&outcome, "value")).filter(|value| !value.is_undefined());
            let bytes = buffer.map(|buffer| Uint8Array::new(&buffer).to_vec());
            let failure = || Error::new("The browser could not read it. Open it again.");
            SmallFile {
                name,
                bytes: bytes.ok_or_else(failure),
            }
        };
        then(names.into_iter().zip(outcomes.iter()).map(file).collect());
    });
}
