//! How a segment enters a peer's cache: the policy gives its verdict, and the victims make way.

use super::Swarm;
use crate::cache::{CachedCopy, Source};
use crate::engine::journal::{Happening, Node, Piece, Recorder};
use crate::engine::parts::{All, Parts};
use crate::engine::schedule::{Fetch, Played};
use crate::engine::service::Service;
use crate::policy::SegmentTable;
use crate::policy::peer::Verdict;
use crate::policy::view::{Facts, Seat, View};
use crate::units::{Bytes, DomainId, PeerId, SegmentId, VideoId};

/// What a peer's policy reads beyond the swarm, and who has to hear of its decisions.
pub struct Surroundings<'a> {
    pub facts: &'a Facts,
    /// What the proxy in the peer's domain holds.
    pub in_proxy: &'a SegmentTable<bool>,
    pub recorder: &'a mut Recorder,
}

impl Swarm {
    /// Ends a fetch. The index hears of it, and the viewer is offered the segment if it `lacks` it.
    #[inline]
    pub fn end<P: Parts>(
        &mut self,
        around: &mut Surroundings,
        fetch: &Fetch,
        service: &Service,
        lacks: bool,
    ) {
        let mut seat = Seat {
            peer: fetch.viewer,
            domain: fetch.domain,
            play: fetch.play,
            ..Seat::new(self.grant)
        };
        if P::EXTRAS {
            self.discovery.report_fetch(fetch, service.server);
            if self.follows_plays {
                seat.hint = self.note_served(around.facts, around.in_proxy, seat, fetch, service);
            }
        }
        if fetch.is_offered && lacks {
            self.offer::<P>(
                around,
                seat,
                fetch.segment,
                fetch.size,
                service.server.source,
            );
        }
    }

    /// Offers a segment that has finished playing, unless the viewer holds it by now.
    #[inline(never)]
    pub fn offer_played(&mut self, around: &mut Surroundings, played: &Played) {
        let download = &self.downloads[played.play.index()];
        if let Some(source) = download.playing
            && !self.peers[played.viewer].cache.contains(played.segment)
        {
            let seat = Seat {
                peer: played.viewer,
                domain: played.domain,
                play: played.play,
                hint: download.hint(),
                ..Seat::new(self.grant)
            };
            self.offer::<All>(around, seat, played.segment, played.size, source);
        }
    }

    /// Lets the policy decide on a segment that the peer in the seat has fetched whole, and does not hold.
    #[inline]
    fn offer<P: Parts>(
        &mut self,
        around: &mut Surroundings,
        seat: Seat,
        segment: SegmentId,
        size: Bytes,
        source: Source,
    ) {
        let (facts, peer) = (around.facts, seat.peer);
        let newcomer = CachedCopy::new(self.peers.next_id(), segment, size, source, facts.now);
        let cache = &self.peers[peer].cache;
        let view = View::new(facts, self.discovery.index.copies(), around.in_proxy, seat);
        self.victims.clear();
        let verdict = if size > cache.capacity() {
            Verdict::NotAdmitted
        } else {
            self.policy
                .offer(&view, cache, &newcomer, &mut self.victims)
        };
        if P::EXTRAS && around.recorder.is_on() {
            self.record(around.recorder, &view, &newcomer, verdict);
        }
        if let Verdict::Store | Verdict::StoreAndTell = verdict {
            let mut cache = (self.peers).changing(peer, &mut self.discovery, &facts.catalog);
            for &victim in &self.victims {
                cache.evict::<P>(victim);
            }
            cache.store::<P>(&newcomer);
        }
        if verdict == Verdict::StoreAndTell {
            self.tell_stored(facts, around.in_proxy, seat.peer, seat.domain);
        }
    }

    /// Tells the policy of the copy that a peer has just stored.
    #[inline(never)]
    pub(super) fn tell_stored(
        &mut self,
        facts: &Facts,
        in_proxy: &SegmentTable<bool>,
        peer: PeerId,
        domain: DomainId,
    ) {
        let seat = Seat {
            peer,
            domain,
            ..Seat::new(self.grant)
        };
        let view = View::new(facts, self.discovery.index.copies(), in_proxy, seat);
        let cache = &self.peers[seat.peer].cache;
        let copy = cache.copies().last().expect("a copy was stored");
        self.policy.stored(&view, cache, copy);
    }

    /// Removes all that a peer holds of a video, without asking the policy.
    pub fn drop_video(&mut self, around: &mut Surroundings, peer: PeerId, video: VideoId) {
        let catalog = &around.facts.catalog;
        let mut changing = self.peers.changing(peer, &mut self.discovery, catalog);
        let cache = &changing.peer.cache;
        let handles = (0..cache.copies().len()).map(|position| cache.handle(position));
        let of_video = handles.filter(|handle| catalog.video(handle.segment) == video);
        for handle in Vec::from_iter(of_video) {
            around
                .recorder
                .note(around.facts.now, || Happening::Evicted {
                    holder: Node::Peer(peer),
                    piece: Piece::new(
                        catalog,
                        handle.segment,
                        changing.peer.cache.get(handle).size,
                    ),
                    why: "it has stopped watching".into(),
                });
            changing.evict::<All>(handle);
        }
    }

    /// Writes a verdict into the journal, with its reasons. The cache must not have changed by it yet.
    #[cold]
    fn record(
        &self,
        recorder: &mut Recorder,
        view: &View,
        newcomer: &CachedCopy,
        verdict: Verdict,
    ) {
        let (policy, peer) = (&self.policy, view.seat.peer);
        let (holder, cache) = (Node::Peer(peer), &self.peers[peer].cache);
        let piece = |copy: &CachedCopy| Piece::new(view.catalog(), copy.segment, copy.size);
        let why = match verdict {
            _ if newcomer.size > cache.capacity() => "it is larger than the cache".into(),
            Verdict::Outweighed => {
                let displaced = match self.victims[..] {
                    [only] => format!(
                        "video {}, which it would displace",
                        view.video(only.segment).0 + 1
                    ),
                    _ => format!("the {} copies it would displace", self.victims.len()),
                };
                let score = policy.explain_score(view, newcomer);
                format!("it is worth less than {displaced} ({score})")
            }
            _ => policy.explain_admission(view, newcomer),
        };
        if let Verdict::NotAdmitted | Verdict::Outweighed = verdict {
            let piece = piece(newcomer);
            return recorder.note(view.now(), || Happening::Declined { holder, piece, why });
        }
        for (turn, &victim) in self.victims.iter().enumerate() {
            let score = policy.explain_score(view, cache.get(victim));
            let why = match cache.copies().len() - turn {
                1 => format!("it has no other copy to evict ({score})"),
                among => format!(
                    "of its {among} copies, this one {} ({score})",
                    policy.info().victim
                ),
            };
            let piece = piece(cache.get(victim));
            recorder.note(view.now(), || Happening::Evicted { holder, piece, why });
        }
        let piece = piece(newcomer);
        recorder.note(view.now(), || Happening::Stored { holder, piece, why });
    }
}
