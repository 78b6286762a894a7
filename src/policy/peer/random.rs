//! Evict any copy: the baseline that knows nothing.

use super::{Built, Eviction, Held, PeerPolicy, Setting, View};
use crate::units::PeerId;

pub struct AtRandom;

pub fn build(_: &Setting) -> Built {
    Built::new(AtRandom)
}

impl PeerPolicy for AtRandom {
    fn score(&self, _: &View, _: &Held) -> f64 {
        1.0
    }

    fn eviction(&self) -> Eviction {
        Eviction::Drawn
    }

    fn explain_score(&self, _: &View, _: PeerId, _: &Held) -> String {
        "all copies have the same chance".into()
    }
}
