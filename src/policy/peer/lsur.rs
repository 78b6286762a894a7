//! Lowest Server Upload Rate (Wan, Asaka and Takahashi, section 5.1): like LSU, but per request,
//! which favours unpopular videos.

use super::{Built, Held, PeerPolicy, Setting, View};
use crate::units::PeerId;

pub struct Lsur;

pub fn build(_: &Setting) -> Built {
    Built::new(Lsur)
}

impl PeerPolicy for Lsur {
    fn score(&self, view: &View, copy: &Held) -> f64 {
        let counters = view.counters(copy.segment);
        counters.origin_uploads / counters.requests
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        let counters = view.counters(copy.segment);
        format!(
            "origin uploads per request {}/{}",
            counters.origin_uploads, counters.requests
        )
    }
}
