//! Replays a user's trace.

use super::{Ask, BATCH, Event, Viewing, Workload, sizes};
use crate::catalog::Catalog;
use crate::data::{Times, TraceData};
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
    watch: Watch,
    next: usize,
}

/// The run ends a second after the last request. A trace without times has one each second.
pub fn duration(trace: &TraceData) -> Time {
    let untimed = trace.video.len().saturating_sub(1) as f64;
    Time::from_seconds(trace.time.as_ref().map_or(untimed, Times::span)) + Time::from_seconds(1.0)
}

/// Reads a trace's times in order.
#[derive(Default)]
struct Watch {
    /// The number of the next instant.
    next: usize,
    now: Time,
    /// How many more requests come at `now`.
    left: u8,
}

impl Watch {
    #[inline]
    fn tick(&mut self, times: Option<&Times>) -> Time {
        if self.left == 0 {
            (self.now, self.left) = match times {
                Some(times) => (
                    Time::from_seconds(times.seconds[self.next]),
                    times.requests[self.next],
                ),
                None => (Time(self.next as i64 * 1_000_000), 1),
            };
            self.next += 1;
        }
        self.left -= 1;
        self.now
    }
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
            watch: Watch::default(),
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
        let own_sizes = trace
            .request_bytes
            .as_ref()
            .filter(|_| !catalog.is_segmented());
        let mut videos = [VideoId(0); BATCH];
        for (video, &number) in videos.iter_mut().zip(&trace.video[indices.clone()]) {
            *video = self.ranks[number as usize];
        }
        let mut sizes = sizes(catalog, &videos);
        for (size, &own) in sizes
            .iter_mut()
            .zip(own_sizes.map_or(&[][..], |own| &own[indices.clone()]))
        {
            *size = Bytes(own);
        }
        let asks = indices
            .zip(videos.iter().zip(&sizes))
            .map(|(index, (&video, &size))| {
                let peer = match &trace.client {
                    _ if self.peers == 0 => 0,
                    Some(clients) => clients[index] % self.peers,
                    None => self.random.below(self.peers as usize) as u32,
                };
                let peer = PeerId(peer);
                (
                    self.watch.tick(trace.time.as_ref()),
                    Ask { peer, video, size },
                )
            });
        self.viewing.append(catalog, asks, events);
    }
}
