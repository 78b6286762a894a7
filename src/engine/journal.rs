//! A record of everything that happened in a run, for the Network view. A run that nobody watches
//! keeps none, and asks its policies for no explanations.

use crate::units::{Bytes, PeerId, SegmentId, Time, VideoId};
use serde::{Deserialize, Serialize};

/// Entries after which a journal is cut.
pub const MOST_ENTRIES: usize = 40_000;

/// Peers start offline with empty caches, and the proxy up and empty; the entries at time zero set
/// the stage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Journal {
    pub videos: Vec<Video>,
    /// By peer; zero for all without a peer policy.
    pub peer_capacity: Vec<Bytes>,
    /// Nothing without a proxy.
    pub proxy_capacity: Option<Bytes>,
    pub round: Time,
    pub warmup: Time,
    pub duration: Time,
    /// In time order. What a fetch causes follows it.
    pub entries: Vec<Entry>,
    /// Whether the run went on past [`MOST_ENTRIES`].
    pub is_cut: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Video {
    pub size: Bytes,
    pub first_segment: SegmentId,
    pub segments: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub time: Time,
    pub happening: Happening,
}

/// A place that can serve a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Node {
    Origin,
    Proxy,
    Peer(PeerId),
}

/// A segment, or as much of it as was watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    pub video: VideoId,
    pub segment: SegmentId,
    pub bytes: Bytes,
}

/// A step on a fetch's route that did not yield the segment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Try {
    ProxyLacks,
    ProxyDown,
    /// Discovery was asked; these are the holders that the viewer could reach.
    Lookup(Vec<PeerId>),
    /// The holder had no free upload slot, or picked another request.
    Busy(PeerId),
    /// The holder was unreliable this time.
    Failed(PeerId),
    /// The provider of the video lacks this segment.
    Lacks(PeerId),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Happening {
    Joined(PeerId),
    Left {
        peer: PeerId,
        keeps_cache: bool,
    },
    ProxyDown,
    ProxyUp,
    /// `source` is the viewer itself if it had the segment.
    Fetched {
        viewer: PeerId,
        piece: Piece,
        tries: Vec<Try>,
        source: Node,
        by_action: bool,
    },
    /// Each `why` completes "cached: …", "not cached: …" or "evicted video 7: …".
    Stored {
        holder: Node,
        piece: Piece,
        why: String,
    },
    Declined {
        holder: Node,
        piece: Piece,
        why: String,
    },
    Evicted {
        holder: Node,
        piece: Piece,
        why: String,
    },
    /// A sentence on periodic work. The proxy's stores and evictions follow its note.
    Note(String),
}

/// Where the engine writes; it holds a journal only while someone watches.
#[derive(Default)]
pub(super) struct Recorder(pub Option<Box<Journal>>);

impl Recorder {
    #[inline]
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn note(&mut self, time: Time, happening: impl FnOnce() -> Happening) {
        #[cold]
        fn write(journal: &mut Journal, time: Time, happening: impl FnOnce() -> Happening) {
            journal.is_cut = journal.entries.len() == MOST_ENTRIES;
            if !journal.is_cut {
                journal.entries.push(Entry {
                    time,
                    happening: happening(),
                });
            }
        }
        if let Some(journal) = &mut self.0 {
            write(journal, time, happening);
        }
    }
}
