//! How a segment enters a peer's cache: admission, then eviction until it fits.

use super::Peers;
use crate::engine::journal::{Happening, Node, Piece, Recorder};
use crate::engine::lookups::Operation;
use crate::policy::peer::{Eviction, Held, Offer};
use crate::policy::ranking::Rank;
use crate::policy::view::{Facts, View};
use crate::random::{Alias, Random, Stream};
use crate::units::{Bytes, PeerId, SegmentId, Time, VideoId};
use std::hint::select_unpredictable;

/// A cache of up to this many copies is scored whole for every eviction; a larger one is ranked.
const SCORED_WHOLE: usize = 32;
/// A weighted draw is made among at most this many copies, themselves drawn at random.
const DRAWN_AMONG: usize = 64;

fn piece(facts: &Facts, copy: &Held) -> Piece {
    Piece {
        video: facts.catalog.video(copy.segment),
        segment: copy.segment,
        bytes: copy.size,
    }
}

impl Peers {
    /// Lets the policy decide on a segment that the peer has watched.
    pub fn offer(&mut self, facts: &Facts, peer: PeerId, offer: &Offer, recorder: &mut Recorder) {
        self.bring_up_to_date(peer);
        let (holder, copy, now) = (Node::Peer(peer), &offer.copy, facts.now);
        let declined = |why| Happening::Declined {
            holder,
            piece: piece(facts, copy),
            why,
        };
        let room = self.rooms[peer.index()];
        if copy.size > room.capacity {
            return recorder.note(now, || declined("it is larger than the cache".into()));
        }
        let view = View::new(facts, &self.copies, self.grant);
        let chance = self.policy.admission(&view, offer);
        if !self.random.chance(chance) {
            return recorder.note(now, || {
                declined(self.policy.explain_admission(&view, offer))
            });
        }
        let why = if recorder.is_on() {
            self.policy.explain_admission(&view, offer)
        } else {
            String::new()
        };

        let lacking = Bytes((room.used + copy.size).0.saturating_sub(room.capacity.0));
        if lacking > Bytes::ZERO {
            if let Eviction::Own { batch } = self.eviction {
                self.evict_as_told(facts, peer, copy, batch, recorder);
            } else {
                self.choose_victims(facts, peer, lacking);
                if let Some(displaced) = self.outweighs(facts, peer, copy) {
                    return recorder.note(now, || {
                        let view = View::new(facts, &self.copies, self.grant);
                        let score = self.policy.explain_score(&view, peer, copy);
                        declined(format!("{score}, which loses to {displaced}"))
                    });
                }
                for turn in 0..self.victims.len() {
                    self.evict(facts, peer, self.victims[turn], recorder);
                }
            }
        }
        self.insert(facts, peer, *copy);
        recorder.note(now, || Happening::Stored {
            holder,
            piece: piece(facts, copy),
            why,
        });
    }

    /// Fills `victims` with copies that together free `lacking`.
    fn choose_victims(&mut self, facts: &Facts, peer: PeerId, lacking: Bytes) {
        self.victims.clear();
        self.doomed = 0;
        let mut freed = Bytes::ZERO;
        while freed < lacking {
            let victim = if self.eviction == Eviction::Drawn {
                self.drawn(facts, peer)
            } else if self.copies.items(peer).len() <= SCORED_WHOLE {
                self.lowest_of_all(facts, peer)
            } else {
                self.lowest_ranked(facts, peer)
            };
            freed += victim.size;
            self.victims.push(victim);
        }
    }

    fn lowest_of_all(&mut self, facts: &Facts, peer: PeerId) -> Held {
        let entries = self.copies.entries(peer);
        if self.victims.is_empty() {
            let view = View::new(facts, &self.copies, self.grant);
            self.policy.score_each(&view, entries, &mut self.scores);
        }
        let mut lowest = (Rank::HIGHEST, 0);
        for (place, ((copy, _), &score)) in entries.iter().zip(&self.scores).enumerate() {
            let rank = Rank::new(score, copy.added.0, copy.segment);
            let is_lower = rank.is_below(lowest.0) & (self.doomed >> place & 1 == 0);
            lowest = select_unpredictable(is_lower, (rank, place), lowest);
        }
        self.doomed |= 1 << lowest.1;
        entries[lowest.1].0
    }

    fn lowest_ranked(&mut self, facts: &Facts, peer: PeerId) -> Held {
        let view = View::new(facts, &self.copies, self.grant);
        let rank =
            |copy: &Held| Rank::new(self.policy.score(&view, copy), copy.added.0, copy.segment);
        let held = |segment: SegmentId| {
            self.copies
                .value(peer, segment.0)
                .expect("ranked copies are cached")
        };
        let ranking = &mut self.rankings[peer.index()];
        let can_fall = self.eviction != Eviction::LowestRising;
        if self.victims.is_empty() && (ranking.is_empty() || (can_fall && ranking.is_stale())) {
            ranking.refill(self.copies.entries(peer).iter().map(|entry| rank(&entry.0)));
        }
        *held(
            ranking
                .pop(|segment| rank(held(segment)))
                .expect("room can be made")
                .segment,
        )
    }

    fn drawn(&mut self, facts: &Facts, peer: PeerId) -> Held {
        let view = View::new(facts, &self.copies, self.grant);
        let all = self.copies.entries(peer);
        let is_spared =
            |entry: &(Held, u32)| !self.victims.iter().any(|v| v.segment == entry.0.segment);
        let mut some = Vec::new();
        if all.len() > DRAWN_AMONG {
            some.extend(
                (0..DRAWN_AMONG)
                    .map(|_| all[self.random.below(all.len())])
                    .filter(is_spared),
            );
        }
        if some.is_empty() && !self.victims.is_empty() {
            some.extend(all.iter().copied().filter(is_spared));
        }
        let entries = if some.is_empty() { all } else { &some };
        self.policy.score_each(&view, entries, &mut self.scores);
        let mut left = self.random.unit() * self.scores.iter().sum::<f64>();
        let place = self.scores.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        entries[place.unwrap_or_else(|| self.random.below(entries.len()))].0
    }

    /// If the policy would rather keep the victims than the newcomer, calls them off and names them.
    fn outweighs(&mut self, facts: &Facts, peer: PeerId, newcomer: &Held) -> Option<Displaced> {
        if !self.may_decline {
            return None;
        }
        let view = View::new(facts, &self.copies, self.grant);
        let score = |copy: &Held| self.policy.score(&view, copy);
        let worth = score(newcomer);
        // Scores are per byte, so several victims count by their sizes.
        let loss: f64 = self
            .victims
            .iter()
            .map(|copy| (score(copy) - worth) * copy.size.get())
            .sum();
        if loss <= 0.0 || loss.is_nan() {
            return None;
        }
        let ranking = &mut self.rankings[peer.index()];
        if self.copies.items(peer).len() > SCORED_WHOLE {
            self.victims
                .iter()
                .for_each(|copy| ranking.push(Rank::new(score(copy), copy.added.0, copy.segment)));
        }
        Some(Displaced(
            self.victims.len(),
            facts.catalog.video(self.victims[0].segment),
        ))
    }

    fn evict_as_told(
        &mut self,
        facts: &Facts,
        peer: PeerId,
        newcomer: &Held,
        batch: u32,
        recorder: &mut Recorder,
    ) {
        let incoming = facts.catalog.video(newcomer.segment);
        for evicted in 0_u32.. {
            let room = self.rooms[peer.index()];
            let needed = room.used + newcomer.size > room.capacity;
            if !needed && evicted.is_multiple_of(batch) {
                return;
            }
            let Some(segment) = self.policy.victim(facts.now, peer, incoming, needed) else {
                return;
            };
            let victim = *self
                .copies
                .value(peer, segment.0)
                .expect("a victim is cached");
            self.evict(facts, peer, victim, recorder);
            self.policy.evicted(peer, facts.catalog.video(segment));
        }
    }

    fn evict(&mut self, facts: &Facts, peer: PeerId, victim: Held, recorder: &mut Recorder) {
        let among = self.copies.items(peer).len();
        recorder.note(facts.now, || {
            let view = View::new(facts, &self.copies, self.grant);
            let score = self.policy.explain_score(&view, peer, &victim);
            let why = match self.eviction {
                _ if among == 1 => format!("{score}, the only one"),
                Eviction::Drawn => format!("{score}, drawn from {among}"),
                _ => format!("{score}, {} of {among}", self.policy.superlative()),
            };
            Happening::Evicted {
                holder: Node::Peer(peer),
                piece: piece(facts, &victim),
                why,
            }
        });
        self.rooms[peer.index()].used -= victim.size;
        self.copies.remove(peer, victim.segment.0);
        if let Some(videos) = &mut self.videos {
            let video = facts.catalog.video(victim.segment).0;
            match videos.value_mut(peer, video) {
                Some(held) if *held > 1 => *held -= 1,
                _ => videos.remove(peer, video),
            }
        }
        if victim.is_counted {
            self.tell_index(Operation::Unpublish, peer, victim.segment);
        }
    }

    fn insert(&mut self, facts: &Facts, peer: PeerId, mut copy: Held) {
        copy.is_counted = self.rooms[peer.index()].shares;
        self.rooms[peer.index()].used += copy.size;
        self.copies.insert(peer, copy.segment.0, copy);
        if let Some(videos) = &mut self.videos {
            let video = facts.catalog.video(copy.segment).0;
            match videos.value_mut(peer, video) {
                Some(held) => *held += 1,
                None => videos.insert(peer, video, 1),
            }
        }
        let view = View::new(facts, &self.copies, self.grant);
        if let Eviction::Own { .. } = self.eviction {
            self.policy.stored(&view, peer, copy.segment);
        } else if self.copies.items(peer).len() >= SCORED_WHOLE {
            // A ranking is either complete or empty, and a cache that is scored whole has none.
            let ranking = &mut self.rankings[peer.index()];
            if self.copies.items(peer).len() == SCORED_WHOLE {
                ranking.clear();
            } else if !ranking.is_empty() {
                ranking.push(Rank::new(
                    self.policy.score(&view, &copy),
                    copy.added.0,
                    copy.segment,
                ));
            }
        }
        if copy.is_counted {
            self.tell_index(Operation::Publish, peer, copy.segment);
        }
    }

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
        'peers: for peer in (0..self.rooms.len() as u32).map(PeerId) {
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
                    let (room, size) = (self.rooms[peer.index()], catalog.segment_size(segment));
                    if room.used + size > room.capacity {
                        continue 'peers;
                    }
                    // Distinct moments before the run, so that ties are not broken by rank.
                    let added = Time(-1 - self.copies.items(peer).len() as i64);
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

/// How many copies a declined newcomer would have displaced, and the first one's video.
struct Displaced(usize, VideoId);

impl std::fmt::Display for Displaced {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            1 => write!(f, "video {}, which it would displace", self.1.0 + 1),
            count => write!(f, "the {count} copies it would displace"),
        }
    }
}
