//! Least frequently used, and among those the least recently. The count is lost with the copy.

use super::AnyProxyPolicy;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::ranking::{Rank, Ranking};
use crate::policy::view::View;
use crate::policy::{PolicyInfo, SegmentTable, Setup};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "lfu",
    label: "LFU",
    summary: "Evicts what was used least since it was cached.",
    ..PolicyInfo::DEFAULT
};

struct Lfu {
    /// By segment: its uses, and the number of the last among all uses.
    uses: SegmentTable<(f64, i64)>,
    /// The uses of the last victim.
    victims_uses: f64,
    all_uses: i64,
    ranking: Ranking,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::OnDemand(Box::new(Lfu {
        uses: setup.table(),
        victims_uses: 0.0,
        all_uses: 0,
        ranking: Ranking::default(),
    }))
}

/// There is none for a segment that is not cached.
#[inline]
fn rank(uses: &SegmentTable<(f64, i64)>, segment: SegmentId) -> Option<Rank> {
    let (uses, last) = *uses.get(segment);
    (last > 0).then(|| Rank::new(uses, last, segment))
}

impl ProxyPolicy for Lfu {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn hit(&mut self, _: &View, segment: SegmentId) {
        self.all_uses += 1;
        let uses = self.uses.get_mut(segment);
        *uses = (uses.0 + 1.0, self.all_uses);
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.all_uses += 1;
        *self.uses.get_mut(segment) = (1.0, self.all_uses);
        self.ranking.push(Rank::new(1.0, self.all_uses, segment));
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        let victim = self
            .ranking
            .pop_cached(|segment| rank(&self.uses, segment))
            .expect(NOT_EMPTY);
        self.victims_uses = self.uses.take(victim).0;
        victim
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.uses.take(segment);
        self.ranking
            .note_removal(|segment| rank(&self.uses, segment).is_some());
        true
    }

    fn explain_eviction(&self, _: &View, _: SegmentId) -> String {
        format!("it is the least used (use count {})", self.victims_uses)
    }
}
