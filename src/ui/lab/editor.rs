//! The editor of the systems to compare.

use crate::policy::formula::Keeper;
use crate::policy::{Knows, PEER_POLICIES, PROXY_POLICIES, PolicyInfo};
use crate::scenario::{Key, Scenario, System, formula_keys};
use crate::ui::action::{LabAction, Trigger};
use crate::ui::{App, dom, systems};
use web_sys::Element;

const MENUS: [LabAction; 2] = [LabAction::SetPeerPolicy, LabAction::SetProxyPolicy];

/// Adds a system to the comparison, unless it is there.
pub fn include(app: &mut App, name: &str) {
    let mut listed = app.scenario().systems().into_iter();
    if !listed.any(|system| system.to_string() == name) {
        systems::edit(app, &Trigger::default(), |names, _| names.push(name.into()));
    }
}

/// Adds a system that is like the first, except that its peers or its proxy follow the user's formula.
pub fn include_formula(app: &mut App, keeper: Keeper) {
    let first = app.scenario().systems()[0];
    let name = match keeper {
        Keeper::Peer => format!("formula@{}", first.proxy.name),
        Keeper::Proxy => format!("{}@formula", first.peer.name),
    };
    include(app, &name);
}

pub fn add_another(app: &mut App) {
    if let Some(system) = another(app.scenario()) {
        include(app, &system.to_string());
    }
}

/// A system that can run here and is not yet listed. It differs from the last one in one policy.
fn another(scenario: &Scenario) -> Option<System> {
    let listed = scenario.systems();
    let last = *listed.last()?;
    let peers = PEER_POLICIES.iter().map(|peer| System { peer, ..last });
    let proxies = PROXY_POLICIES.iter().map(|proxy| System { proxy, ..last });
    let is_new =
        |system: &System| !listed.contains(system) && scenario.check_system(*system).is_ok();
    // Systems that cache at both the peers and the proxy come first, as the more interesting
    // rivals.
    peers
        .chain(proxies)
        .filter(is_new)
        .min_by_key(|s| (!s.has_peers(), !s.has_proxy()))
}

pub fn remove(lab: &Element, app: &mut App, trigger: &Trigger) {
    systems::edit(app, trigger, |names, row| drop(names.remove(row)));
    dom::focus(&dom::find_action(lab, LabAction::AddSystem));
}

pub fn write_policy(lab: &Element, app: &mut App, keeper: Keeper) {
    include_formula(app, keeper);
    // The formula's editor is hidden, and cannot take the focus, until the next render.
    let key = formula_keys(keeper)[0].param().key;
    let editor = dom::find(lab, &format!("#lab-formula [data-key='{key}'] textarea"));
    dom::after(50.0, move || dom::focus(&editor));
}

pub fn render(lab: &Element, scenario: &Scenario) {
    let (fold, all) = (dom::find(lab, "#lab-systems"), scenario.systems());
    dom::set_text_in(&fold, ".chip", &all.len().to_string());
    let may_write = scenario.count(Key::PeersCount) > 0 && !scenario.applies(Key::FormulaEvict);
    dom::show(&dom::find_action(&fold, LabAction::WritePolicy), may_write);
    let write = dom::find_action(&fold, LabAction::WriteProxyPolicy);
    dom::show(&write, !scenario.applies(Key::ProxyEvict));
    let list = dom::find(&fold, "ul");
    if dom::renew(&list, &all.len().to_string()) {
        (0..all.len()).for_each(|index| dom::append(&list, &new_row(lab, index)));
    }
    for (row, &system) in dom::find_all(&list, "li").iter().zip(&all) {
        systems::show(row, MENUS, system);
        let peers = about("Peers", system.peer, &system.peer_knows(scenario));
        dom::set_text_in(row, "[data-about=peer]", &peers);
        let proxy = about("Proxy", system.proxy, system.proxy.knows);
        dom::set_text_in(row, "[data-about=proxy]", &proxy);
        dom::set_flag(&dom::find(row, "button"), "disabled", all.len() == 1);
    }
}

fn new_row(lab: &Element, index: usize) -> Element {
    let (row, number) = (dom::stamp(lab, "#lab-system"), index + 1);
    dom::set_attr(&row, "data-row", &index.to_string());
    for (action, label) in [
        (MENUS[0], format!("System {number}: peer policy")),
        (MENUS[1], format!("System {number}: proxy policy")),
        (LabAction::RemoveSystem, format!("Remove system {number}")),
    ] {
        dom::set_attr(&dom::find_action(&row, action), "aria-label", &label);
    }
    row
}

fn about(who: &str, policy: &PolicyInfo, knows: &[Knows]) -> String {
    match policy.name {
        "none" => policy.summary.into(),
        _ => format!(
            "{who}: {} Knows {}.",
            policy.summary,
            Knows::describe(knows)
        ),
    }
}
