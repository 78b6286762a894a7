//! How a proxy that has [`Rules`] keeps what passes through it.

use super::notes;
use super::rules::{Handling, Rules};
use crate::cache::Source;
use crate::catalog::{Catalog, Object};
use crate::engine::journal::{Node, Recorder};
use crate::engine::schedule::Fetch;
use crate::policy::Knows;
use crate::policy::proxy::{OnDemand, ProxyCache, Victims};
use crate::policy::view::{Facts, Seat, View};
use crate::units::{Bytes, SegmentId};

/// The parts of a proxy, and what it sees.
pub struct Keeper<'a> {
    pub node: Node,
    pub seat: Seat,
    pub cache: &'a mut ProxyCache,
    pub policy: &'a mut dyn OnDemand,
    pub rules: &'a mut Rules,
    pub victims: &'a mut Victims,
    pub facts: &'a Facts,
    pub copies: &'a [u32],
    pub recorder: &'a mut Recorder,
}

impl Keeper<'_> {
    /// Drops what has gone unused for `proxy.inactive`.
    pub fn drop_unused(&mut self) {
        let catalog = &*self.facts.catalog;
        while let Some(id) = self.rules.take_unused(self.facts.now) {
            if self.cache.holds(id) && self.policy.remove(id) {
                self.note_loss(id, "it has gone unused for too long");
                self.cache.evict(catalog, id);
                mark_rest(self.cache, catalog, id, false);
            }
        }
    }

    /// Hears who served a fetch, and returns the bytes that the proxy fetched beyond what was asked of it.
    /// `passes_through` says whether the proxy fetched it for the viewer.
    pub fn observe(&mut self, fetch: &Fetch, source: Source, passes_through: bool) -> Bytes {
        let catalog = &*self.facts.catalog;
        let (id, earlier) = (
            catalog.object_id(fetch.segment),
            self.rules.handling(catalog, fetch),
        );
        if earlier.is_none() && source == Source::Proxy {
            self.rules.count(id, fetch.time);
            self.rules.note_handling(fetch, id, Handling::Hit);
            self.tell_of_hit(id);
            return Bytes::ZERO;
        }
        if earlier.is_none() && passes_through && !self.rules.is_fresh(id, fetch.time) {
            return self.miss(fetch, id);
        }
        self.tell_of_bypass(id);
        match earlier {
            // A peer has served what the proxy had fetched for this very request.
            Some(Handling::Fetched) if !passes_through => fetch.bytes,
            _ => Bytes::ZERO,
        }
    }

    fn miss(&mut self, fetch: &Fetch, id: SegmentId) -> Bytes {
        let catalog = &*self.facts.catalog;
        let is_wanted = self.rules.count(id, fetch.time);
        // A file that is not to be cached yet is not fetched whole, but a slice always is.
        let object = (catalog.object(fetch.segment)).filter(|_| is_wanted || catalog.has_slices());
        let handling = object
            .as_ref()
            .map_or(Handling::Relayed, |_| Handling::Fetched);
        self.rules.note_handling(fetch, id, handling);
        let size = object.as_ref().map_or(fetch.size, |object| object.size);
        if !is_wanted {
            let why = "it has not been asked for often enough";
            notes::declined(self.recorder, self.facts, self.node, fetch, why);
            self.tell_of_bypass(id);
        } else if object.is_none() && fetch.bytes < fetch.size {
            self.tell_of_bypass(id);
        } else if self.cache.holds(id) {
            self.rules.note_copy(id, fetch.time);
            self.tell_of_hit(id);
            self.note_loss(id, "it has expired");
            let pieces = || notes::pieces(catalog, id, self.cache.size(catalog, id));
            notes::stored(
                self.recorder,
                self.facts,
                self.node,
                pieces,
                "a new copy replaces the expired one",
            );
        } else {
            self.offer(fetch, id, size);
        }
        object.map_or(Bytes::ZERO, |object| {
            size - asked_of(catalog, &object, fetch)
        })
    }

    fn offer(&mut self, fetch: &Fetch, id: SegmentId, size: Bytes) {
        let (facts, catalog) = (self.facts, &*self.facts.catalog);
        let view = View::new(facts, self.copies, &facts.no_proxy, self.seat);
        self.victims.wants_reasons = self.recorder.is_on();
        let fits = size <= self.cache.capacity();
        let is_stored = fits
            && self
                .policy
                .offer(&view, self.cache, id, size, Some(self.victims));
        if is_stored {
            self.rules.note_copy(id, fetch.time);
            mark_rest(self.cache, catalog, id, true);
        }
        for &(victim, ..) in &self.victims.list {
            self.rules.note_eviction(victim);
            mark_rest(self.cache, catalog, victim, false);
        }
        if self.recorder.is_on() {
            let why = self.policy.explain_admission(&view, id);
            let offer = notes::Offer {
                size,
                fits,
                is_stored,
                why,
            };
            offer.record(self.recorder, facts, self.node, fetch, self.victims);
        }
        self.victims.list.clear();
    }

    fn tell_of_hit(&mut self, id: SegmentId) {
        let view = View::new(self.facts, self.copies, self.cache.contents(), self.seat);
        self.policy.hit(&view, id);
    }

    fn tell_of_bypass(&mut self, id: SegmentId) {
        if self.seat.grant.has(Knows::Future) && self.cache.holds(id) {
            let view = View::new(self.facts, self.copies, self.cache.contents(), self.seat);
            self.policy.bypassed(&view, id);
        }
    }

    fn note_loss(&mut self, id: SegmentId, why: &str) {
        let catalog = &*self.facts.catalog;
        let pieces = || notes::pieces(catalog, id, self.cache.size(catalog, id));
        notes::evicted(self.recorder, self.facts, self.node, pieces, why);
    }
}

fn mark_rest(cache: &mut ProxyCache, catalog: &Catalog, id: SegmentId, is_cached: bool) {
    if let Some(object) = catalog.object(id) {
        cache.mark_rest(&object, is_cached);
    }
}

/// What a fetch's request wants of an object, from this fetch on. Outside a log, each fetch is a request.
fn asked_of(catalog: &Catalog, object: &Object, fetch: &Fetch) -> Bytes {
    match catalog.is_cut_by_trace() {
        true => (fetch.to_watch).min(fetch.bytes + catalog.rest_of(object, fetch.segment)),
        false => fetch.bytes,
    }
}
