//! What a learner has answered and done.

mod inheritance;
#[cfg(test)]
mod tests;
mod text;

use super::{Guess, Lesson, Settings, Student};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TaskState {
    #[default]
    Open,
    /// The learner saw a solution, from the button or in a link, before meeting the task.
    Shown,
    Done,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub guess: Guess,
    pub task: TaskState,
    /// The last of the learner's own settings that met the task, or the latest while none has.
    pub settings: Settings,
    /// Whether the settings have yet to be run, to see whether they meet the task.
    pub is_unchecked: bool,
    /// In a record that was filed by a file's name: the fingerprints of the versions that have
    /// inherited it, each with whether it still has it.
    heirs: BTreeMap<String, bool>,
}

/// The records by their keys. A key names the lesson, the step and, in an assignment, the student.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress(BTreeMap<String, Record>);

/// A shipped lesson goes by its id, so that its ticks outlast a rewording. Any other goes by its
/// fingerprint, since its author may edit it and keep every name.
fn key(lesson: &Lesson, step: usize) -> String {
    match lesson.is_own() || lesson.is_assignment {
        true => format!("{}{}", lesson.fingerprint(), end_of_key(lesson, step)),
        false => key_by_id(lesson, step),
    }
}

fn key_by_id(lesson: &Lesson, step: usize) -> String {
    format!("{:?}{}", lesson.id, end_of_key(lesson, step))
}

/// A step goes by its title, so that adding a step does not move the others' ticks.
fn end_of_key(lesson: &Lesson, step: usize) -> String {
    let title = &lesson.steps[step].title;
    let namesakes = lesson.steps[..step].iter().filter(|s| s.title == *title);
    let owner = match &lesson.student {
        Some(student) => owner(student),
        None if lesson.is_assignment => " nobody".into(),
        None => String::new(),
    };
    format!(" {title:?} {}{owner}", namesakes.count())
}

fn owner(student: &Student) -> String {
    format!(" {:?}", student.identity())
}

impl Progress {
    /// A step that has no goal is done once it has been answered.
    pub fn of(&self, lesson: &Lesson, step: usize) -> Record {
        let mut record = self.0.get(&key(lesson, step)).cloned().unwrap_or_default();
        if lesson.steps[step].task.goal.is_none() && record.guess != Guess::Open {
            (record.task, record.is_unchecked) = (TaskState::Done, false);
        }
        record
    }

    fn record(&mut self, lesson: &Lesson, step: usize) -> &mut Record {
        self.0.entry(key(lesson, step)).or_default()
    }

    /// Only the first guess counts: after it, the answer is out.
    pub fn guess(&mut self, lesson: &Lesson, step: usize, guess: Guess) {
        let record = self.record(lesson, step);
        if record.guess == Guess::Open {
            record.guess = guess;
        }
    }

    /// A task whose solution has been shown cannot be solved any more.
    pub fn show_solution(&mut self, lesson: &Lesson, step: usize) {
        let record = self.record(lesson, step);
        if record.task == TaskState::Open {
            (record.task, record.is_unchecked) = (TaskState::Shown, false);
        }
    }

    /// Keeps the learner's settings at once, since the step may be left before their runs have ended.
    pub fn attempt(&mut self, lesson: &Lesson, step: usize, settings: &Settings) {
        let record = self.record(lesson, step);
        if record.task == TaskState::Open && record.settings != *settings {
            (record.settings, record.is_unchecked) = (settings.clone(), true);
        }
    }

    /// Takes in whether the runs of the learner's own settings have met the task.
    pub fn judge(&mut self, lesson: &Lesson, step: usize, settings: &Settings, is_met: bool) {
        let record = self.record(lesson, step);
        if is_met && record.task != TaskState::Shown {
            record.settings.clone_from(settings);
            (record.task, record.is_unchecked) = (TaskState::Done, false);
        } else if record.is_unchecked && record.settings == *settings {
            record.is_unchecked = false;
            // Only inherited work is done and yet unchecked. It was done for another target.
            if record.task == TaskState::Done {
                self.disown(lesson);
            }
        }
    }

    pub fn forget(&mut self, lesson: &Lesson) {
        for step in 0..lesson.steps.len() {
            self.0.remove(&key(lesson, step));
        }
    }

    /// How many of a lesson's tasks are in this state.
    pub fn count(&self, lesson: &Lesson, state: TaskState) -> usize {
        let steps = 0..lesson.steps.len();
        steps
            .filter(|&step| self.of(lesson, step).task == state)
            .count()
    }

    /// Whether a student has begun any assignment.
    pub fn has_work_of(&self, student: &Student) -> bool {
        let owner = owner(student);
        self.0.keys().any(|key| key.ends_with(&owner))
    }

    /// Whether the student has not begun this assignment, but has begun one with such steps.
    pub fn has_only_other_version(&self, lesson: &Lesson) -> bool {
        let steps = || 0..lesson.steps.len();
        let is_elsewhere = |step| {
            let end = end_of_key(lesson, step);
            self.0.keys().any(|key| key.ends_with(&end))
        };
        steps().all(|step| !self.0.contains_key(&key(lesson, step))) && steps().any(is_elsewhere)
    }

    /// Copies a student's work in every assignment to their corrected name. That name has another
    /// seed, so each task has to be checked again.
    pub fn rename(&mut self, from: &Student, to: &Student) {
        let (from, to) = (owner(from), owner(to));
        for (key, record) in self.0.clone() {
            if let Some(start) = key.strip_suffix(&from) {
                self.0.entry(format!("{start}{to}")).or_insert(Record {
                    task: TaskState::Open,
                    is_unchecked: !record.settings.is_empty(),
                    ..record
                });
            }
        }
    }
}
