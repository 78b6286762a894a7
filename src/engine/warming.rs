//! Reads ahead what a batch of requests will need, since a run mostly waits for memory.
//!
//! One request's cache misses each wait for the one before, but those of a batch can overlap; and
//! wasm has no prefetch instruction. They overlap only while no branch depends on them, so the
//! peers' entries are read in a pass of their own.

use super::peers::Peers;
use crate::policy::view::Facts;
use crate::workload::{Event, What};

/// How many events are read ahead for at once. What more would fetch is gone again before its turn.
pub const AHEAD: usize = 16;

/// Returns a number of no meaning, which keeps the reads from being optimized away.
pub fn warm(facts: &Facts, peers: &Peers, events: &[Event]) -> u64 {
    let mut sum = 0;
    for event in events {
        let What::Request(request) = event.what else {
            continue;
        };
        let segment = facts.catalog.segments(request.video).start;
        let counters = facts.counters.get(segment as usize);
        sum ^= counters.map_or(0, |counters| counters.requests.to_bits())
            ^ peers.rooms[event.peer.index()].used.0
            ^ peers.copies.entries(event.peer).len() as u64
            ^ u64::from(peers.copies.holders.warm(segment));
    }
    let entries = events.iter().map(|event| peers.copies.warm(event.peer));
    entries.fold(sum, |sum, read| sum ^ u64::from(read))
}
