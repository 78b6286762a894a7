//! The keyboard, and clicks that close the peer's menu.

use crate::ui::action::NetworkAction;
use crate::ui::dom::{self, Listener, is_within, target};
use crate::ui::{act, pointer};
use web_sys::{Element, Event, KeyboardEvent};

/// These keys are taken before the shell sees them, so that in presenter mode they do nothing else.
pub fn listen_within(root: &Element) {
    dom::listen(root, "keydown", |event: KeyboardEvent| {
        if plain_key(&event).as_deref() == Some("Escape") && is_within(&event, ".net-menu") {
            event.prevent_default();
            act(NetworkAction::ClosePeerMenu);
        }
        rove(&event);
    })
    .forever();
}

pub fn listen_for_shortcuts() -> Listener {
    dom::listen(&dom::document(), "keydown", |event: KeyboardEvent| {
        shortcut(&event)
    })
}

/// Closes the peer's menu when the pointer or the focus goes anywhere else.
pub fn listen_outside_menu() -> [Listener; 2] {
    ["pointerdown", "focusin"].map(|name| {
        dom::listen(&dom::document(), name, move |event: Event| {
            // Safari does not focus a clicked button. It gives the focus to an element around it instead.
            let is_of_a_click = name == "focusin" && pointer::is_focus_by_pointer();
            if !is_of_a_click && !is_within(&event, ".net-menu, .net-peer") {
                act(NetworkAction::ClosePeerMenu);
            }
        })
    })
}

/// The key, unless it is part of a browser's shortcut or has been dealt with.
fn plain_key(event: &KeyboardEvent) -> Option<String> {
    let is_taken =
        event.default_prevented() || event.ctrl_key() || event.meta_key() || event.alt_key();
    dom::get(event, "key").as_string().filter(|_| !is_taken)
}

/// A row of peers or videos is one stop for Tab, and the arrows move along it.
fn rove(event: &KeyboardEvent) -> Option<()> {
    let item = target(event).filter(|item| item.has_attribute("data-roves"))?;
    let items = dom::find_all(&item.closest("[data-roving]").ok()??, "[data-roves]");
    let at = items.iter().position(|other| *other == item)?;
    let next = match &*plain_key(event)? {
        "ArrowRight" | "ArrowDown" => (at + 1) % items.len(),
        "ArrowLeft" | "ArrowUp" => (at + items.len() - 1) % items.len(),
        "Home" => 0,
        "End" => items.len() - 1,
        _ => return None,
    };
    event.prevent_default();
    for (index, item) in items.iter().enumerate() {
        dom::set_attr(item, "tabindex", if index == next { "0" } else { "-1" });
    }
    dom::focus(&items[next]);
    Some(())
}

fn shortcut(event: &KeyboardEvent) {
    let is_typing = is_within(event, "input:not([type=range]), select, textarea, dialog");
    let is_on_a_button = is_within(event, "button, a, summary, [role=button]");
    let is_sliding = is_within(event, "input, .scroll, .plot-table");
    // A click leaves the focus on a button or a menu, but whoever then presses Space means to play.
    let is_left_over =
        pointer::is_focus_by_pointer() && !is_within(event, ".box, dialog, .net-menu");
    let action = match plain_key(event).as_deref() {
        Some(" ") if is_left_over => {
            // Some browsers press a button when the key is released, whatever happened before.
            target(event).iter().for_each(dom::blur);
            NetworkAction::TogglePlay
        }
        _ if is_typing => return,
        Some(" ") if !is_on_a_button => NetworkAction::TogglePlay,
        Some("ArrowRight") if !is_sliding => NetworkAction::StepForward,
        Some("ArrowLeft") if !is_sliding => NetworkAction::StepBack,
        _ => return,
    };
    event.prevent_default();
    act(action);
}
