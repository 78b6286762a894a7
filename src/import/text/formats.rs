//! The formats without a header, each known by the look of its rows.

use super::row::Row;
use super::values::Values;
use crate::import::options::{Delimiter, Format, Role};
use crate::import::value::number::{self, is_number};
use crate::import::value::{Meaning, date, http, length};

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
const SIZE: Option<Role> = Some(Role::Size);
const CLIENT: Option<Role> = Some(Role::Client);

pub const KNOWN: [Known; 9] = [
    Known {
        format: Format::Squid,
        columns: &[
            ("time", TIME),
            ("elapsed", Some(Role::Elapsed)),
            ("client", CLIENT),
            ("result", Some(Role::Status)),
            ("bytes", SIZE),
            ("method", Some(Role::Method)),
            ("url", VIDEO),
        ],
        open_ended: true,
        fits: |row, _| {
            let is_result = row.get(3).contains('/') && http::status(row.get(3)).is_some();
            is_result && is_time(row.get(0)) && is_number(row.get(4)) && row.width() >= 7
        },
    },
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
                && (in_seconds || length::clock(row.get(1)).is_some())
                && is_number(row.get(2))
        },
    },
    Known {
        format: Format::TimeIdSize,
        columns: &[("time", TIME), ("id", VIDEO), ("size", SIZE)],
        open_ended: false,
        fits: |row, _| {
            row.width() == 3 && is_time(row.get(0)) && is_number(number::split_unit(row.get(2)).0)
        },
    },
    // Traces for research on caches often add features of the object after its size.
    Known {
        format: Format::TimeIdSize,
        columns: &[("time", TIME), ("id", VIDEO), ("size", SIZE)],
        open_ended: true,
        fits: |row, delimiter| {
            delimiter == Delimiter::Space && row.width() > 3 && row.cells().all(is_number)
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
    is_number(text) || length::clock(text).is_some()
}

fn is_time(text: &str) -> bool {
    is_number(text) || date::instant(text).is_readable() || date::time_of_day(text).is_some()
}

/// A written date, or a number large enough to count from 1970.
fn is_date(text: &str) -> bool {
    matches!(
        number::read(text),
        Meaning::Plain(3e8..) | Meaning::Only(_, 3e8..)
    ) || date::instant(text).is_readable()
}

/// Whether a row holds anything but words, as a header or a title would not.
pub fn has_values(row: &Row) -> bool {
    row.cells().any(is_time)
}

impl Known {
    /// Rows of other files may look like those of a format. This tells them apart by whole columns.
    pub fn suits_the_columns(&self, rows: &[Row], delimiter: Delimiter) -> bool {
        match self.format {
            Format::TimeIdSize => holds_time_id_size(rows, delimiter),
            Format::Kaist => {
                let [videos, views] = [0, 2].map(|column| Values::of(rows, column));
                videos.distinct() * 2 > videos.count() && !views.look_like_a_clock()
            }
            _ => true,
        }
    }
}

/// Whether three columns really are time, id and size, and not, say, user, video and time.
fn holds_time_id_size(rows: &[Row], delimiter: Delimiter) -> bool {
    let start = rows.iter().position(has_values).unwrap_or(0);
    let (above, rows) = rows.split_at(start);
    let [time, id, size] = [0, 1, 2].map(|column| Values::of(rows, column));
    let is_dated = time.are_instants();
    let is_ranking = time.count_the_rows() && id.never_rise();
    // Rows that are out of order may start with a user's id, unless a size that each id keeps confirms them.
    let is_clock = is_dated || time.are_in_order() || size.stay_with(&id) == Some(true);
    if !is_clock || is_ranking || size.look_like_a_clock() {
        return false;
    }
    let has_header = above
        .iter()
        .any(|row| row.width() == 3 && delimiter != Delimiter::Space);
    let has_more_columns = rows.iter().all(|row| row.width() > 3);
    match size.stay_with(&id) {
        // With spaces this is the usual form of a trace, and its objects may change their sizes.
        _ if delimiter == Delimiter::Space && !has_more_columns => true,
        Some(is_steady) => is_steady && (is_dated || !has_header),
        None => is_dated && !has_more_columns,
    }
}
