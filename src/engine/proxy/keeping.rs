//! How a proxy that has [`Rules`] keeps what passes through it.

use super::notes::{Notes, Offer};
use super::rules::{Handling, Rules};
use crate::cache::Source;
use crate::catalog::{Catalog, Object};
use crate::engine::schedule::Fetch;
use crate::policy::Knows;
use crate::policy::proxy::{OnDemand, ProxyCache, Victims};
use crate::policy::view::{Facts, Seat, View};
use crate::units::{Bytes, SegmentId};

/// The parts of a proxy, and what it sees.
pub struct Keeper<'a> {
    pub seat: Seat,
    pub cache: &'a mut ProxyCache,
    pub policy: &'a mut dyn OnDemand,
    pub rules: &'a mut Rules,
    pub victims: &'a mut Victims,
    pub facts: &'a Facts,
    pub copies: &'a [u32],
    pub notes: Notes<'a>,
}

impl Keeper<'_> {
    /// Drops what has gone unused for `proxy.inactive`.
    pub fn drop_unused(&mut self) {
        let catalog = &*self.facts.catalog;
        while let Some(id) = self.rules.take_unused(self.facts.now) {
            if self.cache.holds(id) && self.policy.remove(id) {
                let size = self.cache.size(catalog, id);
                self.notes
                    .evicted(id, size, "it has gone unused for too long");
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
            self.notes.declined(fetch, why);
            self.tell_of_bypass(id);
        } else if object.is_none() && fetch.bytes < fetch.size {
            self.tell_of_bypass(id);
        } else if self.cache.holds(id) {
            self.rules.note_copy(id, fetch.time);
            self.tell_of_hit(id);
            let held = self.cache.size(catalog, id);
            self.notes.evicted(id, held, "it has expired");
            self.notes
                .stored(id, held, "a new copy replaces the expired one");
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
        let is_recorded = self.notes.recorder.is_on();
        self.victims.wants_reasons = is_recorded;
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
        if is_recorded {
            let why = self.policy.explain_admission(&view, id);
            let offer = Offer {
                size,
                fits,
                is_stored,
                why,
            };
            self.notes.offered(fetch, offer, self.victims);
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
