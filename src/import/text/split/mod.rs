//! Splits text into rows, a block of whole lines at a time.

pub mod common_log;
mod delimited;
mod directive;
pub mod json;
mod keys;
pub mod log_format;
pub mod pairs;
pub mod w3c;
mod words;

use super::row::Row;
use crate::error::Result;
use crate::import::notes::Skip;
use crate::import::options::Delimiter;

/// How a file's lines are made of fields.
#[derive(Clone)]
pub enum Syntax {
    Delimited(Delimiter),
    CommonLog(common_log::CommonLog),
    W3c(w3c::W3c),
    Json(json::Json),
    Pairs(pairs::Pairs),
    LogFormat(log_format::LogFormat),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// The row is whole. It is empty if the line holds no data.
    Whole,
    /// A quoted field goes on in the next line.
    Continues,
    NotInFormat,
}

pub trait Split {
    /// Puts the fields of `line` into `row`, which is empty.
    fn split(&mut self, line: &str, row: &mut Row) -> Result<Outcome>;
}

pub struct Scanner {
    splitter: Box<dyn Split>,
    lines: u32,
    row: Row,
    outcome: Outcome,
}

impl Scanner {
    pub fn new(syntax: &Syntax) -> Self {
        let splitter: Box<dyn Split> = match syntax.clone() {
            Syntax::Delimited(delimiter) => delimited::splitter(delimiter),
            Syntax::CommonLog(log) => Box::new(log),
            Syntax::W3c(log) => Box::new(log),
            Syntax::Json(log) => Box::new(log),
            Syntax::Pairs(log) => Box::new(log),
            Syntax::LogFormat(log) => Box::new(log),
        };
        Self {
            splitter,
            lines: 0,
            row: Row::default(),
            outcome: Outcome::Whole,
        }
    }

    /// Calls `visit` with each row that is not blank, until it returns false.
    pub fn scan(&mut self, block: &str, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<()> {
        for line in lines(block) {
            self.lines = self.lines.saturating_add(1);
            if self.outcome != Outcome::Continues {
                self.row.clear();
                self.row.line = self.lines;
            }
            self.outcome = self.splitter.split(line, &mut self.row)?;
            if self.outcome == Outcome::NotInFormat {
                self.row.clear();
                self.row.push(line);
                self.row.fault = Some(Skip::NotInFormat);
            }
            if self.row.width() > 0 && !visit(&self.row)? {
                break;
            }
        }
        Ok(())
    }

    /// The last line, if the file breaks off inside its quotes.
    pub fn finish(mut self) -> Result<Option<Row>> {
        match self.outcome {
            Outcome::Continues if self.row.line < self.lines => {
                Err(delimited::open_quote(&self.row))
            }
            Outcome::Continues => {
                self.row.fault = Some(Skip::CutShort);
                Ok(Some(self.row))
            }
            _ => Ok(None),
        }
    }
}

/// What `str::lines` gives, in less time.
fn lines(block: &str) -> impl Iterator<Item = &str> {
    let unended = (!block.is_empty() && !block.ends_with('\n')).then_some(block.len());
    let mut start = 0;
    (memchr::memchr_iter(b'\n', block.as_bytes()).chain(unended)).map(move |end| {
        let line = &block[std::mem::replace(&mut start, end + 1)..end];
        line.strip_suffix('\r').unwrap_or(line)
    })
}

/// The rows at the start of `text`, for as long as `wants_more` says.
pub fn first_rows(text: &str, syntax: &Syntax, wants_more: impl Fn(&[Row]) -> bool) -> Vec<Row> {
    let mut rows = Vec::new();
    // An open quote is refused when the file is read, if this syntax is the right one.
    let _ = Scanner::new(syntax).scan(text, |row| {
        rows.push(row.clone());
        Ok(wants_more(&rows))
    });
    rows
}
