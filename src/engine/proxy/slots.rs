//! The streams that a proxy is serving.

use crate::units::Time;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Slots {
    /// `None` if there is no limit.
    limit: Option<usize>,
    /// When each stream ends.
    ends: BinaryHeap<Reverse<Time>>,
}

impl Slots {
    pub fn new(limit: f64) -> Self {
        Self {
            limit: limit.is_finite().then_some(limit as usize),
            ends: BinaryHeap::new(),
        }
    }

    /// Takes a slot from `now` until later, and says whether one was free.
    #[inline]
    pub fn take(&mut self, now: Time, until: impl FnOnce() -> Time) -> bool {
        self.limit
            .is_none_or(|limit| self.take_one_of(limit, now, until()))
    }

    #[inline(never)]
    fn take_one_of(&mut self, limit: usize, now: Time, until: Time) -> bool {
        while self.ends.peek().is_some_and(|first| first.0 <= now) {
            self.ends.pop();
        }
        let is_free = self.ends.len() < limit;
        self.ends.extend(is_free.then_some(Reverse(until)));
        is_free
    }
}
