//! The peers as a whole. `upload.rs` finds the peer that serves a segment, and `offer.rs` lets the
//! viewer cache it. This file has what peers do between requests.

mod discovery;
mod download;
mod holders;
mod offer;
mod peers;
mod poll;
mod prefill;
mod selection;
mod shuffle;
mod slots;
mod upload;

pub use offer::Surroundings;
pub use selection::Search;

use super::journal::Happening;
use super::parts::All;
use super::passes::{Pass, Passes};
use crate::cache::Handle;
use crate::catalog::Catalog;
use crate::policy::Knows;
use crate::policy::peer::{Interests, Replacement};
use crate::policy::view::{Grant, Period, Seat, View};
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, PeerId};
use crate::workload::Domains;
use discovery::{Discovery, Reach};
use download::{Download, Viewing};
use peers::Peers;
use selection::Selection;
use slots::UploadSlots;

pub struct Swarm {
    pub peers: Peers,
    pub discovery: Discovery,
    pub selection: Selection,
    /// Where a viewer looks for holders, in turn.
    reaches: &'static [Reach],
    pub policy: Box<dyn Replacement>,
    grant: Grant,
    interests: Interests,
    /// Whether it keeps a download for each play.
    follows_plays: bool,
    downloads: Vec<Download>,
    /// By peer, the viewing of its latest fetch. It is empty unless a viewing may take several
    /// requests, and the policy hears of them.
    viewings: Vec<Viewing>,
    /// Room for the copies that are to make way for a newcomer.
    victims: Vec<Handle>,
}

impl Swarm {
    /// `capacities` has the size of each peer's cache, if the policy keeps one.
    pub fn new(
        scenario: &Scenario,
        catalog: &Catalog,
        domains: &Domains,
        (policy, grant): (Box<dyn Replacement>, Grant),
        mut capacities: Vec<Bytes>,
        passes: Passes,
    ) -> Self {
        /// More than any video, and little enough for a journal to carry into the page.
        const ENDLESS: Bytes = Bytes(1 << 52);
        if policy.info().shares_only_while_watching {
            capacities.fill(ENDLESS);
        }
        let count = capacities.len();
        let mut interests = policy.interests();
        interests.uploads &= scenario.switch(Key::PeersCountUploads);
        let (notifies, counts_messages) = (!grant.is_local(), passes.has(Pass::Messages));
        let discovery =
            Discovery::new(scenario, catalog, domains, count, notifies, counts_messages);
        let slots = UploadSlots::new(scenario, count);
        let keeps_positions = interests.uploads && discovery.names_copies();
        let follows_viewings = interests.requests && catalog.is_cut_by_trace();
        let peers = Peers::new(&capacities, |peer| slots.ever_serves(peer), keeps_positions);
        let selection = Selection::new(scenario, slots);
        Self {
            peers,
            discovery,
            follows_plays: selection.is_for_whole_play()
                || !scenario.switch(Key::PeersOnTheFly)
                || interests.requests
                || interests.servings,
            selection,
            reaches: Reach::in_turn(scenario),
            policy,
            grant,
            interests,
            downloads: Vec::new(),
            viewings: vec![Viewing::default(); if follows_viewings { count } else { 0 }],
            victims: Vec::new(),
        }
    }

    /// Whether there is more to it than a tracker, and holders that either succeed or fail.
    pub fn has_extras(&self) -> bool {
        self.follows_plays || self.discovery.has_extras() || self.selection.has_extras()
    }

    /// Whether a request rate comes with each segment.
    pub fn takes_hints(&self) -> bool {
        self.interests.servings && self.grant.has(Knows::Hints)
    }

    /// By segment, how many online peers share it.
    #[inline]
    pub fn copies(&self) -> &[u32] {
        self.discovery.index.copies()
    }

    /// A peer comes online, and reports its copies to the index.
    pub fn join(&mut self, catalog: &Catalog, id: PeerId) {
        let peer = &mut self.peers[id];
        peer.is_online = true;
        self.discovery.join(id);
        for copy in peer.cache.copies().iter().filter(|_| peer.shares) {
            (self.discovery).publish::<All>(catalog, peer.holder_of(copy), copy.segment);
        }
    }

    /// A peer withdraws its copies from the index and goes offline, unless it is already. If it does
    /// not keep its cache, a newcomer takes its place.
    pub fn leave(&mut self, catalog: &Catalog, id: PeerId, keeps_cache: bool) {
        let peer = &mut self.peers[id];
        if std::mem::take(&mut peer.is_online) {
            for copy in peer.cache.copies().iter().filter(|_| peer.shares) {
                (self.discovery).withdraw::<All>(catalog, peer.holder_of(copy), copy.segment);
            }
            self.discovery.leave(id);
        }
        if !keeps_cache {
            self.policy.cleared(&peer.cache);
            self.peers.clear(id);
            self.selection.free_slots_of(id);
        }
    }

    /// Lets the policy do its periodic work.
    pub fn refresh(&mut self, around: &mut Surroundings, period: u64) {
        let caches: Vec<_> = self.peers.shared().collect();
        let view = View::new(
            around.facts,
            self.discovery.index.copies(),
            around.in_proxy,
            Seat::new(self.grant),
        );
        if let Some(note) = self.policy.refresh(&view, &Period::new(period, &caches)) {
            (around.recorder).note(around.facts.now, || Happening::Note(note.into()));
        }
    }
}
