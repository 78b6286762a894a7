//! The step in sight, and its runs.

use crate::chart::Plot;
use crate::lesson::{Attempt, Guess, Lesson, Numbers, Progress, Record, Settings, Step, Trial};
use crate::scenario::{Cost, Scenario};
use crate::study::Results;
use crate::ui::{App, JobHandle, Priority};
use std::collections::BTreeSet;
use std::rc::Rc;

pub struct Session {
    pub lesson: Rc<Lesson>,
    pub index: usize,
    /// The settings that the learner has made since the step was opened.
    pub tried: BTreeSet<Settings>,
    trial: Option<Trial>,
    runs: Vec<JobHandle>,
    refusal: Option<String>,
    pub at_start: Numbers,
    /// The last complete values, which stay in sight while a moved slider's runs are under way.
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
            trial: None,
            runs: Vec::new(),
            refusal: None,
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
        let (step, scenario) = (self.step(), app.scenario());
        // A student must not see a task done that the marking will refuse to run.
        let trial = match self.lesson.is_assignment {
            true => Attempt::vet(step, scenario).and_then(|()| Trial::new(step, scenario)),
            false => Trial::new(step, scenario),
        };
        let jobs = trial.iter().flat_map(Trial::jobs);
        self.runs = jobs
            .map(|job| app.submit(job.clone(), Priority::Sweep))
            .collect();
        self.refusal = trial.as_ref().err().map(ToString::to_string);
        self.trial = trial.ok();
        self.is_current = false;
    }

    fn with_results<T>(&self, read: impl FnOnce(&Trial, &Results) -> T) -> Option<T> {
        let finished = |run: &JobHandle| run.report().filter(|_| run.done());
        let reports: Vec<_> = self.runs.iter().map(finished).collect();
        let results: Vec<_> = reports
            .iter()
            .map(|r| Some(r.as_ref()?.measures()))
            .collect();
        Some(read(self.trial.as_ref()?, &results))
    }

    /// Takes in the runs that have finished.
    pub fn read(&mut self) {
        let both = |trial: &Trial, results: &Results| (trial.at_start(results), trial.now(results));
        let Some((at_start, now)) = self.with_results(both) else {
            return;
        };
        self.at_start = at_start;
        self.is_current = now.is_complete;
        if now.is_complete {
            self.latest = now;
        }
    }

    /// Whether the present slider values meet the step's task.
    pub fn is_met(&self) -> bool {
        self.is_current && self.step().task.done.holds(&self.latest.values)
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
        if record.guess == Guess::Open {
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

    pub fn plot(&self, is_revealed: bool) -> Option<Plot> {
        self.with_results(|trial, results| trial.plot(self.step(), results, is_revealed))
    }

    pub fn is_finished(&self) -> bool {
        self.runs.iter().all(JobHandle::done)
    }

    /// Why the step does not run, or where its runs disagree with its file.
    pub fn trouble(&self) -> Option<String> {
        let failure = || self.runs.iter().find_map(JobHandle::error);
        let disagreement = || self.step().disagreement(&self.at_start);
        self.refusal.clone().or_else(failure).or_else(disagreement)
    }

    pub fn cost(&self) -> Cost {
        self.trial.as_ref().map_or_else(Cost::default, Trial::cost)
    }
}
