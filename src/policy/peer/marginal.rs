//! Each peer takes one greedy step on the objective of PopCap's Eq. 1. A copy saves the origin a
//! request only when all the other copies fail, and never while the proxy holds the segment.

use super::{Built, Eviction, Held, Offer, PeerPolicy, Setting, View};
use crate::policy::{figure, per_minute};
use crate::scenario::Key;
use crate::units::PeerId;

struct Marginal {
    /// (1 − p)^n for each n, until it is too small to matter.
    all_fail: Vec<f64>,
}

pub fn build(setting: &Setting) -> Built {
    let failure = 1.0 - setting.scenario.number(Key::PeersReliability);
    let powers = std::iter::successors(Some(1.0), |power| Some(power * failure));
    let all_fail = powers
        .take(setting.peers + 1)
        .take_while(|&power| power > 1e-300);
    Built::new(Marginal {
        all_fail: all_fail.collect(),
    })
}

impl PeerPolicy for Marginal {
    fn score(&self, view: &View, copy: &Held) -> f64 {
        if view.in_proxy(copy.segment) {
            return 0.0;
        }
        let others_fail = self
            .all_fail
            .get(copy.other_copies(view) as usize)
            .unwrap_or(&0.0);
        view.request_rate(copy.segment) * others_fail
    }

    fn eviction(&self) -> Eviction {
        Eviction::LowestIfBetter
    }

    fn explain_admission(&self, view: &View, offer: &Offer) -> String {
        self.explain_score(view, PeerId(0), &offer.copy)
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        if view.in_proxy(copy.segment) {
            return "worth 0 (the proxy has it)".into();
        }
        format!(
            "worth {} (requests {}, other copies {})",
            figure(self.score(view, copy) * 60.0),
            per_minute(view.request_rate(copy.segment)),
            copy.other_copies(view)
        )
    }
}
