//! Numbers, lengths, dates and the fields of web logs, as people and servers write them.

pub mod date;
pub mod http;
pub mod length;
pub mod number;
pub mod unit;
pub mod url;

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

    /// The same meaning with `amount` added to its values.
    pub fn plus(self, amount: f64) -> Self {
        match self {
            Self::Unreadable => self,
            Self::Plain(value) => Self::Plain(value + amount),
            Self::Only(convention, value) => Self::Only(convention, value + amount),
            Self::Either(both) => Self::Either(both.map(|(each, value)| (each, value + amount))),
        }
    }

    pub fn is_readable(self) -> bool {
        !matches!(self, Self::Unreadable)
    }
}

/// Which convention the values that can be read only one way speak for.
#[derive(Clone, Copy, Default)]
pub enum Evidence<C> {
    #[default]
    None,
    For(C),
    Mixed,
}

impl<C: Copy + PartialEq> Evidence<C> {
    pub fn add(&mut self, convention: C) {
        *self = match *self {
            Self::None => Self::For(convention),
            Self::For(earlier) if earlier == convention => Self::For(convention),
            _ => Self::Mixed,
        };
    }
}

/// Whether the word is in the list, whatever its case. Spaces separate the list's words.
pub fn is_among(word: &str, list: &str) -> bool {
    let mut words = list.as_bytes().split(|&byte| byte == b' ');
    words.any(|other| other.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether a field is empty or holds one of the usual marks for "no value".
#[inline]
pub fn is_missing(text: &str) -> bool {
    match text.as_bytes() {
        [] => true,
        [b'0'..=b'9', ..] | [_, _, _, _, _, ..] => false,
        _ => is_mark_for_nothing(text),
    }
}

#[inline(never)]
fn is_mark_for_nothing(text: &str) -> bool {
    const MARKS: [&str; 11] = [
        "na", "n/a", "#n/a", "nan", "null", "none", "nil", "\\n", "-", "–", "?",
    ];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}
