//! Things to do later, in time order. At equal times the first to be added comes first.

use crate::queue::PriorityQueue;
use crate::units::Time;
use std::cmp::Ordering;

pub struct Agenda<T> {
    queue: PriorityQueue<Scheduled<T>>,
    added: u64,
    /// The time of the first item, which the scheduler asks for at every step.
    next: Time,
}

struct Scheduled<T> {
    time: Time,
    /// How many items were added before it.
    number: u64,
    item: T,
}

impl<T> Agenda<T> {
    pub fn new() -> Self {
        Self {
            queue: PriorityQueue::default(),
            added: 0,
            next: Time::NEVER,
        }
    }

    pub fn len(&self) -> usize {
        self.queue.len()
    }

    /// When the first item is due; never, if there is none.
    #[inline]
    pub fn next(&self) -> Time {
        self.next
    }

    #[inline]
    pub fn push(&mut self, time: Time, item: T) {
        let number = self.added;
        self.added += 1;
        self.next = self.next.min(time);
        self.queue.push(Scheduled { time, number, item });
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let first = self.queue.pop()?;
        self.next = self.queue.peek().map_or(Time::NEVER, |next| next.time);
        Some(first.item)
    }
}

impl<T> Ord for Scheduled<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.time, self.number).cmp(&(other.time, other.number))
    }
}

impl<T> PartialOrd for Scheduled<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Scheduled<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Scheduled<T> {}
