//! The one error type: a sentence for the user.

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
    const LONGEST: usize = 60;
    let printable = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let start: String = text.chars().take(LONGEST).map(printable).collect();
    let rest = text.chars().nth(LONGEST).map_or("", |_| "…");
    format!("\"{start}{rest}\"")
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
