//! Turns a policy's scores into decisions on whole videos.
//!
//! Where one provider serves a whole play, a viewer cannot put a video together from fragments at
//! several peers. A video then has the score of the first segment that the peer holds. Once a video
//! is chosen to go, it gives up its segments from the first to the last, as room is needed. That way
//! the viewers whom the peer is serving stay ahead of the eviction.

use super::scored::{interests_of, scored};
use super::traits::{Interests, PeerPolicy, Replacement, Served, Verdict};
use crate::cache::{CachedCopy, Handle, PeerCache};
use crate::policy::ranking::Rank;
use crate::policy::view::View;
use crate::policy::{PolicyInfo, Setup};
use crate::random::{Random, Stream};
use crate::units::SegmentId;

struct WholeVideos<P> {
    policy: P,
    random: Random,
    /// By peer, the segment that it evicted last.
    last_victims: Vec<Option<SegmentId>>,
}

/// Makes a policy ready to run on what viewers look up: whole videos, or else segments.
pub fn scored_as_looked_up(
    policy: impl PeerPolicy + 'static,
    setup: &Setup,
) -> Box<dyn Replacement> {
    match setup.parameters.choice("delivery.choice") {
        "fullest" => Box::new(WholeVideos {
            policy,
            random: Random::new(setup.seed, Stream::PeerPolicy),
            last_victims: vec![None; setup.peers],
        }),
        _ => scored(policy, setup),
    }
}

/// The segment that comes `step` after this one in its video, if there is one.
fn beside(view: &View, segment: SegmentId, step: i32) -> Option<SegmentId> {
    let other = SegmentId(segment.0.checked_add_signed(step)?);
    (other.index() < view.segments().len() && view.video(other) == view.video(segment))
        .then_some(other)
}

impl<P: PeerPolicy> WholeVideos<P> {
    /// The first segment of the video with the lowest score, unless the newcomer's video scores lower
    /// still. Videos that have `victims` already are passed over.
    fn lowest_video(
        &self,
        view: &View,
        cache: &PeerCache,
        newcomer: &CachedCopy,
        victims: &[Handle],
    ) -> Option<SegmentId> {
        let video = |copy: &CachedCopy| view.video(copy.segment);
        let mut firsts: Vec<_> = cache.copies().iter().chain([newcomer]).collect();
        firsts.sort_unstable_by_key(|copy| copy.segment);
        firsts.dedup_by_key(|copy| video(copy));
        firsts.retain(|copy| {
            !victims
                .iter()
                .any(|victim| view.video(victim.segment) == video(copy))
        });
        // The newcomer's video counts as the youngest, and so stays if there is a tie.
        let rank = |copy: &&CachedCopy| {
            let added = if video(copy) == video(newcomer) {
                newcomer.added
            } else {
                copy.added
            };
            Rank::new(self.policy.score(view, copy), added.0, copy.segment)
        };
        let lowest = firsts.into_iter().min_by_key(rank)?;
        (video(lowest) != video(newcomer)).then_some(lowest.segment)
    }
}

impl<P: PeerPolicy> Replacement for WholeVideos<P> {
    fn info(&self) -> &'static PolicyInfo {
        self.policy.info()
    }

    fn interests(&self) -> Interests {
        interests_of(&self.policy)
    }

    fn offer(
        &mut self,
        view: &View,
        cache: &PeerCache,
        newcomer: &CachedCopy,
        victims: &mut Vec<Handle>,
    ) -> Verdict {
        if !self.random.chance(self.policy.admission(view, newcomer)) {
            return Verdict::NotAdmitted;
        }
        let mut free = cache.free();
        // No room is made for the rest of a video whose beginning was declined.
        if free < newcomer.size
            && beside(view, newcomer.segment, -1).is_some_and(|before| !cache.contains(before))
        {
            return Verdict::Outweighed;
        }
        let mut last = self.last_victims[cache.owner().index()];
        while free < newcomer.size {
            let next = (last.and_then(|last| beside(view, last, 1)))
                .filter(|&next| view.video(next) != view.video(newcomer.segment))
                .and_then(|next| cache.find(next));
            let lowest = || cache.find(self.lowest_video(view, cache, newcomer, victims)?);
            let Some(victim) = next.or_else(lowest) else {
                return Verdict::Outweighed;
            };
            last = Some(victim.segment);
            victims.push(victim);
            free += cache.get(victim).size;
        }
        self.last_victims[cache.owner().index()] = last;
        Verdict::Store
    }

    fn cleared(&mut self, cache: &PeerCache) {
        self.last_victims[cache.owner().index()] = None;
    }

    fn served(&mut self, view: &View, served: &Served) {
        self.policy.served(view, served);
    }

    fn explain_admission(&self, view: &View, newcomer: &CachedCopy) -> String {
        self.policy.explain_admission(view, newcomer)
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        self.policy.explain_score(view, copy)
    }
}
