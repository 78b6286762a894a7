//! PROP's peers (Guo, Chen and Zhang, section 3.4.2). The most popular segments are in the proxy
//! and copied often anyway, and the least popular are not worth keeping, so utility peaks between
//! them; it falls with the square of the number of copies.

use super::one_copy::OneCopy;
use super::scored::scored;
use super::traits::{PeerPolicy, Replacement};
use crate::cache::CachedCopy;
use crate::policy::estimate::Estimator;
use crate::policy::view::{Period, View};
use crate::policy::{Knows, PolicyInfo, Setup, figure, per_minute};
use crate::units::SegmentId;

pub const INFO: PolicyInfo = PolicyInfo {
    name: "prop",
    label: "PROP",
    summary: "Keeps segments of middling popularity that have few copies.",
    knows: &[Knows::Counters, Knows::Copies],
    parameters: &[
        "update.period",
        "estimator.recency",
        "peers.may_decline",
        "prop.factor",
    ],
    victim: "is the least useful, by its popularity and its other copies",
    ..PolicyInfo::DEFAULT
};

struct Prop {
    estimator: Estimator,
    factor: Factor,
    /// f(p) by segment, as last announced: at a refresh, or when a peer watched the segment.
    level: Vec<f64>,
    /// f(p_min) and f(p_max).
    range: (f64, f64),
    is_refreshed: bool,
}

/// The adjustment factor f.
#[derive(Clone, Copy, PartialEq)]
enum Factor {
    Log,
    Root,
    Linear,
    Square,
    /// The baseline of section 4.2.5. In place of Eq. 12, the peers keep one copy of each segment,
    /// and evict the least popular.
    Simple,
}

const NO_RANGE: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

pub fn build(setup: &Setup) -> Box<dyn Replacement> {
    let policy = Prop {
        estimator: Estimator::new(setup),
        factor: match setup.parameters.choice("prop.factor") {
            "log" => Factor::Log,
            "sqrt" => Factor::Root,
            "square" => Factor::Square,
            "simple" => Factor::Simple,
            _ => Factor::Linear,
        },
        level: vec![f64::NEG_INFINITY; setup.segments],
        range: NO_RANGE,
        is_refreshed: false,
    };
    if policy.is_simple() && setup.parameters.switch("prop.counts_offline") {
        return Box::new(OneCopy::new(policy, setup));
    }
    scored(policy, setup)
}

impl Prop {
    fn is_simple(&self) -> bool {
        self.factor == Factor::Simple
    }

    /// Tells the peers a segment's present popularity. With `widen`, the range grows to include it.
    #[inline(always)]
    fn announce(&mut self, view: &View, segment: SegmentId, widen: bool) {
        let popularity = self.estimator.prop(view, segment);
        let level = if popularity > 0.0 {
            match self.factor {
                Factor::Log => libm::log(popularity),
                Factor::Root => popularity.sqrt(),
                Factor::Square => popularity * popularity,
                Factor::Linear | Factor::Simple => popularity,
            }
        } else {
            f64::NEG_INFINITY
        };
        self.level[segment.index()] = level;
        if widen && popularity > 0.0 {
            self.range = (self.range.0.min(level), self.range.1.max(level));
        }
    }
}

impl PeerPolicy for Prop {
    fn info(&self) -> &'static PolicyInfo {
        &INFO
    }

    #[inline(always)]
    fn admission(&mut self, view: &View, newcomer: &CachedCopy) -> f64 {
        self.announce(view, newcomer.segment, !self.is_refreshed);
        f64::from(!self.is_simple() || view.copies(newcomer.segment) == 0)
    }

    #[inline]
    fn score(&self, view: &View, copy: &CachedCopy) -> f64 {
        let level = self.level[copy.segment.index()];
        let copies = view.copies_with(copy);
        if self.is_simple() {
            return if copies > 1.0 { 0.0 } else { level.max(0.0) };
        }
        let (lowest, highest) = self.range;
        if level <= lowest || level >= highest {
            return 0.0;
        }
        (level - lowest) * (highest - level) / (copies * copies) // Eq. 12
    }

    fn refresh(&mut self, view: &View, _: &Period) -> Option<&'static str> {
        self.range = NO_RANGE;
        view.segments()
            .for_each(|segment| self.announce(view, segment, true));
        self.is_refreshed = self.range != NO_RANGE;
        Some("Peers are notified of every segment's popularity.")
    }

    fn explain_admission(&self, view: &View, newcomer: &CachedCopy) -> String {
        if self.is_simple() {
            format!(
                "one copy is enough, and the peers have {}",
                view.copies(newcomer.segment)
            )
        } else {
            "PROP caches everything".into()
        }
    }

    fn explain_score(&self, view: &View, copy: &CachedCopy) -> String {
        format!(
            "utility {}; requests {}, copies {}",
            figure(self.score(view, copy)),
            per_minute(self.estimator.prop(view, copy.segment)),
            view.copies_with(copy)
        )
    }
}
