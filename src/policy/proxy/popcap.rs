//! PopCap's proxy (Tian, Liu and He, section 6.3): popularity, discounted by how much of the video
//! viewers leave unwatched.

use super::{Periodic, ProxyPolicy, Setting, View};
use crate::policy::estimate::Estimator;
use crate::scenario::Key;

struct PopCap {
    estimator: Estimator,
    threshold: f64,
}

pub fn build(setting: &Setting) -> ProxyPolicy {
    ProxyPolicy::Periodic(Box::new(PopCap {
        estimator: Estimator::new(setting.scenario),
        threshold: setting.scenario.number(Key::ProxyThreshold),
    }))
}

impl Periodic for PopCap {
    fn weigh(&self, view: &View) -> Vec<f64> {
        let all = view.segments().map(|segment| view.counters(segment));
        let (watched, uploads) = all.fold((0.0, 0.0), |sum, counters| {
            (
                sum.0 + counters.proxy_watched,
                sum.1 + counters.proxy_uploads,
            )
        });
        let share = |watched: f64, uploads: f64| (uploads > 0.0).then(|| watched / uploads);
        // What the proxy has never served is taken to be watched like the rest.
        let mean = share(watched, uploads).unwrap_or(1.0);
        let weight = |segment| {
            let counters = view.counters(segment);
            let watched = share(counters.proxy_watched, counters.proxy_uploads).unwrap_or(mean);
            self.estimator.popcap(view, segment) * watched // Eq. 8
        };
        view.segments().map(weight).collect()
    }

    fn threshold(&self) -> f64 {
        self.threshold
    }
}
