//! Lessons: what their files hold, and how a step is run and judged. The files are in `web/lessons`.
//!
//! A step may ask for a prediction, show a plot, and set a task. Its numbers, its answer and its
//! task are all formulas over values that are read from runs. `draft` is a lesson that is being
//! written, and `review` checks one before it is given out.
//!
//! An assignment is a lesson without its answers and solutions. `assignment` makes one, `version` tells
//! one edit of it from another, `hand_in` is the file that a student gives back, `marking` runs that
//! student's settings again, and `marks` lists the results.

mod assignment;
mod attempt;
#[cfg(feature = "web")]
pub mod draft;
mod fields;
mod file;
mod hand_in;
#[cfg(test)]
mod homework_tests;
mod marking;
mod marks;
mod math;
mod node;
#[cfg(feature = "web")]
pub mod packing;
mod plot;
mod probe;
mod progress;
mod prose;
mod question;
mod review;
mod syntax;
mod task;
#[cfg(test)]
mod tests;
mod trial;
mod version;

pub use assignment::Student;
pub use attempt::Attempt;
pub use fields::Fault;
pub use file::{Reading, text_of};
pub use hand_in::HandIn;
pub use marking::{LIMITS_OF_MARKING, Marking};
pub use marks::{MarkSheet, Marks};
pub use node::Node;
pub use plot::Moment;
pub use progress::{Progress, Record, TaskState};
pub use prose::Prose;
pub use question::{Form, Guess, Prediction, with_unit};
pub use review::{Finding, Review};
pub use task::{Slider, Task};
pub use trial::{Numbers, Trial};

use crate::error::{Error, Result, quoted, refuse};
use crate::policy::formula::Formula;
use crate::scenario::{Key, Scenario};
use fields::Table;
use plot::Sketch;
use probe::Probe;
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// Bytes in a lesson file, or in a file that a student hands in.
pub const LARGEST_FILE: usize = 200_000;

pub struct Lesson {
    /// Its name in links.
    pub id: String,
    /// For a user's own lesson, the `view.*` key and value that bring it along in a link.
    pub carried_by: Option<(&'static str, String)>,
    pub file_name: String,
    pub source: String,
    pub title: String,
    pub summary: String,
    /// Whether its answers and solutions have been taken out.
    pub is_assignment: bool,
    /// Whose seed its steps run on, if not the file's own.
    pub student: Option<Student>,
    /// At least one.
    pub steps: Vec<Step>,
    fingerprint: OnceCell<String>,
}

pub struct Step {
    pub title: String,
    /// The scenario before any slider has moved.
    pub start: Scenario,
    pub text: Prose,
    pub prediction: Option<Prediction>,
    pub task: Task,
    /// Whether it ends with the table of every peer policy in every world.
    pub has_leaderboard: bool,
    /// The second at which its link to the Network opens, if it has such a link.
    pub network: Option<f64>,
    values: Vec<(String, Probe)>,
    plot: Option<Sketch>,
}

/// The values of a step's sliders, by the keys of their parameters.
pub type Settings = BTreeMap<String, String>;

/// Arithmetic over a step's values.
pub struct Expression {
    pub text: String,
    formula: Formula<usize>,
}

/// The names of a step's values, each with its place among them.
type Names<'a> = &'a [(&'a str, usize)];

impl Expression {
    fn parse(text: &str, names: Names) -> Result<Self> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        match Formula::over(&text, names) {
            Ok(formula) => Ok(Self { text, formula }),
            Err(fault) => Err(Error::new(format!("In {}, {fault}", quoted(&text)))),
        }
    }

    fn read(table: &Table, key: &str, names: Names) -> Option<Self> {
        table.check(key, Self::parse(&table.text(key)?, names))
    }

    /// Not a number while any value that it reads is missing.
    pub fn evaluate(&self, values: &[f64]) -> f64 {
        let read = |place: usize| values.get(place).copied().unwrap_or(f64::NAN);
        if self.formula.variables().iter().any(|&v| read(v).is_nan()) {
            return f64::NAN;
        }
        self.formula.evaluate(&read)
    }

    pub fn holds(&self, values: &[f64]) -> bool {
        self.evaluate(values).abs() > 0.0
    }
}

/// Reads the files of `web/lessons`, given with their names, in the order of the numbers in those.
pub fn read_shipped(mut files: Vec<(String, String)>) -> Vec<Result<Lesson>> {
    let number = |name: &str| name.split('-').next()?.parse::<u32>().ok();
    files.sort_by_key(|(name, _)| number(name).unwrap_or(u32::MAX));
    let read = |(name, text): &(String, String)| {
        // The number in front only sets the order, so links outlive a reordering.
        let stem = name.strip_suffix(".toml")?;
        let id = stem.trim_start_matches(|c: char| c.is_ascii_digit());
        Some(Reading::of_trusted(text).into_lesson(id.strip_prefix('-').unwrap_or(stem), name))
    };
    files.iter().filter_map(read).collect()
}

impl Lesson {
    /// What the id of a user's own lesson starts with. Its file's name follows.
    pub const OWN: &str = "file:";

    /// What the id starts with of a lesson that its author's browser keeps.
    pub const KEPT: &str = "kept:";

    pub fn is_kept(&self) -> bool {
        self.id.starts_with(Self::KEPT)
    }

    /// Whether it comes from a user's file, and not with the page.
    pub fn is_own(&self) -> bool {
        self.id.starts_with(Self::OWN)
    }

    /// Reads a user's file, and makes sure that each step can be run.
    pub fn open(file_name: &str, bytes: &[u8]) -> Result<Self> {
        let reading = Reading::of(file::text_of(file_name, bytes)?);
        reading.into_lesson(&format!("{}{file_name}", Self::OWN), file_name)
    }
}

/// A name for a file, made of the words of these texts.
pub fn file_stem(texts: &[&str]) -> String {
    let is_between_words = |c: char| !c.is_alphanumeric();
    let words = texts.iter().flat_map(|text| text.split(is_between_words));
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    words.join("-").to_lowercase().chars().take(60).collect()
}

impl Step {
    /// Whether a guess is an answer to its question.
    pub fn takes(&self, guess: Guess) -> bool {
        let prediction = self.prediction.as_ref();
        prediction.is_some_and(|prediction| prediction.takes(guess))
    }

    /// The start, with the sliders where a link has them. A link can change nothing else, or the
    /// text would describe another world than the one that runs.
    pub fn adopt(&self, linked: &Scenario) -> Scenario {
        let with = |is_taken: &dyn Fn(Key) -> bool| {
            let mut scenario = self.start.clone();
            for key in self.task.sliders.iter().map(|slider| slider.key) {
                if is_taken(key) {
                    let taken = scenario.set(key.param().key, &linked.text(key));
                    taken.expect("a scenario's own value is valid");
                }
            }
            scenario
        };
        // A whole link leaves out a slider that is at the preset's value. A link written by hand,
        // or for an earlier form of the lesson, means only what it says.
        let whole = with(&|_| true);
        if whole == *linked {
            whole
        } else {
            with(&|key| linked.changed().any(|changed| changed == key))
        }
    }

    /// The scenario with the file's solution to the task, if it has one.
    pub fn solved(&self) -> Option<Scenario> {
        let mut scenario = self.start.clone();
        let applied = self.task.solution.as_ref()?.apply(&mut scenario);
        applied.expect("checked when the file was read");
        Some(scenario)
    }

    /// Where the sliders stand in a scenario.
    pub fn settings(&self, scenario: &Scenario) -> Settings {
        let setting = |slider: &Slider| (slider.key.param().key.into(), scenario.text(slider.key));
        self.task.sliders.iter().map(setting).collect()
    }

    /// The start with these settings. Only the step's sliders may be set.
    pub fn with(&self, settings: &Settings) -> Result<Scenario> {
        let mut scenario = self.start.clone();
        for (name, value) in settings {
            let mut sliders = self.task.sliders.iter();
            if !sliders.any(|slider| slider.key.param().key == name) {
                refuse!("{} is not one of the step's sliders.", quoted(name));
            }
            scenario.set(name, value)?;
        }
        Ok(scenario)
    }
}
