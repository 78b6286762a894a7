//! Caches that start full.

use super::Swarm;
use super::offer::Surroundings;
use crate::cache::{CachedCopy, Source};
use crate::engine::journal::{Happening, Node, Piece};
use crate::engine::parts::All;
use crate::random::{Alias, Random, Stream};
use crate::units::{DomainId, PeerId, SegmentId, Time, VideoId};

/// After this many draws in a row of videos that a peer already holds, it takes the most popular
/// one that it lacks.
const DRAWS: u32 = 50;

impl Swarm {
    /// Fills every cache with videos drawn by popularity, up to the first segment that does not fit.
    pub fn prefill(&mut self, around: &mut Surroundings, seed: u64) {
        let catalog = &around.facts.catalog;
        let is_out = |&video: &VideoId| catalog.release(video) <= Time::ZERO;
        let out: Vec<_> = (0..catalog.videos()).map(VideoId).filter(is_out).collect();
        if out.is_empty() || self.policy.info().shares_only_while_watching {
            return;
        }
        let popularity: Vec<_> = out.iter().map(|&video| catalog.popularity(video)).collect();
        let table = Alias::new(&popularity);
        let mut random = Random::new(seed, Stream::Prefill);
        let peers = self.peers.all().len() as u32;
        'peers: for peer in (0..peers).map(PeerId) {
            let mut by_rank = out.iter().copied();
            loop {
                let lacks = |video: &VideoId| {
                    !self.peers[peer]
                        .cache
                        .contains(SegmentId(catalog.segments(*video).start))
                };
                let drawn = (0..DRAWS)
                    .map(|_| out[table.draw(&mut random) as usize])
                    .find(lacks);
                let Some(video) = drawn.or_else(|| by_rank.find(lacks)) else {
                    continue 'peers;
                };
                for segment in catalog.segments(video).map(SegmentId) {
                    let (cache, size) = (&self.peers[peer].cache, catalog.segment_size(segment));
                    if size > cache.free() {
                        continue 'peers;
                    }
                    // Each copy gets its own moment before the run. Otherwise they would all tie, and
                    // the most popular would be evicted first.
                    let added = Time(-1 - cache.copies().len() as i64);
                    let copy =
                        CachedCopy::new(self.peers.next_id(), segment, size, Source::Peer, added);
                    around.recorder.note(Time::ZERO, || Happening::Stored {
                        holder: Node::Peer(peer),
                        piece: Piece::new(catalog, segment, size),
                        why: "caches start full".into(),
                    });
                    self.peers
                        .changing(peer, &mut self.discovery, catalog)
                        .store::<All>(&copy);
                    self.tell_stored(around.facts, around.in_proxy, peer, DomainId::FIRST);
                }
            }
        }
    }
}
