//! Numbers, lengths and instants as people write them.

pub mod number;
pub mod time;
pub mod unit;

/// What a text means, where its meaning may depend on a convention `C`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning<C> {
    Unreadable,
    /// The same under every convention.
    Plain(f64),
    /// Readable under this convention alone, which is evidence for it.
    Only(C, f64),
    /// Readable under either, with different values.
    Either([(C, f64); 2]),
}

impl<C: Copy + PartialEq> Meaning<C> {
    fn of(conventions: [C; 2], read: impl Fn(C) -> Option<f64>) -> Self {
        let [a, b] = conventions;
        match (read(a), read(b)) {
            (None, None) => Self::Unreadable,
            (Some(value), None) => Self::Only(a, value),
            (None, Some(value)) => Self::Only(b, value),
            (Some(x), Some(y)) if x == y => Self::Plain(x),
            (Some(x), Some(y)) => Self::Either([(a, x), (b, y)]),
        }
    }

    pub fn under(self, convention: C) -> Option<f64> {
        match self {
            Self::Unreadable => None,
            Self::Plain(value) => Some(value),
            Self::Only(only, value) => (only == convention).then_some(value),
            Self::Either([(first, x), (_, y)]) => Some(if first == convention { x } else { y }),
        }
    }

    pub fn is_readable(self) -> bool {
        !matches!(self, Self::Unreadable)
    }
}

/// Whether a field is empty or holds one of the usual marks for "no value".
pub fn is_missing(text: &str) -> bool {
    const MARKS: [&str; 11] = [
        "na", "n/a", "#n/a", "nan", "null", "none", "nil", "\\n", "-", "–", "?",
    ];
    text.is_empty() || (text.len() <= 4 && MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text)))
}
