//! Takes over work that is stored under the name of a lesson's file, with no fingerprint.
//!
//! Such work does not say which version it was done on. The first version to be opened inherits a
//! copy. It gives that back if a task that was done does not meet its own target, or if the student
//! says so, and the next version then gets its turn. The stored work itself never changes.

use super::{Guess, Progress, Record, TaskState, key, key_by_id};
use crate::lesson::Lesson;

impl Progress {
    pub fn inherit(&mut self, lesson: &Lesson) {
        for (index, step) in lesson.steps.iter().enumerate() {
            let key = key(lesson, index);
            if self.0.contains_key(&key) {
                continue;
            }
            let Some(old) = self.0.get_mut(&key_by_id(lesson, index)) else {
                continue;
            };
            let is_taken =
                |(heir, has_it): (&String, &bool)| *has_it || heir == lesson.fingerprint();
            if old.heirs.iter().any(is_taken)
                || matches!(old.guess, Guess::Chose(_)) && !step.takes(old.guess)
            {
                continue;
            }
            // The shipped assignment has had only one version, so what is done there needs no check.
            let is_in_doubt = lesson.is_own() || old.task == TaskState::Open;
            let copy = Record {
                is_unchecked: is_in_doubt && !old.settings.is_empty(),
                heirs: Default::default(),
                ..old.clone()
            };
            old.heirs.insert(lesson.fingerprint().into(), true);
            self.0.insert(key, copy);
        }
    }

    /// The steps whose work the lesson has inherited.
    fn inherited(&self, lesson: &Lesson) -> Vec<usize> {
        let is_inherited = |step: &usize| {
            let old = self.0.get(&key_by_id(lesson, *step));
            old.is_some_and(|old| old.heirs.get(lesson.fingerprint()) == Some(&true))
        };
        (0..lesson.steps.len()).filter(is_inherited).collect()
    }

    /// Whether the student's work is inherited, and they have answered nothing since.
    pub fn may_be_for_other_version(&self, lesson: &Lesson) -> bool {
        let inherited = self.inherited(lesson);
        let is_old = |step| inherited.contains(&step) || self.of(lesson, step).guess == Guess::Open;
        lesson.is_own() && !inherited.is_empty() && (0..lesson.steps.len()).all(is_old)
    }

    /// Gives inherited work back, because it is for another version.
    pub fn disown(&mut self, lesson: &Lesson) {
        for step in self.inherited(lesson) {
            self.0.remove(&key(lesson, step));
            let old = self.0.entry(key_by_id(lesson, step)).or_default();
            old.heirs.insert(lesson.fingerprint().into(), false);
        }
    }
}
