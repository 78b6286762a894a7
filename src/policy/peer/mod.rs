//! Peer policies: what a peer admits, and what it evicts to make room.

mod built;
mod fifo;
mod formula;
mod ha;
mod lfu;
mod lru;
mod lsu;
mod lsur;
mod marginal;
mod mc;
mod on_miss;
mod popcap;
mod prop;
mod pvc;
mod random;
#[cfg(test)]
mod tests;
mod wu_li;

pub use built::Built;

use super::ranking::Rank;
use super::view::{Placement, View};
use super::{Setting, registry};
use crate::units::{Bytes, PeerId, SegmentId, Time, VideoId};
use std::hint::select_unpredictable;

registry! {
    PEER_POLICIES, Built, "Peers cache nothing.";
    "popcap" "PopCap" [Counters] periodic = true => popcap::build,
        "Declines what the proxy usually serves, and keeps a copy for a time set by its popularity.";
    "prop" "PROP" [Counters, Copies] periodic = true => prop::build,
        "Keeps segments of middling popularity that have few copies.";
    "pvc-r" "PVC-R" [] => pvc::reactive,
        "Caches everything, and thins the least popular video whose popularity is falling.";
    "pvc-p" "PVC-P" [] => pvc::proactive,
        "Like PVC-R, but caches a video only while its provider sees its popularity rise.";
    "wu-li" "Wu–Li" [Copies, Popularity] periodic = true => wu_li::build,
        "Evicts at random, with chances from a linear program that matches supply to demand.";
    "fifo" "FIFO" [] => fifo::build, "Evicts the copy that was cached first.";
    "lru" "LRU" [] => lru::build, "Evicts the copy that has gone unused longest.";
    "lfu" "LFU" [] => lfu::build, "Evicts the copy that was used least since it was cached.";
    "random" "Random" [] => random::build, "Evicts any copy, with equal chances.";
    "lsu" "LSU" [Counters] => lsu::build, "Evicts what the origin has uploaded least often.";
    "lsur" "LSUR" [Counters] => lsur::build,
        "Evicts what needs the origin for the smallest share of its requests.";
    "ha" "HA" [Counters, Copies] => ha::build, "Evicts what has the most copies for its requests.";
    "mc" "MC" [Copies] => mc::build, "Evicts what has the most copies.";
    "on-miss" "On miss" [] => on_miss::build,
        "Caches only what the origin had to serve, and evicts by LRU.";
    "marginal" "Marginal" [Counters, Copies] => marginal::build,
        "Keeps the copies that save the origin most, given the other copies and the proxy.";
    "formula" "Formula" [Counters, Copies] => formula::build,
        "Your own admission rule and eviction score.";
}

/// A segment in a peer's cache, with all that the peer itself has seen of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Held {
    pub segment: SegmentId,
    /// Plays by this peer, the first included, and uploads if they count.
    pub uses: u32,
    pub size: Bytes,
    pub added: Time,
    pub last_used: Time,
    pub from_origin: bool,
    pub from_proxy: bool,
    /// Whether [`View::copies`] counts this one: not before it is cached, nor for a free rider.
    pub is_counted: bool,
    /// The engine's note of where the peer stands among the segment's holders.
    pub position: u32,
}

/// A segment that a peer has watched and could cache.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub copy: Held,
    /// What the peer that served the video said of it; see [`PeerPolicy::requested`].
    pub advice: Option<bool>,
}

/// How a victim is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eviction {
    /// The lowest score, where a copy's score never falls.
    LowestRising,
    /// The lowest score.
    Lowest,
    /// The lowest score; but a newcomer that scores below its victims is declined.
    LowestIfBetter,
    /// At random, with chances in proportion to the scores.
    Drawn,
    /// By [`PeerPolicy::victim`], this many at a time.
    Own { batch: u32 },
}

/// One instance decides for all peers. Most policies are a score and its explanation.
pub trait PeerPolicy {
    /// The chance of caching the segment.
    fn admission(&mut self, _view: &View, _offer: &Offer) -> f64 {
        1.0
    }

    /// How much a copy deserves to stay. Ties go against the older copy.
    fn score(&self, view: &View, copy: &Held) -> f64;

    /// Replaces `scores` with those of a whole cache. One call for all lets each score be inlined.
    fn score_each(&self, view: &View, cache: &[Held], scores: &mut Vec<f64>) {
        scores.clear();
        scores.extend(cache.iter().map(|copy| self.score(view, copy)));
    }

    /// The place of the copy with the lowest [`Rank`], in a cache that is not empty.
    #[cfg_attr(not(feature = "app"), inline(always))]
    fn lowest(&self, view: &View, cache: &[Held]) -> usize {
        lowest_by(cache, |copy| Rank::order(self.score(view, copy)))
    }

    fn eviction(&self) -> Eviction {
        Eviction::Lowest
    }

    /// Promises never to read [`Held::uses`] or [`Held::last_used`], which saves keeping them.
    fn ignores_use(&self) -> bool {
        false
    }

    /// The numbers behind [`PeerPolicy::admission`]. Explanations are asked for only on display.
    fn explain_admission(&self, _view: &View, _offer: &Offer) -> String {
        "this policy caches everything".into()
    }

    /// The numbers behind a copy's score, as in "priority −3.1".
    fn explain_score(&self, view: &View, peer: PeerId, copy: &Held) -> String;

    /// What the victim was among the copies: completes "…, the `lowest` of 5".
    fn superlative(&self) -> &'static str {
        "lowest"
    }

    /// Periodic work, at the end of period number `period`, counted from 1. Says what it did.
    fn refresh(
        &mut self,
        _view: &View,
        _placement: &dyn Placement,
        _period: u64,
    ) -> Option<&'static str> {
        None
    }

    /// With [`Eviction::Own`]: `peer` sees a request for a video, its own or one it is about to
    /// serve. In the second case the answer reaches the viewer as [`Offer::advice`].
    fn requested(&mut self, _now: Time, _peer: PeerId, _video: VideoId) -> bool {
        true
    }

    /// With [`Eviction::Own`]: `peer` has cached a segment.
    fn stored(&mut self, _view: &View, _peer: PeerId, _segment: SegmentId) {}

    /// With [`Eviction::Own`]: `peer` has lost its cache.
    fn cleared(&mut self, _peer: PeerId) {}

    /// With [`Eviction::Own`]: the next segment to evict. One of the `incoming` video is a last
    /// resort, for when room is `needed`.
    fn victim(
        &self,
        _now: Time,
        _peer: PeerId,
        _incoming: VideoId,
        _needed: bool,
    ) -> Option<SegmentId> {
        None
    }

    /// With [`Eviction::Own`]: `peer` has evicted the segment that [`PeerPolicy::victim`] named.
    fn evicted(&mut self, _peer: PeerId, _video: VideoId) {}
}

/// [`PeerPolicy::lowest`], by whole numbers that sort as the scores do.
#[cfg_attr(not(feature = "app"), inline(always))]
fn lowest_by(cache: &[Held], order: impl Fn(&Held) -> i64) -> usize {
    let (mut least, mut lowest) = (i64::MAX, 0);
    for (place, copy) in cache.iter().enumerate() {
        let score = order(copy);
        if score == least {
            std::hint::cold_path();
            lowest = std::cmp::min_by_key(lowest, place, |&place| cache[place].rank(0.0));
        }
        lowest = select_unpredictable(score < least, place, lowest);
        least = select_unpredictable(score < least, score, least);
    }
    lowest
}

impl Held {
    /// A copy that another peer has just served.
    pub fn new(segment: SegmentId, size: Bytes, now: Time) -> Self {
        Self {
            segment,
            uses: 1,
            size,
            added: now,
            last_used: now,
            from_origin: false,
            from_proxy: false,
            is_counted: false,
            position: 0,
        }
    }

    #[inline]
    pub fn rank(&self, score: f64) -> Rank {
        Rank::new(score, self.added.0, self.segment)
    }

    /// Copies of the segment, this one included even if it is only a newcomer.
    #[inline]
    fn copies(&self, view: &View) -> f64 {
        f64::from(self.other_copies(view) + 1)
    }

    /// Copies of the segment at other peers.
    #[inline]
    fn other_copies(&self, view: &View) -> u32 {
        view.copies(self.segment) - u32::from(self.is_counted)
    }
}
