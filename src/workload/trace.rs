//! Replays a user's trace.

use super::{BATCH, Event, Viewing, What, Workload, sizes};
use crate::catalog::Catalog;
use crate::data::{Times, TraceData};
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, DomainId, PeerId, Time, VideoId};
use std::sync::Arc;

/// A viewer who asks for no piece of a video for five minutes has stopped watching it.
const LONGEST_PAUSE: Time = Time(300_000_000);

pub struct Trace {
    trace: Arc<TraceData>,
    /// For each of the trace's video numbers, its rank.
    ranks: Vec<VideoId>,
    peers: u32,
    domains: u32,
    random: Random,
    viewing: Viewing,
    watch: Watch,
    /// By client, the video and time of its last request; only if requests start inside videos.
    last_requests: Vec<Option<(VideoId, Time)>>,
    next: usize,
}

/// The run ends a second after the last request.
pub fn duration(trace: &TraceData) -> Time {
    Time::from_seconds(trace.span()) + Time::from_seconds(1.0)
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
    /// Writes the times of the next requests.
    fn read(&mut self, times: Option<&Times>, mut unread: &mut [Time]) {
        while !unread.is_empty() {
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
            let count = unread.len().min(self.left.into());
            unread[..count].fill(self.now);
            unread = &mut unread[count..];
            self.left -= count as u8;
        }
    }
}

impl Trace {
    pub fn new(scenario: &Scenario, trace: Arc<TraceData>, catalog: &Catalog) -> Self {
        let mut ranks = vec![VideoId(0); catalog.places.len()];
        for (rank, &place) in catalog.places.iter().enumerate() {
            ranks[place as usize] = VideoId(rank as u32);
        }
        let followed = trace.request_start.as_ref().map_or(0, |_| trace.clients);
        Self {
            last_requests: vec![None; followed as usize],
            trace,
            ranks,
            peers: scenario.count(Key::PeersCount),
            domains: scenario.count(Key::DomainsCount),
            random: Random::new(scenario.seed(), Stream::Arrivals),
            viewing: Viewing::new(scenario),
            watch: Watch::default(),
            next: 0,
        }
    }

    /// Places requests within their videos. The first of the `events` is the trace's request `first`.
    fn place_in_videos(&mut self, catalog: &Catalog, first: usize, events: &mut [Event]) {
        for (index, event) in (first..).zip(events) {
            let What::Request(request) = &mut event.what else {
                continue;
            };
            request.size = catalog.size(request.video);
            let Some(starts) = &self.trace.request_start else {
                continue;
            };
            request.start = Bytes(starts[index]);
            if let Some(clients) = &self.trace.client {
                let last = self.last_requests[clients[index] as usize]
                    .replace((request.video, event.time));
                request.continues_viewing = last.is_some_and(|(video, time)| {
                    video == request.video && event.time - time <= LONGEST_PAUSE
                });
            }
        }
    }
}

impl Workload for Trace {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        let trace = &*self.trace;
        let indices = self.next..(self.next + BATCH).min(trace.video.len());
        self.next = indices.end;
        let (first, earlier) = (indices.start, events.len());
        // With `catalog.segment`, every request is for all the segments of its video.
        let own_sizes = trace
            .request_bytes
            .as_ref()
            .filter(|_| !catalog.is_segmented() || catalog.is_cut_by_trace());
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
        let (mut times, mut peers) = ([Time::ZERO; BATCH], [PeerId(0); BATCH]);
        let times = &mut times[..indices.len()];
        self.watch.read(trace.time.as_ref(), times);
        for (peer, index) in peers.iter_mut().zip(indices).take_while(|_| self.peers > 0) {
            peer.0 = match &trace.client {
                Some(clients) => clients[index] % self.peers,
                None => self.random.below(self.peers as usize) as u32,
            };
        }
        self.viewing
            .append(catalog, times, &peers, &videos, &sizes, events);
        let domains = trace.domain.as_ref().map_or(&[][..], |all| &all[first..]);
        for (event, &domain) in events[earlier..].iter_mut().zip(domains) {
            if let What::Request(request) = &mut event.what {
                request.domain = DomainId(domain % self.domains);
            }
        }
        if catalog.is_cut_by_trace() {
            self.place_in_videos(catalog, first, &mut events[earlier..]);
        }
    }
}
