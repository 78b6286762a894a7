//! Keeps each segment "at most in one place" (PROP, section 4.2.5), even while that place is offline.
//! The holder index lists only online peers, so this rule keeps a count of its own.

use super::scored::Scored;
use super::traits::{Interests, PeerPolicy, Replacement, Verdict};
use crate::cache::{CachedCopy, Handle, PeerCache};
use crate::policy::view::{Period, View};
use crate::policy::{PolicyInfo, Setup};

pub struct OneCopy<P> {
    /// The policy that decides everything else.
    policy: Scored<P>,
    /// By segment, the copies at all peers, online or not.
    copies: Vec<u32>,
}

impl<P: PeerPolicy> OneCopy<P> {
    pub fn new(policy: P, setup: &Setup) -> Self {
        Self {
            policy: Scored::new(policy, setup),
            copies: vec![0; setup.segments],
        }
    }
}

impl<P: PeerPolicy> Replacement for OneCopy<P> {
    fn info(&self) -> &'static PolicyInfo {
        self.policy.info()
    }

    fn interests(&self) -> Interests {
        self.policy.interests()
    }

    fn offer(
        &mut self,
        view: &View,
        cache: &PeerCache,
        newcomer: &CachedCopy,
        victims: &mut Vec<Handle>,
    ) -> Verdict {
        if !self.policy.admits(view, newcomer) || self.copies[newcomer.segment.index()] > 0 {
            return Verdict::NotAdmitted;
        }
        if self.policy.make_room(view, cache, newcomer, victims) == Verdict::Outweighed {
            return Verdict::Outweighed;
        }
        for victim in victims {
            self.copies[victim.segment.index()] -= 1;
        }
        Verdict::StoreAndTell
    }

    fn stored(&mut self, view: &View, cache: &PeerCache, copy: &CachedCopy) {
        self.copies[copy.segment.index()] += 1;
        self.policy.stored(view, cache, copy);
    }

    fn cleared(&mut self, cache: &PeerCache) {
        for copy in cache.copies() {
            self.copies[copy.segment.index()] -= 1;
        }
        self.policy.cleared(cache);
    }

    fn refresh(&mut self, view: &View, period: &Period) -> Option<&'static str> {
        self.policy.refresh(view, period)
    }

    fn explain_admission(&self, _: &View, newcomer: &CachedCopy) -> String {
        format!(
            "one copy is enough, and the peers have {}, online or not",
            self.copies[newcomer.segment.index()]
        )
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        self.policy.explain_score(view, copy)
    }
}
