//! Cache a segment only if the origin had to serve it, and evict by LRU. A miss is itself the sign
//! that copies are lacking, so no metadata is needed.

use super::lru::Lru;
use super::{Built, Eviction, Held, Offer, PeerPolicy, Setting, View};
use crate::units::PeerId;

struct OnMiss;

pub fn build(_: &Setting) -> Built {
    Built::new(OnMiss)
}

impl PeerPolicy for OnMiss {
    fn admission(&mut self, _: &View, offer: &Offer) -> f64 {
        offer.copy.from_origin.into()
    }

    fn score(&self, view: &View, copy: &Held) -> f64 {
        Lru.score(view, copy)
    }

    fn eviction(&self) -> Eviction {
        Lru.eviction()
    }

    fn explain_admission(&self, _: &View, offer: &Offer) -> String {
        let needed = if offer.copy.from_origin {
            "had to serve it"
        } else {
            "was not needed"
        };
        format!("the origin {needed}")
    }

    fn explain_score(&self, view: &View, peer: PeerId, copy: &Held) -> String {
        Lru.explain_score(view, peer, copy)
    }

    fn superlative(&self) -> &'static str {
        Lru.superlative()
    }
}
