//! Progress as the browser stores it. Each line has two words and a record's key.
//!
//! A record's first line has its guess and the state of its task. Its settings and its heirs follow
//! on lines of their own.

use super::{Guess, Progress, Record, TaskState};

const SETTINGS: &str = "set";
const UNCHECKED_SETTINGS: &str = "try";
const HEIR: &str = "heir";
const FORMER_HEIR: &str = "former-heir";

impl Progress {
    pub fn write(&self) -> String {
        let lines = |(key, record): (&String, &Record)| {
            let guess = match record.guess {
                Guess::Open => "open".into(),
                Guess::Skipped => "skipped".into(),
                Guess::Chose(choice) => choice.to_string(),
                Guess::Number(number) => format!("={number}"),
            };
            let task = match record.task {
                TaskState::Open => "false",
                TaskState::Shown => "shown",
                TaskState::Done => "true",
            };
            let mut lines = format!("{guess} {task} {key}\n");
            if !record.settings.is_empty() {
                let mut settings = form_urlencoded::Serializer::new(String::new());
                let settings = settings.extend_pairs(&record.settings).finish();
                let word = if record.is_unchecked {
                    UNCHECKED_SETTINGS
                } else {
                    SETTINGS
                };
                lines += &format!("{word} {settings} {key}\n");
            }
            for (fingerprint, &has_it) in &record.heirs {
                let word = if has_it { HEIR } else { FORMER_HEIR };
                lines += &format!("{word} {fingerprint} {key}\n");
            }
            lines
        };
        self.0.iter().map(lines).collect()
    }

    /// Reads what [`Progress::write`] wrote, and passes over anything else.
    pub fn read(text: &str) -> Self {
        let mut progress = Self::default();
        for line in text.lines() {
            progress.read_line(line);
        }
        progress
    }

    fn read_line(&mut self, line: &str) -> Option<()> {
        let (first, rest) = line.split_once(' ')?;
        let (second, key) = rest.split_once(' ')?;
        let guess = match first {
            SETTINGS | UNCHECKED_SETTINGS => {
                let record = self.0.get_mut(key)?;
                record.settings = form_urlencoded::parse(second.as_bytes())
                    .into_owned()
                    .collect();
                record.is_unchecked = first == UNCHECKED_SETTINGS;
                return Some(());
            }
            HEIR | FORMER_HEIR => {
                self.0
                    .get_mut(key)?
                    .heirs
                    .insert(second.into(), first == HEIR);
                return Some(());
            }
            "open" => Guess::Open,
            "skipped" => Guess::Skipped,
            number if number.starts_with('=') => Guess::Number(number[1..].parse().ok()?),
            choice => Guess::Chose(choice.parse().ok()?),
        };
        let task = match second {
            "false" => TaskState::Open,
            "shown" => TaskState::Shown,
            "true" => TaskState::Done,
            _ => return None,
        };
        let record = self.0.entry(key.into()).or_default();
        (record.guess, record.task) = (guess, task);
        Some(())
    }
}
