//! Your log: from an access log to the size of a cache.

mod findings;
mod settings;

use super::action::{LogAction, ShellAction, Trigger};
use super::place::COLUMN;
use super::plot::PlotView;
use super::{App, Event, Place, Priority, Runs, Stage, dom, words};
use crate::chart;
use crate::error::Result;
use crate::scenario::{Cost, Key};
use crate::study::sizing::{self, KEYS, Price, SYSTEMS, Sizing};
use findings::Findings;
use settings::Settings;
use web_sys::Element;

/// The view keys that hold the question, as it was typed.
const GOAL: &str = "goal";
const PRICE: &str = "price";

pub struct Log {
    root: Element,
    settings: Settings,
    savings: PlotView,
    findings: Findings,
    /// The runs for the log in use, or why there are none.
    study: Option<Result<Runs<Sizing>>>,
}

pub(super) fn mount(parent: &Element) -> Box<dyn Place> {
    dom::fill(parent, include_str!("../../../web/log.html"));
    let root = dom::find(parent, ".log");
    Box::new(Log {
        settings: Settings::new(&root),
        savings: PlotView::new(&dom::find(&root, ".log-savings"), "savings"),
        findings: Findings::new(&root),
        study: None,
        root,
    })
}

fn goal(app: &App) -> Result<Option<f64>> {
    app.view(GOAL).map(sizing::goal).transpose()
}

fn price(app: &App) -> Result<Option<Price>> {
    app.view(PRICE).map(Price::parse).transpose()
}

/// Whether the runs wait for the user to let them go on.
fn is_waiting(app: &App) -> bool {
    app.stopped || app.unapproved[app.place() as usize]
}

impl Log {
    pub fn act(&mut self, app: &mut App, action: LogAction, trigger: &Trigger) {
        match action {
            LogAction::SetGoal => app.set_view(GOAL, trigger.value.trim()),
            LogAction::SetPrice => app.set_view(PRICE, trigger.value.trim()),
            LogAction::Reset => {
                let (mut scenario, home) = (app.scenario().clone(), sizing::home());
                for key in KEYS {
                    (scenario.set(key.param().key, &home.text(key)))
                        .expect("a value that it has had");
                }
                app.start_over(scenario);
            }
            LogAction::OpenInLab => {
                let Some(runs) = self.runs() else { return };
                let mut scenario = runs.study.scenario();
                (scenario.set(Key::Systems.param().key, &SYSTEMS.join(",")))
                    .expect("known systems");
                app.open(&app.address().with_reading(scenario.link()));
            }
        }
    }

    fn runs(&self) -> Option<&Runs<Sizing>> {
        self.study.as_ref()?.as_ref().ok()
    }

    /// The new runs are submitted before the old ones are dropped, so that those which they share go on.
    fn refresh(&mut self, app: &mut App) {
        // The slider keeps the unit of its value, and a log without sizes has no use for bytes.
        if app.scenario().number(Key::ProxyCache) == 0.0
            && app
                .data()
                .trace
                .is_some_and(|trace| trace.catalog_bytes().is_none())
        {
            let mut scenario = app.scenario().clone();
            scenario.set("proxy.cache", "0").expect("a size");
            app.correct_scenario(scenario);
        }
        let goal = goal(app).unwrap_or_default();
        self.study = app.data().trace.map(|trace| {
            let runs = Runs::plan(|plan| Sizing::plan(plan, trace, app.scenario(), goal))?;
            Ok(runs.started(app, Priority::Sweep))
        });
    }

    /// Says which file the figures are from.
    fn render_source(&self, app: &App) {
        // Beside another file's refusal, the decision would pass for that file's.
        let in_sight = app
            .document
            .file_in_sight()
            .and_then(|reading| reading.source.corrects.clone().or(reading.id().cloned()));
        dom::set_flag(
            &self.root,
            "data-refused",
            self.study.is_some() && in_sight.is_none(),
        );
        dom::show_in(
            &self.root,
            ".log-empty button",
            app.document.missing_file().is_none(),
        );
        let source = app.document.file_in_use().map(|reading| {
            let (name, requests) = (
                &reading.report.name,
                chart::number(reading.report.requests as f64),
            );
            format!(
                "From {requests} requests in {name}. How they were read is at the end of this page."
            )
        });
        dom::set_text_in(&self.root, "#log-source", &source.unwrap_or_default());
    }

    fn render_question(&self, app: &App) {
        let usual = self.runs().and_then(|runs| runs.read(Sizing::goal));
        let goal_field = dom::find_action(&self.root, LogAction::SetGoal);
        dom::set_attr(
            &goal_field,
            "placeholder",
            &usual.map(chart::percent).unwrap_or_default(),
        );
        let faults = [goal(app).err(), price(app).err()];
        let fields = [
            (goal_field, GOAL),
            (dom::find_action(&self.root, LogAction::SetPrice), PRICE),
        ];
        for ((field, key), fault) in fields.iter().zip(&faults) {
            settings::show_typed(field, app.view(key).unwrap_or_default());
            dom::set_state(field, "aria-invalid", fault.is_some());
        }
        let faults = Vec::from_iter(faults.iter().flatten().map(ToString::to_string));
        dom::say(&dom::find(&self.root, "#log-typed"), &faults.join(" "));
    }

    /// What stands in the headline's place while there is no answer.
    fn status(&self, app: &App) -> String {
        match (&self.study, self.runs().and_then(Runs::error)) {
            (Some(Err(error)), _) => words::plain(&error.to_string()),
            (_, Some(error)) => words::plain(&error),
            _ if is_waiting(app) => "The log is waiting to be replayed.".into(),
            _ => "Replaying the log through caches of many sizes…".into(),
        }
    }
}

impl Place for Log {
    fn update(&mut self, app: &mut App, event: &Event) {
        match event {
            Event::Changed => self.refresh(app),
            Event::Left => self.study = None,
            Event::Progress => {}
            Event::Frame(_) | Event::Step(_) => return,
        }
        if let Some(Ok(runs)) = &mut self.study
            && let Err(error) = runs.extend(app, Sizing::go_on)
        {
            self.study = Some(Err(error));
        }
    }

    fn render(&mut self, app: &App) {
        dom::set_flag(&self.root, "data-open", self.study.is_some());
        self.render_source(app);
        self.settings.render(app);
        self.render_question(app);
        let runs = self.runs().filter(|runs| runs.error().is_none());
        let is_running = runs.is_some_and(Runs::is_running) && !is_waiting(app);
        dom::show(
            &dom::find_action(&self.root, ShellAction::StopRuns),
            is_running,
        );
        let answer = runs.and_then(|runs| Some((&runs.study, runs.read(Sizing::answer)?)));
        dom::set_flag(&self.root, "data-stale", answer.is_none() && app.may_linger);
        let is_measured = answer.as_ref().is_none_or(|(_, answer)| answer.bytes > 0.0);
        match &answer {
            Some((sizing, answer)) => {
                self.findings
                    .show(app, sizing, answer, price(app).unwrap_or_default())
            }
            None if app.may_linger && runs.is_some() && self.root.has_attribute("data-found") => {}
            None => self.findings.clear(&self.status(app)),
        }
        let plotted = runs.filter(|_| is_measured);
        dom::show_in(&self.root, ".log-savings", plotted.is_some());
        match plotted {
            Some(runs) => {
                // A round may have ended before the next has been planned.
                let stage = match runs.stage() {
                    Stage::Done if answer.is_none() => Stage::Partial,
                    stage => stage,
                };
                self.savings.render(app, runs.version(), stage, || {
                    runs.read(Sizing::savings_plot)
                });
            }
            None => self.savings.hide(),
        }
    }

    fn cost(&self, app: &App) -> Cost {
        self.runs()
            .map(|runs| runs.cost_in(app))
            .unwrap_or_default()
    }

    fn embed_size(&self, _: &App) -> (u32, u32) {
        (COLUMN, 640)
    }
}
