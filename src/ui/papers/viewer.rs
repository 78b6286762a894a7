//! The open figure: its panels as recorded, or filling in as their runs finish.

use super::records::Records;
use super::version::{MOST_REPLICATIONS, Version};
use crate::chart::{Picture, Plot, Sheet};
use crate::error::Result;
use crate::scenario::{Cost, Key, Scenario};
use crate::study::papers::{Changes, Drawing, Figure, Numbers, RECORDED_NOTE, Record};
use crate::ui::action::{FilesAction, PapersAction};
use crate::ui::plot::PlotView;
use crate::ui::{App, Priority, Runs, Stage, act, dom};
use std::cell::LazyCell;
use web_sys::Element;

pub struct Viewer {
    root: Element,
    section: Element,
    open: Option<Open>,
}

struct Open {
    figure: &'static Figure,
    version: Version,
    /// The error is the reason why these settings cannot be run.
    work: Result<Work>,
}

struct Work {
    runs: Runs<Drawing>,
    panels: Vec<PlotView>,
    /// The recorded numbers, if this version of the figure has any.
    recorded: Option<Numbers>,
}

impl Work {
    /// The recorded numbers, unless runs made here have taken their place.
    fn as_recorded(&self) -> Option<&Numbers> {
        self.recorded.as_ref().filter(|_| !self.runs.is_wanted())
    }

    fn notes(&self) -> String {
        let recorded = self.as_recorded().map_or("", |_| RECORDED_NOTE);
        format!("{recorded} {}", self.runs.study.notes)
            .trim()
            .into()
    }

    /// Each panel carries the heading and the notes, for when it is saved alone.
    fn pictures(&self) -> Vec<Plot> {
        let (drawing, recorded) = (&self.runs.study, self.as_recorded().cloned());
        let numbers = recorded.unwrap_or_else(|| self.runs.read(Drawing::numbers));
        let mut plots = drawing.pictures(&numbers);
        for plot in &mut plots {
            plot.note = format!("{}. {}", drawing.heading, self.notes());
        }
        plots
    }

    fn draw(&self, app: &App) {
        let (version, stage) = match self.as_recorded() {
            Some(_) => (0, Stage::Done),
            None if self.runs.is_done() => (self.runs.version(), Stage::Done),
            None => (self.runs.version(), Stage::Partial),
        };
        let pictures = LazyCell::new(|| self.pictures());
        for (index, view) in self.panels.iter().enumerate() {
            view.render(app, version, stage, || pictures[index].clone());
        }
    }

    /// The state's name, the sentence that tells it, and the label of the button that changes it.
    fn state(&self) -> (&'static str, &'static str, &'static str) {
        let is_the_same =
            |recorded: &Numbers| *recorded == self.runs.read(Drawing::numbers).as_recorded();
        match self.as_recorded() {
            Some(_) => ("recorded", super::provenance(false, None), super::RUN_AGAIN),
            None if self.runs.is_done() => (
                "done",
                super::provenance(true, self.recorded.as_ref().map(is_the_same)),
                "",
            ),
            None if self.runs.is_running() => ("running", "Running.", "Cancel"),
            None if self.runs.error().is_some() => ("failed", "", "Try again"),
            None => ("cancelled", "Cancelled.", "Resume"),
        }
    }
}

/// Splits `view.set` between the two controls: the number of replications, and all other settings.
fn split_replications(settings: &str) -> (String, String) {
    match Changes::parse(settings) {
        Ok(mut changes) => {
            let replications = changes.remove(Key::RunReplications);
            (replications.unwrap_or("1".into()), changes.to_string())
        }
        Err(_) => ("1".into(), settings.into()),
    }
}

impl Viewer {
    pub fn new(root: &Element) -> Self {
        let section = dom::find(root, ".papers-viewer");
        Self {
            root: root.clone(),
            section,
            open: None,
        }
    }

    pub fn figure(&self) -> Option<&'static Figure> {
        self.open.as_ref().map(|open| open.figure)
    }

    pub fn heading(&self) -> Element {
        dom::find(&self.section, "h2")
    }

    pub fn runs(&mut self) -> Option<&mut Runs<Drawing>> {
        Some(&mut self.open.as_mut()?.work.as_mut().ok()?.runs)
    }

    /// The figures as they ship count as costing nothing, so that they run without asking.
    pub fn cost(&self) -> Cost {
        let own = self.open.as_ref().filter(|open| open.version.is_own());
        let work = own.and_then(|open| open.work.as_ref().ok());
        work.map_or_else(Cost::default, |work| work.runs.cost())
    }

    /// Shows `figure`, going on from where it was if it is the open one.
    pub fn open(&mut self, app: &mut App, figure: Option<&'static Figure>, records: &Records) {
        let version = Version::of(app, records.is_loading());
        let is_same =
            |open: &Open| figure.is_some_and(|f| f.id == open.figure.id) && open.version == version;
        if self.open.as_ref().is_some_and(is_same) {
            self.runs().into_iter().for_each(|runs| runs.resume(app));
        } else {
            self.open = figure.map(|figure| {
                let record = figure.source().and_then(|(paper, _)| records.of(&paper.id));
                self.build(app, figure, version, record)
            });
        }
    }

    fn build(
        &self,
        app: &mut App,
        figure: &'static Figure,
        version: Version,
        record: Option<&Record>,
    ) -> Open {
        dom::set_attr(&self.section, "data-figure", &figure.id);
        dom::set_attr(&self.section, "data-state", "loading");
        let (replications, others) = split_replications(&version.settings);
        let counts = (1..=MOST_REPLICATIONS).map(|n| (n.to_string(), n.to_string()));
        dom::set_options(&dom::find(&self.section, "select"), counts, &replications);
        dom::set_value(&dom::find(&self.section, ".papers-bar input"), &others);

        let holder = dom::find(&self.section, ".papers-panels");
        dom::clear(&holder);
        let work = version.plan(figure, record).map(|mut runs| {
            let panel = |(link, number): (String, u32)| {
                let panel = dom::stamp(&self.root, "#papers-panel");
                dom::set_attr(
                    &dom::find(&panel, "a"),
                    "href",
                    &app.address().with_reading(link),
                );
                dom::append(&holder, &panel);
                PlotView::new(
                    &dom::find(&panel, ".holder"),
                    &format!("{}.{number}", figure.id),
                )
            };
            let panels: Vec<_> = runs.study.links().zip(1..).map(panel).collect();
            let recorded = record
                .filter(|_| !version.is_own() && !version.is_fitted)
                .map(|record| record.numbers(figure).clone());
            // A recorded figure runs only on request.
            if recorded.is_none() && !version.is_waiting {
                runs.start(app, Priority::Sweep);
            }
            Work {
                runs,
                panels,
                recorded,
            }
        });
        Open {
            figure,
            version,
            work,
        }
    }

    /// Puts the user's catalog in place of the stand-in, asking for a file if none has been opened.
    /// If a catalog is in place, it puts the stand-in back.
    pub fn toggle_catalog(app: &mut App) {
        match app.document.files.latest_catalog().cloned() {
            _ if app.scenario().applies(Key::CatalogFile) => app.set_scenario(Scenario::default()),
            Some(reading) => app.use_file(&reading),
            None => act(FilesAction::Pick),
        }
    }

    pub fn set_replications(&self, app: &mut App, replications: &str) {
        let (_, others) = split_replications(app.view("set").unwrap_or_default());
        self.set(app, replications, &others);
    }

    pub fn set_other_settings(&self, app: &mut App, others: &str) {
        let (replications, _) = split_replications(app.view("set").unwrap_or_default());
        self.set(app, &replications, others);
    }

    /// Puts the settings into the link, and names those that have no effect on the figure.
    fn set(&self, app: &mut App, replications: &str, others: &str) {
        // A link may give a number that the menu does not offer, and that one is dropped.
        let settings = match replications.parse() {
            Ok(count @ 2..=MOST_REPLICATIONS) => format!("run.replications={count} {others}"),
            _ => others.to_owned(),
        };
        let idle = Changes::parse(&settings)
            .ok()
            .zip(self.figure())
            .map(|(changes, figure)| {
                changes.idle(|plan, changes| figure.plan(plan, changes).map(drop))
            });
        idle.into_iter()
            .flatten()
            .for_each(|notice| app.notify(notice));
        app.set_view("set", settings.trim());
    }

    /// How many panels the open figure has.
    pub fn panels(&self) -> Option<usize> {
        Some(self.open.as_ref()?.work.as_ref().ok()?.panels.len())
    }

    /// Downloads all panels as one picture.
    pub fn save(&self, app: &App) {
        let Some(open) = &self.open else { return };
        let Ok(work) = &open.work else { return };
        let picture = Picture {
            title: &work.runs.study.heading,
            plots: &work.pictures(),
            note: &work.notes(),
            link: &app.exported_url(),
            sheet: Sheet::Page,
        };
        dom::download(
            &format!("{}.svg", open.figure.id),
            "image/svg+xml",
            picture.svg().as_bytes(),
        );
    }

    pub fn render(&self, app: &App) {
        dom::show(&self.section, self.open.is_some());
        let Some(open) = &self.open else { return };
        let part = |selector| dom::find(&self.section, selector);
        let work = open.work.as_ref().ok();
        let drawing = work.map(|work| &work.runs.study);
        dom::set_text(
            &self.heading(),
            &drawing.map_or_else(|| open.figure.heading(), |drawing| drawing.heading.clone()),
        );
        dom::set_text(
            &part(".papers-notes"),
            drawing.map_or("", |drawing| &drawing.notes),
        );
        let work = work
            .filter(|_| !open.version.is_waiting)
            .inspect(|work| work.draw(app));
        let (state, status, toggle) = match work {
            _ if open.version.is_waiting => ("loading", "Loading the recorded results.", ""),
            None => ("failed", "", ""),
            Some(work) => work.state(),
        };
        dom::set_attr(&self.section, "data-state", state);
        dom::set_text(&part(".papers-status"), status);
        super::set_button(&part(".papers-toggle"), toggle, &self.section);
        let refusal = open
            .work
            .as_ref()
            .err()
            .filter(|_| !open.version.is_waiting);
        let fault = refusal
            .map(ToString::to_string)
            .or_else(|| work?.runs.error());
        dom::say(&part(".papers-fault"), &fault.unwrap_or_default());
        let is_whole = state == "done" || state == "recorded";
        let save = dom::find_action(&self.section, PapersAction::SaveFigure);
        dom::set_flag(&save, "disabled", !is_whole);

        let runs = work.filter(|_| state != "recorded").map(|work| &work.runs);
        let count = runs
            .map(Runs::count)
            .map(|(finished, all)| format!("{finished} of {all} runs"));
        dom::set_text(&part(".papers-count"), &count.unwrap_or_default());
        dom::set_progress(
            &part("progress"),
            runs.filter(|_| !is_whole).map(Runs::progress),
        );
        self.render_version(app, open);
    }

    fn render_version(&self, app: &App, open: &Open) {
        for (action, is_chosen) in [
            (PapersAction::UsePreset, !open.version.is_fitted),
            (PapersAction::UseFitted, open.version.is_fitted),
        ] {
            let button = dom::find_action(&self.section, action);
            dom::set_state(&button, "aria-pressed", is_chosen);
        }
        let has_catalog = app.scenario().applies(Key::CatalogFile);
        let button = dom::find_action(&self.section, PapersAction::ToggleCatalog);
        dom::show(&button, has_catalog || !open.figure.stand_ins().is_empty());
        dom::set_text(
            &button,
            if has_catalog {
                "Use the stand-in"
            } else {
                "Use my catalog"
            },
        );
    }
}
