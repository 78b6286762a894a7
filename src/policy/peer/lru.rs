//! Least recently used, by what the peer sees itself: its own plays and its uploads.

use super::{Built, Eviction, Held, PeerPolicy, Setting, View, lowest_by};
use crate::policy::figure;
use crate::units::PeerId;

pub struct Lru;

pub fn build(_: &Setting) -> Built {
    Built::Lru(Lru)
}

impl PeerPolicy for Lru {
    fn score(&self, _: &View, copy: &Held) -> f64 {
        copy.last_used.seconds()
    }

    #[inline]
    fn lowest(&self, _: &View, cache: &[Held]) -> usize {
        lowest_by(cache, |copy| copy.last_used.0)
    }

    fn eviction(&self) -> Eviction {
        Eviction::LowestRising
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        format!("unused for {} s", figure(view.since(copy.last_used)))
    }

    fn superlative(&self) -> &'static str {
        "longest"
    }
}
