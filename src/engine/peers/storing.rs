//! How a segment enters a peer's cache: admission, then eviction until it fits.

use super::Peers;
use super::cache::piece;
use super::victims::SCORED_WHOLE;
use crate::engine::journal::{Happening, Node, Recorder};
use crate::engine::shape::{Any, Shape};
use crate::policy::peer::{Eviction, Held, Offer};
use crate::policy::view::Facts;
use crate::units::{Bytes, PeerId, SegmentId};

#[inline]
fn decline(
    facts: &Facts,
    peer: PeerId,
    copy: &Held,
    recorder: &mut Recorder,
    why: impl FnOnce() -> String,
) {
    recorder.note(facts.now, || Happening::Declined {
        holder: Node::Peer(peer),
        piece: piece(facts, copy),
        why: why(),
    });
}

impl Peers {
    /// Lets the policy decide on a segment that the peer has watched.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn offer<S: Shape>(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        offer: Offer,
        recorder: &mut Recorder,
    ) {
        self.bring_up_to_date(peer);
        let (copy, is_watched) = (offer.copy, !S::PLAIN && recorder.is_on());
        let (grant, evicts_in_turn) = (self.grant, self.evicts_in_turn);
        let mut cache = self.cache(facts, peer);
        let room = cache.open.shelf.room;
        if copy.size > room.capacity {
            if is_watched {
                decline(facts, peer, &copy, recorder, || {
                    "it is larger than the cache".into()
                });
            }
            return;
        }
        let view = cache.open.listing.view(facts, grant);
        let chance = cache.policy.admission(&view, &offer);
        let why = is_watched.then(|| cache.policy.explain_admission(&view, &offer));
        if !cache.random.chance(chance) {
            if let Some(why) = why {
                decline(facts, peer, &copy, recorder, || why);
            }
            return;
        }

        let most_used = room.capacity - copy.size;
        // A cache this small has no ranking to keep, even with the newcomer.
        if (S::BARE || evicts_in_turn) && cache.open.entries().len() < SCORED_WHOLE - 1 {
            let mut used = room.used;
            while used > most_used {
                let place = cache.policy.lowest(&cache.view(), cache.open.entries());
                used -= cache.evict::<S>(place, recorder);
            }
            cache.insert::<S>(copy);
        } else {
            // A copy of the copy, so that only this arm has to put it in memory.
            if room.used > most_used
                && !self.make_room(facts, peer, &{ copy }, room.used - most_used, recorder)
            {
                return;
            }
            self.insert(facts, peer, copy);
        }
        if let Some(why) = why {
            let (holder, piece) = (Node::Peer(peer), piece(facts, &copy));
            recorder.note(facts.now, || Happening::Stored { holder, piece, why });
        }
    }

    /// Frees `lacking` for a newcomer, unless the policy would rather keep what it has.
    #[inline(never)]
    fn make_room(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        copy: &Held,
        lacking: Bytes,
        recorder: &mut Recorder,
    ) -> bool {
        if let Eviction::Own { batch } = self.eviction {
            self.evict_as_told(facts, peer, copy, batch, recorder);
            return true;
        }
        self.choose_victims(facts, peer, lacking);
        if let Some(displaced) = self.outweighs(facts, peer, copy) {
            decline(facts, peer, copy, recorder, || {
                let view = self.copies.listing.view(facts, self.grant);
                let score = self.policy.explain_score(&view, peer, copy);
                format!("{score}, which loses to {displaced}")
            });
            return false;
        }
        for turn in 0..self.victims.len() {
            self.evict_segment(facts, peer, self.victims[turn].segment, recorder);
        }
        true
    }

    fn evict_as_told(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        newcomer: &Held,
        batch: u32,
        recorder: &mut Recorder,
    ) {
        let incoming = facts.catalog.video(newcomer.segment);
        for evicted in 0_u32.. {
            let room = self.copies.shelf(peer).room;
            let needed = room.used + newcomer.size > room.capacity;
            if !needed && evicted.is_multiple_of(batch) {
                return;
            }
            let Some(segment) = self.policy.victim(facts.now, peer, incoming, needed) else {
                return;
            };
            self.evict_segment(facts, peer, segment, recorder);
            self.policy.evicted(peer, facts.catalog.video(segment));
        }
    }

    fn evict_segment(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        segment: SegmentId,
        recorder: &mut Recorder,
    ) {
        let mut cache = self.cache(facts, peer);
        let place = cache
            .open
            .shelf
            .find(segment.0)
            .expect("a victim is cached");
        cache.evict::<Any>(place, recorder);
    }

    #[inline(never)]
    pub(super) fn insert(&mut self, facts: &Facts, peer: PeerId, copy: Held) {
        let mut cache = self.cache(facts, peer);
        cache.insert::<Any>(copy);
        if cache.open.entries().len() >= SCORED_WHOLE
            && !matches!(self.eviction, Eviction::Own { .. })
        {
            self.rank_newest(facts, peer);
        }
    }
}
