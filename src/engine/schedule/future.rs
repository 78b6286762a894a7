//! What some runs have to know before they start: Belady's rule, and caches sized by demand.

use super::Schedule;
use crate::catalog::Catalog;
use crate::policy::SegmentTable;
use crate::policy::view::NEVER_AGAIN;
use crate::units::{Bytes, DomainId, SegmentId, Time, ratio};

/// Either list is empty if nobody needs it.
#[derive(Default)]
pub struct Future {
    /// By peer, the bytes that it watches.
    demand: Vec<f64>,
    /// For each fetch, the number of the next fetch of its segment, or of its proxy's object, in its domain.
    pub next_fetches: Vec<u32>,
}

impl Future {
    /// The size of each peer's cache: `mean` for all, or the same total split by their demand.
    pub fn cache_sizes(&self, mean: Bytes, peers: usize) -> Vec<Bytes> {
        if self.demand.is_empty() {
            return vec![mean; peers];
        }
        let per_byte = ratio(mean.get() * peers as f64, self.demand.iter().sum());
        let size = |bytes: &f64| Bytes((bytes * per_byte) as u64);
        self.demand.iter().map(size).collect()
    }
}

/// Goes through a schedule to learn its [`Future`].
pub struct ReadAhead {
    schedule: Schedule,
    demand: Vec<f64>,
    /// The segment of each fetch in turn, if they are wanted, and its domain if there are several.
    segments: Option<Vec<u32>>,
    domains: Option<Vec<DomainId>>,
    /// How far it has got.
    pub now: Time,
}

impl ReadAhead {
    /// It sums the demand of this many peers.
    pub fn new(schedule: Schedule, peers: usize, wants_fetches: bool, has_domains: bool) -> Self {
        Self {
            schedule,
            demand: vec![0.0; peers],
            segments: wants_fetches.then(Vec::new),
            domains: (wants_fetches && has_domains).then(Vec::new),
            now: Time::ZERO,
        }
    }

    /// Takes about this many steps, and says whether it has reached the end.
    pub fn advance(&mut self, steps: u32) -> bool {
        let mut taken = 0;
        while taken < steps as usize && !self.schedule.batch().ends_run() {
            self.schedule.advance();
            let batch = self.schedule.batch();
            taken = taken.saturating_add(batch.len());
            let fetches = batch.fetches.iter();
            for fetch in fetches.clone().filter(|fetch| fetch.is_first) {
                if let Some(demand) = self.demand.get_mut(fetch.viewer.index()) {
                    *demand += fetch.to_watch.get();
                }
            }
            if let Some(segments) = &mut self.segments {
                segments.extend(fetches.clone().map(|fetch| fetch.segment.0));
            }
            if let Some(domains) = &mut self.domains {
                domains.extend(fetches.map(|fetch| fetch.domain));
            }
            self.now = batch.fetches.last().map_or(self.now, |last| last.time);
        }
        self.schedule.batch().ends_run()
    }

    /// What it has learnt.
    pub fn finish(self, catalog: &Catalog) -> Future {
        let segments = catalog.segment_count();
        // Going backwards, each fetch's segment is overwritten with the number of its next fetch.
        let mut fetches = self.segments.unwrap_or_default();
        let domains = self.domains.unwrap_or_default();
        let count = domains.iter().max().map_or(1, |last| last.index() + 1);
        let mut next = vec![SegmentTable::<Option<u32>>::new(segments, count); count];
        for (number, fetch) in fetches.iter_mut().enumerate().rev() {
            let next = &mut next[domains.get(number).map_or(0, |domain| domain.index())];
            let later = next
                .get_mut(catalog.object_id(SegmentId(*fetch)))
                .replace(number as u32);
            *fetch = later.unwrap_or(NEVER_AGAIN);
        }
        Future {
            demand: self.demand,
            next_fetches: fetches,
        }
    }
}
