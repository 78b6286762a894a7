//! Makes rows into a trace.

use super::notes::Notes;
use super::report::counted;
use super::rows::{Rows, pick, present};
use crate::data::TraceData;

pub fn build(mut rows: Rows, notes: &mut Notes) -> TraceData {
    let videos = rows.videos();
    put_in_time_order(&mut rows, notes);
    let times = match rows.binary.start {
        Some(_) => std::mem::take(&mut rows.binary.times),
        None => std::mem::take(&mut rows.time).into_iter().collect(),
    };
    fill_sizes(&mut rows, notes);
    let sizes = rows.sizes_by_video();
    let is_usual = |(&video, &bytes): (&u32, &u64)| bytes == sizes[video as usize];
    let sizes_vary = !rows.video.iter().zip(&rows.bytes).all(is_usual);
    if times.seconds.is_empty() {
        notes.assume("There are no times: requests come in the order of the rows.");
    }
    if sizes.is_empty() {
        notes.assume("There are no sizes: every video gets the scenario's mean length.");
    }
    if videos > 1 && videos as usize == rows.video.len() {
        notes.assume("Each row is one request, yet no video comes twice. If this is a list of videos, choose its views column (--column views=NAME).");
    }
    TraceData {
        file: Default::default(),
        videos,
        clients: rows.client_names.len() as u32,
        video: rows.video,
        time: (!times.seconds.is_empty()).then_some(times),
        client: present(rows.client),
        video_bytes: present(sizes),
        request_bytes: sizes_vary.then_some(rows.bytes),
    }
}

fn put_in_time_order(rows: &mut Rows, notes: &mut Notes) {
    let steps_back = rows
        .time
        .windows(2)
        .filter(|pair| pair[1] < pair[0])
        .count();
    if steps_back > 0 {
        let mut order: Vec<u32> = (0..rows.time.len() as u32).collect();
        if rows.time.is_sorted_by(|a, b| a >= b) {
            // Rows of equal time are then newest first as well.
            order.reverse();
            notes.assume("The rows run from newest to oldest, so they were reversed.");
        } else {
            order.sort_by(|&a, &b| rows.time[a as usize].total_cmp(&rows.time[b as usize]));
            let often = if steps_back == 1 {
                "once".into()
            } else {
                counted(steps_back as u64, "time")
            };
            notes.assume(format!(
                "Time steps back {often}, so the rows were sorted by time."
            ));
        }
        rows.time = pick(&rows.time, &order);
        rows.bytes = pick(&rows.bytes, &order);
        rows.video = renumbered(pick(&rows.video, &order), rows.video_names.len());
        rows.client = renumbered(pick(&rows.client, &order), rows.client_names.len());
    }
    if let Some(&start) = rows.time.first() {
        // Whole microseconds make every spelling of an instant the same number.
        for time in &mut rows.time {
            *time = ((*time - start) * 1e6).round() / 1e6;
        }
    }
}

/// Numbers ids by first appearance again, so that shuffled rows give the same trace.
fn renumbered(mut ids: Vec<u32>, count: usize) -> Vec<u32> {
    let mut numbers = vec![None; count];
    let mut next = 0;
    for id in &mut ids {
        *id = *numbers[*id as usize].get_or_insert_with(|| {
            next += 1;
            next - 1
        });
    }
    ids
}

fn fill_sizes(rows: &mut Rows, notes: &mut Notes) {
    let missing = rows.bytes.iter().filter(|&&bytes| bytes == 0).count();
    if missing == rows.bytes.len() {
        rows.bytes.clear();
    } else if missing > 0 {
        let sizes = rows.sizes_by_video();
        let mean = mean_size(&sizes);
        for (&video, bytes) in rows
            .video
            .iter()
            .zip(&mut rows.bytes)
            .filter(|(_, bytes)| **bytes == 0)
        {
            *bytes = Some(sizes[video as usize])
                .filter(|&size| size > 0)
                .unwrap_or(mean);
        }
        notes.assume(format!(
            "The size is missing in {}: the video's largest size in other rows is used, or else the mean video's.",
            counted(missing as u64, "row")
        ));
    }
}

/// The mean of the sizes above zero.
pub fn mean_size(sizes: &[u64]) -> u64 {
    let known = sizes.iter().filter(|&&size| size > 0).count().max(1);
    (sizes.iter().map(|&size| u128::from(size)).sum::<u128>() / known as u128) as u64
}
