//! What a real cache does beside evicting: copies expire, unused ones are dropped, and a newcomer may
//! have to be asked for more than once. The rules are nginx's, and hold under any policy.

use crate::catalog::Catalog;
use crate::engine::schedule::Fetch;
use crate::policy::SegmentTable;
use crate::policy::proxy::List;
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, SegmentId, Time};

/// What a proxy remembers of its objects. An object is a segment, unless `proxy.fetch` says otherwise.
pub struct Rules {
    ttl: Time,
    inactive: Time,
    min_uses: u32,
    entries: SegmentTable<Entry>,
    /// The objects that have an entry, by their last use. Those that are only being counted are among them.
    recency: List,
    transfer: Option<Transfer>,
}

/// While `uses` is 0, the proxy knows nothing of the object.
#[derive(Clone, Copy, Default)]
struct Entry {
    uses: u32,
    last_used: Time,
    /// Only if it is cached.
    fetched: Option<Time>,
}

/// The last request that the proxy dealt with. In a log, one request may span several of an object's segments.
#[derive(Clone, Copy)]
struct Transfer {
    request: (Time, PeerId, SegmentId),
    handling: Handling,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Handling {
    Hit,
    /// The proxy has fetched the whole object.
    Fetched,
    /// The proxy has passed the request on as it was.
    Relayed,
}

impl Rules {
    /// The scenario's rules, for one of this many `proxies`.
    pub fn of(scenario: &Scenario, segments: usize, proxies: usize) -> Self {
        let time = |key| Time::from_seconds(scenario.number(key));
        Self {
            ttl: time(Key::ProxyTtl),
            inactive: time(Key::ProxyInactive),
            min_uses: scenario.count(Key::ProxyMinUses),
            ..Self::none(segments, proxies)
        }
    }

    /// For a cache that differs from the usual only in what it fetches.
    pub fn none(segments: usize, proxies: usize) -> Self {
        Self {
            ttl: Time::NEVER,
            inactive: Time::NEVER,
            min_uses: 1,
            entries: SegmentTable::new(segments, proxies),
            recency: List::among(segments, proxies),
            transfer: None,
        }
    }

    /// A copy is still served at the moment when its time to live is reached, unless that is zero.
    pub fn is_fresh(&self, object: SegmentId, now: Time) -> bool {
        let fetched = self.entries.get(object).fetched;
        fetched.is_some_and(|fetched| now - fetched <= self.ttl && self.ttl > Time::ZERO)
    }

    pub fn may_serve(&self, catalog: &Catalog, fetch: &Fetch) -> bool {
        match self.handling(catalog, fetch) {
            Some(handling) => handling == Handling::Hit,
            None => self.is_fresh(catalog.object_id(fetch.segment), fetch.time),
        }
    }

    /// How the proxy has dealt with this fetch's request and object, if it has.
    pub fn handling(&self, catalog: &Catalog, fetch: &Fetch) -> Option<Handling> {
        let transfer = (self.transfer).filter(|_| !fetch.is_first && catalog.is_cut_by_trace())?;
        let request = (fetch.time, fetch.viewer, catalog.object_id(fetch.segment));
        (transfer.request == request).then_some(transfer.handling)
    }

    pub fn note_handling(&mut self, fetch: &Fetch, object: SegmentId, handling: Handling) {
        let request = (fetch.time, fetch.viewer, object);
        self.transfer = Some(Transfer { request, handling });
    }

    /// Counts a request, and says whether there have been enough for the object to be cached.
    pub fn count(&mut self, object: SegmentId, now: Time) -> bool {
        let entry = self.entries.get_mut(object);
        match entry.uses {
            0 => self.recency.push(object),
            _ => self.recency.renew(object),
        }
        (entry.uses, entry.last_used) = (entry.uses.saturating_add(1), now);
        entry.uses >= self.min_uses
    }

    /// An object that has just been counted has a new copy.
    pub fn note_copy(&mut self, object: SegmentId, now: Time) {
        self.entries.get_mut(object).fetched = Some(now);
    }

    /// A full cache also forgets the requests that it counted before the last use of any of its copies.
    pub fn note_eviction(&mut self, victim: SegmentId) {
        while let Some(oldest) = self.recency.oldest()
            && self.entries.get(oldest).fetched.is_none()
        {
            self.forget(oldest);
        }
        self.forget(victim);
    }

    /// Forgets an object that has gone unused for too long, if there is one, and returns it.
    pub fn take_unused(&mut self, now: Time) -> Option<SegmentId> {
        let oldest = self
            .recency
            .oldest()
            .filter(|_| self.inactive < Time::NEVER)?;
        (now - self.entries.get(oldest).last_used >= self.inactive).then(|| {
            self.forget(oldest);
            oldest
        })
    }

    fn forget(&mut self, object: SegmentId) {
        if self.entries.take(object).uses > 0 {
            self.recency.remove(object);
        }
    }
}
