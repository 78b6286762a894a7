//! Least Server Uploads (Wan, Asaka and Takahashi, section 5.1). What the origin seldom uploads
//! is either cached enough or hardly wanted.

use super::{Built, Held, PeerPolicy, Setting, View};
use crate::units::PeerId;

pub struct Lsu;

pub fn build(_: &Setting) -> Built {
    Built::new(Lsu)
}

impl PeerPolicy for Lsu {
    fn score(&self, view: &View, copy: &Held) -> f64 {
        view.counters(copy.segment).origin_uploads
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        format!("origin uploads {}", self.score(view, copy))
    }
}
