//! Reads ahead what a batch of requests will need, since a run waits much for memory.
//!
//! One request's cache misses each wait for the one before, but those of a batch can overlap; and
//! wasm has no prefetch instruction. They overlap best in a short loop for each table.

use super::peers::Peers;
use crate::policy::view::Facts;
use crate::units::PeerId;
use crate::workload::{Event, What};

/// How many events are read ahead for at once. What more would fetch is gone again before its turn.
pub const AHEAD: usize = 32;

/// Returns a number of no meaning, which keeps the reads from being optimized away.
pub fn warm(facts: &Facts, peers: &Peers, events: &[Event]) -> u64 {
    let (mut viewers, mut segments) = ([PeerId(0); AHEAD], [0; AHEAD]);
    for ((event, viewer), segment) in events.iter().zip(&mut viewers).zip(&mut segments) {
        *viewer = event.peer;
        if let What::Request(request) = event.what {
            *segment = facts.catalog.segments(request.video).start;
        }
    }
    let (viewers, segments) = (&viewers[..events.len()], &segments[..events.len()]);
    let (copies, mut sum) = (&peers.copies, 0);
    for &viewer in viewers {
        sum ^= copies.entries(viewer).len() as u64;
    }
    for &segment in segments {
        let counters = facts.counters.get(segment as usize);
        sum ^= counters.map_or(0, |counters| counters.requests.to_bits());
    }
    for &segment in segments {
        sum ^= copies.listing.holders.warm(segment) as u64
            ^ u64::from(facts.in_proxy[segment as usize]);
    }
    for &viewer in viewers {
        if let cache @ [first, .., last] = copies.entries(viewer) {
            sum ^= u64::from(first.segment.0 ^ cache[cache.len() / 2].segment.0 ^ last.segment.0);
        }
    }
    if copies.listing.has_many_peers() {
        for &segment in segments {
            sum ^= u64::from(copies.listing.holders.warm_end(segment));
        }
    }
    sum
}
