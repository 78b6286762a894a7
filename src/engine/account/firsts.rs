//! The bytes of segments that the origin served for the first time.

use super::shares::Totals;
use crate::cache::Source;
use crate::engine::measures::Measures;
use crate::engine::schedule::Fetch;
use crate::engine::service::Service;
use crate::units::ratio;

pub struct Firsts {
    /// Since the warm-up ended, or since the start while it lasts.
    bytes: f64,
    /// By segment, whether the origin has ever served it.
    is_fetched: Vec<bool>,
}

impl Firsts {
    pub fn new(segments: usize) -> Self {
        Self {
            bytes: 0.0,
            is_fetched: vec![false; segments],
        }
    }

    pub fn count(&mut self, fetches: &[Fetch], services: &[Service]) {
        for (fetch, service) in fetches.iter().zip(services) {
            let is_fetched = &mut self.is_fetched[fetch.segment.index()];
            if !*is_fetched && service.server.seen_as == Source::Origin {
                *is_fetched = true;
                self.bytes += fetch.bytes.get();
            }
        }
    }

    pub fn end_warmup(&mut self) {
        self.bytes = 0.0;
    }

    pub fn report(&self, measures: &mut Measures, totals: &Totals) {
        measures.set("first_fetch_share", ratio(self.bytes, totals.demanded));
    }
}
