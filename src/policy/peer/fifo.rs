//! First in, first out: evict the copy that was cached first.

use super::{Built, Eviction, Held, PeerPolicy, Setting, View};
use crate::policy::figure;
use crate::units::PeerId;

pub struct Fifo;

pub fn build(_: &Setting) -> Built {
    Built::new(Fifo)
}

impl PeerPolicy for Fifo {
    fn score(&self, _: &View, copy: &Held) -> f64 {
        copy.added.seconds()
    }

    fn eviction(&self) -> Eviction {
        Eviction::LowestRising
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        format!("cached {} s ago", figure(view.since(copy.added)))
    }

    fn superlative(&self) -> &'static str {
        "oldest"
    }
}
