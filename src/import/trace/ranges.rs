//! Gives every request a start and a size, where the log leaves them out or blurs them.

use crate::import::notes::Notes;
use crate::import::report::counted;
use crate::import::rows::{AT_THE_END, Rows, SOMEWHERE, mean_size};
use crate::import::value::http;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn complete(rows: &mut Rows, notes: &mut Notes) {
    if rows.bytes.iter().all(|&bytes| bytes == 0) {
        if !rows.start.is_empty() {
            notes.assume("Some responses are parts of videos (status 206), but no column says how large they are. Each counts as a request for the whole video, so the hits are overstated.");
        }
        rows.bytes.clear();
        rows.start.clear();
        return;
    }
    fill_sizes(rows, notes);
    if rows.are_responses {
        even_out_headers(rows, notes);
    }
    place_parts_without_a_range(rows, notes);
    place_last_bytes(rows);
}

/// By file, the bytes at its end that no request reaches, or nothing if there are none. A cache that
/// fetches whole files fetches those too.
///
/// Where the log does not give a file's size, a player's last range in it is nearly always shorter than
/// its others. So a file whose furthest range has the usual size goes on, and is taken to have the mean
/// size of the larger files whose ends are known. The mean is harmonic, because a viewer is likelier to
/// stop at any one byte of a short file than of a long one.
pub fn unseen_ends(rows: &Rows, notes: &mut Notes) -> Vec<u64> {
    if rows.bytes.is_empty() || rows.start.is_empty() && rows.file_bytes.is_empty() {
        return Vec::new();
    }
    let reached = rows.sizes_by_video();
    let mut sizes: Vec<Option<u64>> = vec![None; reached.len()];
    for (&file, &bytes) in rows.video.iter().zip(&rows.file_bytes) {
        sizes[file as usize] = sizes[file as usize].max((bytes > 0).then_some(bytes));
    }
    let (usual, mut is_in_ranges) = (usual_range(rows), vec![false; reached.len()]);
    for (row, &start) in rows.start.iter().enumerate() {
        let (file, bytes) = (rows.video[row] as usize, rows.bytes[row]);
        is_in_ranges[file] |= start > 0;
        if start + bytes == reached[file] && Some(bytes) != usual {
            sizes[file].get_or_insert(reached[file]);
        }
    }
    let ranged = sizes.iter().zip(is_in_ranges).filter(|file| file.1);
    let mut known: Vec<u64> = ranged.filter_map(|file| *file.0).collect();
    known.sort_unstable_by(|a, b| b.cmp(a));
    let sum = |total: &mut f64, &size: &u64| {
        *total += 1.0 / size as f64;
        Some(*total)
    };
    let (totals, mut estimated) = (Vec::from_iter(known.iter().scan(0.0, sum)), 0);
    let mut estimate = |reached: u64| {
        let larger = known.partition_point(|&size| size > reached);
        estimated += u64::from(larger > 0);
        Some((larger as f64 / totals[larger.checked_sub(1)?]).round() as u64)
    };
    let unseen = |(size, &reached): (&Option<u64>, &u64)| {
        (size.or_else(|| estimate(reached))).map_or(0, |size| size.saturating_sub(reached))
    };
    let unseen: Vec<u64> = sizes.iter().zip(&reached).map(unseen).collect();
    if estimated > 0 {
        notes.assume(format!(
            "No request reaches the end of {}. For a cache that fetches whole files, their sizes are estimated from the others. Log the Content-Range header ($sent_http_content_range in nginx) to get them exactly.",
            counted(estimated, "file")
        ));
    }
    match unseen.iter().any(|&bytes| bytes > 0) {
        true => unseen,
        false => Vec::new(),
    }
}

/// The size of most of the ranges that start inside a file, if most have one size.
fn usual_range(rows: &Rows) -> Option<u64> {
    const SAMPLE: usize = 1000;
    let inside = rows.start.iter().zip(&rows.bytes).filter(|row| *row.0 > 0);
    let mut sizes: Vec<u64> = inside.map(|row| *row.1).take(SAMPLE).collect();
    sizes.sort_unstable();
    let mut alike = sizes.chunk_by(u64::eq);
    Some(alike.find(|same| same.len() > 1 && 2 * same.len() > sizes.len())?[0])
}

fn fill_sizes(rows: &mut Rows, notes: &mut Notes) {
    let missing = rows.bytes.iter().filter(|&&bytes| bytes == 0).count();
    if missing == 0 {
        return;
    }
    let sizes = rows.sizes_by_video();
    let mean = mean_size(&sizes).max(1);
    for (row, bytes) in rows.bytes.iter_mut().enumerate() {
        if *bytes == 0 {
            let start = rows.start.get(row).copied().unwrap_or(0);
            let rest = sizes[rows.video[row] as usize].saturating_sub(start);
            *bytes = if rest > 0 { rest } else { mean };
        }
    }
    notes.assume(format!(
        "The size is missing in {}: the video's largest size in other rows is used, or else the mean video's.",
        counted(missing as u64, "row")
    ));
}

/// Many servers count a response's headers in its size, so that one file comes with sizes a few
/// bytes apart. Those are all taken for the whole file.
fn even_out_headers(rows: &mut Rows, notes: &mut Notes) {
    let sizes = rows.sizes_by_video();
    let short_by = |most: u64| {
        let is_short = |&row: &usize| {
            let (whole, bytes) = (sizes[rows.video[row] as usize], rows.bytes[row]);
            let is_from_start = || rows.start.get(row).is_none_or(|&start| start == 0);
            bytes < whole && whole - bytes <= most.min(whole / 100) && is_from_start()
        };
        Vec::from_iter((0..rows.bytes.len()).filter(is_short))
    };
    // Apache also counts the handshake of TLS. A transfer is seldom broken off so near its end.
    let mut short = short_by(8000);
    if !short.is_empty() {
        let by_headers = short_by(1024);
        if (short.len() - by_headers.len()) * 20 < rows.bytes.len() {
            short = by_headers;
        }
    }
    for &row in &short {
        rows.bytes[row] = sizes[rows.video[row] as usize];
    }
    if !short.is_empty() {
        notes.assume(format!(
            "In {} the size is only a little short of the file's largest. That is put down to the headers of the response, and the largest is used.",
            counted(short.len() as u64, "row")
        ));
    }
}

/// A response of status 206 is a part of its video. If the log does not say which, a client is taken
/// to play the video from its start. It starts again after a pause, at the video's known end, or when it
/// gets as much as it got at first, unless players fetch parts of that size from other videos too.
fn place_parts_without_a_range(rows: &mut Rows, notes: &mut Notes) {
    const LONGEST_PAUSE: f64 = 1800.0;
    let count = rows
        .start
        .iter()
        .filter(|&&start| start == SOMEWHERE)
        .count();
    if count == 0 {
        return;
    }
    let sizes = rows.sizes_by_video();
    let is_chunk = chunk_test(rows);
    // By client and video, how far it has played and when, and the size of its first part.
    let mut played: FxHashMap<(u32, u32), (u64, f64, u64)> = FxHashMap::default();
    for row in 0..rows.start.len() {
        if rows.start[row] != SOMEWHERE {
            continue;
        }
        let (video, bytes) = (rows.video[row], rows.bytes[row]);
        let Some(&client) = rows.client.get(row) else {
            rows.start[row] = 0;
            continue;
        };
        let time = rows.time.get(row).copied().unwrap_or(0.0);
        let (end, last_time, first) = played.entry((client, video)).or_insert((0, time, bytes));
        let is_replay =
            http::is_same_size(*first, bytes) && !is_chunk(bytes, video, time - *last_time);
        let is_past_the_end = (1..end.saturating_add(bytes)).contains(&sizes[video as usize]);
        let starts_again = time - *last_time > LONGEST_PAUSE || is_past_the_end || is_replay;
        *first = if starts_again { bytes } else { *first };
        rows.start[row] = if starts_again { 0 } else { *end };
        (*end, *last_time) = ((rows.start[row] + bytes).min(super::FURTHEST_BYTE), time);
    }
    let reading = if rows.client.is_empty() {
        "Each is taken for the start of its video, so the hits are probably overstated"
    } else {
        "One client's parts of a video are taken to follow one another from its start, so the hits are only an estimate"
    };
    notes.assume(format!(
        "The log has {} of status 206, which means a part of a video, but no byte range that says which part. {reading}. Log the Range header ($http_range in nginx) to get them exactly.",
        counted(count as u64, "response")
    ));
}

/// Says whether a part of this size, of this video and after this pause is one of a player's even chunks.
/// With only one video, the pause has to tell.
fn chunk_test(rows: &Rows) -> impl Fn(u64, u32, f64) -> bool + use<> {
    const LONGEST_GAP: f64 = 30.0;
    let parts = (0..rows.start.len()).filter(|&row| rows.start[row] == SOMEWHERE);
    let mut parts = Vec::from_iter(FxHashSet::from_iter(
        parts.map(|row| (rows.bytes[row], rows.video[row])),
    ));
    parts.sort_unstable();
    let is_alone = parts.iter().all(|part| part.1 == parts[0].1);
    move |bytes, video, pause| {
        let at = parts.partition_point(|part| part.0 < bytes && !http::is_same_size(part.0, bytes));
        let mut alike = parts[at..]
            .iter()
            .take_while(|part| http::is_same_size(part.0, bytes));
        alike.any(|part| part.1 != video) || (is_alone && pause < LONGEST_GAP)
    }
}

/// A request for a video's last bytes does not say where the video ends. They are put behind all
/// other bytes, so that they are never taken for any of those.
fn place_last_bytes(rows: &mut Rows) {
    if !rows.start.contains(&AT_THE_END) {
        return;
    }
    let others_end = rows.sizes_by_video();
    let mut ends = others_end.clone();
    let last_bytes: Vec<usize> = (0..rows.start.len())
        .filter(|&row| rows.start[row] == AT_THE_END)
        .collect();
    for &row in &last_bytes {
        let video = rows.video[row] as usize;
        ends[video] = ends[video].max(others_end[video] + rows.bytes[row]);
    }
    for row in last_bytes {
        rows.start[row] = ends[rows.video[row] as usize] - rows.bytes[row];
    }
}
