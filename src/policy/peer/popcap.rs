//! PopCap's peers (Tian, Liu and He, section 6.4). They block what the proxy is likely to serve,
//! and keep each copy just long enough for the copies to grow with the logarithm of popularity.

use super::{Built, Held, Offer, PeerPolicy, Placement, Setting, View};
use crate::policy::estimate::Estimator;
use crate::policy::figure;
use crate::policy::view::span;
use crate::units::{PeerId, SegmentId};

/// The proxy's tables, by segment. They are all zero until the first refresh, which makes FIFO.
pub struct PopCap {
    estimator: Estimator,
    blocking: Vec<f64>,
    time_to_cache: Vec<f64>,
}

pub fn build(setting: &Setting) -> Built {
    Built::PopCap(PopCap {
        estimator: Estimator::new(setting.scenario),
        blocking: vec![0.0; setting.segments],
        time_to_cache: vec![0.0; setting.segments],
    })
}

/// Eq. 6: how likely the proxy is to serve the next request.
fn usefulness(view: &View, segment: SegmentId) -> f64 {
    let counters = view.counters(segment);
    if counters.proxy_uploads == 0.0 {
        return 0.0;
    }
    let long_term = counters.proxy_uploads / counters.requests;
    let recent =
        span(counters.last_request, view.now()) / span(counters.last_proxy_upload, view.now());
    long_term.max(recent)
}

impl PeerPolicy for PopCap {
    #[cfg_attr(not(feature = "app"), inline(always))]
    fn admission(&mut self, _: &View, offer: &Offer) -> f64 {
        1.0 - self.blocking[offer.copy.segment.index()]
    }

    /// Eq. 11, plus the present time: that is the same for all copies, and the sum holds still.
    fn score(&self, _: &View, copy: &Held) -> f64 {
        self.time_to_cache[copy.segment.index()] + copy.added.seconds()
    }

    fn ignores_use(&self) -> bool {
        true
    }

    fn refresh(&mut self, view: &View, _: &dyn Placement, period: u64) -> Option<&'static str> {
        // At T, 3T, 5T, …, between the proxy's updates (section 6.5).
        if period.is_multiple_of(2) {
            return None;
        }
        let mut least = f64::INFINITY;
        // Until the least is known, a time's place holds the popularity.
        let tables = self.blocking.iter_mut().zip(&mut self.time_to_cache);
        for (segment, (blocking, p)) in view.segments().zip(tables) {
            *blocking = usefulness(view, segment); // Eq. 9
            *p = self.estimator.popcap(view, segment);
            if *p < least && *p > 0.0 {
                least = *p;
            }
        }
        for p in self.time_to_cache.iter_mut().filter(|p| **p > 0.0) {
            *p = libm::log(*p / least) / *p; // Eq. 10
        }
        Some("Peers get new blocking probabilities and times to cache.")
    }

    fn explain_admission(&self, _: &View, offer: &Offer) -> String {
        format!(
            "blocking probability {:.2}",
            self.blocking[offer.copy.segment.index()]
        )
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        let (allowed, age) = (
            self.time_to_cache[copy.segment.index()],
            view.since(copy.added),
        );
        format!(
            "priority {} (time to cache {} s, held for {} s)",
            figure(allowed - age),
            figure(allowed),
            figure(age)
        )
    }
}
