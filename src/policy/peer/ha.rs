//! Highest Availability (Wan, Asaka and Takahashi, section 5.1): evict what is cached often and
//! asked for seldom.

use super::{Built, Held, PeerPolicy, Setting, View};
use crate::policy::figure;
use crate::policy::formula::power;
use crate::scenario::Key;
use crate::units::PeerId;

struct Ha {
    exponent: f64,
}

pub fn build(setting: &Setting) -> Built {
    Built::new(Ha {
        exponent: setting.scenario.number(Key::HaExponent),
    })
}

impl PeerPolicy for Ha {
    fn score(&self, view: &View, copy: &Held) -> f64 {
        -power(copy.copies(view), self.exponent) / view.counters(copy.segment).requests
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        format!(
            "availability {} (copies {}, requests {})",
            figure(-self.score(view, copy)),
            copy.copies(view),
            view.counters(copy.segment).requests
        )
    }

    fn superlative(&self) -> &'static str {
        "highest"
    }
}
