//! What the Lessons keep in the browser: progress, and the name that a student last gave.

use crate::lesson::{Progress, Student};
use crate::ui::{dom, storage};

const PROGRESS: &str = "popcap.lessons";
const STUDENT: &str = "popcap.student";

/// Progress that other tabs may change too. It is read again before each change, so that no tab
/// writes over what another has stored.
#[derive(Default)]
pub struct StoredProgress {
    progress: Progress,
    /// What the storage held when it was last read or written.
    seen: String,
}

impl StoredProgress {
    /// Takes in what other tabs have stored.
    pub fn refresh(&mut self) {
        let text = storage::read(PROGRESS);
        if text != self.seen {
            (self.progress, self.seen) = (Progress::read(&text), text);
        }
    }

    pub fn get(&self) -> &Progress {
        &self.progress
    }

    pub fn change(&mut self, change: impl FnOnce(&mut Progress)) {
        self.refresh();
        let before = self.progress.clone();
        change(&mut self.progress);
        if self.progress != before {
            let text = self.progress.write();
            if storage::write(PROGRESS, &text) {
                self.seen = text;
            }
        }
    }
}

pub fn last_student() -> Option<Student> {
    Student::named(&storage::read(STUDENT)).ok()
}

pub fn remember(student: &Student) {
    storage::write(STUDENT, student.name());
}

/// Whether a student's work may be gone once the page is closed. Safari accepts what a page in a frame
/// stores, and forgets it when the browser quits.
pub fn may_forget() -> bool {
    dom::is_framed() || !storage::is_working()
}
