//! One row of a table or a log, as trimmed fields.

use crate::import::notes::Skip;
use crate::import::value::http;
use std::ops::Range;

#[derive(Clone, Default)]
pub struct Row {
    pub line: u32,
    /// Why the row could not be split into its fields.
    pub fault: Option<Skip>,
    text: String,
    /// Where each field lies in `text`.
    fields: Vec<Range<usize>>,
}

impl Row {
    pub fn clear(&mut self) {
        self.fault = None;
        self.text.clear();
        self.fields.clear();
    }

    pub fn push(&mut self, field: &str) {
        let start = self.text.len();
        self.text.push_str(trimmed(field));
        self.fields.push(start..self.text.len());
    }

    pub fn set(&mut self, column: usize, field: &str) {
        let start = self.text.len();
        self.text.push_str(trimmed(field));
        if let Some(field) = self.fields.get_mut(column) {
            *field = start..self.text.len();
        } else {
            self.widen(column);
            self.fields.push(start..self.text.len());
        }
    }

    /// Keeps a field that has no column if it is a byte range, which a log may gain at any line.
    pub fn set_stray_range(&mut self, columns: usize, field: &str) {
        if http::is_range_header(field) {
            self.set(columns, field);
        }
    }

    /// Makes the row of a line whose fields are not quoted.
    pub fn split_at_each(&mut self, delimiter: u8, line: &str) {
        self.text.push_str(line);
        let mut start = 0;
        for field in line.as_bytes().split(|&byte| byte == delimiter) {
            let end = start + field.len();
            if is_tight(field) {
                self.fields.push(start..end);
            } else {
                self.push(&line[start..end]);
            }
            start = end + 1;
        }
    }

    /// Adds empty fields until there are this many.
    pub fn widen(&mut self, fields: usize) {
        if fields > self.fields.len() {
            self.fields.resize(fields, 0..0);
        }
    }

    /// Empty past the end.
    #[inline]
    pub fn get(&self, column: usize) -> &str {
        (self.fields.get(column)).map_or("", |field| &self.text[field.clone()])
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| &self.text[field.clone()])
    }

    /// The number of fields, empty ones included.
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// The number of fields up to the last that holds something.
    #[inline]
    pub fn width(&self) -> usize {
        (self.fields.iter().rposition(|field| !field.is_empty())).map_or(0, |last| last + 1)
    }

    /// A remark, a Markdown fence or Excel's `sep=;`. `#NAME?` and `#17` are ids.
    #[inline]
    pub fn is_comment(&self) -> bool {
        match self.get(0).as_bytes() {
            [b'#'] | [b'#', b' ' | b'#', ..] | [b'`', b'`', b'`', ..] => true,
            [b's', b'e', b'p', b'=', ..] => self.line == 1,
            _ => false,
        }
    }
}

/// Whether trimming would leave the field as it is.
#[inline]
fn is_tight(field: &[u8]) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_graphic() && *byte != b'=';
    field.first().is_none_or(is_plain) && field.last().is_none_or(is_plain)
}

fn trimmed(field: &str) -> &str {
    if is_tight(field.as_bytes()) {
        return field;
    }
    let field =
        field.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    // How a CSV file tells a spreadsheet to keep an id as text.
    field
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(field)
}

/// Whether more than half of the rows pass the test.
pub fn most(rows: &[Row], test: impl Fn(&Row) -> bool) -> bool {
    rows.iter().filter(|row| test(row)).count() * 2 > rows.len()
}
