//! The step in sight, and its runs.

use super::catalog::CatalogRuns;
use crate::error::Result;
use crate::lesson::{Attempt, Guess, Lesson, Numbers, Progress, Record, Settings, Step, Trial};
use crate::scenario::{Cost, Scenario};
use crate::ui::{App, Priority, Runs};
use std::collections::BTreeSet;
use std::rc::Rc;

pub struct Session {
    pub lesson: Rc<Lesson>,
    pub index: usize,
    /// The settings that the learner has made since the step was opened.
    pub tried: BTreeSet<Settings>,
    runs: Option<Result<Runs<Trial>>>,
    pub catalog: Option<CatalogRuns>,
    pub at_start: Numbers,
    /// The last complete values, which may stay in sight while a moved slider's runs are under way.
    pub latest: Numbers,
    /// Whether `latest` belongs to the sliders as they are.
    pub is_current: bool,
}

impl Session {
    pub fn new(lesson: Rc<Lesson>, index: usize) -> Self {
        Self {
            lesson,
            index,
            tried: BTreeSet::new(),
            runs: None,
            catalog: None,
            at_start: Numbers::default(),
            latest: Numbers::default(),
            is_current: false,
        }
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    pub fn is_at(&self, lesson: &Rc<Lesson>, index: usize) -> bool {
        Rc::ptr_eq(&self.lesson, lesson) && self.index == index
    }

    pub fn submit(&mut self, app: &mut App) {
        let (step, scenario) = (self.step(), &app.scenario().clone());
        // A student must not see a task done that the marking will refuse to run.
        let vetted = match self.lesson.is_assignment {
            true => Attempt::vet(step, scenario),
            false => Ok(()),
        };
        let runs = vetted.and_then(|()| Runs::plan(|plan| Trial::plan(step, scenario, plan)));
        let started = runs.and_then(|runs| {
            let runs = runs.started(app, Priority::Sweep);
            Ok((runs, CatalogRuns::start(app, step, scenario)?))
        });
        (self.runs, self.catalog) = match started {
            Ok((runs, catalog)) => (Some(Ok(runs)), catalog),
            Err(error) => (Some(Err(error)), None),
        };
        self.is_current = false;
    }

    pub fn runs(&self) -> Option<&Runs<Trial>> {
        self.runs.as_ref()?.as_ref().ok()
    }

    /// Takes in the runs that have finished.
    pub fn read(&mut self) {
        let both = |runs: &Runs<Trial>| (runs.read(Trial::at_start), runs.read(Trial::now));
        let (at_start, now) = self.runs().map(both).unwrap_or_default();
        self.at_start = at_start;
        self.is_current = now.is_complete;
        if now.is_complete {
            self.latest = now;
        }
    }

    /// Whether the present slider values meet the step's task.
    pub fn is_met(&self) -> bool {
        self.is_current && self.step().task.is_met(&self.latest.values)
    }

    /// Whether the learner put the sliders there, or has yet to move them. Otherwise a link did.
    pub fn is_own(&self, scenario: &Scenario, record: &Record) -> bool {
        let settings = self.step().settings(scenario);
        self.tried.contains(&settings)
            || record.settings == settings
            || record.settings.is_empty() && *scenario == self.step().start
    }

    /// Records how the task stands. Only the learner's own settings can do it.
    pub fn record(&self, scenario: &Scenario, progress: &mut Progress) {
        let (lesson, index) = (&*self.lesson, self.index);
        let record = progress.of(lesson, index);
        if record.guess == Guess::Open || self.step().task.goal.is_none() {
            return;
        }
        if self.is_own(scenario, &record) {
            let settings = self.step().settings(scenario);
            progress.attempt(lesson, index, &settings);
            if self.is_current {
                progress.judge(lesson, index, &settings, self.is_met());
            }
        } else if self.is_met() && !lesson.is_assignment {
            progress.show_solution(lesson, index);
        }
    }

    /// Why the step does not run, or where its runs disagree with its file. A student who works on an
    /// assignment could do nothing about the latter, and is not told.
    pub fn trouble(&self) -> Option<String> {
        let failure = self
            .runs
            .as_ref()?
            .as_ref()
            .map_or_else(|error| Some(error.to_string()), Runs::error);
        let disagreement = || self.step().disagreement(&self.at_start);
        failure.or_else(|| disagreement().filter(|_| !self.lesson.is_assignment))
    }

    pub fn cost(&self) -> Cost {
        let of_catalog = self.catalog.as_ref().map(CatalogRuns::cost);
        let of_values = self.runs().map_or_else(Cost::default, Runs::cost);
        of_values.and(of_catalog.unwrap_or_default())
    }
}
