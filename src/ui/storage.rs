//! The browser's storage. A browser may refuse it, as in a sandboxed frame, and what the page keeps
//! there then lasts only as long as the page.

use super::dom;
use web_sys::Storage;

fn storage() -> Option<Storage> {
    dom::window().local_storage().ok()?
}

pub fn find(key: &str) -> Option<String> {
    storage()?.get_item(key).ok()?
}

/// The text under a key, which is empty if there is none.
pub fn read(key: &str) -> String {
    find(key).unwrap_or_default()
}

pub fn keys() -> Vec<String> {
    let Some(storage) = storage() else {
        return Vec::new();
    };
    let places = 0..storage.length().unwrap_or(0);
    places
        .filter_map(|place| storage.key(place).ok()?)
        .collect()
}

/// Says whether the key is gone.
pub fn remove(key: &str) -> bool {
    storage().is_some_and(|storage| storage.remove_item(key).is_ok())
}

/// Says whether the text was kept.
pub fn write(key: &str, text: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(key, text).is_ok())
}

/// Whether the browser lets the page store anything.
pub fn is_working() -> bool {
    const TRIAL: &str = "popcap.trial";
    write(TRIAL, "1") && remove(TRIAL)
}
