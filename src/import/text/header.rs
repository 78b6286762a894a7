//! What a column's name says about its meaning and its unit.

use super::vocabulary::{VOCABULARY, Vocabulary};
use crate::import::options::Role;
use crate::import::value::{is_among, unit};

/// Words that may stand around a name without changing it, as in `Total number of views`.
const FILLERS: &str = "total number num no nb of in utc";

/// What a header cell says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Named {
    pub role: Role,
    /// Of two columns for one role, the lower wins.
    pub doubt: usize,
}

/// The doubt that is added when only the last part of a name such as `request.uri` is known.
const NESTED: usize = 200;
/// The doubt of a name that only has a known word in it.
const LOOSE: usize = 1000;

impl Named {
    /// Whether the whole name is a known one.
    pub fn is_exact(self) -> bool {
        self.doubt < NESTED
    }

    pub fn is_loose(self) -> bool {
        self.doubt == LOOSE
    }

    /// Whether the name is as often used for something else, as `id` and `count` are.
    pub fn is_vague(self) -> bool {
        self.doubt % NESTED >= Vocabulary::of(self.role).names.split(' ').count() || self.is_loose()
    }
}

/// Splits `fileSize (MB)` into `file`, `size` and `mb`.
fn words(cell: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut chars = cell.chars().take(100).peekable();
    while let Some(c) = chars.next() {
        spaced.extend(c.to_lowercase());
        // The i of MiB starts no word.
        let in_unit =
            c == 'i' && chars.peek() == Some(&'B') || c == 'k' && chars.peek() == Some(&'B');
        if c.is_lowercase() && chars.peek().is_some_and(|next| next.is_uppercase()) && !in_unit {
            spaced.push(' ');
        }
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// The same for every case, spacing and punctuation of a name.
pub fn key(cell: &str) -> String {
    words(cell).concat()
}

/// Whether the name has one of these words, which are separated by spaces.
pub fn has_word(cell: &str, any_of: &str) -> bool {
    words(cell).iter().any(|word| is_among(word, any_of))
}

/// Whether the name has a word that rules out a role, as `referer` does for the video.
pub fn speaks_against(cell: &str, role: Role) -> bool {
    has_word(cell, Vocabulary::of(role).against)
}

pub fn meaning(cell: &str) -> Option<Named> {
    // In `cs(Host)` the brackets hold the name of an HTTP header. Elsewhere they hold a remark.
    let is_w3c = cell.starts_with("cs(") || cell.starts_with("sc(");
    let before_remark = cell.split(['(', '[']).next();
    let name = before_remark
        .filter(|name| !is_w3c && !name.trim().is_empty())
        .unwrap_or(cell);
    let nested = || {
        let (outer, last) = name.rsplit_once('.')?;
        let Named { role, doubt } = exactly(last)?;
        // Google Cloud puts the response's size into an object named after the request.
        let is_foreign = speaks_against(outer, role) && !has_word(last, "response");
        let is_ruled_out = is_foreign || (Named { role, doubt }).is_vague();
        (!is_ruled_out).then_some(Named {
            role,
            doubt: doubt + NESTED,
        })
    };
    exactly(name).or_else(nested).or_else(|| loosely(name))
}

fn exactly(name: &str) -> Option<Named> {
    let mut words = words(name);
    // "Bytes in" are those of the request.
    let is_incoming = words.last().is_some_and(|last| last == "in");
    words.retain(|word| is_incoming || !is_among(word, FILLERS));
    let (last, others) = words.split_last()?;
    let (whole, without_unit) = (words.concat(), others.concat());
    VOCABULARY.iter().find_map(|known| {
        let role = known.role;
        let is_name = |name: &str| {
            !name.is_empty()
                && (name == whole || (name == without_unit && unit::scale(role, last).is_some()))
        };
        let doubt = known
            .names
            .split(' ')
            .chain(known.vague_names.split(' '))
            .position(is_name)?;
        Some(Named { role, doubt })
    })
}

fn loosely(name: &str) -> Option<Named> {
    let last = words(name).pop()?;
    let known = VOCABULARY.iter().find(|known| {
        let ends_well = known.endings == "*"
            || is_among(&last, known.words)
            || is_among(&last, known.endings)
            || unit::scale(known.role, &last).is_some();
        ends_well && has_word(name, known.words) && !has_word(name, known.against)
    })?;
    Some(Named {
        role: known.role,
        doubt: LOOSE,
    })
}

/// The unit that a column's name ends in, as views, bytes or seconds.
pub fn unit(cell: &str, role: Role) -> Option<f64> {
    match &words(cell)[..] {
        // In `mm:ss` and `h:mm` the last word names the format's last field.
        [.., last] if last == "ss" => None,
        [.., last] if last == "mm" && role == Role::Length => Some(60.0),
        // "Views in 30 days" and a column called "day" hold no unit.
        [only] if role == Role::Time && only == "day" => None,
        [.., last] => unit::scale(role, last),
        [] => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_known_in_any_case_and_spacing_with_their_units() {
        for (cell, role, scale) in [
            ("videoId", Role::Video, None),
            ("# VIDEO-ID", Role::Video, None),
            ("View Count", Role::Views, None),
            ("Total number of views (thousands)", Role::Views, Some(1e3)),
            ("Lifetime views 2023", Role::Views, None),
            ("fileSizeMiB", Role::Size, Some(1_048_576.0)),
            ("size in kB", Role::Size, Some(1e3)),
            ("duration_ms", Role::Length, Some(1e-3)),
            ("Length [min]", Role::Length, Some(60.0)),
            ("Length (mm:ss)", Role::Length, None),
            ("Time (UTC)", Role::Time, None),
            ("statistics.viewCount", Role::Views, None),
            ("cs(Host)", Role::Host, None),
            ("request.headers.Range", Role::Range, None),
            ("httpRequest.responseSize", Role::Size, None),
            ("user.name", Role::Client, None),
            ("hashed_path_query", Role::Video, None),
        ] {
            assert_eq!(
                (meaning(cell).map(|named| named.role), unit(cell, role)),
                (Some(role), scale),
                "{cell}"
            );
        }
        for cell in [
            "",
            "reviews",
            "watch time",
            "uploader",
            "12",
            "user_agent",
            "cs-bytes",
            "bytes_in",
            "destination.ip",
            "referer_url",
            "Average view duration",
        ] {
            assert_eq!(meaning(cell), None, "{cell}");
        }
    }
}
