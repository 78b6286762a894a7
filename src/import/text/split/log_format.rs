//! A log whose lines follow a format from the server's configuration.

use super::{Outcome, Split, directive};
use crate::error::{Result, quoted, refuse};
use crate::import::text::row::Row;

#[derive(Clone)]
pub struct LogFormat {
    /// The text before the first variable.
    start: String,
    /// The text after each variable. Only the last may be empty.
    separators: Vec<String>,
}

impl LogFormat {
    /// The log and the names of its variables.
    pub fn parse(format: &str) -> Result<(Self, Vec<String>)> {
        let format = directive::in_variables(format)?;
        let mut pieces = format.split('$');
        let start = pieces.next().unwrap_or_default().to_owned();
        let (mut names, mut separators): (Vec<String>, Vec<String>) =
            pieces.map(name_and_separator).unzip();
        if names.is_empty() || names.iter().any(String::is_empty) {
            refuse!(
                "The log format needs variables, as in '$remote_addr [$time_local] \"$request\"'. In a shell, put single quotes around it, so that the $ signs stay."
            );
        }
        while let Some(index) = separators[..names.len() - 1]
            .iter()
            .position(String::is_empty)
        {
            // The parts of a URL are read as one.
            const PARTS: [&str; 9] = [
                "host",
                "http_host",
                "server_name",
                "uri",
                "request_uri",
                "document_uri",
                "is_args",
                "args",
                "query_string",
            ];
            if !names[index..=index + 1]
                .iter()
                .all(|name| PARTS.contains(&name.as_str()))
            {
                refuse!(
                    "In the log format, nothing stands between {} and {}, so they cannot be told apart. Write one variable for both.",
                    quoted(&names[index]),
                    quoted(&names[index + 1])
                );
            }
            names.splice(index..=index + 1, ["request_uri".to_owned()]);
            separators.remove(index);
        }
        Ok((Self { start, separators }, names))
    }

    fn read(&self, line: &str, row: &mut Row) -> Option<()> {
        let mut rest = line.strip_prefix(self.start.as_str())?;
        for separator in &self.separators {
            let end = if separator.is_empty() {
                rest.len()
            } else {
                end_of_value(rest, separator)?
            };
            row.push(&rest[..end]);
            rest = &rest[end + separator.len()..];
        }
        Some(())
    }
}

impl Split for LogFormat {
    fn split(&mut self, line: &str, row: &mut Row) -> Result<Outcome> {
        Ok(self
            .read(line, row)
            .map_or(Outcome::NotInFormat, |()| Outcome::Whole))
    }
}

/// Where the separator first stands outside a value. A value may hold an escaped quote, and a space
/// in a list of addresses or statuses, in a Content-Range header or before the zone of `$time_local`.
fn end_of_value(text: &str, separator: &str) -> Option<usize> {
    let is_inside = |at: usize| {
        let (before, after) = text.split_at(at);
        let is_local_time = before.len() == 20 && before.matches(['/', ':']).count() == 5;
        let is_before_zone = is_local_time && (after.starts_with(" +") || after.starts_with(" -"));
        let is_in_list =
            before.ends_with(',') || before.ends_with(" :") || after.starts_with(" : ");
        match separator.as_bytes() {
            [b'"', ..] => before.ends_with('\\') && !before.ends_with("\\\\"),
            [b' '] => is_in_list || is_before_zone || (before == "bytes" && after.contains('-')),
            _ => false,
        }
    };
    text.match_indices(separator)
        .map(|(at, _)| at)
        .find(|&at| !is_inside(at))
}

/// Splits what follows a `$`, which is `name rest` or `{name}rest`.
fn name_and_separator(piece: &str) -> (String, String) {
    let braced = piece
        .strip_prefix('{')
        .and_then(|rest| rest.split_once('}'));
    let end = piece.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let (name, separator) = braced.unwrap_or_else(|| piece.split_at(end.unwrap_or(piece.len())));
    (name.to_owned(), separator.to_owned())
}
