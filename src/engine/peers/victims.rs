//! Chooses together all the copies that would make room for a newcomer.

use super::Peers;
use crate::policy::peer::{Eviction, Held};
use crate::policy::view::Facts;
use crate::units::{Bytes, PeerId, SegmentId, VideoId};

/// A cache of up to this many copies is scored whole for every eviction; a larger one is ranked.
pub const SCORED_WHOLE: usize = 32;
/// A weighted draw is made among at most this many copies, themselves drawn at random.
const DRAWN_AMONG: usize = 64;

fn is_spared(copy: &Held, victims: &[Held]) -> bool {
    victims.iter().all(|victim| victim.segment != copy.segment)
}

impl Peers {
    /// Fills `victims` with copies that together free `lacking`.
    pub(super) fn choose_victims(&mut self, facts: &Facts, peer: PeerId, lacking: Bytes) {
        self.victims.clear();
        let mut freed = Bytes::ZERO;
        while freed < lacking {
            let victim = if self.eviction == Eviction::Drawn {
                self.drawn(facts, peer)
            } else if self.copies.entries(peer).len() <= SCORED_WHOLE {
                self.lowest_of_all(facts, peer)
            } else {
                self.lowest_ranked(facts, peer)
            };
            freed += victim.size;
            self.victims.push(victim);
        }
    }

    fn lowest_of_all(&mut self, facts: &Facts, peer: PeerId) -> Held {
        let (view, all) = (
            self.copies.listing.view(facts, self.grant),
            self.copies.entries(peer),
        );
        if self.victims.is_empty() {
            return all[self.policy.lowest(&view, all)];
        }
        self.spared.clear();
        self.spared
            .extend(all.iter().filter(|copy| is_spared(copy, &self.victims)));
        self.spared[self.policy.lowest(&view, &self.spared)]
    }

    fn lowest_ranked(&mut self, facts: &Facts, peer: PeerId) -> Held {
        let view = self.copies.listing.view(facts, self.grant);
        let rank = |copy: &Held| copy.rank(self.policy.score(&view, copy));
        let held = |segment: SegmentId| {
            self.copies
                .entry(peer, segment.0)
                .expect("ranked copies are cached")
        };
        let ranking = &mut self.rankings[peer.index()];
        let can_fall = self.eviction != Eviction::LowestRising;
        if self.victims.is_empty() && (ranking.is_empty() || (can_fall && ranking.is_stale())) {
            ranking.refill(self.copies.entries(peer).iter().map(rank));
        }
        *held(
            ranking
                .pop(|segment| rank(held(segment)))
                .expect("room can be made")
                .segment,
        )
    }

    fn drawn(&mut self, facts: &Facts, peer: PeerId) -> Held {
        let view = self.copies.listing.view(facts, self.grant);
        let all = self.copies.entries(peer);
        let is_spared = |copy: &Held| is_spared(copy, &self.victims);
        let some = &mut self.spared;
        some.clear();
        if all.len() > DRAWN_AMONG {
            some.extend(
                (0..DRAWN_AMONG)
                    .map(|_| all[self.random.below(all.len())])
                    .filter(is_spared),
            );
        }
        if some.is_empty() && !self.victims.is_empty() {
            some.extend(all.iter().copied().filter(is_spared));
        }
        let entries = if some.is_empty() { all } else { some };
        self.policy.score_each(&view, entries, &mut self.scores);
        let mut left = self.random.unit() * self.scores.iter().sum::<f64>();
        let place = self.scores.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        entries[place.unwrap_or_else(|| self.random.below(entries.len()))]
    }

    /// If the policy would rather keep the victims than the newcomer, calls them off and names them.
    pub(super) fn outweighs(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        newcomer: &Held,
    ) -> Option<Displaced> {
        if !self.may_decline {
            return None;
        }
        let view = self.copies.listing.view(facts, self.grant);
        let score = |copy: &Held| self.policy.score(&view, copy);
        let worth = score(newcomer);
        // Scores are per byte, so several victims count by their sizes.
        let loss: f64 = self
            .victims
            .iter()
            .map(|copy| (score(copy) - worth) * copy.size.get())
            .sum();
        if loss <= 0.0 || loss.is_nan() {
            return None;
        }
        let ranking = &mut self.rankings[peer.index()];
        if self.copies.entries(peer).len() > SCORED_WHOLE {
            self.victims
                .iter()
                .for_each(|copy| ranking.push(copy.rank(score(copy))));
        }
        Some(Displaced(
            self.victims.len(),
            facts.catalog.video(self.victims[0].segment),
        ))
    }

    /// A ranking is either complete or empty, and a cache that is scored whole has none.
    #[inline(never)]
    pub(super) fn rank_newest(&mut self, facts: &Facts, peer: PeerId) {
        let (ranking, cache) = (&mut self.rankings[peer.index()], self.copies.entries(peer));
        if cache.len() == SCORED_WHOLE {
            ranking.clear();
        } else if let Some(copy) = cache.last().filter(|_| !ranking.is_empty()) {
            let score = self
                .policy
                .score(&self.copies.listing.view(facts, self.grant), copy);
            ranking.push(copy.rank(score));
        }
    }
}

/// How many copies a declined newcomer would have displaced, and the first one's video.
pub struct Displaced(usize, VideoId);

impl std::fmt::Display for Displaced {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            1 => write!(f, "video {}, which it would displace", self.1.0 + 1),
            count => write!(f, "the {count} copies it would displace"),
        }
    }
}
