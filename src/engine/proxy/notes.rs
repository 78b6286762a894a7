//! What an on-demand proxy writes into the journal.

use crate::catalog::Catalog;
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

impl Offer {
    #[cold]
    pub fn record(
        self,
        recorder: &mut Recorder,
        facts: &Facts,
        holder: Node,
        fetch: &Fetch,
        victims: &mut Victims,
    ) {
        let catalog = &*facts.catalog;
        for (id, size, why) in victims.list.drain(..) {
            evicted(recorder, facts, holder, || pieces(catalog, id, size), &why);
        }
        let why = |usual| self.why.as_deref().unwrap_or(usual);
        if self.is_stored {
            let pieces = || pieces(catalog, fetch.segment, self.size);
            stored(
                recorder,
                facts,
                holder,
                pieces,
                why("it keeps what it fetches"),
            );
        } else if self.fits {
            declined(recorder, facts, holder, fetch, why("the policy refuses it"));
        } else {
            declined(
                recorder,
                facts,
                holder,
                fetch,
                "it is larger than the cache",
            );
        }
    }
}

/// The segments of the copy that holds this segment, and has this size.
pub fn pieces(catalog: &Catalog, segment: SegmentId, size: Bytes) -> Vec<Piece> {
    let whole = |segment| Piece::new(catalog, segment, catalog.segment_size(segment));
    match catalog.object(segment) {
        Some(object) => object.segments.map(SegmentId).map(whole).collect(),
        None => vec![Piece::new(catalog, segment, size)],
    }
}

pub fn stored(
    recorder: &mut Recorder,
    facts: &Facts,
    holder: Node,
    pieces: impl FnOnce() -> Vec<Piece>,
    why: &str,
) {
    for piece in recorder.is_on().then(pieces).unwrap_or_default() {
        let why = why.into();
        recorder.note(facts.now, || Happening::Stored { holder, piece, why });
    }
}

pub fn evicted(
    recorder: &mut Recorder,
    facts: &Facts,
    holder: Node,
    pieces: impl FnOnce() -> Vec<Piece>,
    why: &str,
) {
    for piece in recorder.is_on().then(pieces).unwrap_or_default() {
        let why = why.into();
        recorder.note(facts.now, || Happening::Evicted { holder, piece, why });
    }
}

pub fn declined(recorder: &mut Recorder, facts: &Facts, holder: Node, fetch: &Fetch, why: &str) {
    recorder.note(facts.now, || Happening::Declined {
        holder,
        piece: Piece::of(fetch),
        why: why.into(),
    });
}
