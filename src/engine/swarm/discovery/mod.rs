//! How a viewer finds the holders of a segment, and what peers report to make that possible.

mod can;
mod finder;
mod memo;
mod messages;
mod neighbours;

use super::holders::{Holder, HolderIndex, HolderSet, HoldersByDomain, VideoHolders};
use crate::cache::Source;
use crate::catalog::Catalog;
use crate::engine::parts::Parts;
use crate::engine::schedule::{Fetch, Query};
use crate::engine::service::Server;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, SegmentId};
use crate::workload::Domains;
use finder::{Finder, Table};
use messages::{Messages, Operation};
use neighbours::Neighbours;

/// By default a tracker returns every holder of a segment, at no cost.
pub struct Discovery {
    pub index: HolderIndex,
    /// Only where viewers look for holders in some other way.
    finder: Option<Box<Finder>>,
    /// Only where a CAN takes the tracker's place. It changes nothing but the messages.
    pub messages: Option<Box<Messages>>,
    domains: Domains,
}

/// In which domains a viewer looks for holders.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Anywhere,
    Near,
    /// In the others, once no holder in its own has served it.
    Far,
}

impl Reach {
    /// The reaches that a viewer tries, in turn.
    pub fn in_turn(scenario: &Scenario) -> &'static [Self] {
        match scenario.choice(Key::DiscoveryLocality) {
            "near-first" if scenario.has_domains() => &[Self::Near, Self::Far],
            "near-only" if scenario.has_domains() => &[Self::Near],
            _ => &[Self::Anywhere],
        }
    }
}

/// The answer to a lookup.
pub struct Found<'a> {
    pub query: Query,
    reach: Reach,
    /// The viewer asks only the [candidates](Self::is_candidate) among them.
    pub holders: &'a [Holder],
    videos: Option<&'a VideoHolders>,
    domains: &'a Domains,
}

impl Found<'_> {
    /// Whether the viewer would ask this holder. It asks neither itself, nor a near holder twice.
    #[inline]
    pub fn is_candidate(&self, holder: PeerId) -> bool {
        holder != self.query.viewer && !(self.reach == Reach::Far && self.is_near(holder))
    }

    #[inline]
    pub fn is_near(&self, holder: PeerId) -> bool {
        self.domains.of_peer(holder) == self.query.domain
    }

    /// How many of the video's segments a holder has, if holders are looked up by video.
    pub fn segments_held_by(&self, holder: PeerId) -> u32 {
        (self.videos).map_or(0, |videos| videos.segments_held(holder, self.query.video))
    }
}

impl Discovery {
    /// `notifies` says whether the peers' policy needs news of other peers' requests and copies.
    pub fn new(
        scenario: &Scenario,
        catalog: &Catalog,
        domains: &Domains,
        peers: usize,
        notifies: bool,
        counts_messages: bool,
    ) -> Self {
        let random = || Random::new(scenario.seed(), Stream::Topology);
        let (kind, segments) = (scenario.choice(Key::DiscoveryKind), catalog.segment_count());
        let notified = if notifies { segments } else { 0 };
        let messages = (kind == "can" && counts_messages)
            .then(|| Box::new(Messages::new(scenario, peers, notified, random())));
        let degree = scenario.count(Key::DiscoveryNeighbours) as usize;
        let graph = (kind == "neighbours").then(|| Neighbours::new(degree, peers, random()));
        let reaches = Reach::in_turn(scenario);
        let table = if scenario.choice(Key::DeliveryChoice) == "fullest" {
            Some(Table::Videos(VideoHolders::new(catalog.videos())))
        } else if graph.is_some() {
            Some(Table::Peers(HolderSet::new(peers, segments)))
        } else {
            (reaches[0] == Reach::Near).then(|| Table::Domains(HoldersByDomain::default()))
        };
        let finder = table.map(|table| Box::new(Finder::new(table, graph)));
        let is_answered =
            |&reach: &Reach| finder.as_ref().is_some_and(|finder| finder.answers(reach));
        // A CAN notifies a segment's holders however viewers look for them.
        let lists_holders = messages.is_some() || !reaches.iter().all(is_answered);
        Self {
            index: HolderIndex::new(segments, lists_holders),
            finder,
            messages,
            domains: domains.clone(),
        }
    }

    /// The holders that a viewer can reach.
    #[inline]
    pub fn look_up<P: Parts>(&mut self, query: Query, reach: Reach) -> Found<'_> {
        // One answer names the near holders and the far ones.
        if P::EXTRAS && reach != Reach::Far {
            self.send(Operation::Request, query.viewer, query.segment);
        }
        let (holders, videos) = match &mut self.finder {
            Some(finder) if P::EXTRAS && finder.answers(reach) => {
                finder.look_up(query, reach, &self.domains)
            }
            _ => (self.index.holders(query.segment), None),
        };
        Found {
            query,
            reach,
            holders,
            videos,
            domains: &self.domains,
        }
    }

    /// Says whether the lookups from now on are announcements, which will come again.
    pub fn expect_again(&mut self, is_announcing: bool) {
        if let Some(finder) = &mut self.finder {
            finder.memo.is_noting = is_announcing;
        }
    }

    pub fn has_extras(&self) -> bool {
        self.finder.is_some() || self.messages.is_some()
    }

    /// Whether a lookup names each holder's copy.
    pub fn names_copies(&self) -> bool {
        (self.finder.as_ref()).is_none_or(|finder| !finder.answers(Reach::Far))
    }

    /// Who holds any part of each video, where viewers look that up.
    pub fn videos(&self) -> Option<&VideoHolders> {
        self.finder.as_ref()?.videos()
    }

    /// A peer reports a copy that others may now fetch.
    #[inline]
    pub fn publish<P: Parts>(&mut self, catalog: &Catalog, holder: Holder, segment: SegmentId) {
        self.index.insert(holder, segment);
        if P::EXTRAS {
            self.pass_on(Operation::Publish, catalog, holder, segment);
        }
    }

    /// A peer reports that a copy is no longer there.
    #[inline]
    pub fn withdraw<P: Parts>(&mut self, catalog: &Catalog, holder: Holder, segment: SegmentId) {
        self.index.remove(holder, segment);
        if P::EXTRAS {
            self.pass_on(Operation::Unpublish, catalog, holder, segment);
        }
    }

    #[inline]
    fn pass_on(&mut self, news: Operation, catalog: &Catalog, holder: Holder, segment: SegmentId) {
        if let Some(finder) = &mut self.finder {
            let (video, holds) = (catalog.video(segment), news == Operation::Publish);
            finder.set(holder, (video, segment), holds, &self.domains);
        }
        self.send(news, holder.peer, segment);
    }

    /// The provider, or else the viewer, reports a fetch that went beyond the viewer's own cache.
    #[inline]
    pub fn report_fetch(&mut self, fetch: &Fetch, server: Server) {
        if self.messages.is_some() && server.source != Source::Local {
            self.send(
                Operation::Update,
                server.provider().unwrap_or(fetch.viewer),
                fetch.segment,
            );
        }
    }

    #[inline]
    fn send(&mut self, operation: Operation, from: PeerId, segment: SegmentId) {
        if let Some(messages) = &mut self.messages {
            messages.send(operation, from, segment, &self.index);
        }
    }

    pub fn graph(&self) -> Option<&Neighbours> {
        self.finder.as_ref()?.graph.as_ref()
    }

    pub fn join(&mut self, peer: PeerId) {
        self.messages
            .iter_mut()
            .for_each(|messages| messages.join(peer));
        if let Some(graph) = self.finder.as_mut().and_then(|finder| finder.graph_mut()) {
            graph.join(peer);
        }
    }

    pub fn leave(&mut self, peer: PeerId) {
        self.messages
            .iter_mut()
            .for_each(|messages| messages.leave(peer));
        if let Some(graph) = self.finder.as_mut().and_then(|finder| finder.graph_mut()) {
            graph.leave(peer);
        }
    }

    pub fn end_warmup(&mut self) {
        self.messages
            .iter_mut()
            .for_each(|messages| messages.end_warmup());
    }
}
