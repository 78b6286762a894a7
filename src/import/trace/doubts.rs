//! Asks whether the requests make sense, before their files are grouped into videos.

use super::segment_name;
use crate::error::quoted;
use crate::import::notes::Notes;
use crate::import::report::TokenCost;
use crate::import::rows::Rows;
use crate::import::value::http;

/// Fewer requests than this show no pattern.
const MANY: usize = 20;

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

pub fn warn_of_nonsense(rows: &Rows, notes: &mut Notes) {
    let requests = rows.len();
    if rows.binary.start.is_some() {
        return;
    }
    if rows.cut_queries * 50 > requests && !notes.queries.are_kept && !notes.queries.are_dropped {
        notes.warn("URLs end in a question mark, so their queries were probably cut off, as Squid does by default. Videos that differ only in their query then count as one, and the savings are overstated. Set strip_query_terms off in squid.conf and log again, or use only the URLs that name their video (--path).".into());
    }
    if requests >= MANY {
        check_repeats(rows, notes);
    }
    if rows.are_responses {
        check_changes(rows, notes);
    }
}

fn check_repeats(rows: &Rows, notes: &mut Notes) {
    let requests = rows.len();
    // By file, its first viewer and its requests.
    let (mut files, mut repeats) = (vec![(0, 0); rows.videos() as usize], 0);
    for (row, &file) in rows.video.iter().enumerate() {
        let viewer = rows.viewer(row);
        let (first, count) = &mut files[file as usize];
        *first = if *count == 0 { viewer } else { *first };
        *count += 1;
        repeats += usize::from(*first != viewer);
    }
    let (top, &(_, most)) = (0..)
        .zip(&files)
        .max_by_key(|(_, file)| file.1)
        .expect("a request");
    if most * 10 > requests * 9 {
        notes.warn(format!(
            "Almost everything is one object: {} has {} of the requests. If it stands for many videos, the savings are far too high. What tells them apart may be in another column (--column video=NAME), in a query that was dropped (--urls whole), or missing from the log.",
            quoted(rows.video_names.get(top).unwrap_or_default()),
            percent(most as f64 / requests as f64)
        ));
    } else if repeats * 20 < requests {
        let cause = match rows.suspects.is_empty() {
            true => "The log may be too short, or come from behind another cache; or else the ids name requests, and another column has the video (--column video=NAME)".into(),
            false => format!("Viewers do not share these parts of the URLs, but the sizes do not show them to be tokens: {}. If one is a token, drop it (--url-parts NAME=drop). Otherwise the log may be too short, or come from behind another cache", rows.suspects.join(", ")),
        };
        notes.warn(format!(
            "Almost nothing repeats: {} of the requests are for a file that another viewer asked for, so a shared cache saves little. {cause}.",
            percent(repeats as f64 / requests as f64)
        ));
    }
}

/// A transfer that is broken off has a size of its own, and the file's full size comes again later. A file
/// that is replaced has one size after another, and keeps each for a while.
fn check_changes(rows: &Rows, notes: &mut Notes) {
    #[derive(Clone, Copy, Default)]
    struct History {
        last: u64,
        largest: u64,
        /// The last size that came twice in a row.
        steady: u64,
        changes: u32,
        steady_changes: u32,
        returns: u32,
        bytes: f64,
    }
    let mut files = vec![History::default(); rows.videos() as usize];
    for (row, (&file, &size)) in rows.video.iter().zip(&rows.bytes).enumerate() {
        let file = &mut files[file as usize];
        file.bytes += size as f64;
        let is_whole = rows.start.get(row).is_none_or(|&start| start == 0);
        let size = rows
            .file_bytes
            .get(row)
            .copied()
            .filter(|&size| size > 0)
            .unwrap_or(if is_whole { size } else { 0 });
        if size == 0 {
            continue;
        } else if http::is_same_size(size, file.last) {
            file.steady_changes +=
                u32::from(file.steady > 0 && size.abs_diff(file.steady) > size / 100);
            file.steady = size;
        } else if file.last > 0 {
            file.changes += 1;
            file.returns += u32::from(http::is_same_size(size, file.largest));
        }
        (file.last, file.largest) = (size, file.largest.max(size));
    }
    let urls = rows.video_names.listed();
    // Players seldom break off a segment, so there two changes are proof enough.
    let has_changed = |(file, url): &(&History, &&str)| {
        let is_segment = || segment_name::parse(url, false, false).is_some_and(|name| name.is_sure);
        file.returns == 0
            && (file.steady_changes > 0 && file.changes < 2 * file.steady_changes + 1
                || file.changes > 1 && is_segment())
    };
    let changed = Vec::from_iter(files.iter().zip(&urls).filter(has_changed));
    let share = changed.iter().map(|(file, _)| file.bytes).sum::<f64>()
        / files.iter().map(|file| file.bytes).sum::<f64>();
    if share > 0.2 {
        notes.warn(format!(
            "Files such as {} change under one name, as in a live stream that uses its segments' names again. They carry {} of the bytes. A cache cannot serve a new file from an old copy, so the savings are overstated. Give copies a lifetime (--set proxy.ttl=…), or use only one broadcast (--from, --until).",
            quoted(changed[0].1),
            percent(share)
        ));
    }
}

/// Says what the tokens would cost. Every request has its start and its size by now.
pub fn price_tokens(rows: &Rows, notes: &mut Notes) {
    /// In a longer log, a sample of the objects stands for all.
    const MOST_REQUESTS: usize = 200_000;
    let part = |row: usize| {
        (
            rows.start.get(row).copied().unwrap_or(0),
            rows.bytes.get(row).copied().unwrap_or(1),
        )
    };
    let one_in = rows.token.len().div_ceil(MOST_REQUESTS) as u64;
    let all: f64 = (0..rows.token.len()).map(|row| part(row).1 as f64).sum();
    let saving = |keeps_tokens: bool| {
        let object = |row: usize| {
            u64::from(rows.video[row]) << 32 | u64::from(rows.token[row] * u32::from(keeps_tokens))
        };
        let is_sampled = |&row: &usize| {
            (object(row).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40).is_multiple_of(one_in)
        };
        let mut parts = Vec::from_iter(
            (0..rows.token.len())
                .filter(is_sampled)
                .map(|row| (object(row), part(row))),
        );
        parts.sort_unstable();
        let (mut fetched, mut reached) = (0.0, (0, 0));
        for (object, (start, bytes)) in parts {
            let end = if reached.0 == object { reached.1 } else { 0 };
            fetched += (start + bytes).saturating_sub(end.max(start)) as f64;
            reached = (object, end.max(start + bytes));
        }
        (1.0 - one_in as f64 * fetched / all).max(0.0)
    };
    let cost = (!rows.token.is_empty()).then(|| TokenCost {
        saving: saving(false),
        saving_if_kept: saving(true),
    });
    notes.tokens = cost.filter(|cost| cost.saving >= cost.saving_if_kept + 0.01);
    if let Some(cost) = notes.tokens {
        notes.assume(cost.describe());
    }
}
