//! What the readers skipped and assumed, gathered as they go.

use super::options::{Choice, Options, Role};
use super::report::{FileReport, Line, Queries, Skipped, TokenCost};
use crate::error::quoted;
use std::collections::{BTreeMap, BTreeSet};

/// Why a row was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Skip {
    CutShort,
    TooWide,
    Missing(Role),
    Unreadable(Role),
    NotPositive(Role),
    DamagedId,
    RepeatedId,
    Total,
    NotInFormat,
    NotGet,
    Unsuccessful,
    Marker,
    HostAsVideo,
    FarDate,
}

impl Skip {
    /// Words that follow "3 rows".
    fn reason(self) -> String {
        match self {
            Self::CutShort => "cut short".into(),
            Self::TooWide => "with too many fields".into(),
            Self::Missing(role) => format!("with no {}", role.name()),
            Self::Unreadable(role) => format!("with unreadable {}", role.name()),
            Self::NotPositive(role) => format!("with {} of zero or less", role.name()),
            Self::DamagedId => "with an id that a spreadsheet has spoilt".into(),
            Self::RepeatedId => "with a repeated id".into(),
            Self::Total => "with a total".into(),
            Self::NotInFormat => "in another format".into(),
            Self::NotGet => "with a method other than GET".into(),
            Self::Unsuccessful => "with a status other than 200, 203 or 206".into(),
            Self::Marker => "with only a marker, such as *".into(),
            Self::HostAsVideo => "with a host name in place of the video".into(),
            Self::FarDate => "dated far from all the others".into(),
        }
    }
}

/// A line of one of `Notes::files`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    file: u32,
    line: u32,
}

#[derive(Default)]
pub struct Notes {
    pub files: Vec<FileReport>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
    pub rows: u64,
    /// The options and roles that have a bearing on the data, by their keys in `Options::set`.
    pub options: BTreeSet<&'static str>,
    /// The times of a trace's first and last request, before any filter, if they are dates.
    pub period: Option<[String; 2]>,
    pub queries: Queries,
    pub tokens: Option<TokenCost>,
    skipped: BTreeMap<Skip, (u64, Vec<Place>)>,
}

/// How many rows of a file, and how many skipped lines for each reason, a report shows.
pub const EXAMPLES: usize = 6;

impl Notes {
    pub fn start_file(&mut self, name: &str, packing: Vec<String>) {
        let name = printable(name);
        self.files.push(FileReport {
            name,
            packing,
            ..FileReport::default()
        });
    }

    /// The file being read.
    pub fn file(&mut self) -> &mut FileReport {
        self.files.last_mut().expect("a file was started")
    }

    pub fn place(&self, line: u32) -> Place {
        Place {
            file: self.files.len() as u32 - 1,
            line,
        }
    }

    pub fn skip(&mut self, why: Skip, place: Place) {
        self.skip_many(why, 1, [place]);
    }

    /// Counts `rows` as skipped, of which only some `places` may be known.
    pub fn skip_many(&mut self, why: Skip, rows: u64, places: impl IntoIterator<Item = Place>) {
        let (count, examples) = self.skipped.entry(why).or_default();
        *count += rows;
        let room = EXAMPLES - examples.len();
        examples.extend(places.into_iter().take(room));
    }

    /// Notes that an option has a bearing on the data, whether the user gave it or not.
    pub fn depends_on(&mut self, key: &'static str) {
        self.options.insert(key);
    }

    /// Says which of the user's options changed nothing.
    pub fn name_idle(&mut self, options: &Options) {
        for (key, value) in options.pairs() {
            if self.options.contains(key) || matches!(key, "kind" | "format") {
                continue;
            }
            let value = quoted(&value);
            self.assume(match Role::parse(key) {
                Ok(_) => {
                    format!("Choosing {value} for the {key} (--column) has no effect on this data.")
                }
                Err(_) => format!("Choosing {value} (--{key}) has no effect on this data."),
            });
        }
    }

    pub fn assume(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if !self.assumptions.contains(&sentence) {
            self.assumptions.push(sentence);
        }
    }

    /// Notes a reason to distrust every result.
    pub fn warn(&mut self, sentence: String) {
        if !self.warnings.contains(&sentence) {
            self.warnings.push(sentence);
        }
    }

    pub fn skipped(&self) -> Vec<Skipped> {
        let line = |place: &Place| Line {
            file: self.files[place.file as usize].name.clone(),
            line: place.line,
        };
        self.skipped
            .iter()
            .map(|(why, (count, places))| Skipped {
                reason: why.reason(),
                count: *count,
                lines: places.iter().map(line).collect(),
            })
            .collect()
    }

    /// Words that follow the name of a file with nothing to use.
    pub fn why_empty(&self) -> String {
        let lists_genres = |file: &FileReport| {
            file.columns
                .iter()
                .any(|column| column.role == Some(Role::Genres))
        };
        match self.skipped().iter().max_by_key(|skipped| skipped.count) {
            Some(most) => format!(
                "has no usable row ({}). Check its format (--read-as) and its columns (--column).",
                most.describe(self.files.len() > 1)
            ),
            None if self.files.iter().any(lists_genres) => {
                "only lists films and their genres. Give it together with its ratings file.".into()
            }
            None => "has no rows of data.".into(),
        }
    }
}

/// A user's text as a report shows it: shortened, and with nothing that would steer a terminal.
pub fn printable(text: &str) -> String {
    const LONGEST: usize = 60;
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let rest = text.chars().nth(LONGEST).map(|_| '…');
    text.chars()
        .take(LONGEST)
        .map(visible)
        .chain(rest)
        .collect()
}
