//! The hash by which a link names its data.
//!
//! It covers the numbers that a run depends on, not the file's bytes: a file that was packed or saved
//! again still matches, and one read with other columns does not. Links hold it, so it never changes.

use crate::data::{CatalogData, TraceData};
use bytemuck::{Pod, cast_slice};
use twox_hash::XxHash3_64;

const _: () = assert!(
    cfg!(target_endian = "little"),
    "columns are hashed as they lie in memory"
);

fn column<T: Pod>(values: Option<&Vec<T>>) -> u64 {
    values.map_or(0, |values| XxHash3_64::oneshot(cast_slice(values)))
}

pub fn of_catalog(catalog: &CatalogData) -> String {
    let mut parts = vec![
        column(Some(&catalog.views)),
        column(catalog.seconds.as_ref()),
        column(catalog.bytes.as_ref()),
    ];
    if let Some(ratings) = &catalog.ratings {
        parts.push(column(Some(&ratings.genres)));
        parts.extend(ratings.by_user.iter().map(|rated| {
            let words = rated.iter().map(|&(video, stars)| [video, stars.to_bits()]);
            column(Some(&words.collect()))
        }));
    }
    format!("{:016x}", column(Some(&parts)))
}

pub fn of_trace(trace: &TraceData) -> String {
    let mut parts = vec![
        column(Some(&trace.video)),
        column(trace.time.as_ref().map(|times| &times.seconds)),
        column(trace.time.as_ref().map(|times| &times.requests)),
        column(trace.client.as_ref()),
        column(trace.video_bytes.as_ref()),
        column(trace.request_bytes.as_ref()),
    ];
    // These count only where they are present, so that other traces' hashes stay as links hold them.
    if trace.request_start.is_some() || trace.video_seconds.is_some() {
        parts.push(column(trace.request_start.as_ref()));
        parts.push(column(trace.video_seconds.as_ref()));
    }
    let hash = format!("{:016x}", column(Some(&parts)));
    // The domains come last, so that a link which was made without them still finds its trace.
    match &trace.domain {
        Some(domain) => format!("{hash}{:08x}", column(Some(domain)) as u32),
        None => hash,
    }
}
