//! How a fetch was served: what the second stage of a run tells the third.

use super::journal::{Answer, Node};
use super::schedule::Fetch;
use crate::cache::Source;
use crate::units::{Bytes, DomainId, PeerId, Time};

#[derive(Clone, Copy)]
pub struct Service {
    pub server: Server,
    pub tries: Tries,
}

/// What a proxy fetched on a miss beyond what was asked for: the rest of a file, or of a slice.
#[derive(Clone, Copy)]
pub struct Surplus {
    pub time: Time,
    pub domain: DomainId,
    pub bytes: Bytes,
    /// Otherwise it came from the parent's cache.
    pub is_from_origin: bool,
}

/// Who served a fetch. Unlike a [`Node`], it can be counted without a branch.
#[derive(Clone, Copy)]
#[repr(align(8))] // So that it is moved as one word.
pub struct Server {
    /// What it is to the origin's counters and to the caches in the domain.
    pub source: Source,
    /// What it is to the viewer. The two differ only for the parent.
    pub seen_as: Source,
    /// The number of the peer that uploaded it. Otherwise it is 1 for the parent, and 0 for the rest.
    pub number: u32,
}

/// Whom a viewer has asked for a segment before turning to the parent or the origin.
#[derive(Clone, Copy)]
pub struct Tries {
    /// What its proxy answered.
    pub proxy: Option<Answer>,
    pub asked_peers: bool,
    /// The holders whose answer it waited for.
    pub near_peers: u32,
    pub far_peers: u32,
}

impl Service {
    /// Stands for one that is yet to come.
    pub const PENDING: Self = Self {
        server: Server::ORIGIN,
        tries: Tries::NONE,
    };
}

impl Tries {
    pub const NONE: Self = Self {
        proxy: None,
        asked_peers: false,
        near_peers: 0,
        far_peers: 0,
    };
}

impl Server {
    pub const OWN_CACHE: Self = Self::new(Source::Local, 0);
    pub const PROXY: Self = Self::new(Source::Proxy, 0);
    pub const ORIGIN: Self = Self::new(Source::Origin, 0);
    pub const PARENT: Self = Self {
        seen_as: Source::Proxy,
        ..Self::new(Source::Origin, 1)
    };

    const fn new(source: Source, number: u32) -> Self {
        Self {
            source,
            seen_as: source,
            number,
        }
    }

    #[inline]
    pub fn peer(provider: PeerId) -> Self {
        Self::new(Source::Peer, provider.0)
    }

    #[inline]
    pub fn provider(self) -> Option<PeerId> {
        (self.source == Source::Peer).then_some(PeerId(self.number))
    }

    #[inline]
    pub fn is_parent(self) -> bool {
        self.source != self.seen_as
    }

    pub fn node(self, fetch: &Fetch) -> Node {
        match self.source {
            Source::Local => Node::Peer(fetch.viewer),
            Source::Peer => Node::Peer(PeerId(self.number)),
            Source::Proxy => Node::Proxy(fetch.domain),
            Source::Origin if self.is_parent() => Node::Parent,
            Source::Origin => Node::Origin,
        }
    }
}
