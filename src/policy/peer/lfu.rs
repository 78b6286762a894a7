//! Least frequently used, by what the peer sees itself. The count is lost with the copy.

use super::{Built, Eviction, Held, PeerPolicy, Setting, View};
use crate::units::PeerId;

pub struct Lfu;

pub fn build(_: &Setting) -> Built {
    Built::new(Lfu)
}

impl PeerPolicy for Lfu {
    fn score(&self, _: &View, copy: &Held) -> f64 {
        copy.uses.into()
    }

    fn eviction(&self) -> Eviction {
        Eviction::LowestRising
    }

    fn explain_score(&self, _: &View, _: PeerId, copy: &Held) -> String {
        format!("use count {}", copy.uses)
    }
}
