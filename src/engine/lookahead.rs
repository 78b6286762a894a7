//! [Prefetches](crate::prefetch) what serving a batch will read. Nothing here changes a result.
//!
//! The shorter a loop is, the more of its reads overlap. So data that is found through other data is
//! read in a later loop than that.
//!
//! It pays in worlds that outgrow the processor's cache, such as `wu-li`, where a web worker takes about
//! a fifth longer without it. In `pvc` and `ccaching` it makes no difference.

use super::delivery::Delivery;
use super::schedule::{Batch, What};
use super::swarm::Swarm;
use crate::units::{PeerId, SegmentId};

#[derive(Default)]
pub struct Lookahead {
    /// Room for the segments that a viewer will look for in its own cache, and for those that its cache
    /// will be offered unless it holds them.
    sought: Vec<(PeerId, SegmentId)>,
    offered: Vec<(PeerId, SegmentId)>,
    /// Room for the likely victims of large caches.
    victims: Vec<(PeerId, SegmentId)>,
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
            read ^= self.viewers(swarm, batch) ^ self.copies(swarm) ^ self.victims(swarm);
        }
        std::hint::black_box(read);
    }

    /// Reads what the batch itself leads to, and lists the caches that need a closer look.
    fn viewers(&mut self, swarm: &Swarm, batch: &Batch) -> u32 {
        let (index, peers, mut read) = (&swarm.discovery.index, &swarm.peers, 0);
        for fetch in &batch.fetches {
            read ^= index.prefetch(fetch.segment);
        }
        for fetch in &batch.fetches {
            let own = &peers[fetch.viewer].cache;
            if !fetch.is_offered {
                self.sought.push((fetch.viewer, fetch.segment));
            } else if !own.is_large() {
                read ^= own.prefetch();
            } else if index.lists_holders() {
                // A victim is far to seek only if it has to leave a list of holders.
                self.offered.push((fetch.viewer, fetch.segment));
            }
        }
        for event in &batch.events {
            match (event.what, swarm.discovery.graph()) {
                (What::Played(played), _) => self.offered.push((played.viewer, played.segment)),
                (What::Announce(query), Some(graph)) => read ^= graph.prefetch(query.viewer),
                _ => {}
            }
        }
        for list in [&self.sought, &self.offered] {
            for &(peer, _) in list {
                let own = &peers[peer].cache;
                read ^= own.free().0 as u32 ^ own.copies().len() as u32;
            }
        }
        read
    }

    fn copies(&mut self, swarm: &Swarm) -> u32 {
        let mut read = 0;
        for (peer, segment) in self.sought.drain(..) {
            read ^= swarm.peers[peer].cache.prefetch_copy(segment).unwrap_or(0);
        }
        for (peer, segment) in self.offered.drain(..) {
            let own = &swarm.peers[peer].cache;
            if let Some(copy) = own.prefetch_copy(segment) {
                read ^= copy;
            } else if own.is_large() {
                let victim = swarm.policy.likely_victim(peer);
                self.victims.extend(victim.map(|victim| (peer, victim)));
            } else {
                // A small cache is read whole for an eviction.
                read ^= own.prefetch();
            }
        }
        read
    }

    fn victims(&mut self, swarm: &Swarm) -> u32 {
        let (index, mut read) = (&swarm.discovery.index, 0);
        for &(_, victim) in &self.victims {
            read ^= index.prefetch(victim);
        }
        for (peer, victim) in self.victims.drain(..) {
            let own = &swarm.peers[peer].cache;
            let victim = own.find(victim).map(|victim| own.get(victim));
            // The last copy will take the victim's place.
            for copy in victim.into_iter().chain(own.copies().last()) {
                read ^= index.prefetch_copy(copy.id);
            }
        }
        read
    }
}
