//! Runs the settings that a learner has tried but whose result is not known yet. They may have left
//! the step before its runs ended, corrected their name, or brought their work in from a file.

use super::store::StoredProgress;
use crate::lesson::{Attempt, Lesson, Settings};
use crate::study::Plan;
use crate::ui::pool::Batch;
use crate::ui::{App, Priority};
use std::rc::Rc;

#[derive(Default)]
pub struct Checks(Vec<Check>);

struct Check {
    lesson: Rc<Lesson>,
    index: usize,
    settings: Settings,
    /// None if the settings cannot be run, in which case they meet no task.
    runs: Option<(Attempt, Batch)>,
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
                let mut check = match earlier.iter().position(is_same) {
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
        let mut plan = Plan::default();
        let attempt = Attempt::plan(&lesson.steps[index], &settings, &mut plan);
        let runs = attempt.ok().map(|attempt| {
            let mut batch = Batch::new(plan);
            batch.start(app, Priority::Sweep);
            (attempt, batch)
        });
        Self {
            lesson: Rc::clone(lesson),
            index,
            settings,
            runs,
        }
    }

    /// None while its runs are under way.
    fn is_met(&mut self) -> Option<bool> {
        let Some((attempt, batch)) = &mut self.runs else {
            return Some(false);
        };
        batch.collect();
        let step = &self.lesson.steps[self.index];
        batch
            .is_done()
            .then(|| attempt.is_met(step, &batch.results()))
    }
}
