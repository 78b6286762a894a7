//! How well a column suits a role when the other columns are taken into account.

use super::fit::{self, Column, Fit};
use crate::import::options::Role;
use crate::import::text::header::{self, Named};
use crate::import::value::{http, url};
use std::cmp::Reverse;

/// Nameless columns are compared with each other only this far to the right.
const WIDEST_LOG: usize = 40;

/// A vague name such as `file` may hold only a part of what another column has in full.
pub fn video_fit(column: &Column, all: &[Column], is_catalog: bool) -> Fit {
    let fit = column.as_video(is_catalog);
    let is_finer = |other: &Column| {
        other
            .named_as(Role::Video)
            .is_some_and(|named| !named.is_loose())
            && other.as_video(is_catalog) <= Fit::Possible
            && other.values.distinct() > 2 * column.values.distinct()
    };
    let is_vague = column
        .named_as(Role::Video)
        .is_some_and(|named| named.is_vague());
    // A referer is the whole URL of a page, where a request names a file or has only a path.
    let signs_of_a_referer = |column: &Column| {
        let is = |test: fn(&str) -> bool| column.values.are(test);
        (
            !is(|text| http::request_line(text).is_some()),
            !is(|text| text.starts_with('/')),
            !is(url::names_a_file),
            column.values.missing_share() > 0.0,
            Reverse(column.values.distinct()),
        )
    };
    let is_likelier = |other: &Column| {
        other.as_video(false) == fit && signs_of_a_referer(other) < signs_of_a_referer(column)
    };
    match fit {
        Fit::ByValues if all.iter().take(WIDEST_LOG).any(is_likelier) => {
            Fit::Poor("it may be the referer")
        }
        Fit::Named | Fit::Possible if is_vague && all.iter().any(is_finer) => {
            Fit::Poor("another column tells more videos apart")
        }
        _ => fit,
    }
}

/// Behind a load balancer, the address of the connection is that of the balancer. And a column such
/// as `session_id` may be new for each request, while another shows that the viewers come back.
pub fn client_fit(column: &Column, all: &[Column]) -> Fit {
    /// A column with fewer values than this may hold kinds of device or of account.
    const MANY: usize = 10;
    let fit = column.as_client();
    let has_returning_viewers = |other: &Column| {
        other.as_client() <= Fit::Possible
            && other.values.repeat()
            && other.values.distinct() >= MANY
    };
    let is_finer = |other: &Column| {
        other.as_client() <= Fit::ByValues
            && other.values.are(http::is_address)
            && other.values.distinct() > 2 * column.values.distinct()
    };
    match fit {
        Fit::Named | Fit::ByValues
            if column.values.are(http::is_address) && all.iter().any(is_finer) =>
        {
            Fit::Poor("it has few addresses, as a proxy would")
        }
        Fit::Possible if !column.values.repeat() && all.iter().any(has_returning_viewers) => {
            fit::NEVER_REPEATS
        }
        _ => fit,
    }
}

/// A log may have the size of the whole file beside the bytes that were sent.
pub fn size_fit(column: &Column, all: &[Column], judge: impl Fn(&Column) -> Fit) -> Fit {
    let fit = judge(column);
    if fit <= Fit::Possible && all.iter().any(|other| was_sent_of(other, column)) {
        return Fit::Impossible("another column has the bytes that were sent");
    }
    let files = all.iter().filter(|other| was_sent_of(column, other));
    files.map(judge).fold(fit, Fit::min)
}

/// The bytes that were sent are never many more than the file has, and sometimes far fewer. Without names,
/// they must often be as many.
fn was_sent_of(sent: &Column, file: &Column) -> bool {
    const MANY: f64 = 1e4;
    let is_called_so = || {
        sent.named.is_some_and(Named::is_exact)
            || header::has_word(sent.name, "sent out response downstream")
    };
    let is_named = sent.is_named(Role::Size) && file.is_named(Role::Size) && is_called_so();
    let are_nameless = [sent, file]
        .iter()
        .all(|column| column.name.is_empty() && column.index < WIDEST_LOG);
    if !is_named && !are_nameless {
        return false;
    }
    let [sent, file] = [sent, file].map(|column| {
        let unit = header::unit(column.name, Role::Size).unwrap_or(1.0);
        column
            .values
            .amounts()
            .map(move |amount| Some(amount? * unit))
    });
    // Small numbers may be sizes of something else, such as headers.
    let large = sent
        .zip(file)
        .filter_map(|(sent, size)| Some(size? - sent.filter(|&sent| sent > MANY)?));
    let gaps = Vec::from_iter(large);
    let count = |test: fn(f64) -> bool| gaps.iter().filter(|&&gap| test(gap)).count();
    count(|gap| gap > MANY) > 0
        && count(|gap| gap < -MANY) * 50 < gaps.len()
        && (is_named || count(|gap| gap == 0.0) * 10 > gaps.len())
}
