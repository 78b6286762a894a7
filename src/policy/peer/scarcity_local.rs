//! Scarcity with no index of copies and no messages of its own, which is PopCap's constraint.
//!
//! A viewer learns two things with each segment: how many holders its lookup returned, and the
//! request rate from the server. It keeps them with its copy, and passes them on to the peer that
//! served it, whose copy is thereby renewed. Each peer measures q from the holders that it has seen
//! fail. Without news, a copy's worth fades:
//!
//! ```text
//! worth = request rate × q ^ (other holders) / (1 + requests that it expected and did not serve / 4)
//! ```

use super::demand::Demand;
use super::traits::{Eviction, PeerPolicy, Replacement, Served};
use super::whole_videos::scored_as_looked_up;
use crate::cache::{CachedCopy, Source};
use crate::policy::formula::power;
use crate::policy::view::View;
use crate::policy::{Knows, PolicyInfo, Setup, figure, per_minute};
use crate::units::entry;

pub const INFO: PolicyInfo = PolicyInfo {
    name: "scarcity-local",
    label: "Local scarcity",
    summary: "Like Scarcity, but goes only by what it heard when it last fetched or uploaded the copy.",
    knows: &[Knows::Hints],
    parameters: &["peers.count_uploads"],
    victim: "seems to save the origin least",
    ..PolicyInfo::DEFAULT
};

/// A copy loses half its worth once this many requests should have come, and none has reached it.
const PATIENCE: f64 = 4.0;

/// What the server and each peer have measured. Formulas read the same.
pub struct LocalScarcity {
    /// The server's. A peer sees only the one rate that comes with a segment.
    demand: Demand,
    /// By peer, the holders that it has known to be tried, and those of them that failed.
    tallies: Vec<(f64, f64)>,
    /// By play, what came with its latest segment.
    heard: Vec<Report>,
    /// By copy, what came with it or with its last upload.
    reports: Vec<Report>,
}

/// What a viewer learns of a segment as it fetches it, and passes on to the peer that serves it.
#[derive(Clone, Copy, Default)]
pub struct Report {
    /// Requests a second, as the server has lately counted them.
    pub rate: f32,
    /// How many other holders the lookup returned. Larger numbers count as 255.
    pub holders: u8,
}

pub fn build(setup: &Setup) -> Box<dyn Replacement> {
    scored_as_looked_up(LocalScarcity::new(setup), setup)
}

impl LocalScarcity {
    pub fn new(setup: &Setup) -> Self {
        Self {
            demand: Demand::new(setup.segments),
            // A peer that has seen nothing takes q to be a half.
            tallies: vec![(1.0, 0.5); setup.peers],
            heard: Vec::new(),
            reports: Vec::new(),
        }
    }

    /// Files what came with a segment under the copy that may be made of it.
    pub fn attach_report(&mut self, view: &View, newcomer: &CachedCopy) {
        *entry(&mut self.reports, newcomer.id.index()) = self.heard[view.seat.play.index()];
    }

    /// Nothing came with a copy that was there before the run.
    #[inline]
    pub fn report(&self, copy: &CachedCopy) -> Report {
        let report = self.reports.get(copy.id.index());
        report.copied().unwrap_or_default()
    }

    /// The chance that a holder will not serve, as the deciding peer has seen it.
    #[inline]
    pub fn q(&self, view: &View) -> f64 {
        let (tried, failed) = self.tallies[view.seat.peer.index()];
        failed / tried
    }
}

impl PeerPolicy for LocalScarcity {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    fn admission(&mut self, view: &View, newcomer: &CachedCopy) -> f64 {
        self.attach_report(view, newcomer);
        1.0
    }

    #[inline]
    fn score(&self, view: &View, copy: &CachedCopy) -> f64 {
        let report = self.report(copy);
        let rate = f64::from(report.rate);
        let unserved = view.since(copy.last_used) * rate;
        rate * power(self.q(view), report.holders.into()) / (1.0 + unserved / PATIENCE)
    }

    fn eviction(&self) -> Eviction {
        Eviction::LowestIfBetter
    }

    fn measures(&self) -> bool {
        true
    }

    fn served(&mut self, view: &View, served: &Served) {
        if let Some(lookup) = served.lookup {
            for peer in served.provider.into_iter().chain([view.seat.peer]) {
                let (tried, failed) = &mut self.tallies[peer.index()];
                *tried += f64::from(lookup.tried);
                *failed += f64::from(lookup.failed);
            }
        }
        self.demand.count(view, served);
        // The proxy sends no rate, so a copy of what it serves is worth nothing.
        let rate = if served.source == Source::Proxy {
            0.0
        } else {
            self.demand.rate(view, served.segment) as f32
        };
        let report = |holders: u32| Report {
            rate,
            holders: holders.try_into().unwrap_or(u8::MAX),
        };
        let holders = served.lookup.map_or(0, |lookup| lookup.holders);
        *entry(&mut self.heard, view.seat.play.index()) = report(holders);
        if let Some(copy) = served.uploaded {
            // The provider is one of the holders.
            *entry(&mut self.reports, copy.index()) = report(holders.saturating_sub(1));
        }
    }

    fn explain_admission(&self, view: &View, newcomer: &CachedCopy) -> String {
        format!(
            "it has nothing better to keep there ({})",
            self.explain_score(view, newcomer)
        )
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        let report = self.report(copy);
        if report.rate == 0.0 {
            return "it came with no request rate, as when the proxy serves, so worth 0".into();
        }
        let others = match report.holders {
            0 => "no other holder".into(),
            1 => format!(
                "1 other holder, failing {:.0}% of the time",
                100.0 * self.q(view)
            ),
            n => format!(
                "{n} other holders, each failing {:.0}% of the time",
                100.0 * self.q(view)
            ),
        };
        let when = match view.since(copy.last_used) {
            0.0 => String::new(),
            idle => format!("{} s ago ", figure(idle)),
        };
        format!(
            "{when}it heard of {others}; requests {}, so worth {}",
            per_minute(report.rate.into()),
            figure(self.score(view, copy) * 60.0),
        )
    }
}
