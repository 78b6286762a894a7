//! PROP's peers (Guo, Chen and Zhang, section 3.4.2). The most popular segments are in the proxy
//! and copied often anyway, and the least popular are not worth keeping, so utility peaks between
//! them; it falls with the square of the number of copies.

use super::{Built, Held, Offer, PeerPolicy, Placement, Setting, View};
use crate::policy::estimate::Estimator;
use crate::policy::{figure, per_minute};
use crate::scenario::Key;
use crate::units::PeerId;

pub struct Prop {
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
    /// Linear; and in place of Eq. 12, one copy of each segment is kept, by popularity.
    Simple,
}

const NO_RANGE: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

pub fn build(setting: &Setting) -> Built {
    Built::Prop(Prop {
        estimator: Estimator::new(setting.scenario),
        factor: match setting.scenario.choice(Key::PropFactor) {
            "log" => Factor::Log,
            "sqrt" => Factor::Root,
            "square" => Factor::Square,
            "simple" => Factor::Simple,
            _ => Factor::Linear,
        },
        level: vec![f64::NEG_INFINITY; setting.segments],
        range: NO_RANGE,
        is_refreshed: false,
    })
}

impl Prop {
    fn is_simple(&self) -> bool {
        self.factor == Factor::Simple
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    fn announce(&mut self, view: &View, segment: crate::units::SegmentId, widen: bool) {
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
    #[cfg_attr(not(feature = "app"), inline(always))]
    fn admission(&mut self, view: &View, offer: &Offer) -> f64 {
        self.announce(view, offer.copy.segment, !self.is_refreshed);
        f64::from(!self.is_simple() || view.copies(offer.copy.segment) == 0)
    }

    #[inline]
    fn score(&self, view: &View, copy: &Held) -> f64 {
        let level = self.level[copy.segment.index()];
        let copies = copy.copies(view);
        if self.is_simple() {
            return if copies > 1.0 { 0.0 } else { level.max(0.0) };
        }
        let (lowest, highest) = self.range;
        if level <= lowest || level >= highest {
            return 0.0;
        }
        (level - lowest) * (highest - level) / (copies * copies) // Eq. 12
    }

    fn ignores_use(&self) -> bool {
        true
    }

    fn refresh(&mut self, view: &View, _: &dyn Placement, _: u64) -> Option<&'static str> {
        self.range = NO_RANGE;
        view.segments()
            .for_each(|segment| self.announce(view, segment, true));
        self.is_refreshed = self.range != NO_RANGE;
        Some("Peers are notified of every segment's popularity.")
    }

    fn explain_admission(&self, view: &View, offer: &Offer) -> String {
        if self.is_simple() {
            format!(
                "one copy is enough, and the peers have {}",
                view.copies(offer.copy.segment)
            )
        } else {
            "PROP caches everything".into()
        }
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        format!(
            "utility {} (requests {}, copies {})",
            figure(self.score(view, copy)),
            per_minute(self.estimator.prop(view, copy.segment)),
            copy.copies(view)
        )
    }
}
