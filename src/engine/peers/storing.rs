//! How a segment enters a peer's cache: admission, then eviction until it fits.

use super::Peers;
use super::victims::SCORED_WHOLE;
use crate::engine::journal::{Happening, Node, Piece, Recorder};
use crate::engine::lookups::Operation;
use crate::policy::peer::{Eviction, Held, Offer};
use crate::policy::view::Facts;
use crate::units::{Bytes, PeerId, SegmentId};

pub fn piece(facts: &Facts, copy: &Held) -> Piece {
    Piece {
        video: facts.catalog.video(copy.segment),
        segment: copy.segment,
        bytes: copy.size,
    }
}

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
    pub fn offer<const PLAIN: bool>(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        offer: &Offer,
        recorder: &mut Recorder,
    ) {
        self.bring_up_to_date(peer);
        let (copy, is_watched) = (&offer.copy, !PLAIN && recorder.is_on());
        let room = self.copies.shelf(peer).room;
        if copy.size > room.capacity {
            return decline(facts, peer, copy, recorder, || {
                "it is larger than the cache".into()
            });
        }
        let view = self.copies.view(facts, self.grant);
        let chance = self.policy.admission(&view, offer);
        let why = is_watched.then(|| self.policy.explain_admission(&view, offer));
        if !self.random.chance(chance) {
            if let Some(why) = why {
                decline(facts, peer, copy, recorder, || why);
            }
            return;
        }

        let mut lacking = copy.size.0.saturating_sub((room.capacity - room.used).0);
        if self.evicts_in_turn && self.copies.entries(peer).len() <= SCORED_WHOLE {
            while lacking > 0 {
                let view = self.copies.view(facts, self.grant);
                let place = self.policy.lowest(&view, self.copies.entries(peer));
                let freed = self.evict::<PLAIN>(facts, peer, place, recorder);
                lacking = lacking.saturating_sub(freed.0);
            }
        } else if lacking > 0 && !self.make_room(facts, peer, copy, Bytes(lacking), recorder) {
            return;
        }
        self.insert::<PLAIN>(facts, peer, *copy);
        if let Some(why) = why {
            let (holder, piece) = (Node::Peer(peer), piece(facts, copy));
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
                let view = self.copies.view(facts, self.grant);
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
        let place = self
            .copies
            .find(peer, segment.0)
            .expect("a victim is cached");
        self.evict::<false>(facts, peer, place, recorder);
    }

    /// Evicts the copy at this place on the peer's shelf, and returns its size.
    #[cfg_attr(not(feature = "app"), inline(always))]
    fn evict<const PLAIN: bool>(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        place: usize,
        recorder: &mut Recorder,
    ) -> Bytes {
        if !PLAIN {
            recorder.note(facts.now, || self.explain_eviction(facts, peer, place));
        }
        let victim = self.copies.remove(peer, place, PLAIN);
        self.copies.room_mut(peer).used -= victim.size;
        if let Some(videos) = self.videos.as_mut().filter(|_| !PLAIN) {
            videos.remove_segment(peer, facts.catalog.video(victim.segment));
        }
        if !PLAIN && victim.is_counted {
            self.tell_index(Operation::Unpublish, peer, victim.segment);
        }
        victim.size
    }

    fn explain_eviction(&self, facts: &Facts, peer: PeerId, place: usize) -> Happening {
        let cache = self.copies.entries(peer);
        let (victim, among) = (&cache[place], cache.len());
        let view = self.copies.view(facts, self.grant);
        let score = self.policy.explain_score(&view, peer, victim);
        let why = match self.eviction {
            _ if among == 1 => format!("{score}, the only one"),
            Eviction::Drawn => format!("{score}, drawn from {among}"),
            _ => format!("{score}, {} of {among}", self.policy.superlative()),
        };
        Happening::Evicted {
            holder: Node::Peer(peer),
            piece: piece(facts, victim),
            why,
        }
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    pub(super) fn insert<const PLAIN: bool>(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        mut copy: Held,
    ) {
        copy.is_counted = self.copies.shelf(peer).shares();
        self.copies.room_mut(peer).used += copy.size;
        self.copies.insert(peer, copy);
        if let Some(videos) = self.videos.as_mut().filter(|_| !PLAIN) {
            videos.add_segment(peer, facts.catalog.video(copy.segment));
        }
        if !PLAIN && let Eviction::Own { .. } = self.eviction {
            let view = self.copies.view(facts, self.grant);
            self.policy.stored(&view, peer, copy.segment);
        } else if self.copies.entries(peer).len() >= SCORED_WHOLE {
            self.rank_newest(facts, peer);
        }
        if !PLAIN && copy.is_counted {
            self.tell_index(Operation::Publish, peer, copy.segment);
        }
    }
}
