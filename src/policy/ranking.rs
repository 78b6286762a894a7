//! Finds the lowest score in a large cache without scoring all of it for every eviction.
//!
//! Scores wait in a queue and are checked again when they reach its front. That is exact while
//! scores only rise, as under FIFO, LRU and LFU. Where they can also fall, the whole cache is scored
//! anew each time a quarter of it has been evicted, so a fall is noticed late, much as PROP's
//! postponed notify messages would report it.

use crate::queue::PriorityQueue;
use crate::units::SegmentId;

/// A copy's place in the order of eviction: by score, then the older first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    score: i64,
    pub since: i64,
    pub segment: SegmentId,
}

impl Rank {
    #[inline]
    pub fn new(score: f64, since: i64, segment: SegmentId) -> Self {
        Self {
            score: Self::order(score),
            since,
            segment,
        }
    }

    /// A whole number that sorts as the score does. What is not a number, such as 0/0, ranks lowest.
    #[inline]
    fn order(score: f64) -> i64 {
        // The bits of a float that is not negative already sort as its value does.
        if score.to_bits() <= f64::INFINITY.to_bits() {
            return score.to_bits() as i64;
        }
        std::hint::cold_path();
        let size = if score.is_nan() {
            f64::INFINITY
        } else {
            -score
        };
        -(size.to_bits() as i64)
    }
}

#[derive(Default)]
pub struct Ranking {
    queue: PriorityQueue<Rank>,
    pops_since_rescoring: u32,
    /// The segments that have left the cache without being popped, since the queue was last cleared of them.
    removals: u32,
}

impl Ranking {
    /// A ranking of scores that only rise, which will never need a refill.
    pub fn of_rising(ranks: impl Iterator<Item = Rank>) -> Self {
        Self {
            queue: PriorityQueue::sorted(ranks.collect()),
            ..Self::default()
        }
    }

    pub fn push(&mut self, rank: Rank) {
        self.queue.push(rank);
    }

    /// The segment that ranked lowest when it was last scored.
    #[inline]
    pub fn peek(&self) -> Option<SegmentId> {
        self.queue.peek().map(|rank| rank.segment)
    }

    /// Whether scores that can fall are due to be taken anew with [`Ranking::refill`].
    pub fn is_stale(&self) -> bool {
        self.pops_since_rescoring as usize >= self.queue.len() / 4
    }

    pub fn refill(&mut self, ranks: impl ExactSizeIterator<Item = Rank>) {
        self.pops_since_rescoring = 0;
        self.queue.refill(ranks);
    }

    pub fn segments(&self) -> Vec<SegmentId> {
        self.queue.iter().map(|rank| rank.segment).collect()
    }

    /// Removes the segment that ranks lowest. `rank` gives a segment's rank as it is now.
    #[inline]
    pub fn pop(&mut self, mut rank: impl FnMut(SegmentId) -> Rank) -> Option<SegmentId> {
        self.pop_cached(|segment| Some(rank(segment)))
    }

    /// Notes that a segment has left the cache by another way. Its rank may stay in the queue, even
    /// beside a later one, so victims must be found with [`Ranking::pop_cached`].
    pub fn note_removal(&mut self, is_cached: impl Fn(SegmentId) -> bool) {
        self.removals += 1;
        if 2 * self.removals as usize > self.queue.len() {
            let cached = self.queue.iter().filter(|rank| is_cached(rank.segment));
            let mut ranks: Vec<Rank> = cached.copied().collect();
            ranks.sort_unstable_by_key(|&rank| (rank.segment, rank));
            ranks.dedup_by_key(|rank| rank.segment);
            self.queue.refill(ranks.into_iter());
            self.removals = 0;
        }
    }

    /// As `pop`, but it passes over a segment for which there is no rank.
    #[inline]
    pub fn pop_cached(
        &mut self,
        mut rank: impl FnMut(SegmentId) -> Option<Rank>,
    ) -> Option<SegmentId> {
        self.pops_since_rescoring = self.pops_since_rescoring.wrapping_add(1);
        loop {
            let queued = self.queue.pop()?;
            let Some(fresh) = rank(queued.segment) else {
                continue;
            };
            if fresh <= queued {
                return Some(queued.segment);
            }
            self.queue.push(fresh);
        }
    }
}
