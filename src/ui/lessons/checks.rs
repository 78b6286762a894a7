//! Runs the settings that a learner has tried but whose result is not known yet. They may have left
//! the step before its runs ended, corrected their name, or brought their work in from a file.

use super::store::StoredProgress;
use crate::lesson::{Attempt, Lesson, Settings};
use crate::ui::{App, Priority, Runs};
use std::rc::Rc;

#[derive(Default)]
pub struct Checks(Vec<Check>);

struct Check {
    lesson: Rc<Lesson>,
    index: usize,
    settings: Settings,
    /// None if the settings cannot be run, in which case they meet no task.
    runs: Option<Runs<Attempt>>,
}

impl Checks {
    /// Starts the runs that are missing, drops those that are out of date, and records what has ended.
    pub fn follow(&mut self, app: &mut App, lessons: &[Rc<Lesson>], progress: &mut StoredProgress) {
        let mut earlier = std::mem::take(&mut self.0);
        for lesson in lessons {
            for index in 0..lesson.steps.len() {
                let record = progress.get().of(lesson, index);
                if !record.is_unchecked {
                    continue;
                }
                let is_same = |check: &Check| {
                    Rc::ptr_eq(&check.lesson, lesson)
                        && (check.index, &check.settings) == (index, &record.settings)
                };
                let check = match earlier.iter().position(is_same) {
                    Some(place) => earlier.swap_remove(place),
                    None => Check::start(app, lesson, index, record.settings),
                };
                match check.is_met() {
                    Some(is_met) => progress
                        .change(|progress| progress.judge(lesson, index, &check.settings, is_met)),
                    None => self.0.push(check),
                }
            }
        }
    }
}

impl Check {
    fn start(app: &mut App, lesson: &Rc<Lesson>, index: usize, settings: Settings) -> Self {
        let runs = Runs::plan(|plan| Attempt::plan(&lesson.steps[index], &settings, plan));
        let runs = runs.ok().map(|runs| runs.started(app, Priority::Sweep));
        Self {
            lesson: Rc::clone(lesson),
            index,
            settings,
            runs,
        }
    }

    /// None while its runs are under way.
    fn is_met(&self) -> Option<bool> {
        let Some(runs) = &self.runs else {
            return Some(false);
        };
        let step = &self.lesson.steps[self.index];
        runs.is_done()
            .then(|| runs.read(|attempt, results| attempt.is_met(step, results)))
    }
}
