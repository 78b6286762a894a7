//! The control of any one parameter. It edits the visible place's scenario.

mod fault;
mod glossary;
mod stops;

use super::dom::{self, Listener};
use super::{App, later};
use crate::policy::{PROXY_POLICIES, PolicyInfo};
use crate::scenario::{Fetching, Key, Kind, Scenario};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};
use stops::{Stops, unit_of};
use web_sys::{Element, Event};

pub struct Control {
    key: Key,
    root: Element,
    /// The number box, or the only input of a parameter that is not a number.
    field: Element,
    slider: Option<Element>,
    /// A lesson's own starting scenario, which takes the place of the preset, and the range that
    /// the lesson gives the slider, in the unit of that scenario's value.
    home: Option<(Scenario, (f64, f64))>,
    /// The listeners share this.
    shown: Rc<RefCell<Shown>>,
    _listeners: Vec<Listener>,
}

#[derive(Default)]
struct Shown {
    /// The parameter's value and its draft. The field is written only when they change, since the user
    /// may be typing in it.
    value: Option<(String, Option<String>)>,
    era: u32,
    stops: Stops,
}

impl Control {
    /// Appends a parameter's control.
    pub fn new(parent: &Element, key: Key) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let param = key.param();
        let id = format!("control-{}", COUNT.fetch_add(1, Ordering::Relaxed));
        let root = dom::add(parent, "div", "control");
        dom::set_attr(&root, "data-key", param.key);
        let label = dom::add_text(&root, "label", "", param.label);
        dom::set_attr(&label, "for", &id);
        dom::set_attr(&label, "title", param.key);
        if !param.symbol.is_empty() {
            dom::set_attr(&symbol(&label, param.symbol), "aria-hidden", "true");
        }
        let field = field(&root, param.kind);
        dom::set_attr(&field, "id", &id);
        let slider = param.is_numeric().then(|| {
            let slider = dom::add(&dom::add(&root, "div", "track"), "input", "");
            dom::set_attr(&slider, "type", "range");
            dom::set_attr(&slider, "aria-label", param.label);
            slider
        });
        let fault = dom::add(&root, "div", "fault");
        dom::set_attr(&fault, "id", &format!("{id}-fault"));
        dom::set_attr(&fault, "aria-live", "polite");
        dom::set_attr(
            &dom::add_text(&root, "p", "help", param.help),
            "id",
            &format!("{id}-help"),
        );
        if let (Kind::Formula(keeper), Key::FormulaEvict | Key::ProxyEvict) = (param.kind, key) {
            glossary::add(&root, keeper);
        }
        for input in slider.iter().chain([&field]) {
            dom::set_attr(input, "aria-describedby", &format!("{id}-fault {id}-help"));
        }
        let shared = Rc::default();
        let mut listeners = vec![listen_to_field(&field, key, &shared)];
        listeners.extend(
            slider
                .iter()
                .map(|slider| listen_to_slider(slider, key, &shared)),
        );
        Self {
            key,
            root,
            field,
            slider,
            home: None,
            shown: shared,
            _listeners: listeners,
        }
    }

    /// Appends the controls of those parameters whose values a user may type.
    pub fn all(parent: &Element, keys: impl IntoIterator<Item = Key>) -> Vec<Self> {
        let is_typed = |key: &Key| !matches!(key.param().kind, Kind::File);
        let typed = keys.into_iter().filter(is_typed);
        typed.map(|key| Self::new(parent, key)).collect()
    }

    /// Gives the slider this range, and marks the value in `home` in place of the preset's.
    pub fn at_home(mut self, home: &Scenario, range: (f64, f64)) -> Self {
        self.set_home(home, range);
        self
    }

    pub fn set_home(&mut self, home: &Scenario, range: (f64, f64)) {
        self.home = Some((home.clone(), range));
    }

    pub fn key(&self) -> Key {
        self.key
    }

    pub fn element(&self) -> &Element {
        &self.root
    }

    /// Shows the value or its draft, or hides the control if the parameter has no effect.
    pub fn show(&self, app: &App) {
        let (scenario, draft) = (app.scenario(), app.address().draft(self.key));
        dom::show(&self.root, scenario.applies(self.key));
        let text = scenario.text(self.key);
        let value = Some((text.clone(), draft.as_ref().map(|draft| draft.0.to_owned())));
        let mut shown = self.shown.borrow_mut();
        let is_same_era = std::mem::replace(&mut shown.era, app.era()) == app.era();
        if is_same_era && shown.value == value {
            return;
        }
        shown.value = value;
        if let Kind::Fetch = self.key.param().kind {
            // A link may give a size that is not among the usual ones.
            let own = (!Fetching::USUAL.contains(&&*text)).then_some(&*text);
            let option = |name| Some((name, Fetching::parse(name)?.label()));
            let options = Fetching::USUAL.into_iter().chain(own).filter_map(option);
            dom::set_options(&self.field, options, &text);
        }
        // A formula is left alone if it differs only in spaces at its ends. Otherwise, a user who
        // is typing it would lose the space before the next word.
        let typed = draft.as_ref().map_or(&*text, |draft| draft.0);
        if !is_formula(self.key) || dom::value(&self.field).trim() != typed.trim() {
            dom::set_value(&self.field, typed);
        }
        // A box that cut off a digit would show another number, so it grows with a long one.
        let is_number = typed.starts_with(|c: char| c.is_ascii_digit());
        // A word gets room for eight letters at most, so that a formula does not stretch its box.
        let digits = if is_number {
            typed.len()
        } else {
            typed.len().min(8)
        };
        dom::set_style(&self.field, "--digits", &digits.to_string());
        dom::set_state(&self.field, "aria-invalid", draft.is_some());
        fault::show(&dom::find(&self.root, ".fault"), app, self.key);
        let home = self.home.as_ref().map_or(scenario.base(), |home| &home.0);
        dom::set_flag(&self.root, "data-changed", text != home.text(self.key));
        if let Some(slider) = &self.slider {
            // The stops stay as they are while the value is one of them. If they followed the
            // value, the slider's scale would shift under the pointer during a drag.
            let is_on_a_stop = is_same_era && shown.stops.texts().contains(&text);
            if !is_on_a_stop {
                shown.stops = match self.home {
                    Some((_, range)) if unit_of(scenario, self.key) == unit_of(home, self.key) => {
                        Stops::between(scenario, self.key, range, home)
                    }
                    _ => Stops::of(scenario, self.key),
                };
                self.lay_out(slider, &shown.stops, home);
            }
            let at = shown.stops.nearest(scenario.number(self.key));
            dom::set_value(slider, &at.to_string());
            dom::set_style(slider, "--at", &shown.stops.fraction(at).to_string());
            let unit = unit_label(scenario, self.key);
            dom::set_attr(slider, "aria-valuetext", format!("{text} {unit}").trim());
            dom::set_text_in(&self.root, ".unit", unit);
        }
    }

    fn lay_out(&self, slider: &Element, stops: &Stops, preset: &Scenario) {
        dom::set_attr(slider, "max", &stops.last().to_string());
        // The browser tests read this to find a value's position.
        dom::set_attr(slider, "data-stops", &stops.texts().join(" "));
        let track = dom::find(&self.root, ".track");
        let mark = stops
            .texts()
            .iter()
            .position(|stop| *stop == preset.text(self.key));
        dom::set_flag(&track, "data-marked", mark.is_some());
        dom::set_style(
            &track,
            "--mark",
            &stops.fraction(mark.unwrap_or(0)).to_string(),
        );
        dom::set_attr(
            &track,
            "title",
            &format!("It starts at {}", preset.text(self.key)),
        );
    }
}

/// Appends a paper's symbol, in which `_` starts a subscript.
fn symbol(label: &Element, text: &str) -> Element {
    let (letter, subscript) = text.split_once('_').unwrap_or((text, ""));
    let symbol = dom::add_text(label, "span", "symbol", letter);
    if !subscript.is_empty() {
        dom::add_text(&symbol, "sub", "", subscript);
    }
    symbol
}

/// A menu's options: the few policies that a class needs, and then the rest under "More".
pub fn policy_menu(all: &'static [PolicyInfo]) -> Vec<(&'static str, &'static str, &'static str)> {
    const FOR_A_CLASS: [&str; 6] = ["none", "popcap", "prop", "popular", "lru", "lfu"];
    let group = |name| {
        if FOR_A_CLASS.contains(&name) {
            ""
        } else {
            "More"
        }
    };
    let mut options: Vec<_> = all
        .iter()
        .map(|p| (group(p.name), p.name, p.label))
        .collect();
    options.sort_by_key(|option| option.0);
    options
}

fn field(root: &Element, kind: Kind) -> Element {
    let typed = |parent: &Element, tag, class| {
        let field = dom::add(parent, tag, class);
        for (name, value) in [
            ("autocomplete", "off"),
            ("autocapitalize", "off"),
            ("spellcheck", "false"),
        ] {
            dom::set_attr(&field, name, value);
        }
        field
    };
    match kind {
        Kind::Choice(choices) => {
            let select = dom::add(root, "select", "");
            dom::set_options(&select, choices.iter().copied(), "");
            select
        }
        Kind::ProxyPolicy => {
            let select = dom::add(root, "select", "");
            dom::set_grouped_options(&select, &policy_menu(PROXY_POLICIES), "");
            select
        }
        Kind::Fetch => dom::add(root, "select", ""),
        Kind::Switch => {
            let checkbox = dom::add(root, "input", "");
            dom::set_attr(&checkbox, "type", "checkbox");
            checkbox
        }
        Kind::Number(_) | Kind::Size { .. } => {
            let entry = dom::add(root, "span", "entry");
            let field = typed(&entry, "input", "box");
            dom::add(&entry, "span", "unit");
            field
        }
        Kind::Formula(_) => typed(root, "textarea", "box wide"),
        _ => typed(root, "input", "box wide"),
    }
}

fn unit_label(scenario: &Scenario, key: Key) -> &'static str {
    match unit_of(scenario, key) {
        _ if scenario.number(key).is_infinite() => "",
        "" => key.param().unit,
        "%" => "of the catalog",
        _ => "",
    }
}

fn is_formula(key: Key) -> bool {
    matches!(key.param().kind, Kind::Formula(_))
}

/// Back undoes a whole series together: a drag, or the typing of a formula.
fn enter(key: Key, text: String, is_series: bool) {
    let series = is_series.then_some(key.param().key);
    later(move |app| app.edit(series, |address| address.enter(key, &text)));
}

/// A formula takes effect as it is typed, and any other value when it is committed.
fn listen_to_field(field: &Element, key: Key, shown: &Rc<RefCell<Shown>>) -> Listener {
    let (edited, shown) = (field.clone(), Rc::clone(shown));
    dom::listen(
        field,
        if is_formula(key) { "input" } else { "change" },
        move |_: Event| {
            // The field is written again even if the value stays, to show how the text was understood.
            shown.borrow_mut().value = None;
            enter(key, dom::value(&edited), is_formula(key));
        },
    )
}

/// A slider's own value is the position of one of its stops.
fn listen_to_slider(slider: &Element, key: Key, shown: &Rc<RefCell<Shown>>) -> Listener {
    let (moved, shown) = (slider.clone(), Rc::clone(shown));
    dom::listen(slider, "input", move |_: Event| {
        let position = dom::value(&moved).parse().ok();
        let stops = shown.borrow().stops.texts();
        if let Some(text) = position.and_then(|position| stops.into_iter().nth(position)) {
            enter(key, text, true);
        }
    })
}
