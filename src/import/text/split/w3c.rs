//! The W3C extended log format of CloudFront and IIS, whose `#Fields` line names the columns.

use super::words::words;
use super::{Outcome, Split};
use crate::error::Result;
use crate::import::text::row::Row;

#[derive(Clone)]
pub struct W3c {
    names: Vec<String>,
    /// The column of each field under the latest `#Fields` line, which may differ from the first.
    columns: Vec<Option<usize>>,
}

fn named_fields(line: &str) -> Option<impl Iterator<Item = &str>> {
    let (directive, names) = line.strip_prefix('#')?.split_once(':')?;
    (directive.trim().eq_ignore_ascii_case("fields")).then(|| names.split_ascii_whitespace())
}

impl W3c {
    /// The log and the names of its columns, if a `#Fields` line stands above the data.
    pub fn recognise(lines: &[&str]) -> Option<(Self, Vec<String>)> {
        let mut directives = lines.iter().take_while(|line| line.starts_with('#'));
        let first = directives.find_map(|line| named_fields(line))?;
        let mut names: Vec<String> = first.map(str::to_owned).collect();
        // With commas it is a remark above a CSV file.
        if names.iter().any(|name| name.contains(',')) {
            return None;
        }
        // The fields of a range may have been added further down.
        for later in lines.iter().filter_map(|line| named_fields(line)).flatten() {
            let is_new =
                later.to_lowercase().contains("range") && !names.iter().any(|name| name == later);
            names.extend(is_new.then(|| later.to_owned()));
        }
        let columns = Vec::new();
        Some((
            Self {
                names: names.clone(),
                columns,
            },
            names,
        ))
    }

    fn fill<'a>(&self, row: &mut Row, mut fields: impl Iterator<Item = &'a str>) -> Outcome {
        for column in &self.columns {
            match (fields.next(), column) {
                (Some(field), Some(column)) => row.set(*column, field),
                (Some(field), None) => row.set_stray_range(self.names.len(), field),
                (None, _) => return Outcome::NotInFormat,
            }
        }
        row.widen(self.names.len());
        if fields.all(str::is_empty) {
            Outcome::Whole
        } else {
            Outcome::NotInFormat
        }
    }
}

impl Split for W3c {
    fn split(&mut self, line: &str, row: &mut Row) -> Result<Outcome> {
        // Logs that were joined end to end may each start with a byte-order mark.
        let line = line.trim_start_matches('\u{feff}');
        if let Some(fields) = named_fields(line) {
            self.columns = fields
                .map(|field| self.names.iter().position(|name| name == field))
                .collect();
        }
        Ok(match line {
            _ if line.starts_with('#') => Outcome::Whole,
            _ if line.contains('\t') => {
                self.fill(row, line.split('\t').map(|field| field.trim_matches('"')))
            }
            _ => self.fill(row, words(line)),
        })
    }
}
