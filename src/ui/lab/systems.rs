//! The editor of the systems to compare.

use crate::chart::Pen;
use crate::policy::{Knows, PEER_POLICIES, PROXY_POLICIES, PolicyInfo};
use crate::scenario::{Key, Scenario, System};
use crate::ui::{Action, App, dom, plot};
use web_sys::Element;

pub struct Editor {
    root: Element,
    list: Element,
    /// Each row with the system that it shows.
    rows: Vec<(Element, Option<System>)>,
}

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

/// A system that can run here and is not yet listed, as like the last one as can be.
fn another(scenario: &Scenario) -> Option<System> {
    let listed = scenario.systems();
    let last = *listed.last()?;
    let peers = PEER_POLICIES.iter().map(|peer| System { peer, ..last });
    let proxies = PROXY_POLICIES.iter().map(|proxy| System { proxy, ..last });
    let is_new =
        |system: &System| !listed.contains(system) && scenario.check_system(*system).is_ok();
    // Caching nothing is the least interesting rival.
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

    pub fn update(&self, app: &mut App, action: &Action) {
        let (systems, mut names) = (app.scenario().systems(), spelled(app.scenario()));
        let holds = |(row, _): &(Element, _)| row.contains(action.element.as_deref());
        let row = self
            .rows
            .iter()
            .position(holds)
            .filter(|&row| row < systems.len());
        match (&*action.name, row) {
            ("systems.peer", Some(row)) => {
                let end = names[row].find('@').unwrap_or(names[row].len());
                names[row].replace_range(..end, &action.value);
            }
            ("systems.proxy", Some(row)) => {
                names[row] = format!("{}@{}", systems[row].peer.name, action.value);
            }
            ("systems.remove", Some(row)) => {
                names.remove(row);
                dom::focus(&dom::find(&self.root, "[data-action='systems.add']"));
            }
            ("systems.add", _) => names.extend(another(app.scenario()).map(|s| s.to_string())),
            ("systems.formula", _) => {
                include(app, &format!("formula@{}", systems[0].proxy.name));
                let editor = dom::find(&self.root, "#lab-formula");
                return dom::after(50.0, move || dom::focus(&dom::find(&editor, "textarea")));
            }
            _ => {}
        }
        app.set("systems", &names.join(","));
    }

    pub fn render(&mut self, scenario: &Scenario) {
        let systems = scenario.systems();
        dom::set_text_in(&self.root, "#lab-systems .chip", &systems.len().to_string());
        let may_write = scenario.count(Key::PeersCount) > 0 && !scenario.applies(Key::FormulaEvict);
        dom::show(
            &dom::find(&self.root, "[data-action='systems.formula']"),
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
            describe(row, "peer", system.peer, &system.peer_knows(scenario));
            describe(row, "proxy", system.proxy, system.proxy.knows);
            dom::set_flag(&dom::find(row, "button"), "disabled", systems.len() == 1);
        }
    }

    fn new_row(&self) -> Element {
        let (row, number) = (dom::stamp(&self.root, "#lab-system"), self.rows.len() + 1);
        for (role, policies) in [("peer", PEER_POLICIES), ("proxy", PROXY_POLICIES)] {
            let select = dom::find(&row, &format!("[data-action='systems.{role}']"));
            dom::set_attr(
                &select,
                "aria-label",
                &format!("System {number}: {role} policy"),
            );
            for policy in policies {
                dom::add_option(&select, policy.name, policy.name);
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

fn describe(row: &Element, role: &str, policy: &PolicyInfo, knows: &[Knows]) {
    dom::set_value(
        &dom::find(row, &format!("[data-action='systems.{role}']")),
        policy.name,
    );
    let who = if role == "peer" { "Peers" } else { "Proxy" };
    let about = match policy.name {
        "none" => policy.summary.into(),
        _ => format!(
            "{who}: {} Knows {}.",
            policy.summary,
            Knows::describe(knows)
        ),
    };
    dom::set_text_in(row, &format!("[data-about={role}]"), &about);
}
