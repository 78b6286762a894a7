//! [Prefetches](crate::prefetch) what serving a batch will read. Nothing here changes a result.
//!
//! The shorter a loop is, the more of its reads overlap. So data that is found through other data is
//! read in a later loop than that.

use super::delivery::Delivery;
use super::schedule::{Batch, What};
use super::swarm::Swarm;
use crate::units::{PeerId, SegmentId};

#[derive(Default)]
pub struct Lookahead {
    /// Room for the large caches that will be offered a segment: first with that segment, and then
    /// with their likely victim.
    large: Vec<(PeerId, SegmentId)>,
}

impl Lookahead {
    #[inline(never)]
    pub fn prefetch(&mut self, delivery: &Delivery, batch: &Batch) {
        let (counters, mut read) = (&delivery.facts.counters, 0);
        if !counters.is_unused() {
            for fetch in &batch.fetches {
                read ^= counters.of(fetch.segment).last_request.0 as u32;
            }
        }
        if let Some(swarm) = &delivery.swarm {
            read ^= self.swarm(swarm, batch);
        }
        std::hint::black_box(read);
    }

    fn swarm(&mut self, swarm: &Swarm, batch: &Batch) -> u32 {
        let (index, peers, mut read) = (&swarm.discovery.index, swarm.peers.all(), 0);
        let cache = |peer: PeerId| &peers[peer.index()].cache;
        // A victim is far to seek only if it has to leave a list of holders.
        let seeks_victims = index.lists_holders();
        let mut glance = |peer, segment, is_offered: bool| {
            if is_offered && !cache(peer).is_large() {
                // A small cache is read whole for an eviction.
                return cache(peer).prefetch();
            } else if is_offered && seeks_victims {
                self.large.push((peer, segment));
            }
            cache(peer).free().0 as u32 ^ cache(peer).copies().len() as u32
        };
        for fetch in &batch.fetches {
            read ^= index.prefetch(fetch.segment);
        }
        for fetch in &batch.fetches {
            read ^= glance(fetch.viewer, fetch.segment, fetch.is_offered);
        }
        for event in &batch.events {
            match (event.what, swarm.discovery.graph()) {
                (What::Played(played), _) => read ^= glance(played.viewer, played.segment, true),
                (What::Announce(query), Some(graph)) => read ^= graph.prefetch(query.viewer),
                _ => {}
            }
        }
        for (peer, segment) in &mut self.large {
            read ^= u32::from(cache(*peer).contains(*segment));
            *segment = swarm.policy.likely_victim(*peer).unwrap_or(*segment);
        }
        for &(_, victim) in &self.large {
            read ^= index.prefetch(victim);
        }
        for (peer, victim) in self.large.drain(..) {
            // The last copy will take the victim's place.
            let victim = cache(peer)
                .find(victim)
                .map(|victim| cache(peer).get(victim));
            for copy in victim.into_iter().chain(cache(peer).copies().last()) {
                read ^= index.prefetch_copy(copy.id);
            }
        }
        read
    }
}
