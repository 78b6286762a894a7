//! A priority queue that is quickest when most items arrive in order.
//!
//! That is the usual case here. Most segments play equally long, so they end in the order in which
//! they began; and under LRU or FIFO a newcomer is the last copy to be evicted.

use crate::units::growth;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Yields its least item first.
pub struct PriorityQueue<T> {
    /// The items that were no less than all before them when they arrived.
    in_order: VecDeque<T>,
    others: BinaryHeap<Reverse<T>>,
}

impl<T: Ord> Default for PriorityQueue<T> {
    fn default() -> Self {
        Self {
            in_order: VecDeque::new(),
            others: BinaryHeap::new(),
        }
    }
}

impl<T: Ord> PriorityQueue<T> {
    pub fn sorted(mut items: Vec<T>) -> Self {
        items.sort_unstable();
        Self {
            in_order: items.into(),
            others: BinaryHeap::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.in_order.len() + self.others.len()
    }

    /// All the items, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        let others = self.others.iter().map(|item| &item.0);
        self.in_order.iter().chain(others)
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        if self.in_order.back().is_none_or(|last| *last <= item) {
            if self.in_order.len() == self.in_order.capacity() {
                self.in_order.reserve_exact(growth(self.in_order.len()));
            }
            self.in_order.push_back(item);
        } else {
            if self.others.len() == self.others.capacity() {
                self.others.reserve_exact(growth(self.others.len()));
            }
            self.others.push(Reverse(item));
        }
    }

    #[inline]
    pub fn peek(&self) -> Option<&T> {
        if self.is_least_in_order() {
            self.in_order.front()
        } else {
            self.others.peek().map(|item| &item.0)
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if self.is_least_in_order() {
            self.in_order.pop_front()
        } else {
            self.others.pop().map(|item| item.0)
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&T) -> bool) {
        self.in_order.retain(&keep);
        self.others.retain(|item| keep(&item.0));
    }

    /// Replaces all the items. This is quicker than sorting them if only some will be taken.
    pub fn refill(&mut self, items: impl ExactSizeIterator<Item = T>) {
        self.in_order.clear();
        self.others.clear();
        self.others.reserve_exact(items.len());
        self.others.extend(items.map(Reverse));
    }

    #[inline]
    fn is_least_in_order(&self) -> bool {
        match (self.in_order.front(), self.others.peek()) {
            (Some(first), Some(other)) => *first <= other.0,
            (first, _) => first.is_some(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Random, Stream};

    #[test]
    fn it_yields_the_least_item_however_the_items_arrive() {
        let mut random = Random::new(1, Stream::Videos);
        let (mut queue, mut sorted) = (PriorityQueue::default(), Vec::new());
        for step in 0..5000 {
            if step % 500 == 0 {
                sorted = (0..20).map(|_| random.below(5000)).collect();
                match step % 1000 {
                    0 => queue.refill(sorted.iter().copied()),
                    _ => queue = PriorityQueue::sorted(sorted.clone()),
                }
            } else if random.chance(0.5) {
                let item = step + random.below(30);
                queue.push(item);
                sorted.push(item);
            } else {
                assert_eq!(queue.pop(), sorted.pop());
            }
            sorted.sort_by(|a, b| b.cmp(a));
            assert_eq!((queue.peek(), queue.len()), (sorted.last(), sorted.len()));
        }
    }
}
