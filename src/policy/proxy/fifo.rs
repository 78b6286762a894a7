//! First in, first out.

use super::{NOT_EMPTY, OnDemand, ProxyPolicy, Setting, View};
use crate::units::{Bytes, SegmentId};
use std::collections::VecDeque;

struct Fifo(VecDeque<SegmentId>);

pub fn build(_: &Setting) -> ProxyPolicy {
    ProxyPolicy::OnDemand(Box::new(Fifo(VecDeque::new())))
}

impl OnDemand for Fifo {
    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.0.push_back(segment);
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        self.0.pop_front().expect(NOT_EMPTY)
    }

    fn explain(&self, _: &View, _: SegmentId) -> String {
        format!("the oldest of {}", self.0.len() + 1)
    }
}
