//! Reads ahead what a batch of requests will need, since a run mostly waits for memory.
//!
//! One request's cache misses each wait for the one before, but those of a batch can overlap; and
//! wasm has no prefetch instruction. They overlap only while no branch depends on them, so each pass
//! follows one more pointer than the last.

use super::peers::Peers;
use crate::policy::view::Facts;
use crate::workload::{Event, What};

/// How many events are read ahead for at once. What more would fetch is gone again before its turn.
pub const AHEAD: usize = 32;

/// Returns a number of no meaning, which keeps the reads from being optimized away.
pub fn warm(facts: &Facts, peers: Option<&Peers>, events: &[Event]) -> u64 {
    let requests = || {
        events.iter().filter_map(|event| match event.what {
            What::Request(request) => {
                Some((event.peer, facts.catalog.segments(request.video).start))
            }
            _ => None,
        })
    };
    let mut sum = 0;
    for (_, segment) in requests() {
        let counters = facts.counters.get(segment as usize);
        sum ^= facts.in_proxy[segment as usize].0 ^ counters.map_or(0, |c| c.requests.to_bits());
    }
    let Some(peers) = peers else { return sum };
    for (peer, segment) in requests() {
        sum ^= peers.rooms[peer.index()].used.0
            ^ peers.copies.warm_shelf(peer)
            ^ peers.copies.warm_item(segment);
    }
    for (peer, segment) in requests() {
        sum ^= peers.copies.warm_lists(peer, segment);
    }
    sum
}
