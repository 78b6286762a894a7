//! Belady's rule: evict what will be needed last. For a lone cache of equal-sized videos that must
//! admit every miss, no policy misses less. With unequal sizes it is a strong rival, not a bound.

use super::AnyProxyPolicy;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{Knows, PolicyInfo, SegmentTable, Setup};
use crate::units::{Bytes, SegmentId};
use std::collections::BinaryHeap;

pub const INFO: PolicyInfo = PolicyInfo {
    name: "belady",
    label: "Belady",
    summary: "Evicts what will be needed last.",
    knows: &[Knows::Future],
    ..PolicyInfo::DEFAULT
};

/// Stands for the next fetch of a segment that is never needed again.
const NEVER: u32 = u32::MAX;

struct Belady {
    /// By segment, its next fetch if it is cached.
    next: SegmentTable<Option<u32>>,
    /// An entry that disagrees with `next` is stale.
    latest: BinaryHeap<(u32, SegmentId)>,
    cached: usize,
    victim_is_needed: bool,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(Belady {
        next: setup.table(),
        latest: BinaryHeap::new(),
        cached: 0,
        victim_is_needed: false,
    }))
}

impl ProxyPolicy for Belady {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn hit(&mut self, view: &View, segment: SegmentId) {
        let next = view.next_fetch().unwrap_or(NEVER);
        *self.next.get_mut(segment) = Some(next);
        self.latest.push((next, segment));
        if self.latest.len() > 2 * self.cached {
            self.latest
                .retain(|&(fetch, segment)| *self.next.get(segment) == Some(fetch));
        }
    }

    fn bypassed(&mut self, view: &View, segment: SegmentId) {
        self.hit(view, segment);
    }

    fn insert(&mut self, view: &View, segment: SegmentId, _: Bytes) {
        self.cached += 1;
        self.hit(view, segment);
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        loop {
            let (fetch, segment) = self.latest.pop().expect(NOT_EMPTY);
            if *self.next.get(segment) == Some(fetch) {
                self.next.take(segment);
                self.cached -= 1;
                self.victim_is_needed = fetch != NEVER;
                return segment;
            }
        }
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.next.take(segment);
        self.cached -= 1;
        true
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        if self.victim_is_needed {
            format!("the last of {} to be needed again", self.cached + 1)
        } else {
            "never needed again".into()
        }
    }
}
