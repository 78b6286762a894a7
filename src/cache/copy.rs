//! A segment in a peer's cache.

use crate::units::{Bytes, CopyId, SegmentId, Time};

/// Who served a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The viewer's own cache.
    Local,
    /// The proxy's cache.
    Proxy,
    /// Another viewer's cache.
    Peer,
    /// The video server.
    Origin,
}

/// A segment that a peer has cached or could cache, with all that the peer itself has seen of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CachedCopy {
    /// Which segment this is a copy of.
    pub segment: SegmentId,
    /// How often this peer has played it, the first time included. Uploads to other peers count
    /// too, unless `peers.count_uploads` is off.
    pub uses: u32,
    /// The room that it takes.
    pub size: Bytes,
    /// When it was cached.
    pub added: Time,
    /// The time of its latest use.
    pub last_used: Time,
    /// Who served it to this peer.
    pub source: Source,
    /// A policy that keeps more about each copy files it under this number.
    pub(crate) id: CopyId,
    /// Whether the holder index counts this copy. It does not count one that is yet to be cached,
    /// or one at a peer that never serves.
    pub(crate) is_counted: bool,
}

impl CachedCopy {
    /// A copy of a segment that has just been played.
    #[inline]
    pub(crate) fn new(
        id: CopyId,
        segment: SegmentId,
        size: Bytes,
        source: Source,
        now: Time,
    ) -> Self {
        Self {
            segment,
            uses: 1,
            size,
            added: now,
            last_used: now,
            source,
            id,
            is_counted: false,
        }
    }
}
