//! The adaptive replacement cache (Megiddo and Modha, 2003). One LRU list holds the segments that
//! were used once, and another those that were used again. Each list remembers its victims as
//! ghosts, and a ghost that returns wins more room for its list.
//!
//! The paper counts pages of one size. Here the lists are measured in bytes, and a ghost moves the
//! target in proportion to its own size, which is the paper's rule when all sizes are equal.

use super::AnyProxyPolicy;
use super::queues::{Queue, Queues};
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "arc",
    label: "ARC",
    summary: "Divides the cache between what was used once and what was used again, and learns where.",
    ..PolicyInfo::DEFAULT
};

// The paper calls these T1, T2, B1 and B2.
const RECENT: Queue = 0;
const FREQUENT: Queue = 1;
const RECENT_GHOSTS: Queue = 2;
const FREQUENT_GHOSTS: Queue = 3;

struct AdaptiveCache {
    queues: Queues,
    capacity: Bytes,
    /// The bytes that the recent list should have, which the paper calls p.
    target: f64,
    /// The list of ghosts that the newcomer is in, if it is in one.
    returns_from: Option<Queue>,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(AdaptiveCache {
        queues: Queues::new(4, setup),
        capacity: setup.proxy_capacity,
        target: 0.0,
        returns_from: None,
    }))
}

impl ProxyPolicy for AdaptiveCache {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn hit(&mut self, _: &View, segment: SegmentId) {
        self.queues.move_to(FREQUENT, segment);
    }

    fn admit(&mut self, _: &View, segment: SegmentId, size: Bytes) -> bool {
        self.returns_from = self.queues.queue_of(segment);
        let [recent, frequent] =
            [RECENT_GHOSTS, FREQUENT_GHOSTS].map(|ghosts| self.queues.bytes(ghosts).get());
        // A return from the shorter list of ghosts is the stronger evidence.
        let step = match self.returns_from {
            Some(RECENT_GHOSTS) => (frequent / recent).max(1.0),
            Some(FREQUENT_GHOSTS) => -(recent / frequent).max(1.0),
            _ => 0.0,
        };
        self.target = (self.target + step * size.get()).clamp(0.0, self.capacity.get());
        true
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        let recent = self.queues.bytes(RECENT).get();
        let recent_is_too_long = recent > self.target
            || (recent == self.target && self.returns_from == Some(FREQUENT_GHOSTS));
        let (victim, ghosts) = match (self.queues.oldest(RECENT), self.queues.oldest(FREQUENT)) {
            (Some(victim), frequent) if recent_is_too_long || frequent.is_none() => {
                (victim, RECENT_GHOSTS)
            }
            (_, frequent) => (frequent.expect(NOT_EMPTY), FREQUENT_GHOSTS),
        };
        self.queues.move_to(ghosts, victim);
        victim
    }

    fn insert(&mut self, _: &View, segment: SegmentId, size: Bytes) {
        let queues = &mut self.queues;
        queues.push(
            self.returns_from.map_or(RECENT, |_| FREQUENT),
            segment,
            size,
        );
        // The recent list and its ghosts stay within the capacity, and all four within twice that.
        queues.trim(RECENT_GHOSTS, self.capacity - queues.bytes(RECENT));
        let others = queues.bytes(RECENT) + queues.bytes(RECENT_GHOSTS) + queues.bytes(FREQUENT);
        let twice = self.capacity.0.saturating_mul(2);
        queues.trim(FREQUENT_GHOSTS, Bytes(twice - others.0));
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.queues.remove(segment);
        true
    }

    fn explain_eviction(&self, _: &View, segment: SegmentId) -> String {
        let used = match self.queues.queue_of(segment) {
            Some(RECENT_GHOSTS) => "once",
            _ => "again",
        };
        format!(
            "the oldest of those used {used}; those used once may have {:.0}% of the cache",
            100.0 * self.target / self.capacity.get()
        )
    }
}
