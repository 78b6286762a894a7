//! The controls of the cache, and the filter of the log's requests.

use crate::import::Options;
use crate::scenario::{Key, Scenario, Size};
use crate::study::sizing::{self, KEYS};
use crate::ui::control::Control;
use crate::ui::{App, dom};
use web_sys::Element;

pub struct Settings {
    filter: Element,
    controls: Vec<Control>,
    /// The values that the controls mark as usual.
    home: Scenario,
}

impl Settings {
    pub fn new(root: &Element) -> Self {
        let control = |key| {
            let parent = if key == Key::CatalogRate {
                ".log-peers"
            } else {
                ".log-controls"
            };
            let control = Control::new(&dom::find(root, parent), key);
            if let Some((label, help)) = own_words(key) {
                dom::set_text_in(control.element(), "label", label);
                dom::set_attr(
                    &dom::find(control.element(), "[type=range]"),
                    "aria-label",
                    label,
                );
                dom::set_text_in(control.element(), ".help", help);
            }
            control
        };
        Self {
            filter: dom::find(root, ".log-filter"),
            controls: KEYS.map(control).into(),
            home: sizing::home(),
        }
    }

    pub fn render(&mut self, app: &App) {
        let Some(reading) = app.document.file_in_use() else {
            return;
        };
        let (home, scenario) = (&mut self.home, app.scenario());
        // The slider of the size runs from nothing to all of the log's videos, in the unit that was typed.
        let unit = scenario.size(Key::ProxyCache).unit;
        home.set("proxy.cache", &format!("0{unit}"))
            .expect("a size");
        let everything = Size {
            amount: 100.0,
            unit: "%",
        };
        let everything = everything.amount_in(unit, scenario.extent_with(&reading.data).scale);
        let most = format!("{:.1e}", 1.05 * everything);
        for control in &mut self.controls {
            match control.key() {
                Key::ProxyCache => {
                    control.set_home(home, (0.0, most.parse().unwrap_or(everything)))
                }
                Key::ProxyFetch => control.set_home(home, (0.0, 0.0)),
                _ => {}
            }
            control.show(app);
        }

        // A filter that was refused stays in its field.
        let pending = app
            .document
            .files
            .pending
            .as_ref()
            .map(|pending| &pending.source);
        let source = pending.or(app.document.file_in_sight().map(|reading| &reading.source));
        let Options {
            path, from, until, ..
        } = &source.unwrap_or(&reading.source).options;
        let [first, last] = reading.report.period.clone().unwrap_or_default();
        for (key, typed, end) in [
            ("path", path, None),
            ("from", from, Some(first)),
            ("until", until, Some(last)),
        ] {
            let field = dom::find(&self.filter, &format!("[data-key={key}]"));
            show_typed(&field, typed.as_deref().unwrap_or_default());
            end.inspect(|end| dom::set_attr(&field, "placeholder", end));
        }
    }
}

/// A label and a line of help, for a parameter that means something of its own in this place.
fn own_words(key: Key) -> Option<(&'static str, &'static str)> {
    match key {
        Key::ProxyCache => Some((
            "Present size",
            "The cache that you have now, such as 30GiB, or 0 for none. The other settings hold for every size.",
        )),
        Key::RunWarmup => Some((
            "Warm-up",
            "The start of the log that only fills the cache, and is left out of all figures.",
        )),
        Key::CatalogRate => Some((
            "Encoding rate",
            "Your videos' usual bit rate. It says how long a viewer watches what it fetched.",
        )),
        _ => None,
    }
}

/// Writes a field, unless the user may be typing in it and its text in the document is the same as before.
pub fn show_typed(field: &Element, text: &str) {
    if !dom::has_focus(field) || field.get_attribute("data-shown").as_deref() != Some(text) {
        dom::set_value(field, text);
    }
    dom::set_attr(field, "data-shown", text);
}
