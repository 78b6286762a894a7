//! First in, first out.

use super::AnyProxyPolicy;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, Setup};
use crate::units::{Bytes, SegmentId};
use std::collections::VecDeque;

pub const INFO: PolicyInfo = PolicyInfo {
    name: "fifo",
    label: "FIFO",
    summary: "Evicts what was cached first.",
    ..PolicyInfo::DEFAULT
};

struct Fifo(VecDeque<SegmentId>);

pub fn build(_: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(Fifo(VecDeque::new())))
}

impl ProxyPolicy for Fifo {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.0.push_back(segment);
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        self.0.pop_front().expect(NOT_EMPTY)
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        format!("the oldest of {}", self.0.len() + 1)
    }
}
