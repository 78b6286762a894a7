//! Keeps the browser's address bar and history in step with the document.

use super::dom;
use wasm_bindgen::JsValue;

/// The page's own address followed by `link`.
pub fn url(link: &str) -> String {
    let here = dom::window().location().href().unwrap_or_default();
    format!("{}{link}", here.split('#').next().unwrap_or_default())
}

/// Safari refuses a page that rewrites its address more than about three times a second.
const WRITE_MILLISECONDS: f64 = 350.0;
/// Changes of one key this close together are one step for the Back button.
const GESTURE_MILLISECONDS: f64 = 1200.0;

/// The address bar. It trails the state by a moment, so that a dragged slider does not flood it.
#[derive(Default)]
pub struct History {
    written: String,
    /// No write may come before this time.
    quiet_until: f64,
    /// Whether the next write adds an entry rather than replacing the current one.
    adds_entry: bool,
    /// The key being dragged or typed, and when that ends unless it goes on.
    gesture: Option<(String, f64)>,
}

impl History {
    /// Makes the change under way one that Back undoes.
    pub fn step(&mut self) {
        self.adds_entry = true;
        self.gesture = None;
    }

    /// The same for one of a quick series of changes to `key`, which Back undoes together.
    pub fn step_within(&mut self, key: &str) {
        let now = dom::now();
        let goes_on = self
            .gesture
            .as_ref()
            .is_some_and(|(same, end)| same == key && now < *end);
        self.adds_entry |= !goes_on;
        self.gesture = Some((key.into(), now + GESTURE_MILLISECONDS));
    }

    /// Forgets what was pending, because the browser has moved to another entry.
    pub fn moved(&mut self) {
        self.written = dom::window().location().hash().unwrap_or_default();
        self.adds_entry = false;
        self.gesture = None;
    }

    /// Writes `link` now, or says in how many milliseconds it may.
    pub fn follow(&mut self, link: String) -> Option<f64> {
        if link == self.written {
            self.adds_entry = false;
            return None;
        }
        let now = dom::now();
        if now < self.quiet_until {
            return Some(self.quiet_until - now + 1.0);
        }
        // An iframe shares its history with the page around it, so it must add no steps to it.
        let write = if std::mem::take(&mut self.adds_entry) && !dom::is_framed() {
            web_sys::History::push_state_with_url
        } else {
            web_sys::History::replace_state_with_url
        };
        // A sandboxed frame has no history to write to, and works without one.
        let _ = dom::window()
            .history()
            .and_then(|h| write(&h, &JsValue::NULL, "", Some(&link)));
        self.written = link;
        self.quiet_until = now + WRITE_MILLISECONDS;
        None
    }
}
