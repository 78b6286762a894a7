//! [Prefetches](crate::prefetch) what serving a batch will read. Nothing here changes a result.

use super::delivery::Delivery;
use super::schedule::{Batch, What};
use super::swarm::Swarm;
use crate::units::{PeerId, SegmentId};

/// The shorter a loop is, the more of its reads overlap. So each kind of data has a loop of its own.
#[derive(Default)]
pub struct Lookahead {
    /// Room for the peers with large caches that will be offered a segment, each with that segment or
    /// with its likely victim.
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
            for fetch in &batch.fetches {
                read ^= swarm.discovery.index.prefetch(fetch.segment);
            }
            for fetch in &batch.fetches {
                read ^= self.cache(swarm, fetch.viewer, fetch.segment, fetch.is_offered);
            }
            for event in &batch.events {
                match (event.what, swarm.discovery.graph()) {
                    (What::Played(played), _) => {
                        read ^= self.cache(swarm, played.viewer, played.segment, true)
                    }
                    (What::Announce(query), Some(graph)) => read ^= graph.prefetch(query.viewer),
                    _ => {}
                }
            }
            read ^= self.large_caches(swarm);
        }
        std::hint::black_box(read);
    }

    /// A small cache is read whole for an eviction.
    #[inline]
    fn cache(&mut self, swarm: &Swarm, peer: PeerId, segment: SegmentId, is_offered: bool) -> u32 {
        let cache = &swarm.peers[peer].cache;
        if is_offered && cache.is_large() {
            self.large.push((peer, segment));
        } else if is_offered {
            return cache.prefetch();
        }
        cache.free().0 as u32 ^ cache.copies().len() as u32
    }

    fn large_caches(&mut self, swarm: &Swarm) -> u32 {
        let (cache, mut read) = (|peer| &swarm.peers[peer].cache, 0);
        for (peer, segment) in &mut self.large {
            read ^= u32::from(cache(*peer).contains(*segment));
            *segment = swarm.policy.likely_victim(*peer).unwrap_or(*segment);
        }
        for &(_, victim) in &self.large {
            read ^= swarm.discovery.index.prefetch(victim);
        }
        for (peer, victim) in self.large.drain(..) {
            let cache = cache(peer);
            let copies = cache
                .find(victim)
                .map(|victim| cache.get(victim))
                .into_iter()
                .chain(cache.copies().last());
            copies.for_each(|copy| read ^= swarm.discovery.index.prefetch_copy(copy.id));
        }
        read
    }
}
