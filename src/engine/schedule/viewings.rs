//! What each peer is watching, where peers share only that.

use crate::units::{PeerId, Time, VideoId};
use rustc_hash::FxHashMap;

pub struct Viewings {
    /// How long a peer goes on sharing a video after it has played.
    linger: Time,
    shared_until: FxHashMap<(PeerId, VideoId), Time>,
}

impl Viewings {
    pub fn new(linger: Time) -> Self {
        Self {
            linger,
            shared_until: FxHashMap::default(),
        }
    }

    /// Notes a play that `ends` then, and returns when the peer will stop sharing it.
    pub fn begin(&mut self, peer: PeerId, video: VideoId, ends: Time) -> Time {
        let until = self.shared_until.entry((peer, video)).or_default();
        *until = (ends + self.linger).max(*until);
        *until
    }

    pub fn includes(&self, peer: PeerId, video: VideoId) -> bool {
        self.shared_until.contains_key(&(peer, video))
    }

    /// Ends a viewing unless a later play has prolonged it, and says whether it did.
    pub fn end(&mut self, peer: PeerId, video: VideoId, now: Time) -> bool {
        let is_over = self
            .shared_until
            .get(&(peer, video))
            .is_some_and(|&until| until <= now);
        is_over && self.shared_until.remove(&(peer, video)).is_some()
    }
}
