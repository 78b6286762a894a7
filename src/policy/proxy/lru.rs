//! Least recently used.

use super::AnyProxyPolicy;
use super::list::List;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "lru",
    label: "LRU",
    summary: "Evicts what has gone unused longest.",
    ..PolicyInfo::DEFAULT
};

struct Lru(List);

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(Lru(List::new(setup))))
}

impl ProxyPolicy for Lru {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn hit(&mut self, _: &View, segment: SegmentId) {
        self.0.renew(segment);
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.0.push(segment);
    }

    #[inline]
    fn evict(&mut self, _: &View) -> SegmentId {
        let oldest = self.0.oldest().expect(NOT_EMPTY);
        self.0.remove(oldest);
        oldest
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.0.remove(segment);
        true
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        "unused for longest".into()
    }
}
