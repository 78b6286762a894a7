//! The browser's storage. A browser may refuse it, as in a sandboxed frame, and what the page keeps
//! there then lasts only as long as the page.

use super::dom;
use web_sys::Storage;

fn storage() -> Option<Storage> {
    dom::window().local_storage().ok()?
}

/// The text under a key, which is empty if there is none.
pub fn read(key: &str) -> String {
    storage()
        .and_then(|storage| storage.get_item(key).ok()?)
        .unwrap_or_default()
}

/// Says whether the text was kept.
pub fn write(key: &str, text: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(key, text).is_ok())
}

/// Whether the browser lets the page store anything.
pub fn is_working() -> bool {
    const TRIAL: &str = "popcap.trial";
    write(TRIAL, "1") && storage().is_some_and(|storage| storage.remove_item(TRIAL).is_ok())
}
