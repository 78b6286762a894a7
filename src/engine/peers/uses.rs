//! Notes on a copy when it is played or uploaded, for policies that go by use.

use super::Peers;
use crate::units::{PeerId, SegmentId, Time};

/// How many uploads are noted together.
const BATCH: usize = 32;

/// Uploads not yet noted on their copies. A holder's cache is far away in memory, and fetching many
/// at once takes little longer than one. They are noted before any of those caches is next used.
pub struct Unnoted {
    uploads: Vec<(PeerId, SegmentId, Time)>,
    /// A bit for each peer that is among them.
    peers: Vec<u64>,
}

impl Unnoted {
    pub fn new(peers: usize) -> Self {
        Self {
            uploads: Vec::new(),
            peers: vec![0; peers.div_ceil(64)],
        }
    }
}

impl Peers {
    /// Marks the peer's copy as used, if it has one.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn touch(&mut self, peer: PeerId, segment: SegmentId, time: Time) -> bool {
        let Some(copy) = self.copies.entry_mut(peer, segment.0) else {
            return false;
        };
        copy.uses = copy.uses.saturating_add(1);
        copy.last_used = time.max(copy.last_used);
        true
    }

    #[inline]
    pub fn upload(&mut self, holder: PeerId, segment: SegmentId, now: Time) {
        let Some(unnoted) = &mut self.unnoted else {
            return;
        };
        unnoted.peers[holder.index() / 64] |= 1 << (holder.0 % 64);
        unnoted.uploads.push((holder, segment, now));
        if unnoted.uploads.len() == BATCH {
            self.note_uploads();
        }
    }

    /// Must come before the peer's copies are judged or removed.
    #[inline]
    pub(super) fn bring_up_to_date(&mut self, peer: PeerId) {
        let is_behind =
            |unnoted: &Unnoted| unnoted.peers[peer.index() / 64] >> (peer.0 % 64) & 1 == 1;
        if self.unnoted.as_ref().is_some_and(is_behind) {
            self.note_uploads();
        }
    }

    #[inline(never)]
    fn note_uploads(&mut self) {
        let Some(mut unnoted) = self.unnoted.take() else {
            return;
        };
        let shelves = unnoted
            .uploads
            .iter()
            .map(|upload| self.copies.entries(upload.0).len());
        std::hint::black_box(shelves.fold(0, |sum, shelf| sum ^ shelf));
        for (holder, segment, time) in unnoted.uploads.drain(..) {
            unnoted.peers[holder.index() / 64] = 0;
            self.touch(holder, segment, time);
        }
        self.unnoted = Some(unnoted);
    }
}
