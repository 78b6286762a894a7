//! How long a viewer waits for a video to start: a round trip to each place that it asks, in turn.

use crate::cache::Source;
use crate::engine::measures::Measures;
use crate::engine::schedule::Fetch;
use crate::engine::service::Service;
use crate::scenario::Key::{self, *};
use crate::scenario::Scenario;
use crate::units::ratio;

const PLACES: [Key; 6] = [
    RttProxy, RttLookup, RttPeer, RttFarPeer, RttParent, RttOrigin,
];

pub struct Delay {
    /// For each of [`PLACES`], its milliseconds and how often it was asked for a video's start.
    round_trips: [f64; PLACES.len()],
    asked: [u64; PLACES.len()],
    starts: u64,
    has_parent: bool,
}

impl Delay {
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            round_trips: PLACES.map(|key| scenario.number(key)),
            asked: [0; PLACES.len()],
            starts: 0,
            has_parent: scenario.parent().is_some(),
        }
    }

    pub fn count(&mut self, fetches: &[Fetch], services: &[Service]) {
        let (mut asked, mut starts) = (self.asked, self.starts);
        for (fetch, service) in fetches.iter().zip(services) {
            if !fetch.begins_viewing {
                continue;
            }
            let (tries, is_from_outside) = (service.tries, service.server.source == Source::Origin);
            let tries = [
                tries.proxy.is_some().into(),
                tries.asked_peers.into(),
                tries.near_peers,
                tries.far_peers,
                (self.has_parent & is_from_outside).into(),
                (service.server.seen_as == Source::Origin).into(),
            ];
            for (sum, count) in asked.iter_mut().zip(tries) {
                *sum += u64::from(count);
            }
            starts += 1;
        }
        (self.asked, self.starts) = (asked, starts);
    }

    pub fn end_warmup(&mut self) {
        (self.asked, self.starts) = Default::default();
    }

    pub fn report(&self, measures: &mut Measures) {
        let waits = (self.round_trips.iter().zip(self.asked))
            .map(|(round_trip, count)| round_trip * count as f64);
        measures.set("startup_delay", ratio(waits.sum(), self.starts as f64));
    }
}
