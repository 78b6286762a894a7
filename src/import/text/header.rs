//! What a column's name says about its meaning and its unit.

use crate::import::options::{Choice, Role};
use crate::import::value::unit;

/// Names without case, spaces or punctuation, the surest first.
fn names(role: Role) -> &'static str {
    match role {
        Role::Video => {
            "videoid video movieid movie filmid film objectid objid object obj contentid itemid item clipid clip \
             assetid mediaid fileid vid lbn url uri key id filename file path videotitle videoname title name titel titre"
        }
        Role::Views => {
            "views viewcount view plays playcount hits hitcount requests requestcount accesses accesscount downloads \
             popularity frequency freq count aufrufe vues vistas visualizaciones visualizações visualizzazioni"
        }
        Role::Length => {
            "length duration videolength videoduration runtime len länge dauer durée duración"
        }
        Role::Size => {
            "size bytes filesize videosize objectsize objsize contentlength größe taille tamaño"
        }
        Role::Time => {
            "timestamp time datetime requesttime accesstime clocktime unixtime epoch ts t zeit uhrzeit heure hora"
        }
        Role::Date => "date day datum fecha",
        Role::Client => {
            "clientid client userid user peerid peer viewerid viewer clientip ip customerid uid"
        }
        Role::Rating => "rating stars",
        Role::Genres => "genres",
    }
}

/// Words that may stand around a name without changing it, as in `Total number of views`.
const FILLERS: [&str; 8] = ["total", "number", "num", "no", "nb", "of", "in", "utc"];

/// What a header cell says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Named {
    pub role: Role,
    /// Of two columns for one role, the lower wins.
    pub doubt: usize,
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

pub fn meaning(cell: &str) -> Option<Named> {
    let before_remark = cell
        .split(['(', '['])
        .next()
        .filter(|name| !name.trim().is_empty());
    let mut words = words(before_remark.unwrap_or(cell));
    words.retain(|word| !FILLERS.contains(&word.as_str()));
    let (last, others) = words.split_last()?;
    let (whole, without_unit) = (words.concat(), others.concat());
    let known = Role::ALL.iter().find_map(|&role| {
        let is_name = |name: &str| {
            name == whole || (name == without_unit && unit::scale(role, last).is_some())
        };
        Some(Named {
            role,
            doubt: names(role).split(' ').position(is_name)?,
        })
    });
    let loosely = |role, word: &str| {
        words.iter().any(|other| other == word).then_some(Named {
            role,
            doubt: usize::MAX,
        })
    };
    let seconds = (whole == "seconds" || whole == "minutes").then_some(Named {
        role: Role::Length,
        doubt: usize::MAX,
    });
    known
        .or(seconds)
        .or_else(|| loosely(Role::Views, "views"))
        .or_else(|| loosely(Role::Time, "timestamp"))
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
        ] {
            assert_eq!(
                (meaning(cell).map(|named| named.role), unit(cell, role)),
                (Some(role), scale),
                "{cell}"
            );
        }
        for cell in ["", "reviews", "watch time", "uploader", "12"] {
            assert_eq!(meaning(cell), None, "{cell}");
        }
    }
}
