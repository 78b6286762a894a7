//! The formats without a header, each known by the look of its rows.

use super::table::Row;
use crate::import::options::{Delimiter, Format, Role};
use crate::import::value::number::{self, is_number};
use crate::import::value::{Meaning, time};

pub struct Known {
    pub format: Format,
    pub columns: &'static [(&'static str, Option<Role>)],
    /// Whether rows may go on past `columns`.
    pub open_ended: bool,
    pub fits: fn(&Row, Delimiter) -> bool,
}

const VIDEO: Option<Role> = Some(Role::Video);
const VIEWS: Option<Role> = Some(Role::Views);
const LENGTH: Option<Role> = Some(Role::Length);
const TIME: Option<Role> = Some(Role::Time);
const CLIENT: Option<Role> = Some(Role::Client);

pub const KNOWN: [Known; 7] = [
    Known {
        format: Format::SfuCrawl,
        columns: &[
            ("id", VIDEO),
            ("uploader", None),
            ("age", None),
            ("category", None),
            ("length", LENGTH),
            ("views", VIEWS),
            ("rate", None),
            ("ratings", None),
            ("comments", None),
        ],
        open_ended: true,
        fits: |row, _| {
            !is_number(row.get(3))
                && is_length(row.get(4))
                && [2, 5, 6, 7, 8]
                    .iter()
                    .all(|&column| is_number(row.get(column)))
        },
    },
    Known {
        format: Format::Umass,
        columns: &[
            ("time", TIME),
            ("server", None),
            ("client", CLIENT),
            ("verb", None),
            ("video", VIDEO),
            ("content server", None),
        ],
        open_ended: false,
        fits: |row, _| {
            let is_address = |column| row.get(column).split('.').count() == 4;
            row.width() >= 5
                && is_time(row.get(0))
                && is_address(1)
                && is_address(2)
                && row.get(3).chars().all(char::is_alphabetic)
        },
    },
    Known {
        format: Format::Movielens,
        columns: &[
            ("user", CLIENT),
            ("movie", VIDEO),
            ("rating", Some(Role::Rating)),
            ("timestamp", TIME),
        ],
        open_ended: false,
        fits: |row, delimiter| {
            let is_stars = matches!(
                number::read(row.get(2)),
                Meaning::Plain(0.5..=5.0) | Meaning::Only(_, 0.5..=5.0)
            );
            row.width() == 4
                && is_stars
                && is_number(row.get(0))
                && (delimiter == Delimiter::Colons || is_date(row.get(3)))
        },
    },
    Known {
        format: Format::Movielens,
        columns: &[
            ("movie", VIDEO),
            ("title", None),
            ("genres", Some(Role::Genres)),
        ],
        open_ended: false,
        fits: |row, delimiter| {
            delimiter == Delimiter::Colons && row.width() == 3 && !is_number(row.get(2))
        },
    },
    Known {
        format: Format::Kaist,
        columns: &[("url", VIDEO), ("length", LENGTH), ("views", VIEWS)],
        open_ended: true,
        fits: |row, delimiter| {
            let in_seconds = delimiter == Delimiter::Pipe && is_number(row.get(1));
            !is_time(row.get(0))
                && (in_seconds || time::clock_length(row.get(1)).is_some())
                && is_number(row.get(2))
        },
    },
    Known {
        format: Format::TimeIdSize,
        columns: &[("time", TIME), ("id", VIDEO), ("size", Some(Role::Size))],
        open_ended: false,
        fits: |row, _| {
            row.width() == 3 && is_time(row.get(0)) && is_number(number::split_unit(row.get(2)).0)
        },
    },
    Known {
        format: Format::Ids,
        columns: &[("id", VIDEO)],
        open_ended: false,
        fits: |row, _| row.width() == 1 && !row.get(0).contains([' ', '\t', ',', ';', '|']),
    },
];

fn is_length(text: &str) -> bool {
    is_number(text) || time::clock_length(text).is_some()
}

fn is_time(text: &str) -> bool {
    is_number(text) || time::instant(text).is_readable() || time::time_of_day(text).is_some()
}

/// A written date, or a number large enough to count from 1970.
pub fn is_date(text: &str) -> bool {
    matches!(
        number::read(text),
        Meaning::Plain(3e8..) | Meaning::Only(_, 3e8..)
    ) || time::instant(text).is_readable()
}

/// Whether a row holds anything but words, as a header or a title would not.
pub fn has_values(row: &Row) -> bool {
    row.cells().any(is_time)
}
