//! The proxy that the PopCap paper gives its rivals: periodic, and ranked by Eq. 5 alone.

use super::AnyProxyPolicy;
use super::traits::PeriodicPolicy;
use crate::policy::estimate::Estimator;
use crate::policy::view::View;
use crate::policy::{Knows, PolicyInfo, Setup};
use crate::units::SegmentId;

pub const INFO: PolicyInfo = PolicyInfo {
    name: "popular",
    label: "Popular",
    summary: "Is refilled every second period with the videos most asked for.",
    knows: &[Knows::Counters],
    parameters: &["update.period", "estimator.recency", "cost.ratio"],
    ..PolicyInfo::DEFAULT
};

struct Popular(Estimator);

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::Periodic(Box::new(Popular(Estimator::new(setup))))
}

impl PeriodicPolicy for Popular {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn weigh(&self, view: &View, segments: &[SegmentId]) -> Vec<f64> {
        segments
            .iter()
            .map(|&segment| self.0.popcap(view, segment))
            .collect()
    }
}
