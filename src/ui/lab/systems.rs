//! The editor of the systems to compare.

use crate::chart::Pen;
use crate::policy::{Knows, PEER_POLICIES, PROXY_POLICIES, PolicyInfo};
use crate::scenario::{Key, Scenario, System};
use crate::ui::action::{LabAction, Trigger};
use crate::ui::{App, dom, plot};
use web_sys::Element;

pub struct Editor {
    root: Element,
    list: Element,
    /// Each row with the system that it shows.
    rows: Vec<(Element, Option<System>)>,
}

/// One of the two policies that make up a system.
struct Role {
    name: &'static str,
    label: &'static str,
    /// The action of the menu that chooses the policy.
    action: LabAction,
}

const PEER: Role = Role {
    name: "peer",
    label: "Peers",
    action: LabAction::SetPeerPolicy,
};
const PROXY: Role = Role {
    name: "proxy",
    label: "Proxy",
    action: LabAction::SetProxyPolicy,
};

/// The systems as the scenario spells them, so that one without `@` goes on following
/// `proxy.policy`.
fn spelled(scenario: &Scenario) -> Vec<String> {
    scenario
        .choice(Key::Systems)
        .split(',')
        .map(String::from)
        .collect()
}

/// Adds a system to the comparison, unless it is there.
pub fn include(app: &mut App, name: &str) {
    if !app
        .scenario()
        .systems()
        .iter()
        .any(|system| system.to_string() == name)
    {
        let listed = spelled(app.scenario()).join(",");
        app.set("systems", &format!("{listed},{name}"));
    }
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

impl Editor {
    pub fn new(root: &Element) -> Self {
        Self {
            root: root.clone(),
            list: dom::find(root, "#lab-systems ul"),
            rows: Vec::new(),
        }
    }

    /// Has `edit` change the list of systems, given the index of the row that the user acted on.
    fn edit_row(
        &self,
        app: &mut App,
        trigger: &Trigger,
        edit: impl FnOnce(&mut Vec<String>, usize),
    ) {
        let mut names = spelled(app.scenario());
        let row = self.rows.iter().position(|(row, _)| trigger.is_within(row));
        // A removed system's row stays on the page until the next frame.
        if let Some(row) = row.filter(|&row| row < app.scenario().systems().len()) {
            edit(&mut names, row);
            app.set("systems", &names.join(","));
        }
    }

    pub fn set_peer_policy(&self, app: &mut App, trigger: &Trigger) {
        self.edit_row(app, trigger, |names, row| {
            let end = names[row].find('@').unwrap_or(names[row].len());
            names[row].replace_range(..end, &trigger.value);
        });
    }

    pub fn set_proxy_policy(&self, app: &mut App, trigger: &Trigger) {
        let systems = app.scenario().systems();
        self.edit_row(app, trigger, |names, row| {
            names[row] = format!("{}@{}", systems[row].peer.name, trigger.value);
        });
    }

    pub fn remove(&self, app: &mut App, trigger: &Trigger) {
        self.edit_row(app, trigger, |names, row| {
            names.remove(row);
            dom::focus(&dom::find_action(&self.root, LabAction::AddSystem));
        });
    }

    /// Adds a system whose peers follow the user's formula, and moves the focus to the formula.
    pub fn write_policy(&self, app: &mut App) {
        let proxy = app.scenario().systems()[0].proxy.name;
        include(app, &format!("formula@{proxy}"));
        // The formula's editor is hidden, and cannot take the focus, until the next render.
        let editor = dom::find(&self.root, "#lab-formula");
        dom::after(50.0, move || dom::focus(&dom::find(&editor, "textarea")));
    }

    pub fn render(&mut self, scenario: &Scenario) {
        let systems = scenario.systems();
        dom::set_text_in(&self.root, "#lab-systems .chip", &systems.len().to_string());
        let may_write = scenario.count(Key::PeersCount) > 0 && !scenario.applies(Key::FormulaEvict);
        dom::show(
            &dom::find_action(
                &dom::find(&self.root, "#lab-systems"),
                LabAction::WritePolicy,
            ),
            may_write,
        );
        for (row, _) in self.rows.drain(systems.len().min(self.rows.len())..) {
            row.remove();
        }
        while self.rows.len() < systems.len() {
            self.rows.push((self.new_row(), None));
        }
        for ((row, shown), &system) in self.rows.iter_mut().zip(&systems) {
            if shown.replace(system) != Some(system) {
                let pen = dom::find(row, ".pen");
                dom::clear(&pen);
                dom::append(&pen, &plot::swatch(Pen::system(&system.to_string())));
            }
            describe(row, &PEER, system.peer, &system.peer_knows(scenario));
            describe(row, &PROXY, system.proxy, system.proxy.knows);
            dom::set_flag(&dom::find(row, "button"), "disabled", systems.len() == 1);
        }
    }

    fn new_row(&self) -> Element {
        let (row, number) = (dom::stamp(&self.root, "#lab-system"), self.rows.len() + 1);
        for (role, policies) in [(PEER, PEER_POLICIES), (PROXY, PROXY_POLICIES)] {
            let select = dom::find_action(&row, role.action);
            dom::set_attr(
                &select,
                "aria-label",
                &format!("System {number}: {} policy", role.name),
            );
            for policy in policies {
                dom::add_option(&select, policy.name, policy.label);
            }
        }
        dom::set_attr(
            &dom::find(&row, "button"),
            "aria-label",
            &format!("Remove system {number}"),
        );
        dom::append(&self.list, &row);
        row
    }
}

fn describe(row: &Element, role: &Role, policy: &PolicyInfo, knows: &[Knows]) {
    dom::set_value(&dom::find_action(row, role.action), policy.name);
    let who = role.label;
    let about = match policy.name {
        "none" => policy.summary.into(),
        _ => format!(
            "{who}: {} Knows {}.",
            policy.summary,
            Knows::describe(knows)
        ),
    };
    dom::set_text_in(row, &format!("[data-about={}]", role.name), &about);
}
