//! Finds the row of a trace that each fetch comes from.

use crate::catalog::Catalog;
use crate::data::TraceData;
use crate::engine::schedule::Fetch;
use std::sync::Arc;

/// Stands for the row of a request that the user made in the Network place.
const NONE: usize = usize::MAX;

pub struct Rows {
    trace: Arc<TraceData>,
    next: usize,
    latest: usize,
    /// For each of the fetches last followed, the row of the latest request to have begun.
    of_fetches: Vec<usize>,
}

impl Rows {
    pub fn new(trace: Arc<TraceData>) -> Self {
        Self {
            trace,
            next: 0,
            latest: NONE,
            of_fetches: Vec::new(),
        }
    }

    /// Takes the run's next fetches.
    pub fn follow(&mut self, fetches: &[Fetch], catalog: &Catalog) {
        self.of_fetches.clear();
        for fetch in fetches {
            if fetch.by_action {
                self.latest = NONE;
            } else if fetch.is_first {
                // A viewer whom the user has taken offline misses its requests.
                let video = catalog.places[fetch.video.index()];
                let missed = self.trace.video[self.next..]
                    .iter()
                    .position(|&other| other == video);
                self.latest = self.next + missed.expect("every request is in the trace");
                self.next = self.latest + 1;
            }
            self.of_fetches.push(self.latest);
        }
    }

    pub fn elapsed(&self, fetch: usize) -> Option<f32> {
        self.trace
            .elapsed
            .as_ref()?
            .get(self.of_fetches[fetch])
            .copied()
    }

    pub fn was_hit(&self, fetch: usize) -> Option<bool> {
        *self.trace.was_hit.as_ref()?.get(self.of_fetches[fetch])?
    }
}
