//! A record of everything that happened in a run, for the Network view. A run that nobody watches
//! keeps none, and asks its policies for no explanations.

use super::schedule::Fetch;
use crate::cache::Source;
use crate::catalog::Catalog;
use crate::units::{Bytes, DomainId, PeerId, SegmentId, Time, VideoId};
use serde::{Deserialize, Serialize};

/// Entries after which a journal is cut.
pub const MOST_ENTRIES: usize = 40_000;

/// Peers start offline with empty caches, and the proxies up and empty; the entries at time zero set
/// the stage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Journal {
    pub videos: Vec<Video>,
    /// By peer; zero for all without a peer policy.
    pub peer_capacity: Vec<Bytes>,
    /// By domain; nothing for one without a proxy.
    pub proxy_capacity: Vec<Option<Bytes>>,
    pub parent_capacity: Option<Bytes>,
    /// By peer; empty if there is one domain.
    pub peer_domains: Vec<DomainId>,
    pub round: Time,
    pub warmup: Time,
    pub duration: Time,
    /// In time order. What a fetch causes follows it.
    pub entries: Vec<Entry>,
    /// Whether the run went on past [`MOST_ENTRIES`].
    pub is_cut: bool,
}

impl Journal {
    pub fn domain_of(&self, peer: PeerId) -> DomainId {
        self.peer_domains
            .get(peer.index())
            .copied()
            .unwrap_or(DomainId::FIRST)
    }

    /// Whether what a node sends to this domain has to cross its gateway.
    pub fn is_outside(&self, node: Node, domain: DomainId) -> bool {
        match node {
            Node::Origin | Node::Parent => true,
            Node::Proxy(own) => own != domain,
            Node::Peer(peer) => self.domain_of(peer) != domain,
        }
    }

    /// A journal that lists a catalog's videos and nothing else.
    pub(super) fn of(catalog: &Catalog) -> Self {
        let video = |video| {
            let segments = catalog.segments(video);
            Video {
                size: catalog.size(video),
                first_segment: SegmentId(segments.start),
                segments: segments.len() as u32,
            }
        };
        Self {
            videos: (0..catalog.videos()).map(VideoId).map(video).collect(),
            ..Self::default()
        }
    }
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
    /// The cache that all domains share.
    Parent,
    Proxy(DomainId),
    Peer(PeerId),
}

impl Node {
    /// What kind of source this place is for a viewer. The parent counts as a proxy.
    #[inline]
    pub fn seen_by(self, viewer: PeerId) -> Source {
        match self {
            Self::Origin => Source::Origin,
            Self::Parent | Self::Proxy(_) => Source::Proxy,
            Self::Peer(peer) if peer == viewer => Source::Local,
            Self::Peer(_) => Source::Peer,
        }
    }
}

/// A segment, or as much of it as was watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    pub video: VideoId,
    pub segment: SegmentId,
    pub bytes: Bytes,
}

impl Piece {
    pub(super) fn of(fetch: &Fetch) -> Self {
        Self {
            video: fetch.video,
            segment: fetch.segment,
            bytes: fetch.bytes,
        }
    }

    pub(super) fn new(catalog: &Catalog, segment: SegmentId, bytes: Bytes) -> Self {
        Self {
            video: catalog.video(segment),
            segment,
            bytes,
        }
    }
}

/// What a proxy, or the parent, says to a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Answer {
    Serves,
    Lacks,
    /// It has the segment, but no free upload slot.
    Busy,
    Down,
}

/// A step on a fetch's route that did not yield the segment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Try {
    /// A proxy or the parent did not serve it.
    Refused(Node, Answer),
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
        domain: DomainId,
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

/// Where the engine writes. It holds a journal only while someone watches, and otherwise does not
/// even call the closures that describe what happened.
#[derive(Default)]
pub(super) struct Recorder {
    journal: Option<Box<Journal>>,
    /// The steps of the fetch that is under way.
    tries: Vec<Try>,
}

impl Recorder {
    pub fn writing(journal: Journal) -> Self {
        Self {
            journal: Some(Box::new(journal)),
            tries: Vec::new(),
        }
    }

    pub fn journal(&self) -> Option<&Journal> {
        self.journal.as_deref()
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.journal.is_some()
    }

    #[inline]
    pub fn note(&mut self, time: Time, happening: impl FnOnce() -> Happening) {
        if let Some(journal) = &mut self.journal {
            rarely(|| {
                journal.is_cut = journal.entries.len() == MOST_ENTRIES;
                if !journal.is_cut {
                    let happening = happening();
                    journal.entries.push(Entry { time, happening });
                }
            });
        }
    }

    /// The warm-up may end earlier than planned.
    pub fn note_end_of_warmup(&mut self, time: Time) {
        if let Some(journal) = &mut self.journal {
            journal.warmup = time;
        }
    }

    /// Notes a step of the fetch that is under way.
    #[inline]
    pub fn note_try(&mut self, step: impl FnOnce() -> Try) {
        if self.is_on() {
            rarely(|| self.tries.push(step()));
        }
    }

    /// Notes a fetch, with the steps that it took.
    #[inline]
    pub fn note_fetch(&mut self, fetch: &Fetch, source: impl FnOnce() -> Node) {
        if self.is_on() {
            rarely(move || {
                let tries = std::mem::take(&mut self.tries);
                self.note(fetch.time, || Happening::Fetched {
                    viewer: fetch.viewer,
                    domain: fetch.domain,
                    piece: Piece::of(fetch),
                    tries,
                    source: source(),
                    by_action: fetch.by_action,
                });
            });
        }
    }
}

/// Keeps the code that writes a journal out of the way of runs that have none.
#[cold]
#[inline(never)]
fn rarely(write: impl FnOnce()) {
    write();
}
