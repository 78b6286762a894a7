//! Values a copy by the requests that it would save the origin, and keeps the most valuable:
//!
//! ```text
//! worth = request rate × chance that the proxy lacks it × q ^ (other copies that are free)
//! ```
//!
//! Here q is the chance that one more holder would not serve, be it failing, busy, offline or out of
//! reach. Caching by marginal gain is a known idea. This policy measures every term as the run goes on.

use super::demand::Demand;
use super::traits::{Eviction, PeerPolicy, Replacement, Served};
use super::whole_videos::scored_as_looked_up;
use crate::cache::{CachedCopy, Source};
use crate::policy::formula::power;
use crate::policy::view::View;
use crate::policy::{Knows, PolicyInfo, Setup, figure, per_minute};
use crate::units::{SegmentId, ratio};

pub const INFO: PolicyInfo = PolicyInfo {
    name: "scarcity",
    label: "Scarcity",
    summary: "Keeps what is wanted most and that other holders are least likely to serve, by its own measurements.",
    knows: &[Knows::Counters, Knows::Copies],
    victim: "would save the origin least",
    ..PolicyInfo::DEFAULT
};

/// Where the two estimates start, and how far one viewing moves the logarithm of each.
const FIRST_Q: f64 = 0.5;
const Q_STEP: f64 = 0.005;
const FIRST_PROXY_STAY: f64 = 3600.0;
const PROXY_STEP: f64 = 0.02;
/// Even where holders never fail, a second copy is worth a little more than a third.
const LEAST_Q: f64 = 0.001;

/// What the server has measured. Formulas read the same.
pub struct Scarcity {
    pub demand: Demand,
    pub q: f64,
    /// The seconds for which the proxy keeps a segment that nobody asks for.
    proxy_stay: f64,
    /// By segment, whether the proxy held it after its last fetch.
    was_in_proxy: Vec<bool>,
    /// The seconds that all uploads would have taken, and their number.
    upload_seconds: f64,
    uploads: f64,
}

pub fn build(setup: &Setup) -> Box<dyn Replacement> {
    scored_as_looked_up(Scarcity::new(setup), setup)
}

impl Scarcity {
    pub fn new(setup: &Setup) -> Self {
        Self {
            demand: Demand::new(setup.segments),
            q: FIRST_Q,
            proxy_stay: FIRST_PROXY_STAY,
            was_in_proxy: vec![false; setup.segments],
            upload_seconds: 0.0,
            uploads: 0.0,
        }
    }

    /// The copies that are left once each viewer who is being served has taken one.
    #[inline]
    pub fn free(&self, copies: u32, rate: f64) -> f64 {
        (f64::from(copies) - rate * ratio(self.upload_seconds, self.uploads)).max(0.0)
    }

    /// The chance that the proxy will not have a segment at its next request.
    #[inline]
    pub fn proxy_lacks(&self, view: &View, segment: SegmentId, rate: f64) -> f64 {
        if view.in_proxy(segment) {
            libm::exp(-rate * self.proxy_stay)
        } else {
            1.0
        }
    }

    /// Compares what the estimates expected of a fetch with what happened, and moves them towards it.
    fn learn(&mut self, view: &View, served: &Served) {
        let (rate, copies) = (
            self.demand.rate(view, served.segment),
            view.copies(served.segment),
        );
        if let Some(lookup) = served.lookup.filter(|_| copies > 0) {
            let missed = f64::from(served.source != Source::Peer);
            let surprise = missed - power(self.q, self.free(copies, rate));
            // A fetch tells less about each copy the more copies there are. A crowd's misses, which
            // more copies would not prevent, thus count for little.
            self.q = libm::pow(self.q, 1.0 - Q_STEP * surprise / f64::from(copies)).max(LEAST_Q);
            self.upload_seconds += view.playing_time(lookup.reserved);
            self.uploads += 1.0;
        }
        if served.was_proxy_asked && self.was_in_proxy[served.segment.index()] {
            let missed = f64::from(served.source != Source::Proxy);
            let surprise = missed - libm::exp(-rate * self.proxy_stay);
            self.proxy_stay *= 1.0 - PROXY_STEP * surprise;
        }
    }
}

impl PeerPolicy for Scarcity {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    #[inline]
    fn score(&self, view: &View, copy: &CachedCopy) -> f64 {
        let rate = self.demand.rate(view, copy.segment);
        let free = self.free(view.other_copies(copy), rate);
        rate * self.proxy_lacks(view, copy.segment, rate) * power(self.q, free)
    }

    fn eviction(&self) -> Eviction {
        Eviction::LowestIfBetter
    }

    fn measures(&self) -> bool {
        true
    }

    fn served(&mut self, view: &View, served: &Served) {
        // The later segments of a video fare much as its first does, and would only repeat the news.
        if served.begins_viewing {
            self.learn(view, served);
        }
        self.was_in_proxy[served.segment.index()] = view.in_proxy(served.segment);
        self.demand.count(view, served);
    }

    fn explain_admission(&self, view: &View, newcomer: &CachedCopy) -> String {
        format!(
            "it has nothing better to keep there ({})",
            self.explain_score(view, newcomer)
        )
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        let others = match view.other_copies(copy) {
            0 => "no other peer has it".into(),
            1 => format!(
                "1 other peer has it and fails {:.0}% of the time",
                100.0 * self.q
            ),
            n => format!(
                "{n} other peers have it and each fails {:.0}% of the time",
                100.0 * self.q
            ),
        };
        format!(
            "{}{others}; requests {}, so worth {}",
            if view.in_proxy(copy.segment) {
                "the proxy has it, "
            } else {
                ""
            },
            per_minute(self.demand.rate(view, copy.segment)),
            figure(self.score(view, copy) * 60.0),
        )
    }
}
