//! Most Cached (Wan, Asaka and Takahashi, section 5.1): evict what has the most copies, which
//! evens out the copies whatever the popularity.

use super::{Built, Held, PeerPolicy, Setting, View};
use crate::units::PeerId;

pub struct Mc;

pub fn build(_: &Setting) -> Built {
    Built::new(Mc)
}

impl PeerPolicy for Mc {
    fn score(&self, view: &View, copy: &Held) -> f64 {
        -copy.copies(view)
    }

    fn explain_score(&self, view: &View, _: PeerId, copy: &Held) -> String {
        format!("copy count {}", copy.copies(view))
    }

    fn superlative(&self) -> &'static str {
        "highest"
    }
}
