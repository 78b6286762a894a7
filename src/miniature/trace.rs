//! The trace of a miniature: the requests for one video of each group.

use super::groups::Groups;
use crate::catalog::Catalog;
use crate::data::{Cuts, Files, Times, TraceData};
use crate::random::{Stream, fixed_unit, scatter};

/// A video that is kept.
#[derive(Clone, Copy)]
struct Kept {
    /// Its number in the sample, which is that of its group.
    number: u32,
    /// How much of its audience is kept.
    share: f32,
}

/// A hash chooses each group's video. One from a small group stands for fewer videos, and so keeps only a
/// part of its requests.
pub fn sampled(
    trace: &TraceData,
    full: &Catalog,
    groups: &Groups,
    factor: f64,
    seed: u64,
) -> TraceData {
    let (mut kept, mut places) = (vec![None; trace.videos as usize], Vec::new());
    for (number, members) in (0..).zip(groups.all()) {
        let offset = fixed_unit(seed, Stream::Miniature, number) * members.len() as f64;
        let place = full.places[members.start as usize + offset as usize];
        let share = (members.len() as f64 / factor) as f32;
        kept[place as usize] = Some(Kept { number, share });
        places.push(place as usize);
    }
    // The pieces of one viewing stay together.
    let viewers = trace.client.as_ref().filter(|_| trace.cuts.is_some());
    let is_kept = |&row: &usize| {
        kept[trace.video[row] as usize].is_some_and(|Kept { number, share }| {
            let viewer = viewers.map_or(row as u32, |clients| clients[row]);
            let of_video = scatter(seed) ^ u64::from(number);
            share >= 1.0 || fixed_unit(of_video, Stream::Miniature, viewer) < share.into()
        })
    };
    let rows = Vec::from_iter((0..trace.video.len()).filter(is_kept));
    let of_row = |&row: &usize| Some(kept[trace.video[row] as usize]?.number);
    let share = |place: usize| kept[place].map_or(0.0, |kept| kept.share);
    TraceData {
        file: trace.file.clone(),
        video: rows.iter().filter_map(of_row).collect(),
        videos: places.len() as u32,
        time: Some(times(trace, &rows)),
        client: picked(&trace.client, &rows),
        clients: trace.clients,
        domain: picked(&trace.domain, &rows),
        domains: trace.domains,
        video_bytes: picked(&trace.video_bytes, &places),
        are_sizes_assumed: trace.are_sizes_assumed,
        video_seconds: picked(&trace.video_seconds, &places),
        request_bytes: picked(&trace.request_bytes, &rows),
        request_start: picked(&trace.request_start, &rows),
        cuts: (trace.cuts.as_ref()).map(|all| cuts(all, &places, share)),
        files: (trace.files.as_ref()).map(|all| files(all, &places)),
        elapsed: picked(&trace.elapsed, &rows),
        was_hit: picked(&trace.was_hit, &rows),
    }
}

fn files(all: &Files, places: &[usize]) -> Files {
    let of_video = |(number, &place): (u32, &usize)| {
        (all.of_video(place as u32)).map(move |(offset, unseen)| (number, offset, unseen))
    };
    (0..).zip(places).flat_map(of_video).collect()
}

fn picked<T: Copy>(column: &Option<Vec<T>>, places: &[usize]) -> Option<Vec<T>> {
    let column = column.as_ref()?;
    Some(places.iter().map(|&place| column[place]).collect())
}

/// The times of some rows, in order. The sample lasts as long as the trace.
fn times(trace: &TraceData, rows: &[usize]) -> Times {
    let (mut instant, mut end) = (0, 0);
    let time = |&row: &usize| {
        let Some(all) = &trace.time else {
            return row as f64;
        };
        while end <= row {
            end += usize::from(all.requests[instant]);
            instant += 1;
        }
        all.seconds[instant - 1]
    };
    let mut times: Times = rows.iter().map(time).collect();
    times.end_at(trace.span());
    times
}

fn cuts(all: &Cuts, places: &[usize], share: impl Fn(usize) -> f32) -> Cuts {
    let mut cuts = Cuts {
        first: vec![0],
        ..Cuts::default()
    };
    for &place in places {
        let own = all.of_video(place as u32);
        let thinned = |&fetches: &u32| (fetches as f32 * share(place).min(1.0)).ceil() as u32;
        cuts.offsets.extend(&all.offsets[own.clone()]);
        cuts.fetches.extend(all.fetches[own].iter().map(thinned));
        cuts.first.push(cuts.offsets.len() as u32);
    }
    cuts
}
