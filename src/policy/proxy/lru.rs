//! Least recently used.

use super::list::List;
use super::{NOT_EMPTY, OnDemand, ProxyPolicy, Setting, View};
use crate::units::{Bytes, SegmentId};

struct Lru(List);

pub fn build(setting: &Setting) -> ProxyPolicy {
    ProxyPolicy::OnDemand(Box::new(Lru(List::new(setting.segments))))
}

impl OnDemand for Lru {
    fn hit(&mut self, _: &View, segment: SegmentId) {
        self.0.remove(segment);
        self.0.push(segment);
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.0.push(segment);
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        let oldest = self.0.oldest().expect(NOT_EMPTY);
        self.0.remove(oldest);
        oldest
    }

    fn explain(&self, _: &View, _: SegmentId) -> String {
        "unused for longest".into()
    }
}
