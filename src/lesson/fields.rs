//! The tables of a lesson file, read field by field. A fault is noted with its line, and the reading goes on.

use super::syntax::misspelt;
use crate::error::{Result, did_you_mean};
use crate::scenario::number_with_unit;
use std::cell::RefCell;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Nobody reads a longer list, and a file that fills it is no lesson.
pub const MOST_FAULTS: usize = 50;

/// Something that keeps a lesson from being used.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub line: usize,
    /// Counted from 0.
    pub step: Option<usize>,
    /// Such as `predict.answer`. It is empty if the fault is in no field.
    pub field: String,
    pub message: String,
}

/// A file's text, and the faults found in it so far.
pub struct Reader<'a> {
    source: &'a str,
    faults: RefCell<Vec<Fault>>,
}

type Value<'a> = Spanned<DeValue<'a>>;

pub struct Table<'a> {
    reader: &'a Reader<'a>,
    fields: &'a DeTable<'a>,
    /// Where it starts in the text.
    start: usize,
    step: Option<usize>,
    /// Its name within its step, which is empty for the step itself.
    path: String,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a str) -> Self {
        let faults = RefCell::default();
        Self { source, faults }
    }

    /// `slips` are the lines that were no TOML before the text was mended, each with what was wrong.
    pub fn of_mended(source: &'a str, slips: Vec<(usize, String)>) -> (Self, DeTable<'a>) {
        // What is left to go wrong is a name that is given twice.
        let (table, errors) = DeTable::parse_recoverable(source);
        let reader = Self::new(source);
        let twice = errors.iter().take(MOST_FAULTS).map(|error| {
            let line = reader.line_at(error.span().map_or(0, |span| span.start));
            let typed = source.lines().nth(line - 1).unwrap_or_default();
            (line, misspelt(typed, error.message()))
        });
        for (line, message) in slips.into_iter().take(MOST_FAULTS + 1).chain(twice) {
            let is_header = |line: &&str| line.trim_start().starts_with("[[step]]");
            reader.note(Fault {
                step: (source.lines().take(line).filter(is_header).count()).checked_sub(1),
                field: String::new(),
                message,
                line,
            });
        }
        (reader, table.into_inner())
    }

    pub fn top(&'a self, fields: &'a DeTable<'a>) -> Table<'a> {
        Table {
            reader: self,
            fields,
            start: 0,
            step: None,
            path: String::new(),
        }
    }

    fn line_at(&self, offset: usize) -> usize {
        let before = self.source.bytes().take(offset);
        before.filter(|&byte| byte == b'\n').count() + 1
    }

    /// Whatever else is found on a line that is not TOML only follows from that.
    fn note(&self, fault: Fault) {
        let mut faults = self.faults.borrow_mut();
        let explains =
            |other: &Fault| *other == fault || other.line == fault.line && other.field.is_empty();
        if faults.len() <= MOST_FAULTS && !faults.iter().any(explains) {
            faults.push(fault);
        }
    }

    pub fn take_faults(&self) -> Vec<Fault> {
        let mut faults = self.faults.take();
        faults.sort_by_key(|fault| fault.line);
        faults
    }
}

impl<'a> Table<'a> {
    fn get(&self, key: &str) -> Option<&'a Value<'a>> {
        let mut fields = self.fields.iter();
        fields.find_map(|(name, value)| (name.get_ref() == key).then_some(value))
    }

    pub fn keys(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.fields.iter().map(|(name, _)| &**name.get_ref())
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    fn name_of(&self, key: &str) -> String {
        let name = format!("{}.{key}", self.path);
        name.trim_matches('.').into()
    }

    /// Notes a fault of a field, or of the whole table if it has no such field.
    pub fn fault(&self, key: &str, message: impl Into<String>) {
        if self.reader.faults.borrow().len() > MOST_FAULTS {
            return;
        }
        let start = self.get(key).map_or(self.start, |value| value.span().start);
        self.reader.note(Fault {
            line: self.reader.line_at(start),
            step: self.step,
            field: self.name_of(key),
            message: message.into(),
        });
    }

    /// The value, unless there is an error. That becomes a fault of the field.
    pub fn check<T>(&self, key: &str, result: Result<T>) -> Option<T> {
        let noted = |error: crate::Error| self.fault(key, error.to_string());
        result.map_err(noted).ok()
    }

    /// Notes each field that is not among those `known`, which are separated by spaces.
    pub fn allow(&self, known: &str) {
        for key in self.keys() {
            if known.split(' ').any(|name| name == key) {
                continue;
            }
            let mut hint = did_you_mean(key, known.split(' '));
            if self.step.is_none()
                && ["values", "answer_values", "plot", "predict", "task"].contains(&key)
            {
                hint = format!(" Write [step.{key}], below its step.");
            } else if hint.is_empty() {
                hint = format!(" Move it, or use one of {}.", known.replace(' ', ", "));
            }
            self.fault(key, format!("There is no field of this name here.{hint}"));
        }
    }

    /// Notes that a field is missing, unless a slip in its name has been noted.
    pub fn require(&self, key: &str, fix: &str) {
        let is_meant = |typed| !did_you_mean(typed, [key]).is_empty();
        if !self.keys().any(is_meant) {
            self.fault(key, format!("This is missing. {fix}"));
        }
    }

    /// A number or a date is taken as it is written.
    fn as_text(&self, key: &str, value: &Value) -> Option<String> {
        match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Array(_) | DeValue::Table(_) => {
                self.fault(key, "This takes one text. Write it between quotes.");
                None
            }
            _ => self.reader.source.get(value.span()).map(String::from),
        }
    }

    pub fn text(&self, key: &str) -> Option<String> {
        self.as_text(key, self.get(key)?)
    }

    /// One text alone is a list of one.
    pub fn texts(&self, key: &str) -> Vec<String> {
        match self.get(key).map(Spanned::get_ref) {
            Some(DeValue::Array(items)) => {
                let items = items.iter();
                items.filter_map(|item| self.as_text(key, item)).collect()
            }
            _ => Vec::from_iter(self.text(key)),
        }
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        match self.get(key)?.get_ref() {
            DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
                .map(|whole| whole as f64)
                .ok(),
            DeValue::Float(number) => number.as_str().parse().ok(),
            _ => None,
        }
        .or_else(|| self.check(key, number_with_unit(&self.text(key)?, "")))
    }

    pub fn flag(&self, key: &str) -> bool {
        let text = self.text(key).unwrap_or_default().to_lowercase();
        if !["", "true", "yes", "false", "no"].contains(&text.trim()) {
            self.fault(key, "Write true or false.");
        }
        ["true", "yes"].contains(&text.trim())
    }

    fn inner(&self, key: &str, value: &'a Value<'a>) -> Option<Self> {
        Some(Self {
            reader: self.reader,
            fields: value.get_ref().as_table()?,
            start: value.span().start,
            step: self.step,
            path: self.name_of(key),
        })
    }

    /// A part of a step, such as its `task`.
    pub fn table(&self, key: &str) -> Option<Self> {
        let table = self.inner(key, self.get(key)?);
        if table.is_none() {
            let fix =
                format!("Start it once with the line [step.{key}], and put its fields below.");
            self.fault(key, fix);
        }
        table
    }

    /// A list of tables, unless the field holds something else. `fix` says how to write one.
    pub fn tables(&self, key: &str, fix: &str) -> Option<Vec<Self>> {
        let Some(value) = self.get(key) else {
            return Some(Vec::new());
        };
        let inner = |item| self.inner(key, item);
        let tables = (value.get_ref().as_array()).and_then(|all| all.iter().map(inner).collect());
        if tables.is_none() {
            self.fault(key, fix);
        }
        tables
    }

    /// The same as a step of the lesson.
    pub fn into_step(self, index: usize) -> Self {
        Self {
            step: Some(index),
            path: String::new(),
            ..self
        }
    }
}
