//! Makes rows into a trace: puts them in time order, works out which bytes of which video each asks
//! for, and finds where the videos have to be cut.

pub mod cuts;
mod doubts;
mod filter;
mod order;
mod ranges;
mod segment_name;
mod segments;
mod streams;

use super::Options;
use super::naming::Naming;
use super::notes::Notes;
use super::report::counted;
use super::rows::{Rows, fill_gaps, mean_length, present};
use crate::data::{Files, Times, TraceData, requests_by_video};
use crate::error::{Result, refuse};
use crate::scenario::limits::{self, SEGMENTS};

/// Sums of sizes stop here, far beyond any real video, so that they cannot overflow.
const FURTHEST_BYTE: u64 = 1 << 60;

pub fn build(mut rows: Rows, options: &Options, notes: &mut Notes) -> Result<(TraceData, Naming)> {
    order::drop_far_dates(&mut rows, options, notes);
    order::sort_by_time(&mut rows, notes);
    filter::apply(&mut rows, options, notes)?;
    doubts::warn_of_nonsense(&rows, notes);
    let grouping = segments::find(&rows, options, notes);
    ranges::complete(&mut rows, notes);
    doubts::price_tokens(&rows, notes);
    let unseen = ranges::unseen_ends(&rows, notes);
    let mut trace = assemble(&mut rows, grouping, &unseen, notes);
    if (trace.cuts.as_ref()).is_some_and(|cuts| cuts.offsets.len() > SEGMENTS as usize) {
        refuse!(
            "Its requests cut the videos into more than the limit of {}. Use a part of it.",
            counted(SEGMENTS.into(), "segment")
        );
    }
    trace.video_seconds = rows
        .lengths_by_video()
        .filter(|_| trace.video_bytes.is_none());
    fill_gaps(&mut trace.video_seconds, mean_length, "length", notes);
    let naming = Naming::take(&mut rows);
    trace.time = match rows.binary.start {
        Some(_) => Some(rows.binary.times),
        None => present(rows.time).map(times_from_first),
    };
    if rows.domain_names.len() > 1 {
        trace.domains = rows.domain_names.len() as u32;
        trace.domain = Some(busiest_first(rows.domain, trace.domains));
    }
    trace.elapsed = present(rows.elapsed).filter(|_| trace.time.is_some());
    trace.was_hit = present(rows.was_hit);
    trace.video = rows.video;
    trace.clients = rows.client_names.len() as u32;
    trace.client = present(rows.client);
    let has_starts = trace.request_start.is_some();
    trace.request_bytes = match &trace.video_bytes {
        Some(sizes) if has_starts || !are_whole(&trace.video, &rows.bytes, sizes) => {
            Some(rows.bytes)
        }
        _ => None,
    };
    say_what_follows(&trace, notes);
    Ok((trace, naming))
}

/// For a catalog made of requests: each video's views, if the requests are for pieces of videos.
/// The rows are then left with whole videos as their ids.
pub fn views_if_in_pieces(
    rows: &mut Rows,
    options: &Options,
    notes: &mut Notes,
) -> Option<Vec<f64>> {
    if !rows.stars.is_empty() {
        return None;
    }
    let grouping = segments::find(rows, options, notes);
    if grouping.is_none() && rows.start.is_empty() {
        return None;
    }
    ranges::complete(rows, notes);
    let mut trace = assemble(rows, grouping, &[], notes);
    rows.start = trace.request_start.take()?;
    Some(trace.views())
}

/// Fills in what a trace knows of its videos, and where in them its requests start.
fn assemble(
    rows: &mut Rows,
    grouping: Option<segments::Grouped>,
    unseen: &[u64],
    notes: &mut Notes,
) -> TraceData {
    let are_sizes_assumed = grouping.is_some() && rows.bytes.is_empty();
    let places = grouping.map(|grouping| grouping.apply(rows, notes));
    let sizes = rows.sizes_by_video();
    let starts = std::mem::take(&mut rows.start);
    let starts = starts.iter().any(|&start| start > 0).then_some(starts);
    let cuts = cuts::cuts_if_needed(&rows.video, starts.as_deref(), &rows.bytes, &sizes);
    if cuts.as_ref().is_some_and(|(_, is_exact)| !is_exact) {
        notes.assume("Some videos are asked for in so many overlapping ranges that they are cut at only the commonest ends. A range's bytes beyond its outermost cuts are not cached, so the savings are slightly understated.");
    }
    TraceData {
        videos: rows.videos(),
        video_bytes: present(sizes),
        are_sizes_assumed,
        request_start: starts,
        cuts: cuts.map(|(cuts, _)| cuts),
        files: files(places, unseen),
        ..TraceData::default()
    }
}

/// `places` has each file's video and offset, unless every file is a video.
fn files(places: Option<Vec<(u32, u64)>>, unseen: &[u64]) -> Option<Files> {
    let places = places.unwrap_or_else(|| (0..unseen.len() as u32).map(|file| (file, 0)).collect());
    let unseen = unseen.iter().copied().chain(std::iter::repeat(0));
    let file = |((video, offset), unseen)| (video, offset, unseen);
    let mut files = Vec::from_iter(places.into_iter().zip(unseen).map(file));
    files.sort_unstable();
    Some(present(files)?.into_iter().collect())
}

/// Numbers the domains by falling number of requests.
fn busiest_first(mut domain: Vec<u32>, domains: u32) -> Vec<u32> {
    let requests = requests_by_video(&domain, domains);
    let mut order: Vec<usize> = (0..requests.len()).collect();
    order.sort_by(|&a, &b| requests[b].total_cmp(&requests[a]));
    let mut numbers = vec![0; order.len()];
    (0..).zip(order).for_each(|(rank, old)| numbers[old] = rank);
    domain
        .iter_mut()
        .for_each(|number| *number = numbers[*number as usize]);
    domain
}

fn are_whole(videos: &[u32], bytes: &[u64], sizes: &[u64]) -> bool {
    (videos.iter().zip(bytes)).all(|(&video, &bytes)| bytes == sizes[video as usize])
}

fn times_from_first(mut seconds: Vec<f64>) -> Times {
    let start = seconds[0];
    let mut requests: Vec<u8> = Vec::new();
    // The instants are gathered at the front of the same vector, which saves a copy of it.
    for row in 0..seconds.len() {
        // Whole microseconds make every spelling of an instant the same number.
        let time = ((seconds[row] - start) * 1e6).round() / 1e6;
        let instants = requests.len();
        match requests.last_mut() {
            Some(count) if *count < u8::MAX && seconds[instants - 1] == time => *count += 1,
            _ => {
                seconds[instants] = time;
                requests.push(1);
            }
        }
    }
    seconds.truncate(requests.len());
    seconds.shrink_to_fit();
    Times { seconds, requests }
}

/// Says which roles no column fills, and what the run does for want of them.
fn say_what_follows(trace: &TraceData, notes: &mut Notes) {
    /// Fewer requests than this may well all come from different clients.
    const MANY_REQUESTS: usize = 20;
    let (videos, requests) = (trace.videos as usize, trace.video.len());
    if trace.time.is_none() {
        notes.assume("There are no times: requests come in the order of the rows.");
    }
    if trace.video_bytes.is_none() && trace.video_seconds.is_none() {
        notes.assume("There are no sizes: every video gets the scenario's mean length.");
    }
    if trace.client.is_none() {
        notes.assume(
            "There are no clients: in a world with peers, each request comes from a random peer.",
        );
    } else if trace.clients == 1 && requests > 1 {
        notes.assume("All requests come from one client, so no peer can serve another. If that is a proxy's address, choose the column of the real clients (--column client=NAME).");
    } else if trace.clients as usize == requests && requests >= MANY_REQUESTS {
        notes.assume("No client comes twice, so each request gets a new peer with an empty cache. If that column names requests or sessions, choose the column of the viewers (--column client=NAME).");
    }
    if trace.clients > limits::PEERS {
        notes.assume(format!(
            "There are {}, but a run has at most {}. So some clients share a peer and its cache.",
            counted(trace.clients.into(), "client"),
            counted(limits::PEERS.into(), "peer")
        ));
    }
    if trace.domain.is_some() {
        let proxies = match trace.domains.saturating_sub(limits::DOMAINS) {
            0 => "and each gets a proxy of its own".into(),
            extra => format!(
                "but a run has at most {}. So the {} with the fewest requests will share a proxy with busier ones",
                counted(limits::DOMAINS.into(), "domain"),
                counted(extra.into(), "domain")
            ),
        };
        notes.assume(format!(
            "The requests come from {}, {proxies}. For one proxy in front of all, do without them (--column domain=none).",
            counted(trace.domains.into(), "domain")
        ));
    }
    let unknown = trace
        .was_hit
        .iter()
        .flatten()
        .filter(|was_hit| was_hit.is_none())
        .count();
    if unknown > 0 {
        notes.assume(format!(
            "The cache status is missing or not understood in {}. The logged hits are counted among the others.",
            counted(unknown as u64, "request")
        ));
    }
    if trace.request_start.is_some() {
        notes.assume("Requests are for pieces of videos, and a cache holds only the pieces that passed through it. They are the run's segments, so catalog.segment has no effect.");
    } else if trace.request_bytes.is_some() {
        notes.assume("The same id comes with several sizes. Each request is taken for that many bytes from the start of its video, and a cache serves only the bytes that it holds.");
    }
    if videos > 1 && videos == requests {
        notes.assume("Each row is one request, yet no video comes twice. If this is a list of videos, choose its views column (--column views=NAME).");
    }
}
