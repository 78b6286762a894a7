//! A request's way, segment by segment: own cache, then proxy and peers in either order, then origin.
//!
//! Its steps are inlined into the event loop, except in the page's own binary, which is built for size.

use super::journal::{Happening, Node, Piece, Try};
use super::lookups::Operation;
use super::run::Run;
use super::shape::{Any, Shape};
use super::tally::Source;
use crate::policy::peer::{Held, Offer};
use crate::random::{Stream, fixed_unit};
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, PeerId, SegmentId, Time, VideoId};
use crate::workload::{Event, Request, What};

pub struct Rules {
    /// Their part in [`Shape::PLAIN`] and [`Shape::BARE`].
    pub are_plain: bool,
    pub are_bare: bool,
    plays_own_copy: bool,
    peers_first: bool,
    on_the_fly: bool,
    /// The range of the origin link's speed, in encoding rates.
    origin_link: (f64, f64),
    seed: u64,
}

impl Rules {
    pub fn new(scenario: &Scenario) -> Self {
        let plays_own_copy = scenario.switch(Key::DeliveryOwnCache);
        let peers_first = scenario.choice(Key::DeliveryOrder) == "peers-first";
        let on_the_fly = scenario.switch(Key::PeersOnTheFly);
        let slowest = scenario.number(Key::OriginSlowest);
        Self {
            are_plain: plays_own_copy && on_the_fly,
            are_bare: !peers_first && slowest >= 1.0 && !scenario.is_in_visits(),
            plays_own_copy,
            peers_first,
            on_the_fly,
            origin_link: (slowest, scenario.number(Key::OriginFastest)),
            seed: scenario.seed(),
        }
    }

    /// The share of a video's bytes that the origin cannot deliver by the time they are to play.
    #[inline]
    fn late_share(&self, video: VideoId) -> f64 {
        let (slowest, fastest) = self.origin_link;
        if slowest >= 1.0 {
            return 0.0;
        }
        let speed =
            slowest + (fastest - slowest) * fixed_unit(self.seed, Stream::OriginLink, video.0);
        (1.0 - speed).max(0.0)
    }
}

/// A request being watched. It plays to its end even if its peer leaves, so that demand does not
/// depend on the system; but it then caches nothing.
pub struct Play {
    viewer: PeerId,
    generation: u32,
    video: VideoId,
    /// The next segment to fetch, and its size.
    segment: SegmentId,
    size: Bytes,
    /// Bytes still to fetch.
    left: Bytes,
    started: Time,
    /// The peer that served last.
    provider: Option<PeerId>,
    has_looked: bool,
    advice: Option<bool>,
    needed_origin: bool,
    by_action: bool,
    /// The size and source of the segment now playing, if it is to be offered when it ends.
    playing: Option<(Bytes, Source)>,
}

impl Run {
    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn start<S: Shape>(&mut self, viewer: PeerId, request: &Request, by_action: bool) {
        if !S::PLAIN
            && self.timetable.has_actions
            && self
                .presence
                .get(viewer.index())
                .is_some_and(|p| !p.is_online())
        {
            return;
        }
        let (catalog, now, video) = (&self.facts.catalog, self.facts.now, request.video);
        self.tally.totals.requests += 1;
        if !S::BARE {
            self.tally.air(catalog, now, video, request.watched);
        }
        if let Some(demand) = self
            .rehearsal
            .as_mut()
            .filter(|_| !S::PLAIN)
            .and_then(|script| script.demand.get_mut(viewer.index()))
        {
            *demand += request.watched.get();
        }
        let generation = self
            .peers
            .as_mut()
            .filter(|_| !S::PLAIN)
            .map_or(0, |peers| {
                peers.requested(now, viewer, video);
                peers.generations[viewer.index()]
            });
        let is_segmented = !S::PLAIN && catalog.is_segmented();
        let segment = SegmentId(if is_segmented {
            catalog.segments(video).start
        } else {
            video.0
        });
        self.fetch_next::<S>(Play {
            viewer,
            generation,
            video,
            segment,
            size: if is_segmented {
                catalog.segment_size(segment)
            } else {
                request.size
            },
            left: if S::BARE {
                request.size
            } else {
                request.watched
            },
            started: now,
            provider: None,
            has_looked: false,
            advice: None,
            needed_origin: false,
            by_action,
            playing: None,
        });
    }

    /// Sends all of a slot's requests to the holders, before any of them picks one.
    pub fn poll(&mut self, slot: &[Event]) {
        let Some(peers) = &mut self.peers else { return };
        self.polled = self.facts.now;
        let proxy_goes_first =
            !self.rules.peers_first && self.proxy.as_ref().is_some_and(|proxy| proxy.is_up);
        peers.open_poll();
        for event in slot {
            let What::Request(request) = event.what else {
                continue;
            };
            let segment = self.facts.catalog.segments(request.video).start;
            let is_served = (self.rules.plays_own_copy
                && peers.copies.find(event.peer, segment).is_some())
                || (proxy_goes_first && self.facts.in_proxy[segment as usize]);
            if !is_served {
                peers.announce(event.peer, SegmentId(segment));
            }
        }
    }

    /// A segment has finished playing.
    pub fn resume(&mut self, mut play: Play) {
        if let Some((size, source)) = play.playing.take() {
            self.offer::<Any>(&play, SegmentId(play.segment.0 - 1), size, source);
        }
        if play.left > Bytes::ZERO {
            play.size = self.facts.catalog.segment_size(play.segment);
            self.fetch_next::<Any>(play);
        }
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    fn fetch_next<S: Shape>(&mut self, mut play: Play) {
        let (segment, size, now) = (play.segment, play.size, self.facts.now);
        let bytes = size.min(play.left);
        if let Some(fetches) = self
            .rehearsal
            .as_mut()
            .filter(|_| !S::PLAIN)
            .and_then(|script| script.fetches.as_mut())
        {
            fetches.push(segment.0);
        }
        if let Some(future) = self.future.as_mut().filter(|_| !S::PLAIN) {
            self.facts.next_fetch = future.next().unwrap_or(u32::MAX);
        }
        let source = if !S::PLAIN && self.recorder.is_on() {
            self.route_on_record(&mut play, bytes)
        } else {
            self.route::<S>(&mut play, bytes, None)
        };
        self.count::<S>(&mut play, bytes, source);

        // Half a segment is no use to anyone else.
        let is_whole = bytes == size;
        if let Some(proxy) = self
            .proxy
            .as_mut()
            .filter(|proxy| !S::BARE && proxy.is_on_demand())
        {
            if source == Source::Proxy {
                proxy.hit(&self.facts, segment);
            } else if source == Source::Origin && proxy.is_up {
                self.tally.totals.relayed += bytes.get();
                if is_whole {
                    proxy.admit(&mut self.facts, segment, size, &mut self.recorder);
                }
            } else {
                proxy.bypassed(&self.facts, segment);
            }
        }
        if is_whole && source != Source::Local && self.peers.is_some() {
            if S::PLAIN || self.rules.on_the_fly {
                self.offer::<S>(&play, segment, size, source);
            } else {
                play.playing = Some((size, source));
            }
        }
        play.left -= bytes;
        if !S::PLAIN && (play.left > Bytes::ZERO || play.playing.is_some()) {
            play.segment.0 += 1;
            self.plays
                .push(now + self.facts.catalog.duration(bytes), play);
        }
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    fn route<S: Shape>(
        &mut self,
        play: &mut Play,
        bytes: Bytes,
        mut tries: Option<&mut Vec<Try>>,
    ) -> Source {
        let now = self.facts.now;
        let has_copy = self
            .peers
            .as_mut()
            .is_some_and(|peers| peers.touch(play.viewer, play.segment, now));
        if has_copy && (S::PLAIN || self.rules.plays_own_copy) {
            return Source::Local;
        }
        let peers_first = !S::BARE && self.rules.peers_first;
        if peers_first && self.ask_peers::<S>(play, bytes, tries.as_deref_mut()) {
            return Source::Peer;
        }
        let is_up = self.proxy.as_ref().map(|proxy| proxy.is_up);
        if (S::BARE || is_up == Some(true)) && self.facts.in_proxy[play.segment.index()] {
            return Source::Proxy;
        }
        if let (Some(tries), Some(is_up)) = (&mut tries, is_up) {
            tries.push(if is_up {
                Try::ProxyLacks
            } else {
                Try::ProxyDown
            });
        }
        if !peers_first && self.ask_peers::<S>(play, bytes, tries) {
            return Source::Peer;
        }
        Source::Origin
    }

    #[cold]
    fn route_on_record(&mut self, play: &mut Play, bytes: Bytes) -> Source {
        let mut tries = Vec::new();
        let source = self.route::<Any>(play, bytes, Some(&mut tries));
        let node = match (source, play.provider) {
            (Source::Local, _) => Node::Peer(play.viewer),
            (Source::Peer, Some(provider)) => Node::Peer(provider),
            (Source::Proxy, _) => Node::Proxy,
            _ => Node::Origin,
        };
        let piece = Piece {
            video: play.video,
            segment: play.segment,
            bytes,
        };
        let (viewer, by_action) = (play.viewer, play.by_action);
        self.recorder.note(self.facts.now, || Happening::Fetched {
            viewer,
            piece,
            tries,
            source: node,
            by_action,
        });
        source
    }

    /// Whether a peer serves the segment; `play.provider` is then that peer.
    #[cfg_attr(not(feature = "app"), inline(always))]
    fn ask_peers<S: Shape>(
        &mut self,
        play: &mut Play,
        bytes: Bytes,
        mut tries: Option<&mut Vec<Try>>,
    ) -> bool {
        let Some(peers) = &mut self.peers else {
            return false;
        };
        let (now, by_video) = (self.facts.now, !S::PLAIN && peers.provides_by_video());
        if !(by_video && std::mem::replace(&mut play.has_looked, true)) {
            let reserved = if by_video { play.left } else { bytes };
            let wanted = (play.video, play.segment);
            let found = if !S::PLAIN && self.polled == now && play.started == now && !play.by_action
            {
                peers.await_answer(
                    &self.facts,
                    play.viewer,
                    play.segment,
                    bytes,
                    tries.as_deref_mut(),
                )
            } else {
                peers.find_provider::<S>(
                    &self.facts,
                    play.viewer,
                    wanted,
                    reserved,
                    tries.as_deref_mut(),
                )
            };
            let Some(provider) = found else { return false };
            if play.provider.replace(provider) != found && !S::PLAIN {
                let advice = peers.requested(now, provider, play.video);
                play.advice.get_or_insert(advice);
            }
        }
        let Some(provider) = play.provider else {
            return false;
        };
        if by_video && !peers.copies.offers(provider, play.segment.0) {
            tries
                .iter_mut()
                .for_each(|tries| tries.push(Try::Lacks(provider)));
            return false;
        }
        peers.upload(provider, play.segment, now);
        true
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    fn count<S: Shape>(&mut self, play: &mut Play, bytes: Bytes, source: Source) {
        let (segment, now) = (play.segment, self.facts.now);
        let provider = play.provider.filter(|_| source == Source::Peer);
        self.tally
            .fetch(segment, bytes, source, provider.map_or(0, |peer| peer.0));
        let totals = &mut self.tally.totals;
        if source == Source::Origin {
            if !S::BARE {
                totals.late += bytes.get() * self.rules.late_share(play.video);
            }
            if !std::mem::replace(&mut play.needed_origin, true)
                && (S::PLAIN || play.started >= self.tally.since)
            {
                totals.origin_requests += 1;
                totals.delayed_starts += u64::from(
                    S::PLAIN || segment.0 == self.facts.catalog.segments(play.video).start,
                );
            }
        }
        if let Some(peers) = self
            .peers
            .as_mut()
            .filter(|_| !S::PLAIN && source != Source::Local)
        {
            peers.tell_index(Operation::Update, provider.unwrap_or(play.viewer), segment);
        }
        if let Some(counters) = self.facts.counters.get_mut(segment.index()) {
            let watched = if bytes == play.size {
                1.0
            } else {
                bytes.get() / play.size.get()
            };
            if counters.requests == 0.0 {
                counters.first_request = now;
            }
            counters.requests += 1.0;
            counters.watched += watched;
            counters.last_request = now;
            if source == Source::Origin {
                counters.origin_uploads += 1.0;
            } else if source == Source::Proxy {
                counters.proxy_uploads += 1.0;
                counters.proxy_watched += watched;
                counters.last_proxy_upload = now;
            }
        }
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    fn offer<S: Shape>(&mut self, play: &Play, segment: SegmentId, size: Bytes, source: Source) {
        let Some(peers) = &mut self.peers else { return };
        let is_still_here = (S::BARE || peers.copies.shelf(play.viewer).is_online())
            && (S::PLAIN || peers.generations[play.viewer.index()] == play.generation);
        // A miss that is offered at once cannot have been cached in the meantime.
        let is_new = S::PLAIN
            || self.rules.on_the_fly && self.rules.plays_own_copy
            || peers.copies.find(play.viewer, segment.0).is_none();
        if is_still_here && is_new {
            let (from_origin, from_proxy) = (source == Source::Origin, source == Source::Proxy);
            let copy = Held {
                from_origin,
                from_proxy,
                ..Held::new(segment, size, self.facts.now)
            };
            peers.offer::<S>(
                &self.facts,
                play.viewer,
                Offer {
                    copy,
                    advice: play.advice,
                },
                &mut self.recorder,
            );
        }
    }
}
