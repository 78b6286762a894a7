//! One peer's cache while it changes, and all that must hear of each change.

use super::Peers;
use super::entries::Part;
use crate::engine::journal::{Happening, Node, Piece, Recorder};
use crate::engine::lookups::{Lookups, Operation};
use crate::engine::shape::Shape;
use crate::engine::shelves::{Open, Shelves};
use crate::policy::peer::{Built, Eviction, Held};
use crate::policy::view::{Facts, Grant, View};
use crate::random::Random;
use crate::units::{Bytes, PeerId, SegmentId};

pub struct Cache<'a> {
    pub open: Open<'a, Held>,
    pub policy: &'a mut Built,
    pub random: &'a mut Random,
    facts: &'a Facts,
    grant: Grant,
    eviction: Eviction,
    videos: &'a mut Option<Shelves<Part>>,
    lookups: &'a mut Option<Lookups>,
}

pub fn piece(facts: &Facts, copy: &Held) -> Piece {
    Piece {
        video: facts.catalog.video(copy.segment),
        segment: copy.segment,
        bytes: copy.size,
    }
}

impl Peers {
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub(super) fn cache<'a>(&'a mut self, facts: &'a Facts, peer: PeerId) -> Cache<'a> {
        Cache {
            open: self.copies.open(peer),
            policy: &mut self.policy,
            random: &mut self.random,
            facts,
            grant: self.grant,
            eviction: self.eviction,
            videos: &mut self.videos,
            lookups: &mut self.discovery.lookups,
        }
    }
}

impl Cache<'_> {
    #[inline]
    pub fn view(&self) -> View<'_> {
        self.open.listing.view(self.facts, self.grant)
    }

    /// Evicts the copy at this place on the shelf, and returns its size.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn evict<S: Shape>(&mut self, place: usize, recorder: &mut Recorder) -> Bytes {
        if !S::PLAIN {
            recorder.note(self.facts.now, || self.explain_eviction(place));
        }
        let victim = self.open.remove::<S>(place);
        self.open.shelf.room.used -= victim.size;
        if let Some(videos) = self.videos.as_mut().filter(|_| !S::PLAIN) {
            videos.remove_segment(self.open.peer, self.facts.catalog.video(victim.segment));
        }
        if !S::PLAIN {
            self.tell_index(Operation::Unpublish, victim.segment);
        }
        victim.size
    }

    fn explain_eviction(&self, place: usize) -> Happening {
        let (victim, among) = (&self.open.entries()[place], self.open.entries().len());
        let score = self
            .policy
            .explain_score(&self.view(), self.open.peer, victim);
        let why = match self.eviction {
            _ if among == 1 => format!("{score}, the only one"),
            Eviction::Drawn => format!("{score}, drawn from {among}"),
            _ => format!("{score}, {} of {among}", self.policy.superlative()),
        };
        Happening::Evicted {
            holder: Node::Peer(self.open.peer),
            piece: piece(self.facts, victim),
            why,
        }
    }

    /// Adds a copy that there is room for. [`Peers::rank_newest`] must follow in a large cache.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn insert<S: Shape>(&mut self, mut copy: Held) {
        copy.is_counted = S::BARE || self.open.shelf.shares();
        self.open.shelf.room.used.0 += copy.size.0;
        self.open.insert::<S>(copy);
        if S::PLAIN {
            return;
        }
        if let Some(videos) = self.videos {
            videos.add_segment(self.open.peer, self.facts.catalog.video(copy.segment));
        }
        if let Eviction::Own { .. } = self.eviction {
            let view = self.open.listing.view(self.facts, self.grant);
            self.policy.stored(&view, self.open.peer, copy.segment);
        }
        self.tell_index(Operation::Publish, copy.segment);
    }

    #[inline]
    fn tell_index(&mut self, operation: Operation, segment: SegmentId) {
        if let Some(lookups) = self.lookups.as_mut().filter(|_| self.open.shelf.shares()) {
            let holders = self.open.listing.of(segment.0);
            lookups.send(operation, self.open.peer, segment, holders);
        }
    }
}
