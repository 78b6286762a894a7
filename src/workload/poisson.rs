//! Requests at random moments, each independent of all others.

use super::picker::{PeerPicker, VideoPicker};
use super::{BATCH, Event, Viewing, What, Workload};
use crate::catalog::Catalog;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::Time;

pub struct Poisson {
    random: Random,
    videos: VideoPicker,
    peers: PeerPicker,
    viewing: Viewing,
    mean_gap: f64,
    now: Time,
    end: Time,
}

impl Poisson {
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            random: Random::new(scenario.seed(), Stream::Arrivals),
            videos: VideoPicker::new(scenario),
            peers: PeerPicker::new(scenario),
            viewing: Viewing::new(scenario),
            mean_gap: 86_400.0 / scenario.number(Key::WorkloadRequests),
            now: Time::ZERO,
            end: scenario.round_and_duration().1,
        }
    }
}

impl Workload for Poisson {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        for _ in 0..BATCH {
            self.now += Time::from_seconds(self.random.exponential(self.mean_gap));
            if self.now >= self.end {
                return;
            }
            let request = self
                .viewing
                .request(catalog, self.videos.draw(catalog, self.now));
            let peer = self.peers.draw(&mut self.random);
            events.push(Event {
                time: self.now,
                peer,
                what: What::Request(request),
            });
        }
    }
}
