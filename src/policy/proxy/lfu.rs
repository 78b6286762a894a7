//! Least frequently used, and among those the least recently. The count is lost with the copy.

use super::{NOT_EMPTY, OnDemand, ProxyPolicy, Setting, View};
use crate::policy::ranking::{Rank, Ranking};
use crate::units::{Bytes, SegmentId};

struct Lfu {
    /// By segment: its uses, and the number of the last among all uses.
    uses: Vec<(f64, i64)>,
    all_uses: i64,
    ranking: Ranking,
}

pub fn build(setting: &Setting) -> ProxyPolicy {
    let uses = vec![(0.0, 0); setting.segments];
    ProxyPolicy::OnDemand(Box::new(Lfu {
        uses,
        all_uses: 0,
        ranking: Ranking::default(),
    }))
}

impl OnDemand for Lfu {
    fn hit(&mut self, _: &View, segment: SegmentId) {
        self.all_uses += 1;
        let uses = &mut self.uses[segment.index()];
        *uses = (uses.0 + 1.0, self.all_uses);
    }

    fn insert(&mut self, _: &View, segment: SegmentId, _: Bytes) {
        self.all_uses += 1;
        self.uses[segment.index()] = (1.0, self.all_uses);
        self.ranking.push(Rank::new(1.0, self.all_uses, segment));
    }

    fn evict(&mut self, _: &View) -> SegmentId {
        let rank = |segment: SegmentId| {
            let (uses, last) = self.uses[segment.index()];
            Rank::new(uses, last, segment)
        };
        self.ranking.pop(rank).expect(NOT_EMPTY).segment
    }

    fn explain(&self, _: &View, segment: SegmentId) -> String {
        format!("use count {}, the lowest", self.uses[segment.index()].0)
    }
}
