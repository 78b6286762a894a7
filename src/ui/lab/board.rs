//! The leaderboard: every policy of one kind, on the current scenario, or every peer policy in all
//! five papers' worlds.

use super::batch::{self, Batch, with};
use super::scores::{Purpose, Scores};
use crate::error::{Result, quoted, refuse};
use crate::policy::{PEER_POLICIES, PROXY_POLICIES};
use crate::scenario::{Cost, Key, Scenario, System, all_formula_keys};
use crate::study::labels;
use crate::ui::action::LabAction;
use crate::ui::worlds::WorldsTable;
use crate::ui::{App, Priority, dom};
use web_sys::Element;

/// Its view key, and its name in `view.plots`.
pub const NAME: &str = "leaderboard";

/// Its values for the table of all worlds, without and with a row for the user's formula.
const WORLDS: &str = "worlds";
const YOURS: &str = "yours";

pub struct Board {
    root: Element,
    scores: Scores,
    batch: Option<Result<Batch>>,
    worlds: Option<WorldsTable>,
}

/// The scenario with every policy of one kind in the place of the first system's.
fn field(scenario: &Scenario, kind: &str) -> Result<Scenario> {
    let first = scenario.systems()[0];
    let all: Vec<_> = match kind {
        "peers" => PEER_POLICIES
            .iter()
            .map(|peer| System { peer, ..first })
            .collect(),
        "proxies" => PROXY_POLICIES
            .iter()
            .map(|proxy| System { proxy, ..first })
            .collect(),
        _ => refuse!(
            "view.{NAME} cannot be {}. Use peers, proxies, {WORLDS} or {YOURS}.",
            quoted(kind)
        ),
    };
    // Until the user has written a formula, that policy is the same as LRU, so it is left out.
    let is_entered = |system: &&System| {
        let is_unwritten = |key| system.declares(key) && !scenario.applies(key);
        !all_formula_keys().any(is_unwritten)
    };
    let names: Vec<_> = all
        .iter()
        .filter(is_entered)
        .map(System::to_string)
        .collect();
    Ok(with(scenario, Key::Systems, &names.join(",")))
}

/// The system that the proxies are ranked against, while they are.
pub fn reference(app: &App) -> Option<System> {
    let systems = field(app.scenario(), app.view(NAME)?).ok()?.systems();
    systems.into_iter().find(|system| system.is_reference())
}

/// Shows one of the leaderboard's views, or hides it if it is shown already.
pub fn toggle(app: &mut App, kind: &str) {
    let next = match (app.view(NAME), kind) {
        (Some(YOURS), YOURS) => WORLDS,
        (Some(YOURS), WORLDS) => "",
        (Some(shown), _) if shown == kind => "",
        _ => kind,
    };
    app.set_view(NAME, next);
}

impl Board {
    pub fn new(templates: &Element) -> Self {
        let root = dom::find(templates, "#lab-board");
        Self {
            scores: Scores::new(templates, dom::find(&root, ".scroll")),
            root,
            batch: None,
            worlds: None,
        }
    }

    pub fn is_on(&self) -> bool {
        self.batch.is_some() || self.worlds.is_some()
    }

    pub fn cost(&self) -> Cost {
        let of_worlds = || self.worlds.as_ref().map(WorldsTable::cost);
        batch::planned(self.batch.as_ref())
            .map(Batch::cost)
            .or_else(of_worlds)
            .unwrap_or_default()
    }

    pub fn refresh(&mut self, app: &mut App, is_wanted: bool) {
        let kind = app.view(NAME).filter(|_| is_wanted).map(String::from);
        if let Some(kind @ (WORLDS | YOURS)) = kind.as_deref() {
            let table = self
                .worlds
                .get_or_insert_with(|| WorldsTable::new(&self.root));
            table.enter(app, kind == YOURS);
            self.batch = None;
        } else {
            let field = kind.map(|kind| field(&app.runnable()?, &kind));
            self.batch = field.map(|field| Ok(Batch::of(&field?)?.started(app, Priority::Sweep)));
            self.worlds = None;
        }
    }

    pub fn render(&mut self, app: &App) {
        let kind = app.view(NAME).filter(|_| self.is_on());
        dom::set_flag(&self.root, "data-on", self.is_on());
        let button = |kind| dom::find(&self.root, &format!("[data-value={kind}]"));
        for each in ["peers", "proxies", WORLDS, YOURS] {
            let is_pressed = kind == Some(each) || (each, kind) == (WORLDS, Some(YOURS));
            dom::set_state(&button(each), "aria-pressed", is_pressed);
        }
        let has_peers = app.scenario().count(Key::PeersCount) > 0;
        dom::show(&button("peers"), has_peers || kind == Some("peers"));
        let has_formula = app.scenario().applies(Key::FormulaEvict);
        dom::show(&button(YOURS), self.worlds.is_some() && has_formula);
        let write = dom::find_action(&self.root, LabAction::WritePolicy);
        dom::show(&write, self.worlds.is_some() && has_peers && !has_formula);
        let write = dom::find_action(&self.root, LabAction::WriteProxyPolicy);
        dom::show(
            &write,
            kind == Some("proxies") && !app.scenario().applies(Key::ProxyEvict),
        );
        self.worlds.iter().for_each(WorldsTable::render);
        let first = app.runnable().as_ref().unwrap_or(app.scenario()).systems()[0];
        let mut about = match kind {
            Some(WORLDS | YOURS) => "Every peer policy in the world of each paper.".into(),
            Some("peers") if first.has_proxy() => {
                format!("Every peer policy, behind the {} proxy.", first.proxy.label)
            }
            Some("peers") => "Every peer policy, with no proxy.".into(),
            Some(_) if first.has_peers() => {
                format!(
                    "Every proxy policy, with {} at the peers.",
                    first.peer.label
                )
            }
            Some(_) => "Every proxy policy, with nothing cached at peers.".into(),
            None => "Race every policy on this scenario, on the same requests.".into(),
        };
        let batch = batch::planned(self.batch.as_ref());
        if let Some(small) = batch.map(Batch::scenario).filter(|s| s.is_miniature()) {
            about += &format!(" {}", labels::estimate(small));
        }
        if let Some(batch) = batch.filter(|batch| !batch.is_done()) {
            about += &format!(" {:.0}% done.", batch.progress() * 100.0);
        }
        dom::set_text_in(&self.root, ".lab-head p", &about);
        dom::set_text_in(&self.root, ".bad", &batch::fault(self.batch.as_ref()));
        self.scores.render(app, batch, Purpose::Rank);
    }
}
