//! A policy's window on the world. Each method checks that the policy declared that knowledge.

use super::SegmentTable;
use super::counters::{CounterTable, Counters};
use super::info::Knows;
use crate::cache::{CachedCopy, PeerCache};
use crate::catalog::Catalog;
use crate::units::{Bytes, DomainId, PeerId, PlayId, SegmentId, Time, VideoId};
use std::sync::Arc;

/// Stands in [`Facts::next_fetches`] for a segment that is not fetched again.
pub const NEVER_AGAIN: u32 = u32::MAX;

/// The knowledge that one policy has been granted: a set of [`Knows`].
#[derive(Clone, Copy)]
pub struct Grant(u8);

impl Grant {
    pub fn of(knows: &[Knows]) -> Self {
        Self(knows.iter().fold(0, |bits, &each| bits | 1 << each as u8))
    }

    /// Whether the policy needs no news of other peers, beyond what comes with a request.
    pub fn is_local(self) -> bool {
        self.0 & !Self::of(&[Knows::Hints]).0 == 0
    }

    #[inline]
    pub fn has(self, knows: Knows) -> bool {
        self.0 >> knows as u8 & 1 == 1
    }

    #[inline]
    fn require(self, knows: Knows) {
        #[cold]
        fn undeclared(knows: Knows) -> ! {
            panic!(
                "a policy read {} without declaring it: add Knows::{knows:?} to its PolicyInfo",
                knows.label()
            );
        }
        if !self.has(knows) {
            undeclared(knows);
        }
    }
}

/// What is known of a run apart from the contents of caches. The engine keeps it up to date.
pub struct Facts {
    pub now: Time,
    pub catalog: Arc<Catalog>,
    /// The server's, which cover all domains.
    pub counters: CounterTable,
    /// By domain, what its proxy has counted. It is empty if there is one domain, whose proxy counts
    /// what the server does.
    pub proxy_counters: Vec<CounterTable>,
    pub parent_counters: CounterTable,
    pub proxy_capacity: Bytes,
    /// Stands for the contents of a proxy that does not exist.
    pub no_proxy: SegmentTable<bool>,
    /// How many fetches have begun, if `next_fetches` has any.
    pub fetches: u64,
    /// For each fetch of the run, [`View::next_fetch`]. It is empty unless a policy knows the future.
    pub next_fetches: Vec<u32>,
}

impl Facts {
    /// The server's counters and every cache's.
    pub fn all_counters(&mut self) -> impl Iterator<Item = &mut CounterTable> {
        [&mut self.counters, &mut self.parent_counters]
            .into_iter()
            .chain(&mut self.proxy_counters)
    }
}

/// Who looks through a [`View`], and what it may see.
#[derive(Clone, Copy)]
pub struct Seat {
    pub grant: Grant,
    pub counted: Counted,
    pub domain: DomainId,
    /// The rest is for peers: which one decides, and during which request.
    pub peer: PeerId,
    pub play: PlayId,
    /// What the first peer to serve that request said of the video.
    pub hint: Option<Hint>,
}

/// Where the counters are kept that a policy sees.
#[derive(Clone, Copy, PartialEq)]
pub enum Counted {
    Server,
    /// At the proxy of the seat's domain.
    Proxy,
    Parent,
}

impl Seat {
    /// That of the first peer, outside any request.
    #[inline]
    pub fn new(grant: Grant) -> Self {
        Self {
            grant,
            counted: Counted::Server,
            domain: DomainId::FIRST,
            peer: PeerId(0),
            play: PlayId(0),
            hint: None,
        }
    }
}

/// What the peer that serves a video tells the viewer about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hint {
    /// Whether the provider sees requests for the video coming faster.
    pub is_hot: bool,
}

/// All that a policy can see of the world.
///
/// # Panics
/// A method that needs some [`Knows`] panics if the policy has not declared it. So a result never
/// rests on knowledge that the policy's author did not own up to.
#[derive(Clone, Copy)]
pub struct View<'a> {
    facts: &'a Facts,
    /// By segment, how many online peers share it; empty if peers cache nothing.
    copies: &'a [u32],
    /// By segment, whether the domain's proxy holds it.
    in_proxy: &'a SegmentTable<bool>,
    pub(crate) seat: Seat,
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn new(
        facts: &'a Facts,
        copies: &'a [u32],
        in_proxy: &'a SegmentTable<bool>,
        seat: Seat,
    ) -> Self {
        Self {
            facts,
            copies,
            in_proxy,
            seat,
        }
    }

    /// The same with the counters of a domain's proxy in place of the server's.
    pub(crate) fn at_proxy_of(mut self, domain: DomainId) -> Self {
        (self.seat.counted, self.seat.domain) = (Counted::Proxy, domain);
        self
    }

    /// The same with these contents of the proxy.
    #[inline]
    pub(crate) fn holding(&self, in_proxy: &'a SegmentTable<bool>) -> Self {
        Self { in_proxy, ..*self }
    }

    #[inline]
    pub(crate) fn catalog(&self) -> &'a Catalog {
        &self.facts.catalog
    }

    /// Needs [`Knows::Counters`].
    #[inline]
    fn counter_table(&self) -> &'a CounterTable {
        self.seat.grant.require(Knows::Counters);
        let facts = self.facts;
        match self.seat.counted {
            Counted::Server => &facts.counters,
            Counted::Proxy => {
                (facts.proxy_counters.get(self.seat.domain.index())).unwrap_or(&facts.counters)
            }
            Counted::Parent => &facts.parent_counters,
        }
    }

    #[inline]
    pub(crate) fn may_know(&self, knows: Knows) -> bool {
        self.seat.grant.has(knows)
    }

    /// The seconds for which so many bytes play.
    #[inline]
    pub(crate) fn playing_time(&self, bytes: Bytes) -> f64 {
        self.facts.catalog.duration(bytes).seconds()
    }

    /// The segments for which any request is counted. Needs [`Knows::Counters`].
    pub(crate) fn requested(&self) -> impl Iterator<Item = SegmentId> + use<'a> {
        self.counter_table().requested()
    }

    /// The simulated time.
    #[inline]
    pub fn now(&self) -> Time {
        self.facts.now
    }

    /// The seconds that have passed since `time`.
    #[inline]
    pub fn since(&self, time: Time) -> f64 {
        (self.facts.now - time).seconds()
    }

    /// Every segment in the catalog, in the order of their numbers.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = SegmentId> + use<> {
        (0..self.facts.catalog.segment_count() as u32).map(SegmentId)
    }

    /// The video that a segment is part of.
    #[inline]
    pub fn video(&self, segment: SegmentId) -> VideoId {
        self.facts.catalog.video(segment)
    }

    /// How much the proxy can hold.
    pub fn proxy_capacity(&self) -> Bytes {
        self.facts.proxy_capacity
    }

    /// What has been counted of a segment: at the server for a peer, and in its own domain for a proxy.
    /// Needs [`Knows::Counters`].
    #[inline]
    pub fn counters(&self, segment: SegmentId) -> &'a Counters {
        self.counter_table().of(segment)
    }

    /// When the segment's counters began: at its release, or at the start of their window.
    #[inline(always)]
    pub(crate) fn counted_since(&self, segment: SegmentId) -> Time {
        let catalog = &self.facts.catalog;
        if catalog.has_releases() {
            catalog
                .release(self.video(segment))
                .max(self.counter_table().since())
        } else {
            self.counter_table().since()
        }
    }

    /// Requests a second since the segment's counters began. Needs [`Knows::Counters`].
    #[inline]
    pub fn request_rate(&self, segment: SegmentId) -> f64 {
        self.counters(segment).requests / span(self.counted_since(segment), self.now())
    }

    /// How many online peers share a segment. Needs [`Knows::Copies`].
    #[inline]
    pub fn copies(&self, segment: SegmentId) -> u32 {
        self.seat.grant.require(Knows::Copies);
        self.copies.get(segment.index()).copied().unwrap_or(0)
    }

    /// How many online peers share the segment of `copy`, not counting the peer that has it.
    /// Needs [`Knows::Copies`].
    #[inline]
    pub fn other_copies(&self, copy: &CachedCopy) -> u32 {
        self.copies(copy.segment) - u32::from(copy.is_counted)
    }

    /// The copies of a segment, with `copy` among them even if it is only a newcomer.
    #[inline]
    pub(crate) fn copies_with(&self, copy: &CachedCopy) -> f64 {
        f64::from(self.other_copies(copy) + 1)
    }

    /// Whether the proxy of this domain holds a segment. Needs [`Knows::Copies`].
    #[inline]
    pub fn in_proxy(&self, segment: SegmentId) -> bool {
        self.seat.grant.require(Knows::Copies);
        *self.in_proxy.get(segment)
    }

    /// The cache of each online peer that shares. Needs [`Knows::Copies`].
    pub(crate) fn shared_caches<'p>(&self, period: &Period<'p>) -> &'p [&'p PeerCache] {
        self.seat.grant.require(Knows::Copies);
        period.shared_caches
    }

    /// How often a segment is fetched for each request made, in the long run; zero before its
    /// video's release. Needs [`Knows::Popularity`].
    pub fn popularity(&self, segment: SegmentId) -> f64 {
        self.seat.grant.require(Knows::Popularity);
        let catalog = &self.facts.catalog;
        let is_out = catalog.release(self.video(segment)) <= self.now();
        if is_out {
            catalog.segment_popularity(segment)
        } else {
            0.0
        }
    }

    /// When the segment that is now being fetched will be fetched again in this domain, if ever. The
    /// answer counts all fetches from the start of the run. Needs [`Knows::Future`].
    #[inline]
    pub fn next_fetch(&self) -> Option<u32> {
        self.seat.grant.require(Knows::Future);
        let present = self.facts.fetches.checked_sub(1)?;
        let next = self.facts.next_fetches.get(present as usize);
        next.copied().filter(|&next| next != NEVER_AGAIN)
    }
}

/// An `update.period` that has just ended.
pub struct Period<'a> {
    number: u64,
    shared_caches: &'a [&'a PeerCache],
}

impl<'a> Period<'a> {
    pub(crate) fn new(number: u64, shared_caches: &'a [&'a PeerCache]) -> Self {
        Self {
            number,
            shared_caches,
        }
    }

    /// Which period this is, counted from 1.
    pub fn number(&self) -> u64 {
        self.number
    }
}

/// The seconds from one instant to another. It is never less than a microsecond, so it is safe to
/// divide by.
#[inline]
pub fn span(from: Time, to: Time) -> f64 {
    (to - from).max(Time(1)).seconds()
}
