//! Things to do later, in time order; first come, first served at equal times.

use crate::units::Time;
use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

/// Most segments last equally long, so most entries arrive in order and skip the heap.
pub struct Agenda<T> {
    in_order: VecDeque<Entry<T>>,
    others: BinaryHeap<Entry<T>>,
    pushed: u64,
    next: Time,
}

struct Entry<T> {
    key: (Time, u64),
    item: T,
}

impl<T> Agenda<T> {
    pub fn new() -> Self {
        Self {
            in_order: VecDeque::new(),
            others: BinaryHeap::new(),
            pushed: 0,
            next: Time::NEVER,
        }
    }

    /// When the first entry is due.
    #[inline]
    pub fn next(&self) -> Time {
        self.next
    }

    pub fn push(&mut self, time: Time, item: T) {
        self.pushed += 1;
        self.next = self.next.min(time);
        let entry = Entry {
            key: (time, self.pushed),
            item,
        };
        if self.in_order.back().is_none_or(|last| last.key.0 <= time) {
            self.in_order.push_back(entry);
        } else {
            self.others.push(entry);
        }
    }

    fn firsts(&self) -> [(Time, u64); 2] {
        [self.in_order.front(), self.others.peek()]
            .map(|e| e.map_or((Time::NEVER, u64::MAX), |e| e.key))
    }

    pub fn pop(&mut self) -> Option<T> {
        let [queued, heaped] = self.firsts();
        let entry = if queued < heaped {
            self.in_order.pop_front()
        } else {
            self.others.pop()
        };
        let [queued, heaped] = self.firsts();
        self.next = queued.0.min(heaped.0);
        entry.map(|entry| entry.item)
    }
}

impl<T> Ord for Entry<T> {
    /// Reversed, since the heap yields its greatest.
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.cmp(&self.key)
    }
}

impl<T> PartialOrd for Entry<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T> Eq for Entry<T> {}
