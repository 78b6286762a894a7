//! The peers: who is online, what each holds, and who serves whom.

mod cache;
mod entries;
mod polling;
mod prefill;
mod storing;
mod uses;
mod victims;

use super::discovery::{Discovery, Standing};
use super::journal::Try;
use super::lookups::Operation;
use super::shape::Shape;
use super::shelves::{Shelf, Shelves};
use super::uplinks::Uplinks;
use crate::catalog::Catalog;
use crate::policy::peer::{Built, Eviction, Held};
use crate::policy::ranking::Ranking;
use crate::policy::view::{Facts, Grant};
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, PeerId, SegmentId, Time, VideoId};
use entries::{Part, Room};
use uses::Unnoted;

pub struct Peers {
    /// The peers' part in [`Shape::PLAIN`] and [`Shape::BARE`].
    pub are_plain: bool,
    pub are_bare: bool,
    pub policy: Built,
    pub grant: Grant,
    eviction: Eviction,
    pub copies: Shelves<Held>,
    /// Only if providers are chosen for whole videos.
    videos: Option<Shelves<Part>>,
    /// By peer, how many newcomers have taken its place.
    pub generations: Vec<u32>,
    rankings: Vec<Ranking>,
    uplinks: Uplinks,
    pub discovery: Discovery,
    /// The merit of a holder with every slot free, if free slots are what holders are chosen by.
    most_free: Option<u32>,
    least_fraction: f64,
    /// By peer, the requests of this slot that it has yet to consider; empty unless holders pick.
    unanswered: Vec<u32>,
    /// Only if an upload counts as a use.
    unnoted: Option<Unnoted>,
    /// Whether a newcomer has to score no lower than its victims.
    may_decline: bool,
    /// Whether the lowest copy can go before the next victim is chosen.
    evicts_in_turn: bool,
    random: Random,
    /// The copies chosen to make room for a newcomer.
    victims: Vec<Held>,
    /// The copies that the next victim is chosen from, and their scores.
    spared: Vec<Held>,
    scores: Vec<f64>,
}

impl Peers {
    pub fn new(
        scenario: &Scenario,
        catalog: &Catalog,
        policy: Built,
        grant: Grant,
        capacities: &[Bytes],
    ) -> Self {
        let (peers, segments) = (capacities.len(), catalog.segment_count());
        let choice = scenario.choice(Key::DeliveryChoice);
        let has_graph = scenario.choice(Key::DiscoveryKind) == "neighbours";
        let holders_pick =
            scenario.applies(Key::DeliveryHoldersPick) && scenario.switch(Key::DeliveryHoldersPick);
        // A debug build keeps the notes anyway, so a policy that breaks its promise changes a digest.
        let may_read_uses = !policy.ignores_use() || cfg!(debug_assertions);
        let counts_uploads = scenario.applies(Key::PeersCountUploads)
            && scenario.switch(Key::PeersCountUploads)
            && may_read_uses;
        let uplinks = Uplinks::new(scenario, peers);
        let shares = || (0..peers as u32).map(|peer| uplinks.shares(PeerId(peer)));
        let used = Bytes::ZERO;
        let empty = |(&capacity, shares)| Shelf::new(Room { capacity, used }, shares);
        let by_segment = capacities.iter().zip(shares()).map(empty).collect();
        let by_video = || {
            let shelves = shares().map(|shares| Shelf::new((), shares)).collect();
            Shelves::new(shelves, catalog.videos() as usize, has_graph)
        };
        let eviction = policy.eviction();
        let goes_by_lowest = matches!(eviction, Eviction::Lowest | Eviction::LowestRising);
        let may_decline = eviction == Eviction::LowestIfBetter
            || goes_by_lowest && scenario.switch(Key::PeersMayDecline);
        let evicts_in_turn = goes_by_lowest && !may_decline;
        let discovery =
            Discovery::new(scenario, peers, if grant.is_local() { 0 } else { segments });
        Self {
            are_plain: discovery.is_tracker()
                && uplinks.are_unlimited()
                && choice != "fullest"
                && !holders_pick
                && !matches!(eviction, Eviction::Own { .. }),
            are_bare: evicts_in_turn && shares().all(|shares| shares),
            eviction,
            may_decline,
            evicts_in_turn,
            policy,
            grant,
            copies: Shelves::new(by_segment, segments, has_graph),
            videos: (choice == "fullest").then(by_video),
            generations: vec![0; peers],
            rankings: vec![Ranking::default(); peers],
            most_free: (choice == "freest").then(|| uplinks.most()),
            uplinks,
            discovery,
            unanswered: vec![0; if holders_pick { peers } else { 0 }],
            least_fraction: scenario.number(Key::DiscoveryFraction),
            unnoted: counts_uploads.then(|| Unnoted::new(peers)),
            random: Random::new(scenario.seed(), Stream::PeerPolicy),
            victims: Vec::new(),
            spared: Vec::new(),
            scores: Vec::new(),
        }
    }

    pub fn set_online(&mut self, peer: PeerId, is_online: bool) {
        if is_online {
            self.discovery.join(peer);
        }
        self.copies.set_online(peer, is_online);
        if let Some(videos) = &mut self.videos {
            videos.set_online(peer, is_online);
        }
        if let Some(lookups) = &mut self.discovery.lookups
            && self.copies.shelf(peer).shares()
        {
            let operation = if is_online {
                Operation::Publish
            } else {
                Operation::Unpublish
            };
            for &Held { segment, .. } in self.copies.entries(peer) {
                lookups.send(operation, peer, segment, self.copies.listing.of(segment.0));
            }
        }
        if !is_online {
            self.discovery.leave(peer);
        }
    }

    /// Puts a newcomer with an empty cache in an offline peer's place.
    pub fn replace(&mut self, peer: PeerId) {
        self.bring_up_to_date(peer);
        let generation = &mut self.generations[peer.index()];
        *generation = generation.wrapping_add(1);
        self.copies.open(peer).shelf.room.used = Bytes::ZERO;
        self.copies.clear(peer);
        self.videos.iter_mut().for_each(|videos| videos.clear(peer));
        self.rankings[peer.index()] = Ranking::default();
        self.uplinks.reset(peer);
        self.policy.cleared(peer);
    }

    /// Forgets the rankings, after the policy has changed its scores.
    pub fn rescore(&mut self) {
        self.rankings.iter_mut().for_each(Ranking::clear);
    }

    /// Shows a request to a policy that keeps its own books, and returns its advice.
    #[inline]
    pub fn requested(&mut self, now: Time, peer: PeerId, video: VideoId) -> bool {
        matches!(self.eviction, Eviction::Own { .. }) && self.policy.requested(now, peer, video)
    }

    /// Counts a message to the segment's index, if discovery has any.
    #[inline]
    pub fn tell_index(&mut self, operation: Operation, from: PeerId, segment: SegmentId) {
        if let Some(lookups) = &mut self.discovery.lookups {
            lookups.send(operation, from, segment, self.copies.listing.of(segment.0));
        }
    }

    /// Whether one provider serves a whole play.
    #[inline]
    pub fn provides_by_video(&self) -> bool {
        self.videos.is_some()
    }

    /// Finds a holder of the segment, or of its video if providers are chosen for whole videos, and
    /// takes one of its slots for as long as `bytes` play.
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn find_provider<S: Shape>(
        &mut self,
        facts: &Facts,
        viewer: PeerId,
        (video, segment): (VideoId, SegmentId),
        bytes: Bytes,
        tries: Option<&mut Vec<Try>>,
    ) -> Option<PeerId> {
        if S::PLAIN {
            if self.copies.listing.counts()[segment.index()] == 0 {
                return None;
            }
            self.copies.listing.catch_up::<S>(segment.0);
            let any = (|_| Standing::Free { merit: 1 }, 1);
            return self
                .discovery
                .choose(&self.copies, (viewer, segment.0), any, tries);
        }
        self.seek_provider(facts, viewer, (video, segment), bytes, tries)
    }

    fn seek_provider(
        &mut self,
        facts: &Facts,
        viewer: PeerId,
        (video, segment): (VideoId, SegmentId),
        bytes: Bytes,
        tries: Option<&mut Vec<Try>>,
    ) -> Option<PeerId> {
        self.tell_index(Operation::Request, viewer, segment);
        let (now, uplinks) = (facts.now, &self.uplinks);
        let provider = if let Some(videos) = &self.videos {
            let all = facts.catalog.segments(video).len() as u32;
            let standing = |holder| match videos.entry(holder, video.0) {
                Some(&Part { held, .. })
                    if f64::from(held) / f64::from(all) >= self.least_fraction =>
                {
                    if uplinks.free(holder, now) == 0 {
                        Standing::Busy
                    } else {
                        Standing::Free { merit: held }
                    }
                }
                _ => Standing::Unsuitable,
            };
            self.discovery
                .choose(videos, (viewer, video.0), (standing, all), tries)
        } else {
            let standing = |holder| match uplinks.free(holder, now) {
                0 => Standing::Busy,
                merit => Standing::Free { merit },
            };
            let best = self.most_free.unwrap_or(1);
            self.discovery
                .choose(&self.copies, (viewer, segment.0), (standing, best), tries)
        }?;
        self.uplinks
            .occupy(provider, now, || now + facts.catalog.duration(bytes));
        Some(provider)
    }
}
