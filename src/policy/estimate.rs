//! The two estimates of popularity that peers and proxies share, in requests a second.

use super::Setup;
use super::view::{View, span};
use crate::units::SegmentId;

#[derive(Clone, Copy)]
pub struct Estimator {
    recency: bool,
}

impl Estimator {
    pub fn new(setup: &Setup) -> Self {
        Self {
            recency: setup.parameters.switch("estimator.recency"),
        }
    }

    /// PopCap's Eq. 5: the long-term rate, or one over the present silence if that is lower.
    #[inline(always)]
    pub fn popcap(self, view: &View, segment: SegmentId) -> f64 {
        let counters = view.counters(segment);
        if !self.recency || counters.requests == 0.0 {
            return view.request_rate(segment);
        }
        let long_term =
            counters.requests / span(view.counted_since(segment), counters.last_request);
        let recent = 1.0 / span(counters.last_request, view.now());
        // Neither can be NaN, which `min` would spend time on.
        if recent < long_term {
            recent
        } else {
            long_term
        }
    }

    /// PROP's Eq. 11: the rate of watched bytes, scaled down once the silence outlasts the mean gap.
    #[inline(always)]
    pub fn prop(self, view: &View, segment: SegmentId) -> f64 {
        let counters = view.counters(segment);
        let since = view.counted_since(segment);
        if !self.recency || counters.requests == 0.0 {
            return counters.watched / span(since, view.now());
        }
        // After one request the equation is 0/0, so the clock then starts at the release.
        let has_gap = counters.last_request > counters.first_request;
        let first = if has_gap {
            counters.first_request.max(since)
        } else {
            since
        };
        let lifetime = span(first, counters.last_request);
        let cooled = counters.requests * span(counters.last_request, view.now());
        counters.watched / if cooled > lifetime { cooled } else { lifetime }
    }
}
