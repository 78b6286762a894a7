//! The menus of a system's two policies, and changes to the list of systems.

use super::action::{Action, Trigger};
use super::control::policy_menu;
use super::{App, dom, plot};
use crate::chart::Pen;
use crate::policy::{PEER_POLICIES, PROXY_POLICIES};
use crate::scenario::{Key, System};
use web_sys::Element;

/// Shows a system in the `.pen` of a row, and in its menus of peer and proxy policies.
pub fn show(row: &Element, menus: [impl Into<Action>; 2], system: System) {
    let roles = [(PEER_POLICIES, system.peer), (PROXY_POLICIES, system.proxy)];
    for (menu, (all, own)) in menus.into_iter().zip(roles) {
        dom::set_grouped_options(&dom::find_action(row, menu), &policy_menu(all), own.name);
    }
    let (pen, name) = (dom::find(row, ".pen"), system.to_string());
    if dom::renew(&pen, &name) {
        dom::append(&pen, &plot::swatch(Pen::system(&name)));
    }
}

/// Has `change` edit the systems as the scenario spells them, so that one without `@` goes on
/// following `proxy.policy`. It gets the index in the trigger's `data-row`, or else 0.
pub fn edit(app: &mut App, trigger: &Trigger, change: impl FnOnce(&mut Vec<String>, usize)) {
    let mut names: Vec<_> = app
        .scenario()
        .choice(Key::Systems)
        .split(',')
        .map(String::from)
        .collect();
    let row = trigger
        .attribute("data-row")
        .and_then(|row| row.parse().ok());
    // A removed system's row stays on the page until the next frame.
    if row.is_none_or(|row| row < names.len()) {
        change(&mut names, row.unwrap_or(0));
        app.set("systems", &names.join(","));
    }
}

pub fn set_peer_policy(app: &mut App, trigger: &Trigger) {
    edit(app, trigger, |names, row| {
        let end = names[row].find('@').unwrap_or(names[row].len());
        names[row].replace_range(..end, &trigger.value);
    });
}

pub fn set_proxy_policy(app: &mut App, trigger: &Trigger) {
    edit(app, trigger, |names, row| {
        let peer = names[row].split('@').next().unwrap_or_default();
        names[row] = format!("{peer}@{}", trigger.value);
    });
}
