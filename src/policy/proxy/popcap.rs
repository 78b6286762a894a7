//! PopCap's proxy (Tian, Liu and He, section 6.3): popularity, discounted by how much of the video
//! viewers leave unwatched.

use super::AnyProxyPolicy;
use super::traits::PeriodicPolicy;
use crate::policy::estimate::Estimator;
use crate::policy::view::View;
use crate::policy::{Knows, PolicyInfo, Setup};
use crate::units::SegmentId;

pub const INFO: PolicyInfo = PolicyInfo {
    name: "popcap",
    label: "PopCap",
    summary: "Is refilled with the videos most asked for and most fully watched, less often when that saves little.",
    knows: &[Knows::Counters],
    parameters: &[
        "update.period",
        "estimator.recency",
        "cost.ratio",
        "proxy.threshold",
    ],
    ..PolicyInfo::DEFAULT
};

struct PopCap {
    estimator: Estimator,
    threshold: f64,
}

pub fn build(setup: &Setup) -> AnyProxyPolicy {
    AnyProxyPolicy::Periodic(Box::new(PopCap {
        estimator: Estimator::new(setup),
        threshold: setup.parameters.number("proxy.threshold"),
    }))
}

impl PeriodicPolicy for PopCap {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn weigh(&self, view: &View, segments: &[SegmentId]) -> Vec<f64> {
        let share = |watched: f64, uploads: f64| (uploads > 0.0).then(|| watched / uploads);
        let (mut watched, mut uploads, mut unserved) = (0.0, 0.0, Vec::new());
        let weight = |segment: SegmentId| {
            let counters = view.counters(segment);
            watched += counters.proxy_watched;
            uploads += counters.proxy_uploads;
            let own = share(counters.proxy_watched, counters.proxy_uploads);
            unserved.push(own.is_none());
            self.estimator.popcap(view, segment) * own.unwrap_or(1.0) // Eq. 8
        };
        let mut weights: Vec<_> = segments.iter().copied().map(weight).collect();
        // What the proxy has never served is taken to be watched like the rest.
        let mean = share(watched, uploads).unwrap_or(1.0);
        for (weight, is_unserved) in weights.iter_mut().zip(unserved) {
            *weight *= [1.0, mean][usize::from(is_unserved)];
        }
        weights
    }

    fn threshold(&self) -> f64 {
        self.threshold
    }
}
