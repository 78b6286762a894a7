//! What an on-demand proxy writes into the journal.

use crate::engine::journal::{Happening, Node, Piece, Recorder};
use crate::engine::schedule::Fetch;
use crate::policy::proxy::Victims;
use crate::policy::view::Facts;
use crate::units::{Bytes, SegmentId};

/// What became of an offer, with the policy's reason if it gives one.
pub struct Offer {
    pub size: Bytes,
    pub fits: bool,
    pub is_stored: bool,
    pub why: Option<String>,
}

/// The journal, as one proxy writes in it.
pub struct Notes<'a> {
    pub holder: Node,
    pub facts: &'a Facts,
    pub recorder: &'a mut Recorder,
}

impl Notes<'_> {
    #[cold]
    pub fn offered(&mut self, fetch: &Fetch, offer: Offer, victims: &mut Victims) {
        for (victim, size, why) in victims.list.drain(..) {
            self.evicted(victim, size, &why);
        }
        let why = |usual| offer.why.as_deref().unwrap_or(usual);
        if offer.is_stored {
            self.stored(fetch.segment, offer.size, why("it keeps what it fetches"));
        } else if offer.fits {
            self.declined(fetch, why("the policy refuses it"));
        } else {
            self.declined(fetch, "it is larger than the cache");
        }
    }

    pub fn stored(&mut self, segment: SegmentId, size: Bytes, why: &str) {
        self.note_copy(segment, size, |holder, piece| Happening::Stored {
            holder,
            piece,
            why: why.into(),
        });
    }

    pub fn evicted(&mut self, segment: SegmentId, size: Bytes, why: &str) {
        self.note_copy(segment, size, |holder, piece| Happening::Evicted {
            holder,
            piece,
            why: why.into(),
        });
    }

    pub fn declined(&mut self, fetch: &Fetch, why: &str) {
        self.recorder.note(self.facts.now, || Happening::Declined {
            holder: self.holder,
            piece: Piece::of(fetch),
            why: why.into(),
        });
    }

    /// Writes an entry for each segment of the copy that holds this segment, and has this size.
    fn note_copy(
        &mut self,
        segment: SegmentId,
        size: Bytes,
        happening: impl Fn(Node, Piece) -> Happening,
    ) {
        if !self.recorder.is_on() {
            return;
        }
        let catalog = &*self.facts.catalog;
        let mut note = |segment, size| {
            let piece = Piece::new(catalog, segment, size);
            (self.recorder).note(self.facts.now, || happening(self.holder, piece));
        };
        match catalog.object(segment) {
            Some(object) => (object.segments.map(SegmentId))
                .for_each(|segment| note(segment, catalog.segment_size(segment))),
            None => note(segment, size),
        }
    }
}
