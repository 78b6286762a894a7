//! PopCap's peers (Tian, Liu and He, section 6.4). They block what the proxy is likely to serve,
//! and keep each copy just long enough for the copies to grow with the logarithm of popularity.

use super::scored::scored;
use super::traits::{PeerPolicy, Replacement};
use crate::cache::CachedCopy;
use crate::policy::estimate::Estimator;
use crate::policy::view::{Period, View, span};
use crate::policy::{Knows, PolicyInfo, SegmentTable, Setup, figure};
use crate::units::{DomainId, SegmentId};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "popcap",
    label: "PopCap",
    summary: "Declines what the proxy usually serves, and keeps a copy for a time set by its popularity.",
    knows: &[Knows::Counters],
    parameters: &["update.period", "estimator.recency", "peers.may_decline"],
    victim: "is the first to run out of time",
    ..PolicyInfo::DEFAULT
};

/// The tables that the proxy hands to the peers, by segment. They are all zero until the first
/// refresh, so until then the peers evict in FIFO order.
struct PopCap {
    estimator: Estimator,
    /// For each domain that has a proxy. Peers block by what their own proxy serves.
    blocking: Vec<SegmentTable<f64>>,
    time_to_cache: Vec<f64>,
}

pub fn build(setup: &Setup) -> Box<dyn Replacement> {
    let policy = PopCap {
        estimator: Estimator::new(setup),
        blocking: vec![setup.table(); setup.proxies],
        time_to_cache: vec![0.0; setup.segments],
    };
    scored(policy, setup)
}

/// Eq. 6: how likely the proxy is to serve the next request for a segment that it has served before.
fn usefulness(view: &View, segment: SegmentId) -> f64 {
    let counters = view.counters(segment);
    let long_term = counters.proxy_uploads / counters.requests;
    let recent =
        span(counters.last_request, view.now()) / span(counters.last_proxy_upload, view.now());
    long_term.max(recent)
}

impl PopCap {
    #[inline]
    fn blocking(&self, view: &View, segment: SegmentId) -> f64 {
        (self.blocking.get(view.seat.domain.index())).map_or(0.0, |table| *table.get(segment))
    }
}

impl PeerPolicy for PopCap {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    #[inline]
    fn admission(&mut self, view: &View, newcomer: &CachedCopy) -> f64 {
        1.0 - self.blocking(view, newcomer.segment)
    }

    /// The time at which this copy expires. Ordering by it equals ordering by Eq. 11's priority, and
    /// it does not change as time passes.
    fn score(&self, _: &View, copy: &CachedCopy) -> f64 {
        self.time_to_cache[copy.segment.index()] + copy.added.seconds()
    }

    fn refresh(&mut self, view: &View, period: &Period) -> Option<&'static str> {
        // At T, 3T, 5T, …, between the proxy's updates (section 6.5).
        if period.number().is_multiple_of(2) {
            return None;
        }
        let estimate = |segment| self.estimator.popcap(view, segment);
        let popularity: Vec<f64> = view.segments().map(estimate).collect();
        let least = popularity
            .iter()
            .copied()
            .filter(|&p| p > 0.0)
            .fold(f64::INFINITY, f64::min);
        for (segment, p) in view.segments().zip(popularity) {
            self.time_to_cache[segment.index()] = if p > 0.0 {
                libm::log(p / least) / p // Eq. 10
            } else {
                0.0
            };
        }
        for (domain, blocking) in (0..).map(DomainId).zip(&mut self.blocking) {
            let view = view.at_proxy_of(domain);
            blocking.clear();
            for segment in view
                .requested()
                .filter(|&segment| view.counters(segment).proxy_uploads > 0.0)
            {
                *blocking.get_mut(segment) = usefulness(&view, segment); // Eq. 9
            }
        }
        Some("Peers get new blocking probabilities and times to cache.")
    }

    fn explain_admission(&self, view: &View, newcomer: &CachedCopy) -> String {
        let blocking = self.blocking(view, newcomer.segment);
        let words = match blocking {
            0.0 => "the proxy is not known to serve it",
            ..0.5 => "the proxy sometimes serves it, so chance decides",
            ..1.0 => "the proxy usually serves it, so chance decides",
            _ => "the proxy serves it anyway",
        };
        format!("{words} (blocking probability {blocking:.2})")
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        let (allowed, age) = (
            self.time_to_cache[copy.segment.index()],
            view.since(copy.added),
        );
        format!(
            "priority {}, from a time to cache of {} s less {} s held",
            figure(allowed - age),
            figure(allowed),
            figure(age)
        )
    }
}
