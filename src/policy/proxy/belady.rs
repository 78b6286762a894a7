//! Belady's rule: evict what will be needed last. For a lone cache of equal-sized videos that must
//! admit every miss, no policy misses less. With unequal sizes it is a strong rival, not a bound.

use super::{NOT_EMPTY, OnDemand, ProxyPolicy, Setting, View};
use crate::units::{Bytes, SegmentId};
use std::collections::BinaryHeap;

struct Belady {
    /// By segment, its next fetch if it is cached.
    next: Vec<Option<u32>>,
    /// An entry that disagrees with `next` is stale.
    latest: BinaryHeap<(u32, SegmentId)>,
    cached: usize,
    victim_is_needed: bool,
}

pub fn build(setting: &Setting) -> ProxyPolicy {
    ProxyPolicy::OnDemand(Box::new(Belady {
        next: vec![None; setting.segments],
        latest: BinaryHeap::new(),
        cached: 0,
        victim_is_needed: false,
    }))
}

impl OnDemand for Belady {
    fn hit(&mut self, view: &View, segment: SegmentId) {
        self.next[segment.index()] = Some(view.next_fetch());
        self.latest.push((view.next_fetch(), segment));
        if self.latest.len() > 2 * self.cached {
            self.latest
                .retain(|&(fetch, segment)| self.next[segment.index()] == Some(fetch));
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
            if self.next[segment.index()]
                .take_if(|next| *next == fetch)
                .is_some()
            {
                self.cached -= 1;
                self.victim_is_needed = fetch != u32::MAX;
                return segment;
            }
        }
    }

    fn explain(&self, _: &View, _: SegmentId) -> String {
        if self.victim_is_needed {
            format!("the last of {} to be needed again", self.cached + 1)
        } else {
            "never needed again".into()
        }
    }
}
