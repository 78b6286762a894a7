//! The Papers place: every result figure and a verdict on each claim, as recorded or run again.
//!
//! Its link keys are `view.paper`, `view.figure`, `view.fitted` for the fitted setting, and `view.set`
//! for changes to the figure. Its scenario only names the user's catalog, if one is in use.

mod claim;
mod gallery;
mod judgement;
mod ledger;
mod open;
mod records;
mod version;
mod viewer;

use super::action::{PapersAction, Trigger};
use super::place::COLUMN;
use super::{App, Event, Place, Runs, dom};
use crate::error::quoted;
use crate::scenario::Cost;
use crate::study::papers::{self, Paper, figures, papers};
use gallery::Gallery;
use ledger::Ledger;
use records::Records;
use viewer::Viewer;
use web_sys::Element;

const RUN_AGAIN: &str = "Run it again here";

pub struct Papers {
    root: Element,
    records: Records,
    paper: &'static Paper,
    /// A tab for each paper, in the order of [`papers()`].
    tabs: Vec<Element>,
    gallery: Gallery,
    viewer: Viewer,
    ledger: Ledger,
    /// What takes the keyboard's focus once it is in sight.
    focus: Option<Element>,
}

pub(super) fn mount(root: &Element) -> Box<dyn Place> {
    dom::fill(root, include_str!("../../../web/papers.html"));
    let tab = |paper: &Paper| {
        let tab = dom::stamp(root, "#papers-tab");
        dom::set_attr(&tab, "data-value", &paper.id);
        dom::set_text_in(&tab, ".name", &paper.name);
        dom::append(&dom::find(root, ".papers-tabs"), &tab);
        tab
    };
    Box::new(Papers {
        root: root.clone(),
        records: Records::fetch(),
        paper: &papers()[0],
        tabs: papers().iter().map(tab).collect(),
        gallery: Gallery::new(root),
        viewer: Viewer::new(root),
        ledger: Ledger::new(root),
        focus: None,
    })
}

/// Labels a button, or hides it if the label is empty. Its focus then passes to the heading of
/// `section`, so that the keyboard does not lose its place.
fn set_button(button: &Element, label: &str, section: &Element) {
    if label.is_empty() && dom::has_focus(button) {
        dom::focus(&dom::find(section, "h2, h3"));
    }
    dom::say(button, label);
}

/// Where some numbers come from. `is_the_same` compares those run here with the recorded ones, if
/// there are both.
fn provenance(has_run_here: bool, is_the_same: Option<bool>) -> &'static str {
    match (has_run_here, is_the_same) {
        (false, _) => "Recorded.",
        (true, None) => "Run here.",
        (true, Some(true)) => "Run here, with the same numbers as recorded.",
        (true, Some(false)) => "Run here. The numbers differ from the recorded ones.",
    }
}

impl Papers {
    fn follow_link(&mut self, app: &mut App) {
        let figure = app
            .view("figure")
            .map(papers::figure)
            .transpose()
            .unwrap_or_else(|error| {
                app.warn(error.to_string());
                app.set_view_quietly("figure", "");
                None
            });
        let named = app.view("paper").unwrap_or(&papers()[0].id).to_owned();
        let paper = papers()
            .iter()
            .find(|paper| paper.id == named)
            .unwrap_or_else(|| {
                app.warn(format!(
                    "There is no paper {}. Pick one of the five.",
                    quoted(&named)
                ));
                app.set_view_quietly("paper", "");
                &papers()[0]
            });
        self.paper = figure
            .and_then(|figure| figure.source())
            .map_or(paper, |(own, _)| own);
        let record = self.records.of(&self.paper.id);
        self.gallery.show(self.paper, record, figure.is_none());
        open::show(&self.root, record);
        self.ledger.select(self.paper, figure, &self.records);
        // The pool runs jobs in the order they came, so the checks queue up again behind the figure.
        self.ledger.reruns().for_each(Runs::pause);
        self.viewer.open(app, figure, &self.records);
        self.ledger.reruns().for_each(|rerun| rerun.resume(app));
    }

    /// Opens a figure, or with an empty `figure` the gallery of `paper`.
    fn go(app: &mut App, paper: &str, figure: &str) {
        app.set_view("paper", paper);
        app.set_view("figure", figure);
        app.set_view("set", "");
        app.set_view("fitted", "");
    }

    fn step(&self, app: &mut App, steps: isize) {
        let open = self.viewer.figure();
        let place = open.and_then(|open| figures().iter().position(|figure| figure.id == open.id));
        let Some(place) = place else { return };
        let next = (place as isize + steps).rem_euclid(figures().len() as isize);
        Self::go(app, "", &figures()[next as usize].id);
    }

    pub fn act(&mut self, app: &mut App, action: PapersAction, trigger: &Trigger) {
        let value = trigger.value.as_str();
        match action {
            PapersAction::OpenPaper => Self::go(app, value, ""),
            PapersAction::OpenGallery => {
                self.focus = self
                    .viewer
                    .figure()
                    .map(|figure| self.gallery.button(figure));
                Self::go(app, &self.paper.id, "");
            }
            PapersAction::OpenFigure => {
                self.focus = Some(self.viewer.heading());
                Self::go(app, "", value);
            }
            PapersAction::StepFigure => self.step(app, value.parse().unwrap_or(1)),
            PapersAction::ToggleFigure => self
                .viewer
                .runs()
                .into_iter()
                .for_each(|runs| runs.toggle(app)),
            PapersAction::SetReplications => self.viewer.set_replications(app, value),
            PapersAction::SetSettings => self.viewer.set_other_settings(app, value),
            PapersAction::SaveFigure => self.viewer.save(app),
            PapersAction::UsePreset => app.set_view("fitted", ""),
            PapersAction::UseFitted => app.set_view("fitted", "1"),
            PapersAction::ToggleCatalog => Viewer::toggle_catalog(app),
            PapersAction::PressClaim => {
                if let Some(row) = self.ledger.row(value) {
                    row.preset.runs().toggle(app);
                }
            }
            PapersAction::PressFittedClaim => {
                if let Some(fitted) = self.ledger.row(value).and_then(|row| row.fitted.as_mut()) {
                    fitted.runs().toggle(app);
                }
            }
            PapersAction::ToggleSearch => {
                if let Some(row) = self.ledger.row(value) {
                    row.is_expanded = !row.is_expanded;
                }
            }
            PapersAction::ToggleShownClaims => self.ledger.toggle(app),
            PapersAction::CheckAllClaims => self.ledger.check_all(app),
        }
    }
}

impl Place for Papers {
    fn update(&mut self, app: &mut App, event: &Event) {
        match event {
            Event::Changed => {
                self.records.tell_of_failure(app);
                self.follow_link(app);
            }
            Event::Left => {
                self.viewer.runs().into_iter().for_each(Runs::pause);
                self.ledger.reruns().for_each(Runs::pause);
            }
            Event::Step(steps) => self.step(app, *steps as isize),
            Event::Progress | Event::Frame(_) => {}
        }
    }

    fn render(&mut self, app: &App) {
        self.viewer.render(app);
        self.ledger.render(app);
        for (paper, tab) in papers().iter().zip(&self.tabs) {
            dom::set_state(tab, "aria-pressed", paper.id == self.paper.id);
            dom::set_text_in(tab, ".tally", &self.ledger.score(paper));
        }
        if let Some(element) = self.focus.take() {
            dom::focus(&element);
        }
    }

    fn cost(&self, _: &App) -> Cost {
        self.viewer.cost()
    }

    /// Panels stand two to a row. Without a figure, the height fits the longest gallery.
    fn embed_size(&self, _: &App) -> (u32, u32) {
        let rows = self.viewer.panels().map(|panels| panels.div_ceil(2) as u32);
        (COLUMN, rows.map_or(700, |rows| 210 + 350 * rows))
    }
}
