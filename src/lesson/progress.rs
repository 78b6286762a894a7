//! What a learner has answered and done.

use super::Lesson;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Guess {
    #[default]
    Open,
    Skipped,
    /// Counted from 0.
    Chose(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Record {
    pub guess: Guess,
    pub is_done: bool,
}

/// By lesson and step title, so that adding a step does not move the others' ticks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress(BTreeMap<String, Record>);

fn key(lesson: &Lesson, step: usize) -> String {
    let title = &lesson.steps[step].title;
    let namesakes = lesson.steps[..step].iter().filter(|s| s.title == *title);
    format!("{:?} {title:?} {}", lesson.id, namesakes.count())
}

impl Progress {
    pub fn of(&self, lesson: &Lesson, step: usize) -> Record {
        self.0.get(&key(lesson, step)).copied().unwrap_or_default()
    }

    /// Only the first guess counts: after it, the answer is out.
    pub fn guess(&mut self, lesson: &Lesson, step: usize, guess: Guess) {
        let record = self.0.entry(key(lesson, step)).or_default();
        if record.guess == Guess::Open {
            record.guess = guess;
        }
    }

    pub fn tick(&mut self, lesson: &Lesson, step: usize) {
        self.0.entry(key(lesson, step)).or_default().is_done = true;
    }

    pub fn forget(&mut self, lesson: &Lesson) {
        for step in 0..lesson.steps.len() {
            self.0.remove(&key(lesson, step));
        }
    }

    pub fn tasks_done(&self, lesson: &Lesson) -> usize {
        let steps = 0..lesson.steps.len();
        steps.filter(|&step| self.of(lesson, step).is_done).count()
    }

    /// A line for each step: the guess, whether the task is done, and the key.
    pub fn write(&self) -> String {
        let line = |(key, record): (&String, &Record)| {
            let guess = match record.guess {
                Guess::Open => "open".into(),
                Guess::Skipped => "skipped".into(),
                Guess::Chose(choice) => choice.to_string(),
            };
            format!("{guess} {} {key}\n", record.is_done)
        };
        self.0.iter().map(line).collect()
    }

    /// Reads what [`Progress::write`] wrote, and passes over anything else.
    pub fn read(text: &str) -> Self {
        let record = |line: &str| {
            let (guess, rest) = line.split_once(' ')?;
            let (is_done, key) = rest.split_once(' ')?;
            let guess = match guess {
                "open" => Guess::Open,
                "skipped" => Guess::Skipped,
                choice => Guess::Chose(choice.parse().ok()?),
            };
            let is_done = is_done.parse().ok()?;
            Some((key.to_owned(), Record { guess, is_done }))
        };
        Self(text.lines().filter_map(record).collect())
    }
}
