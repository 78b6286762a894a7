//! Caches that start full.

use super::Peers;
use super::cache::piece;
use crate::engine::journal::{Happening, Node, Recorder};
use crate::policy::peer::Held;
use crate::policy::view::Facts;
use crate::random::{Alias, Random, Stream};
use crate::units::{PeerId, SegmentId, Time, VideoId};

impl Peers {
    /// Fills every cache with videos drawn by popularity, up to the first segment that does not fit.
    pub fn prefill(&mut self, facts: &Facts, seed: u64, recorder: &mut Recorder) {
        /// Draws of videos already held, in a row, after which the most popular other one is taken.
        const DRAWS: u32 = 50;
        let catalog = &facts.catalog;
        let is_out = |&video: &VideoId| catalog.release(video) <= Time::ZERO;
        let out: Vec<_> = (0..catalog.videos()).map(VideoId).filter(is_out).collect();
        if out.is_empty() {
            return;
        }
        let table = Alias::new(
            &out.iter()
                .map(|&video| catalog.popularity(video))
                .collect::<Vec<_>>(),
        );
        let mut random = Random::new(seed, Stream::Prefill);
        'peers: for peer in (0..self.copies.all().len() as u32).map(PeerId) {
            let mut by_rank = out.iter().copied();
            loop {
                let lacks = |video: &VideoId| {
                    self.copies
                        .find(peer, catalog.segments(*video).start)
                        .is_none()
                };
                let drawn = (0..DRAWS)
                    .map(|_| out[table.draw(&mut random) as usize])
                    .find(lacks);
                let Some(video) = drawn.or_else(|| by_rank.find(lacks)) else {
                    continue 'peers;
                };
                for segment in catalog.segments(video).map(SegmentId) {
                    let (room, size) =
                        (self.copies.shelf(peer).room, catalog.segment_size(segment));
                    if room.used + size > room.capacity {
                        continue 'peers;
                    }
                    // Distinct moments before the run, so that ties are not broken by rank.
                    let added = Time(-1 - self.copies.entries(peer).len() as i64);
                    let copy = Held::new(segment, size, added);
                    self.insert(facts, peer, copy);
                    let (holder, why) = (Node::Peer(peer), "caches start full");
                    recorder.note(Time::ZERO, || Happening::Stored {
                        holder,
                        piece: piece(facts, &copy),
                        why: why.into(),
                    });
                }
            }
        }
    }
}
