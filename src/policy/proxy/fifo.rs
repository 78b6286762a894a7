//! First in, first out.

use super::AnyProxyPolicy;
use super::list::List;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "fifo",
    label: "FIFO",
    summary: "Evicts what was cached first.",
    ..PolicyInfo::DEFAULT
};

struct Fifo {
    queue: List,
    cached: usize,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(Fifo {
        queue: List::new(setup),
        cached: 0,
    }))
}

impl ProxyPolicy for Fifo {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.queue.push(segment);
        self.cached += 1;
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        let oldest = self.queue.oldest().expect(NOT_EMPTY);
        self.remove(oldest);
        oldest
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.queue.remove(segment);
        self.cached -= 1;
        true
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        format!("the oldest of {}", self.cached + 1)
    }
}
