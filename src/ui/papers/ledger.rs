//! The claims with their recorded verdicts, each of which can be run again.

use super::claim::Row;
use super::records::Records;
use crate::study::papers::{CAVEAT, Figure, Paper, Trial, Verdict, claims};
use crate::ui::action::PapersAction;
use crate::ui::{App, Priority, Runs, dom};
use web_sys::Element;

pub struct Ledger {
    section: Element,
    rows: Vec<Row>,
}

impl Ledger {
    pub fn new(root: &Element) -> Self {
        let section = dom::find(root, ".papers-ledger");
        dom::set_text_in(&section, ".papers-caveat", CAVEAT);
        let list = dom::find(&section, ".papers-claims");
        let rows = claims()
            .iter()
            .map(|claim| Row::new(root, &list, claim))
            .collect();
        Self { section, rows }
    }

    /// Shows the claims on the open figure, or else all of the paper's.
    pub fn select(&mut self, paper: &Paper, figure: Option<&Figure>, records: &Records) {
        for row in &mut self.rows {
            records
                .of(&row.claim.paper)
                .inspect(|record| row.adopt(record));
            let is_on = |figure: &Figure| row.claim.figure.as_ref() == Some(&figure.id);
            row.is_shown = figure.map_or(row.claim.paper == paper.id, is_on);
        }
        let subject = if figure.is_some() {
            "Claims on this figure".into()
        } else {
            format!("{}: the claims", paper.name)
        };
        dom::set_text_in(&self.section, "h2", &subject);
        dom::show(
            &dom::find_action(&self.section, PapersAction::CheckAllClaims),
            figure.is_none(),
        );
        dom::show(&self.section, self.rows.iter().any(|row| row.is_shown));
    }

    /// The row of the claim with this id.
    pub fn row(&mut self, id: &str) -> Option<&mut Row> {
        self.rows.iter_mut().find(|row| row.claim.id == id)
    }

    pub fn reruns(&mut self) -> impl Iterator<Item = &mut Runs<Trial>> {
        let rows = self.rows.iter_mut();
        let judgements = rows.flat_map(|row| [&mut row.preset].into_iter().chain(&mut row.fitted));
        judgements.filter_map(|judgement| judgement.rerun.as_mut())
    }

    /// Cancels all runs if there are any, and otherwise runs the claims that are shown.
    pub fn toggle(&mut self, app: &mut App) {
        let running: Vec<_> = self.reruns().filter(|rerun| rerun.is_running()).collect();
        match running.is_empty() {
            true => self.run(app, true),
            false => running.into_iter().for_each(|rerun| rerun.toggle(app)),
        }
    }

    /// Runs the claims of all papers, starting with those in sight.
    pub fn check_all(&mut self, app: &mut App) {
        self.run(app, true);
        self.run(app, false);
    }

    fn run(&mut self, app: &mut App, is_shown: bool) {
        let rows = self.rows.iter_mut().filter(|row| row.is_shown == is_shown);
        rows.for_each(|row| row.preset.runs().start(app, Priority::Sweep));
    }

    /// Such as "3 of 8 reproduced", over a paper's claims that have a verdict.
    pub fn score(&self, paper: &Paper) -> String {
        let rows = self.rows.iter().filter(|row| row.claim.paper == paper.id);
        let verdicts: Vec<_> = rows.filter_map(|row| row.preset.verdict()).collect();
        let reproduced = verdicts
            .iter()
            .filter(|&&v| v == Verdict::Reproduced)
            .count();
        match verdicts.len() {
            0 => String::new(),
            checked => format!("{reproduced} of {checked} reproduced"),
        }
    }

    pub fn render(&mut self, app: &App) {
        self.rows.iter_mut().for_each(|row| row.render(app));
        let is_running = self.reruns().any(|rerun| rerun.is_running());
        let wanted = self.reruns().filter(|rerun| rerun.is_wanted());
        let wanted: Vec<f64> = wanted.map(|rerun| rerun.progress()).collect();
        let part = |selector| dom::find(&self.section, selector);
        let shown = || self.rows.iter().filter(|row| row.is_shown);
        let verdicts: Vec<_> = shown().filter_map(|row| row.preset.verdict()).collect();
        dom::set_text(&part(".papers-tally"), &Verdict::tally(&verdicts));
        let label = match (is_running, shown().all(|row| row.preset.has_run_here())) {
            (true, _) => "Cancel all runs",
            (false, false) => "Run these claims here",
            (false, true) => "",
        };
        let button = dom::find_action(&self.section, PapersAction::ToggleShownClaims);
        super::set_button(&button, label, &self.section);
        let progress = crate::units::ratio(wanted.iter().sum(), wanted.len() as f64);
        dom::set_progress(
            &part(".papers-heading progress"),
            is_running.then_some(progress),
        );
    }
}
