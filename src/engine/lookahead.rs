//! [Prefetches](crate::prefetch) what serving a batch will read. Nothing here changes a result.

use super::delivery::Delivery;
use super::schedule::{Batch, What};
use crate::units::PeerId;

#[inline(never)]
pub fn prefetch(delivery: &Delivery, batch: &Batch) {
    let (counters, mut read) = (&delivery.facts.counters, 0);
    if !counters.is_unused() {
        for fetch in &batch.fetches {
            read ^= counters.of(fetch.segment).last_request.0 as u32;
        }
    }
    if let Some(swarm) = &delivery.swarm {
        let cache = |peer: PeerId| &swarm.peers[peer].cache;
        for fetch in &batch.fetches {
            read ^= swarm.discovery.index.prefetch(fetch.segment);
            read ^= cache(fetch.viewer).prefetch(fetch.segment, fetch.is_offered);
        }
        for event in &batch.events {
            match (event.what, swarm.discovery.graph()) {
                (What::Played(played), _) => {
                    read ^= cache(played.viewer).prefetch(played.segment, true)
                }
                (What::Announce(query), Some(graph)) => read ^= graph.prefetch(query.viewer),
                _ => {}
            }
        }
    }
    std::hint::black_box(read);
}
