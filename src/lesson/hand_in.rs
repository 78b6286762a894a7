//! The small file that a student hands in. It holds what the student chose, and no result: the
//! teacher's computer runs every task again.

use super::{Guess, LARGEST_FILE, Lesson, Progress, Settings, Student, file_stem};
use crate::error::{Error, Result, quoted, refuse, shortened};
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const HAND_IN_AGAIN: &str = "Ask the student to save it again from the assignment's first page.";

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HandIn {
    /// The version of the format.
    popcap_hand_in: u32,
    /// The assignment's title.
    pub assignment: String,
    fingerprint: String,
    student: String,
    steps: Vec<Work>,
}

/// What the student did in one step.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Work {
    pub title: String,
    /// The choice, counted from 1. The field must be there even if it is null, so that a file that
    /// has lost it is reported and not marked as unanswered.
    #[serde(deserialize_with = "Option::deserialize")]
    pub guess: Option<usize>,
    /// The answer to a question that takes a number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub number: Option<f64>,
    pub settings: Settings,
}

impl Work {
    /// What the student answered, whether or not the step's question takes that.
    pub fn answer(&self) -> Guess {
        match (self.guess, self.number) {
            (Some(choice), _) => Guess::Chose(choice.wrapping_sub(1)),
            (None, Some(number)) => Guess::Number(number),
            (None, None) => Guess::Open,
        }
    }
}

/// Titles are compared in this way because an editor or a mail program may have changed their spaces.
fn has_same_words(a: &str, b: &str) -> bool {
    a.split_whitespace().eq(b.split_whitespace())
}

/// The part of the file that every version of the format has.
#[derive(Deserialize)]
struct Version {
    popcap_hand_in: u32,
}

impl HandIn {
    /// The word by which a handed-in file is told from any other.
    pub const SIGN: &str = "popcap_hand_in";
    const SUFFIX: &str = ".handin.json";

    /// A browser may have added to the name, as in `a.handin (1).json`.
    pub fn is_named_like_one(file_name: &str) -> bool {
        file_name.contains(".handin")
    }

    pub fn of(lesson: &Lesson, student: &Student, progress: &Progress) -> Self {
        let work = |index: usize| {
            let record = progress.of(lesson, index);
            Work {
                title: lesson.steps[index].title.clone(),
                guess: match record.guess {
                    Guess::Chose(choice) => Some(choice + 1),
                    _ => None,
                },
                number: match record.guess {
                    Guess::Number(number) => Some(number),
                    _ => None,
                },
                settings: record.settings,
            }
        };
        Self {
            popcap_hand_in: VERSION,
            assignment: lesson.title.clone(),
            fingerprint: lesson.fingerprint().into(),
            student: student.name().into(),
            steps: (0..lesson.steps.len()).map(work).collect(),
        }
    }

    pub fn student(&self) -> Result<Student> {
        Student::named(&self.student)
    }

    /// Whether it is work on an assignment of this title.
    pub fn has_title(&self, title: &str) -> bool {
        has_same_words(&self.assignment, title)
    }

    /// Refuses work on another assignment than the one with this title.
    pub fn check_title(&self, title: &str) -> Result<()> {
        if !self.has_title(title) {
            refuse!(
                "It is {}'s work on another assignment, {}. Mark it with that lesson.",
                quoted(&self.student),
                quoted(&self.assignment)
            );
        }
        Ok(())
    }

    /// Whether it is work on this very version of the lesson's assignment.
    pub fn is_for(&self, lesson: &Lesson) -> bool {
        self.has_title(&lesson.title) && lesson.is_version(&self.fingerprint)
    }

    /// Why a lesson that has its title cannot mark it.
    pub fn other_version(&self) -> Error {
        Error::new(format!(
            "It is {}'s work on another version of this assignment, whose choices or tasks may \
             differ. Mark it with the lesson file as it was when you made that version.",
            quoted(&self.student)
        ))
    }

    /// The work for each of a lesson's steps, found by its title, and then the work that is left over.
    pub(super) fn by_step(&self, lesson: &Lesson) -> (Vec<Option<&Work>>, Vec<&Work>) {
        let mut rest: Vec<_> = self.steps.iter().collect();
        let mut take = |title: &str| {
            let place = rest
                .iter()
                .position(|work| has_same_words(&work.title, title));
            Some(rest.remove(place?))
        };
        let found = lesson.steps.iter().map(|step| take(&step.title)).collect();
        (found, rest)
    }

    /// Puts the work back into a browser that has forgotten it. `lesson` must be on this student's seed.
    pub fn restore(&self, lesson: &Lesson, progress: &mut Progress) {
        for (index, work) in self.by_step(lesson).0.into_iter().enumerate() {
            let step = &lesson.steps[index];
            let guess = match work {
                Some(work) if step.takes(work.answer()) => work.answer(),
                Some(work) if step.prediction.is_none() && !work.settings.is_empty() => {
                    Guess::Skipped
                }
                _ => Guess::Open,
            };
            let Some(work) = work.filter(|_| guess != Guess::Open) else {
                continue;
            };
            progress.guess(lesson, index, guess);
            if progress.of(lesson, index).settings.is_empty() {
                progress.attempt(lesson, index, &work.settings);
            }
        }
    }

    pub fn file_name(&self) -> String {
        file_stem(&[&self.student, &self.assignment]) + Self::SUFFIX
    }

    pub fn write(&self) -> String {
        serde_json::to_string_pretty(self).expect("plain data") + "\n"
    }

    pub fn read(bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"PK") {
            refuse!("This is a zip archive. Unpack it, and mark the files that it holds.");
        }
        if bytes.len() > LARGEST_FILE {
            refuse!("It is too large to be a handed-in file. {HAND_IN_AGAIN}");
        }
        if bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
            refuse!("An editor has saved it as UTF-16. {HAND_IN_AGAIN}");
        }
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let damaged = |fault: serde_json::Error| {
            let cause = shortened(&fault.to_string(), 160);
            Error::new(format!(
                "It is damaged, or is not a handed-in file ({cause}). {HAND_IN_AGAIN}"
            ))
        };
        let Version { popcap_hand_in } = serde_json::from_slice(bytes).map_err(damaged)?;
        if popcap_hand_in != VERSION {
            refuse!(
                "It is in format {popcap_hand_in}, and this version reads {VERSION}. Update PopCap Lab."
            );
        }
        serde_json::from_slice(bytes).map_err(damaged)
    }
}
