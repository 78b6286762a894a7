//! Hands out a workload's events a few at a time.

use super::{Event, Workload};
use crate::catalog::Catalog;

pub struct EventQueue {
    workload: Box<dyn Workload>,
    events: Vec<Event>,
    /// Events before this index have been handed out.
    taken: usize,
}

impl EventQueue {
    pub fn new(mut workload: Box<dyn Workload>, catalog: &Catalog) -> Self {
        let mut events = Vec::new();
        workload.fill(catalog, &mut events);
        Self {
            workload,
            events,
            taken: 0,
        }
    }

    /// The next event, and those after it that the workload has made so far. It is empty once the
    /// workload has ended.
    #[inline]
    pub fn upcoming(&self) -> &[Event] {
        &self.events[self.taken..]
    }

    /// Moves past so many of the upcoming events.
    #[inline]
    pub fn advance(&mut self, count: usize, catalog: &Catalog) {
        self.taken += count;
        if self.taken == self.events.len() {
            self.taken = 0;
            self.events.clear();
            self.workload.fill(catalog, &mut self.events);
        }
    }

    /// The next event and all the others at the same instant. They stay in the queue.
    pub fn simultaneous(&mut self, catalog: &Catalog) -> &[Event] {
        self.events.drain(..std::mem::take(&mut self.taken));
        let Some(&Event { time, .. }) = self.events.first() else {
            return &[];
        };
        let mut batch = Vec::new();
        while self.events.last().is_some_and(|last| last.time == time) {
            self.workload.fill(catalog, &mut batch);
            if batch.is_empty() {
                break;
            }
            self.events.append(&mut batch);
        }
        &self.events[..self.events.partition_point(|event| event.time == time)]
    }
}
