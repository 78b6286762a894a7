//! What a link says about the page, and keeping the browser's address bar and history in step.

use super::dom;
use super::places::{LAB, PLACES};
use crate::error::{Result, did_you_mean, quoted};
use crate::scenario::{Scenario, pair};
use std::collections::BTreeMap;
use wasm_bindgen::JsValue;

/// One place's scenario and `view.*` keys.
#[derive(Clone, Debug, PartialEq)]
pub struct Address {
    pub place: usize,
    pub scenario: Scenario,
    /// Without their prefix.
    pub view: BTreeMap<String, String>,
}

impl Address {
    /// Where a place starts.
    pub fn home(place: usize) -> Self {
        let scenario = Scenario::preset(PLACES[place].preset).expect("a place names a preset");
        Self {
            place,
            scenario,
            view: BTreeMap::new(),
        }
    }

    /// Reads as much of a link as it can, with a sentence for each part that it cannot.
    pub fn parse(link: &str) -> Result<(Self, Vec<String>)> {
        let mut opened = Scenario::from_link(link)?;
        let unprefixed = |(key, value): (String, String)| (key["view.".len()..].to_owned(), value);
        let mut view = BTreeMap::new();
        view.extend(opened.extras.into_iter().map(unprefixed));
        let place = view.remove("place").map_or(LAB, |name| {
            PLACES
                .iter()
                .position(|place| place.name == name)
                .unwrap_or_else(|| {
                    let names: Vec<_> = PLACES.iter().map(|place| place.name).collect();
                    opened.notices.push(format!(
                        "view.place cannot be {}. Use one of {}.{}",
                        quoted(&name),
                        names.join(", "),
                        did_you_mean(&name, names.iter().copied())
                    ));
                    LAB
                })
        });
        let names_preset = link
            .split(['#', '&'])
            .any(|pair| pair.starts_with("preset="));
        if !names_preset && opened.scenario == Scenario::default() {
            opened.scenario = Self::home(place).scenario;
        }
        Ok((
            Self {
                place,
                scenario: opened.scenario,
                view,
            },
            opened.notices,
        ))
    }

    /// The link, from `#` on.
    pub fn link(&self) -> String {
        let mut link = self.scenario.link();
        if self.place != LAB {
            link += &pair("view.place", PLACES[self.place].name);
        }
        link.extend(
            self.view
                .iter()
                .map(|(key, value)| pair(&format!("view.{key}"), value)),
        );
        link
    }
}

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
    has_timer: bool,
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

    pub fn is_behind(&self) -> bool {
        self.has_timer
    }

    /// Writes `link` now, or comes back when it may.
    pub fn follow(&mut self, link: String, may_add_entries: bool) {
        if link == self.written {
            self.adds_entry = false;
            return;
        }
        let now = dom::now();
        if now < self.quiet_until {
            if !std::mem::replace(&mut self.has_timer, true) {
                let wake = || super::later(|app| app.history.has_timer = false);
                dom::after(self.quiet_until - now + 1.0, wake);
            }
            return;
        }
        let write = if std::mem::take(&mut self.adds_entry) && may_add_entries {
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
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn view_keys_survive_a_round_trip() {
        let link = "#v=1&preset=pvc&seed=7&view.note=a%26b&view.plots=copies,traffic";
        let (address, notices) = Address::parse(link).unwrap();
        assert_eq!(address.view["note"], "a&b");
        assert_eq!((address.link(), notices), (link.into(), vec![]));
    }

    #[test]
    fn an_unknown_place_is_named_and_the_scenario_opens_in_the_lab() {
        let (address, notices) = Address::parse("#v=1&preset=pvc&view.place=lap").unwrap();
        assert_eq!(address.link(), "#v=1&preset=pvc");
        assert!(notices[0].ends_with("Did you mean lab?"), "{notices:?}");
    }

    #[test]
    fn a_link_to_a_place_alone_opens_that_place_on_its_own_preset() {
        for (index, place) in PLACES.iter().enumerate() {
            let (address, _) = Address::parse(&format!("#view.place={}", place.name)).unwrap();
            assert_eq!(address, Address::home(index));
        }
    }
}
