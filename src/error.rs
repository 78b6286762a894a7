//! The one error type, which is a sentence for the user, and the pieces that such sentences share.

use serde::{Deserialize, Serialize};
use std::fmt;

/// Bad input, described in plain text that names the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error(String);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    /// Several faults, each on a line of its own.
    pub(crate) fn of_lines(lines: &[String]) -> Self {
        let lines: Vec<_> = lines.iter().map(|line| printable(line)).collect();
        Self(lines.join("\n"))
    }

    /// Its faults, which are one unless it was made of several.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &str> {
        self.0.split('\n')
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Returns early with an [`Error`] built like `format!`.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::new(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// Quotes a user's text for a message: shortened, and with no control characters.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// A user's text with at most this many characters, all of them printable.
pub(crate) fn shortened(text: &str, longest: usize) -> String {
    let start: String = text.chars().take(longest).collect();
    printable(&start) + text.chars().nth(longest).map_or("", |_| "…")
}

/// Text on one line, with nothing in it that a terminal would take for a command.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// A hint naming the one of `known` that `typed` is probably a slip for, or nothing.
pub(crate) fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let typed: String = typed.chars().take(60).collect();
    known
        .into_iter()
        .map(|name| {
            (
                strsim::osa_distance(&typed.to_ascii_lowercase(), name),
                name,
            )
        })
        .filter(|(distance, name)| *distance <= name.len().div_ceil(4))
        .min()
        .map_or_else(String::new, |(_, name)| format!(" Did you mean {name}?"))
}

/// The line of `text`, counted from 1, on which the `toml` crate found a fault.
pub(crate) fn toml_line(text: &str, fault: &toml::de::Error) -> usize {
    let before = text.bytes().take(fault.span().map_or(0, |span| span.start));
    before.filter(|&byte| byte == b'\n').count() + 1
}

/// What is wrong in `text`, in TOML's words. Serde speaks of structs, maps and sequences, and gets a
/// date as a map with a private key, none of which would mean anything to the file's author.
pub(crate) fn toml_cause(text: &str, fault: &toml::de::Error) -> String {
    let message = fault.message();
    if message.contains("$__toml_private_datetime") {
        return "invalid type: date, expected a table".into();
    }
    let message = match message.rsplit_once("expected struct ") {
        Some((start, _name)) => format!("{start}expected a table"),
        None => message.into(),
    };
    let value = fault.span().and_then(|span| text.get(span));
    let is_date = value.is_some_and(|value| value.parse::<toml::value::Datetime>().is_ok());
    let map = if is_date { "date" } else { "table" };
    message
        .replace("invalid type: map", &format!("invalid type: {map}"))
        .replace("invalid type: sequence", "invalid type: array")
        .replace("expected a sequence", "expected an array")
        .replace("expected a map", "expected a table")
}
