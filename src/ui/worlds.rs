//! The table of every peer policy in every paper's world: recorded rows, and one for the user's formula.

use super::fetch::Fetched;
use super::{App, Priority, Runs, dom};
use crate::policy::Knows;
use crate::scenario::{Cost, Key, System};
use crate::study::worlds::{
    self, METHOD, PolicyRow, PolicyRuns, RECORDED, Score, Standings, WORLDS,
};
use web_sys::Element;

/// A share above this many times that of the paper's best policy is marked as behind it.
const BEHIND: f64 = 1.1;

/// Dropping it removes it, and cancels its runs.
pub struct WorldsTable {
    root: Element,
    recorded: Fetched<Standings>,
    /// The runs of the user's formula, and what it knows.
    yours: Option<(Runs<PolicyRuns>, String)>,
}

impl WorldsTable {
    pub fn new(parent: &Element) -> Self {
        dom::fill(parent, include_str!("../../web/worlds.html"));
        let root = dom::find(parent, ".worlds");
        let head = dom::find(&root, "thead tr");
        for name in WORLDS
            .iter()
            .map(|world| world.paper)
            .chain(["Worst ratio"])
        {
            dom::set_attr(&dom::add_text(&head, "th", "", name), "scope", "col");
        }
        let parse = |texts: Vec<String>| {
            Standings::parse(&texts.concat())
                .map_err(|_| "they are damaged or of another version".into())
        };
        Self {
            root,
            recorded: Fetched::start(["recorded/leaderboard.json".into()], parse),
            yours: None,
        }
    }

    /// Runs the user's formula as one more row, if there is a valid one and it `is_wanted`.
    pub fn enter(&mut self, app: &mut App, is_wanted: bool) {
        let scenario = app
            .runnable()
            .ok()
            .filter(|scenario| is_wanted && scenario.applies(Key::FormulaEvict));
        self.yours = scenario.map(|scenario| {
            let (peer, changes) = (worlds::formula(), worlds::formula_of(&scenario));
            let runs = Runs::plan(|plan| PolicyRuns::plan(plan, peer, &changes, |_| true));
            let runs = runs.expect("a formula runs in every world");
            let system = System {
                peer,
                ..scenario.systems()[0]
            };
            (
                runs.started(app, Priority::Sweep),
                Knows::describe(&system.peer_knows(&scenario)),
            )
        });
    }

    pub fn cost(&self) -> Cost {
        self.yours
            .as_ref()
            .map_or_else(Cost::default, |(runs, _)| runs.cost())
    }

    pub fn render(&self) {
        let failure = self.recorded.failure().map(|cause| {
            format!("The recorded results could not be loaded ({cause}). Reload to try again.")
        });
        let runs = self.yours.as_ref().map(|(runs, _)| runs);
        let failure = failure.or_else(|| runs?.error());
        dom::set_text_in(&self.root, ".bad", &failure.unwrap_or_default());
        let Some(mut standings) = self.recorded.get().cloned() else {
            return;
        };
        let yours = match runs.map(Runs::count) {
            None => String::new(),
            Some((done, all)) if done == all => {
                " Your formula was run here, on the same seeds.".into()
            }
            Some((done, all)) => {
                format!(" Your formula is running here: {done} of {all} runs are done.")
            }
        };
        let ranking = "The last column divides a policy's share by that of the paper's best, in the world where \
                       that comes out worst.";
        dom::set_text_in(
            &self.root,
            ".worlds-note",
            &format!("{METHOD} {ranking} {RECORDED}{yours}"),
        );
        standings.0.extend(
            runs.map(|runs| (worlds::formula().name.into(), runs.read(PolicyRuns::shares))),
        );
        let body = dom::find(&self.root, "tbody");
        if dom::renew(
            &body,
            &format!(
                "{:?}",
                self.yours
                    .as_ref()
                    .map(|(runs, knows)| (runs.version(), knows))
            ),
        ) {
            standings
                .rows()
                .iter()
                .for_each(|row| self.add_row(&body, row));
        }
    }

    fn add_row(&self, body: &Element, row: &PolicyRow) {
        let line = dom::add(body, "tr", "");
        dom::set_attr(&line, "data-policy", row.policy.name);
        let (label, knows) = match &self.yours {
            Some((_, knows)) if row.policy == worlds::formula() => ("Your formula", knows.clone()),
            _ if row.policy.name == "none" => ("No peer caches", String::new()),
            _ => (row.policy.label, Knows::describe(row.policy.knows)),
        };
        let heading = dom::add_text(&line, "th", "", label);
        dom::set_attr(&heading, "scope", "row");
        dom::set_attr(&heading, "title", row.policy.summary);
        dom::add_text(&heading, "small", "", &knows);
        for score in &row.scores {
            let cell = dom::add_text(&line, "td", "", "…");
            score.iter().for_each(|score| fill(&cell, score));
        }
        dom::add_text(
            &line,
            "td",
            "",
            &row.worst.map_or("…".into(), |worst| format!("{worst:.2}")),
        );
    }
}

fn fill(cell: &Element, score: &Score) {
    dom::set_text(cell, &format!("{:.1}%", 100.0 * score.share));
    dom::set_flag(cell, "data-proposed", score.is_proposed);
    let standing = match score.ratio {
        _ if score.is_ahead() => "ahead",
        ratio if ratio > BEHIND => "behind",
        _ => "near",
    };
    dom::set_attr(cell, "data-standing", standing);
    dom::set_attr(
        cell,
        "title",
        &format!(
            "{:.2} times the share of the paper's best policy",
            score.ratio
        ),
    );
}

impl Drop for WorldsTable {
    fn drop(&mut self) {
        self.root.remove();
    }
}
