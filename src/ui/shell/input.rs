//! Turns the browser's events into the page's own.

use super::{Shell, enqueue};
use crate::ui::action::{Action, Trigger};
use crate::ui::{Event, dom, pointer, redraw, send};
use web_sys::{Element, KeyboardEvent, MouseEvent};

/// These fields act on every change while they are used. The others act when their value is
/// committed.
const LIVE: &str = "input[type=range], textarea, [data-live]";
const FIELDS: &str = "input, select, textarea";

pub fn listen() {
    let (window, document) = (dom::window(), dom::document());
    dom::listen(&document, "click", |event: MouseEvent| click(&event)).forever();
    dom::listen(&document, "keydown", |event: KeyboardEvent| key(&event)).forever();
    for (name, wants_live) in [("input", true), ("change", false)] {
        let report = move |event: web_sys::Event| {
            let field = actor(&event).filter(|e| is(e, FIELDS) && is(e, LIVE) == wants_live);
            field.into_iter().for_each(perform);
        };
        dom::listen(&document, name, report).forever();
    }
    pointer::listen(|| enqueue(Shell::settle));
    dom::listen(&window, "popstate", |_: web_sys::Event| {
        enqueue(Shell::follow_address)
    })
    .forever();
    dom::listen(&window, "resize", |_: web_sys::Event| redraw()).forever();
    if let Ok(Some(dark)) = window.match_media("(prefers-color-scheme: dark)") {
        dom::listen(&dark, "change", |_: web_sys::Event| redraw()).forever();
    }
}

fn is(element: &Element, selector: &str) -> bool {
    element.matches(selector).unwrap_or(false)
}

/// The element with a `data-action` that an event happened on or in.
fn actor(event: &web_sys::Event) -> Option<Element> {
    dom::closest(event, "[data-action]")
}

fn action_of(element: &Element) -> Action {
    let name = element.get_attribute("data-action").unwrap_or_default();
    Action::parse(&name).unwrap_or_else(|| panic!("there is no action {name:?}"))
}

fn perform(element: Element) {
    let value = if is(&element, FIELDS) {
        dom::value(&element)
    } else {
        element.get_attribute("data-value").unwrap_or_default()
    };
    send(
        action_of(&element),
        Trigger {
            value,
            element: Some(element),
        },
    );
}

fn click(event: &MouseEvent) {
    enqueue(|shell| {
        if std::mem::take(&mut shell.is_blank) {
            shell.ask_for_frame();
        }
    });
    let Some(element) = actor(event).filter(|element| !is(element, FIELDS)) else {
        return;
    };
    if is(&element, "a") {
        // With a modifier, the browser opens the link in a tab or window of its own.
        if event.ctrl_key() || event.meta_key() || event.shift_key() {
            return;
        }
        event.prevent_default();
    }
    if event.detail() < 2 || !action_of(&element).is_once_in_a_double_click() {
        perform(element);
    }
}

fn key(event: &KeyboardEvent) {
    // A browser that fills in a form sends key events with no key.
    let (Some(key), Some(target)) = (dom::get(event, "key").as_string(), dom::target(event)) else {
        return;
    };
    if matches!(&*key, "Tab" | "Enter") {
        pointer::note_keyboard_focus();
    }
    if event.default_prevented() || event.ctrl_key() || event.meta_key() || event.alt_key() {
        return;
    }
    // The browser turns Enter and Space into clicks on its own controls, but not on other elements.
    let is_custom = is(
        &target,
        "[data-action]:not(a, button, summary, input, select, textarea)",
    );
    if is_custom && (key == "Enter" || key == " " && !pointer::is_focus_by_pointer()) {
        event.prevent_default();
        perform(target);
    } else {
        // The shell is idle whenever a key is pressed, so this runs before the browser acts on it.
        let event = event.clone();
        enqueue(move |shell| {
            if shell.obey_clicker(&key, &target) {
                event.prevent_default();
                shell.settle();
            }
        });
    }
}

impl Shell {
    /// In presenter mode, obeys the keys that presentation clickers send. Returns whether `key` was
    /// one of them.
    fn obey_clicker(&mut self, key: &str, target: &Element) -> bool {
        if !self.app.document.is_presenting || self.share.is_some() {
            return false;
        }
        // Any key ends a blank screen, and does nothing else.
        if std::mem::take(&mut self.is_blank) {
            return true;
        }
        let is_free = !is(target, FIELDS);
        match key {
            "PageDown" => self.tell(&Event::Step(1)),
            "PageUp" => self.tell(&Event::Step(-1)),
            "ArrowRight" if is_free => self.tell(&Event::Step(1)),
            "ArrowLeft" if is_free => self.tell(&Event::Step(-1)),
            "b" | "." if is_free || is(target, "[type=range]") => self.is_blank = true,
            "Escape" if self.definition.is_none() => self.app.document.is_presenting = false,
            _ => return false,
        }
        true
    }
}
