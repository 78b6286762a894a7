//! SIEVE (Zhang and others, 2024). A hand moves from old to new and evicts the first segment that
//! was not used since it last came by. Survivors stay in place, so newcomers are sifted quickly.

use super::AnyProxyPolicy;
use super::list::List;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, SegmentTable, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "sieve",
    label: "SIEVE",
    summary: "Sweeps from old to new, sparing once whatever was used since the last sweep.",
    ..PolicyInfo::DEFAULT
};

struct Sieve {
    queue: List,
    was_used: SegmentTable<bool>,
    hand: Option<SegmentId>,
    /// How many the hand passed over on its way to the last victim.
    spared: u32,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(Sieve {
        queue: List::new(setup),
        was_used: setup.table(),
        hand: None,
        spared: 0,
    }))
}

impl ProxyPolicy for Sieve {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn hit(&mut self, _: &View, segment: SegmentId) {
        *self.was_used.get_mut(segment) = true;
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.queue.push(segment);
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        self.spared = 0;
        loop {
            let segment = self.hand.or(self.queue.oldest()).expect(NOT_EMPTY);
            self.hand = self.queue.newer(segment);
            if !self.was_used.take(segment) {
                self.queue.remove(segment);
                return segment;
            }
            self.spared += 1;
        }
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        if self.hand == Some(segment) {
            self.hand = self.queue.newer(segment);
        }
        self.queue.remove(segment);
        self.was_used.take(segment);
        true
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        format!(
            "the first unused one under the hand, which spared {}",
            self.spared
        )
    }
}
