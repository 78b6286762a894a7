//! Replays a user's trace.

use super::{BATCH, Event, Viewing, What, Workload};
use crate::catalog::Catalog;
use crate::data::TraceData;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, PeerId, Time, VideoId};
use std::sync::Arc;

pub struct Trace {
    trace: Arc<TraceData>,
    /// For each of the trace's video numbers, its rank.
    ranks: Vec<VideoId>,
    peers: u32,
    random: Random,
    viewing: Viewing,
    next: usize,
}

/// A trace without times has a request each second.
#[inline]
fn time(trace: &TraceData, index: usize) -> Time {
    match &trace.time {
        Some(seconds) => Time::from_seconds(seconds[index]),
        None => Time(index as i64 * 1_000_000),
    }
}

/// The run ends a second after the last request.
pub fn duration(trace: &TraceData) -> Time {
    let last = trace
        .video
        .len()
        .checked_sub(1)
        .map_or(Time::ZERO, |last| time(trace, last));
    last + Time::from_seconds(1.0)
}

impl Trace {
    pub fn new(scenario: &Scenario, trace: Arc<TraceData>, catalog: &Catalog) -> Self {
        let mut ranks = vec![VideoId(0); catalog.places.len()];
        for (rank, &place) in catalog.places.iter().enumerate() {
            ranks[place as usize] = VideoId(rank as u32);
        }
        Self {
            trace,
            ranks,
            peers: scenario.count(Key::PeersCount),
            random: Random::new(scenario.seed(), Stream::Arrivals),
            viewing: Viewing::new(scenario),
            next: 0,
        }
    }
}

impl Workload for Trace {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        let trace = &*self.trace;
        let indices = self.next..(self.next + BATCH).min(trace.video.len());
        self.next = indices.end;
        // Segments are cut from the catalog's size, so only a whole video can have its own.
        let sizes = trace.bytes.as_ref().filter(|_| !catalog.is_segmented());
        // Looked up in a loop of their own, so that the cache misses overlap.
        let mut videos = [VideoId(0); BATCH];
        for (video, &number) in videos.iter_mut().zip(&trace.video[indices.clone()]) {
            *video = self.ranks[number as usize];
        }
        events.extend(indices.zip(&videos).map(|(index, &video)| {
            let size = sizes.map_or_else(|| catalog.size(video), |sizes| Bytes(sizes[index]));
            let peer = match &trace.client {
                _ if self.peers == 0 => 0,
                Some(clients) => clients[index] % self.peers,
                None => self.random.below(self.peers as usize) as u32,
            };
            let what = What::Request(self.viewing.sized(catalog, video, size));
            Event {
                time: time(trace, index),
                peer: PeerId(peer),
                what,
            }
        }));
    }
}
