//! A policy's window on the world. Each accessor checks that the policy declared that knowledge.

use super::Knows;
use super::peer::Held;
use crate::catalog::Catalog;
use crate::units::{SegmentId, Time, VideoId};

/// What the server and the proxy have counted of one segment (PopCap section 6.2, PROP 3.4).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))] // One cache line, since every fetch writes here.
pub struct Counters {
    pub requests: f64,
    pub origin_uploads: f64,
    pub proxy_uploads: f64,
    /// Bytes fetched, in units of the segment's size.
    pub watched: f64,
    /// The part of that which the proxy served.
    pub proxy_watched: f64,
    pub first_request: Time,
    pub last_request: Time,
    pub last_proxy_upload: Time,
}

/// What each peer holds. It is read through [`View::each_cache`].
pub trait Placement {
    /// Calls `visit` with the cache of each online peer that shares.
    fn each_cache(&self, visit: &mut dyn FnMut(&[Held]));
}

/// A set of [`Knows`].
#[derive(Clone, Copy, Default)]
pub struct Grant(u8);

impl Grant {
    pub fn of(knows: &[Knows]) -> Self {
        Self(knows.iter().fold(0, |bits, &each| bits | 1 << each as u8))
    }

    /// Whether the policy goes by its own history alone.
    pub fn is_local(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn has(self, knows: Knows) -> bool {
        self.0 >> knows as u8 & 1 == 1
    }
}

/// Everything that some policy may know. The engine keeps it up to date.
pub struct Facts {
    pub now: Time,
    pub catalog: Catalog,
    /// By segment; empty if no policy reads them.
    pub counters: Vec<Counters>,
    /// When the oldest request still in the counters could have been made.
    pub counted_since: Time,
    /// By segment.
    pub in_proxy: Vec<bool>,
    /// The number of the next fetch of the segment now being fetched; `u32::MAX` if there is none.
    pub next_fetch: u32,
}

#[derive(Clone, Copy)]
pub struct View<'a> {
    facts: &'a Facts,
    /// By segment, how many online peers share it.
    copies: &'a [u32],
    grant: Grant,
}

impl<'a> View<'a> {
    #[inline]
    pub fn new(facts: &'a Facts, copies: &'a [u32], grant: Grant) -> Self {
        Self {
            facts,
            copies,
            grant,
        }
    }

    #[inline]
    fn require(&self, knows: Knows) {
        #[cold]
        fn undeclared(knows: Knows) -> ! {
            panic!("a policy read {} without declaring it", knows.label());
        }
        if !self.grant.has(knows) {
            undeclared(knows);
        }
    }

    #[inline]
    pub fn now(&self) -> Time {
        self.facts.now
    }

    /// Seconds since `time`.
    #[inline]
    pub fn since(&self, time: Time) -> f64 {
        (self.facts.now - time).seconds()
    }

    pub fn segments(&self) -> impl Iterator<Item = SegmentId> + use<> {
        (0..self.facts.catalog.segment_count() as u32).map(SegmentId)
    }

    #[inline]
    pub fn video(&self, segment: SegmentId) -> VideoId {
        self.facts.catalog.video(segment)
    }

    #[inline]
    pub fn counters(&self, segment: SegmentId) -> &'a Counters {
        self.require(Knows::Counters);
        &self.facts.counters[segment.index()]
    }

    /// When the segment's counters began: at its release, or at the start of their window.
    #[inline]
    pub fn counted_since(&self, segment: SegmentId) -> Time {
        self.require(Knows::Counters);
        self.facts
            .catalog
            .release(self.video(segment))
            .max(self.facts.counted_since)
    }

    /// Requests a second since the segment's counters began.
    #[inline]
    pub fn request_rate(&self, segment: SegmentId) -> f64 {
        self.counters(segment).requests / span(self.counted_since(segment), self.now())
    }

    #[inline]
    pub fn copies(&self, segment: SegmentId) -> u32 {
        self.require(Knows::Copies);
        self.copies[segment.index()]
    }

    #[inline]
    pub fn in_proxy(&self, segment: SegmentId) -> bool {
        self.require(Knows::Copies);
        self.facts.in_proxy[segment.index()]
    }

    pub fn each_cache(&self, placement: &dyn Placement, mut visit: impl FnMut(&[Held])) {
        self.require(Knows::Copies);
        placement.each_cache(&mut visit);
    }

    /// The segment's true weight among requests; zero before its release.
    pub fn popularity(&self, segment: SegmentId) -> f64 {
        self.require(Knows::Popularity);
        let catalog = &self.facts.catalog;
        let is_out = catalog.release(self.video(segment)) <= self.now();
        if is_out {
            catalog.segment_popularity(segment)
        } else {
            0.0
        }
    }

    /// When the segment now being fetched is next fetched, as a count of all fetches.
    #[inline]
    pub fn next_fetch(&self) -> u32 {
        self.require(Knows::Future);
        self.facts.next_fetch
    }
}

/// Seconds from one instant to another, and never less than the clock's tick, so as to divide by.
#[inline]
pub fn span(from: Time, to: Time) -> f64 {
    (to - from).max(Time(1)).seconds()
}
