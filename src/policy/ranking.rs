//! Finds the lowest score in a large cache without scoring all of it for every eviction.
//!
//! Scores wait in a heap and are checked again when they reach its top. That is exact while scores
//! only rise, as under FIFO, LRU and LFU. Where they can also fall, the whole cache is scored anew
//! each time a quarter of it has been evicted, so a fall is noticed late, much as PROP's postponed
//! notify messages would report it.

use crate::units::SegmentId;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A copy's place in the order of eviction: by score, then the older first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    score: i64,
    since: i64,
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
    pub fn order(score: f64) -> i64 {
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

#[derive(Clone, Default)]
pub struct Ranking {
    heap: BinaryHeap<Reverse<Rank>>,
    pops_since_rescoring: usize,
}

impl Ranking {
    pub fn is_empty(&self) -> bool {
        self.heap.is_empty()
    }

    pub fn clear(&mut self) {
        self.heap.clear();
        self.pops_since_rescoring = 0;
    }

    pub fn push(&mut self, rank: Rank) {
        self.heap.push(Reverse(rank));
    }

    /// Whether scores that can fall are due to be taken anew with [`Ranking::refill`].
    pub fn is_stale(&self) -> bool {
        self.pops_since_rescoring >= self.heap.len() / 4
    }

    pub fn refill(&mut self, ranks: impl Iterator<Item = Rank>) {
        self.clear();
        self.heap.extend(ranks.map(Reverse));
    }

    pub fn segments(&self) -> Vec<SegmentId> {
        self.heap.iter().map(|rank| rank.0.segment).collect()
    }

    /// Removes the lowest. `rank` gives a segment's rank as it is now.
    #[inline]
    pub fn pop(&mut self, rank: impl Fn(SegmentId) -> Rank) -> Option<Rank> {
        self.pops_since_rescoring += 1;
        loop {
            let mut top = self.heap.peek_mut()?;
            let fresh = rank(top.0.segment);
            if fresh <= top.0 {
                std::collections::binary_heap::PeekMut::pop(top);
                return Some(fresh);
            }
            top.0 = fresh;
        }
    }
}
