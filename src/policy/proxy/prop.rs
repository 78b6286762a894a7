//! PROP's proxy (Guo, Chen and Zhang, section 3.4.1): evict the segment of lowest popularity,
//! Eq. 11, counted over the whole system and not only over what reaches the proxy.

use super::AnyProxyPolicy;
use super::traits::{NOT_EMPTY, ProxyPolicy};
use crate::policy::estimate::Estimator;
use crate::policy::ranking::{Rank, Ranking};
use crate::policy::view::View;
use crate::policy::{Knows, PolicyInfo, SegmentTable, Setup, per_minute};
use crate::units::{Bytes, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "prop",
    label: "PROP",
    summary: "Evicts the segment with the lowest estimated popularity.",
    knows: &[Knows::Counters],
    parameters: &["estimator.recency"],
    ..PolicyInfo::DEFAULT
};

struct Prop {
    estimator: Estimator,
    ranking: Ranking,
    is_cached: SegmentTable<bool>,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    let estimator = Estimator::new(setup);
    AnyProxyPolicy::OnDemand(Box::new(Prop {
        estimator,
        ranking: Ranking::default(),
        is_cached: setup.table(),
    }))
}

fn rank(estimator: Estimator, view: &View, segment: SegmentId) -> Rank {
    Rank::new(
        estimator.prop(view, segment),
        view.counters(segment).last_request.0,
        segment,
    )
}

impl ProxyPolicy for Prop {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn insert(&mut self, view: &View, segment: SegmentId, _: Bytes) {
        *self.is_cached.get_mut(segment) = true;
        self.ranking.push(rank(self.estimator, view, segment));
    }

    fn evict(&mut self, view: &View) -> SegmentId {
        let rank = |segment| rank(self.estimator, view, segment);
        if self.ranking.is_stale() {
            self.ranking
                .refill(self.ranking.segments().into_iter().map(rank));
        }
        let if_cached = |segment| self.is_cached.get(segment).then(|| rank(segment));
        let victim = self.ranking.pop_cached(if_cached).expect(NOT_EMPTY);
        self.is_cached.take(victim);
        victim
    }

    fn remove(&mut self, segment: SegmentId) -> bool {
        self.is_cached.take(segment);
        self.ranking
            .note_removal(|segment| *self.is_cached.get(segment));
        true
    }

    fn explain_eviction(&self, view: &View, segment: SegmentId) -> String {
        format!(
            "it is the least popular (requests {})",
            per_minute(self.estimator.prop(view, segment))
        )
    }
}
