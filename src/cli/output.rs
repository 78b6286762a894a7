//! Standard output and error, and the three formats.

use crate::chart::csv_row;
use crate::error::printable;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}

/// A reader that has had enough, as `head` does, is no failure.
pub fn print(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// A line on standard error. If that is closed, there is nowhere left to complain.
pub fn tell(kind: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

/// Tells each message, with its kind.
pub fn tell_all(messages: Vec<(&str, String)>) {
    for (kind, message) in messages {
        tell(kind, message);
    }
}

/// Lines with no control characters but their breaks.
pub fn printable_lines(text: &str) -> String {
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    lines.join("\n")
}

/// JSON lets some control characters stand in a string as they are. Here all are escaped.
pub fn json(value: &impl serde::Serialize) -> String {
    let mut json = String::new();
    for c in serde_json::to_string_pretty(value)
        .expect("plain data")
        .chars()
    {
        match c.is_control() && c != '\n' {
            true => json += &format!("\\u{:04x}", u32::from(c)),
            false => json.push(c),
        }
    }
    json + "\n"
}

/// The spaces that fill a cell to this width. `format!` panics at widths above 65,535.
pub fn padding(cell: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(cell.chars().count()))
}

/// Rows as columns under the first, with numbers to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    let columns = rows.first().map_or(0, Vec::len);
    let is_number =
        |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit() || "+−–".contains(c));
    let layout = |column: usize| {
        let width = rows.iter().map(|row| row[column].chars().count()).max();
        (
            width.unwrap_or(0),
            rows[1..].iter().all(|row| is_number(&row[column])),
        )
    };
    let layouts: Vec<_> = (0..columns).map(layout).collect();
    let cell = |(cell, &(width, is_numeric)): (&String, &(usize, bool))| {
        let (cell, padding) = (printable(cell), padding(cell, width));
        if is_numeric {
            format!("{padding}{cell}  ")
        } else {
            format!("{cell}{padding}  ")
        }
    };
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&layouts).map(cell).collect();
        cells.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Rows of text under a header row, in any format; in JSON, a list of objects.
pub fn listing(rows: &[Vec<String>], format: Format) -> String {
    match format {
        Format::Table => table(rows),
        Format::Csv => rows.iter().map(csv_row).collect(),
        Format::Json => {
            let object = |row: &Vec<String>| {
                let fields = rows[0].iter().cloned().zip(row.iter().cloned());
                fields.collect::<std::collections::BTreeMap<_, _>>()
            };
            json(&rows[1..].iter().map(object).collect::<Vec<_>>())
        }
    }
}

/// Breaks text at spaces into indented lines for a terminal.
pub fn wrapped(text: &str, indent: usize) -> String {
    const WIDTH: usize = 100;
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if indent + line.chars().count() + word.chars().count() < WIDTH => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.into()),
        }
    }
    lines
        .iter()
        .map(|line| format!("{:indent$}{line}\n", ""))
        .collect()
}
