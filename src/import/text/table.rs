//! Splits text into rows of trimmed fields, leaving out blank lines and comments.

use crate::error::{Result, refuse};
use crate::import::options::Delimiter;
use crate::import::value::time;
use csv::{ReaderBuilder, StringRecord};
use std::borrow::Cow;

#[derive(Clone, Default)]
pub struct Row {
    pub line: u32,
    fields: StringRecord,
}

impl Row {
    /// Empty past the end.
    pub fn get(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", trimmed)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(trimmed)
    }

    /// The number of fields, empty ones included.
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// The number of fields up to the last that holds something.
    pub fn width(&self) -> usize {
        (0..self.len())
            .rfind(|&column| !self.get(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// A remark, a Markdown fence or Excel's `sep=;`. `#NAME?` and `#17` are ids.
    pub fn is_comment(&self) -> bool {
        self.get(0).starts_with("```")
            || (self.line == 1 && self.get(0).starts_with("sep="))
            || self
                .get(0)
                .strip_prefix('#')
                .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '#']))
    }
}

fn trimmed(field: &str) -> &str {
    let field =
        field.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    // How a CSV file tells a spreadsheet to keep an id as text.
    field
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(field)
}

pub struct Table<'a> {
    text: Cow<'a, str>,
    pub delimiter: Delimiter,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str, delimiter: Delimiter) -> Self {
        let text = match byte(delimiter) {
            Some(byte) if text.contains(" \"") => {
                Cow::Owned(without_space_before_quotes(text, byte.into()))
            }
            _ => Cow::Borrowed(text),
        };
        Self { text, delimiter }
    }

    /// Calls `visit` with each row that is not blank, until it returns false.
    pub fn scan(&self, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<()> {
        let mut visit = |row: &Row| {
            if row.width() == 0 {
                Ok(true)
            } else {
                visit(row)
            }
        };
        match byte(self.delimiter) {
            Some(byte) => self.scan_quoted(byte, &mut visit),
            None => self.scan_lines(&mut visit),
        }
    }

    fn scan_quoted(
        &self,
        delimiter: u8,
        visit: &mut impl FnMut(&Row) -> Result<bool>,
    ) -> Result<()> {
        let text = self.text.as_bytes();
        let mut reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(text);
        let mut row = Row::default();
        let (mut start, mut line) = (0, 1);
        let newlines = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count() as u32;
        // Text split at ASCII bytes stays valid, and memory cannot fail to be read.
        while reader.read_record(&mut row.fields).unwrap_or(false) {
            let raw = &text[start..reader.position().byte() as usize];
            let blank = raw.iter().take_while(|byte| b"\r\n".contains(byte)).count();
            row.line = line + newlines(&raw[..blank]);
            if row.fields.as_slice().contains('\n')
                && !quotes_are_closed(&row, &String::from_utf8_lossy(raw))
            {
                refuse!(
                    "Line {} opens a quote (\") and does not close it, which would swallow the rows below. Close or remove it.",
                    row.line
                );
            }
            if !visit(&row)? {
                break;
            }
            line += newlines(raw);
            start += raw.len();
        }
        Ok(())
    }

    fn scan_lines(&self, visit: &mut impl FnMut(&Row) -> Result<bool>) -> Result<()> {
        let mut row = Row::default();
        for (number, line) in (1..).zip(self.text.lines()) {
            row.line = number;
            row.fields.clear();
            match self.delimiter {
                Delimiter::Colons => row.fields.extend(line.split("::")),
                Delimiter::Aligned => row
                    .fields
                    .extend(line.split("  ").filter(|field| !field.trim().is_empty())),
                _ => split_words(line, &mut row.fields),
            }
            if !visit(&row)? {
                break;
            }
        }
        Ok(())
    }
}

/// The delimiter, where it is one byte and fields may be quoted.
fn byte(delimiter: Delimiter) -> Option<u8> {
    match delimiter {
        Delimiter::Tab => Some(b'\t'),
        Delimiter::Semicolon => Some(b';'),
        Delimiter::Comma => Some(b','),
        Delimiter::Pipe => Some(b'|'),
        // Text holds no zero byte.
        Delimiter::None => Some(0),
        Delimiter::Colons | Delimiter::Space | Delimiter::Aligned => None,
    }
}

/// In `1, "a, b"` the quote is meant to open a field, but CSV sees one only right after a delimiter.
fn without_space_before_quotes(text: &str, delimiter: char) -> String {
    let mut tight = String::with_capacity(text.len());
    for piece in text.split_inclusive('"') {
        let before = piece
            .strip_suffix('"')
            .map(|before| before.trim_end_matches(' '));
        match before {
            Some(before) if before.ends_with([delimiter, '\n']) => tight.extend([before, "\""]),
            _ => tight.push_str(piece),
        }
    }
    tight
}

/// Whether each field of several lines is properly quoted in the text it came from.
fn quotes_are_closed(row: &Row, raw: &str) -> bool {
    let quoted = |field: &str| format!("\"{}\"", field.replace('"', "\"\""));
    let is_closed = |field: &str| {
        raw.contains(&quoted(field)) || raw.contains(&quoted(field.trim_end_matches(' ')))
    };
    row.fields
        .iter()
        .filter(|field| field.contains('\n'))
        .take(16)
        .all(is_closed)
}

/// Splits at spaces, except inside quotes and between a date and its time of day.
fn split_words(line: &str, fields: &mut StringRecord) {
    let word_end = |text: &str| {
        text.find(|c: char| c.is_ascii_whitespace())
            .unwrap_or(text.len())
    };
    let mut rest = line.trim_ascii_start();
    while !rest.is_empty() {
        if let Some((inside, after)) = rest.strip_prefix('"').and_then(|rest| rest.split_once('"'))
        {
            fields.push_field(inside);
            rest = after.trim_ascii_start();
            continue;
        }
        let mut end = word_end(rest);
        let next = rest[end..].trim_ascii_start();
        let clock = &next[..word_end(next)];
        if clock.contains(':')
            && time::time_of_day(clock).is_some()
            && !rest[..end].contains(':')
            && rest[..end].contains(['-', '/', '.'])
            && time::instant(&rest[..end]).is_readable()
        {
            end = rest.len() - next.len() + clock.len();
        }
        fields.push_field(&rest[..end]);
        rest = rest[end..].trim_ascii_start();
    }
}
