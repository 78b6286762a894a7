//! CLOCK (Corbató, 1968), also called second chance. It is FIFO, except that a segment that was used
//! since it last came to the front goes to the back again. A hit only sets a bit.

use super::AnyProxyPolicy;
use super::list::List;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, SegmentTable, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "clock",
    label: "CLOCK",
    summary: "Evicts the oldest, but gives a second chance to one that was used.",
    ..PolicyInfo::DEFAULT
};

struct Clock {
    queue: List,
    was_used: SegmentTable<bool>,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(Clock {
        queue: List::new(setup),
        was_used: setup.table(),
    }))
}

impl ProxyPolicy for Clock {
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
        loop {
            let oldest = self.queue.oldest().expect(NOT_EMPTY);
            self.queue.remove(oldest);
            if !self.was_used.take(oldest) {
                return oldest;
            }
            self.queue.push(oldest);
        }
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.queue.remove(segment);
        self.was_used.take(segment);
        true
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        "unused for a whole turn of the clock".into()
    }
}
