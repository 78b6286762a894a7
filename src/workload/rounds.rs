//! Every peer asks once a round, in a new random order: spread over the round (PopCap), or all at
//! its start (Wu and Li's slots).

use super::picker::VideoPicker;
use super::{BATCH, Event, Viewing, What, Workload};
use crate::catalog::Catalog;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time};

pub struct Rounds {
    random: Random,
    videos: VideoPicker,
    viewing: Viewing,
    order: Vec<u32>,
    /// How many peers have asked in this round.
    asked: usize,
    start: Time,
    round: Time,
    /// Microseconds from one peer's request to the next one's.
    gap: f64,
}

impl Rounds {
    pub fn new(scenario: &Scenario) -> Self {
        let peers = scenario.count(Key::PeersCount);
        let round = scenario.round_and_duration().0;
        let is_spread = scenario.choice(Key::WorkloadKind) == "rounds";
        Self {
            random: Random::new(scenario.seed(), Stream::Arrivals),
            videos: VideoPicker::new(scenario),
            viewing: Viewing::new(scenario),
            order: (0..peers).collect(),
            asked: 0,
            start: Time::ZERO,
            round,
            gap: if is_spread {
                round.0 as f64 / f64::from(peers)
            } else {
                0.0
            },
        }
    }
}

impl Workload for Rounds {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        if self.asked == 0 {
            self.random.shuffle(&mut self.order);
        }
        let turns = self.asked..(self.asked + BATCH).min(self.order.len());
        self.asked = turns.end;
        events.extend(turns.map(|turn| {
            let time = self.start + Time(((f64::from(turn as u32) + 0.5) * self.gap) as i64);
            let request = self
                .viewing
                .request(catalog, self.videos.draw(catalog, time));
            Event {
                time,
                peer: PeerId(self.order[turn]),
                what: What::Request(request),
            }
        }));
        if self.asked == self.order.len() {
            self.asked = 0;
            self.start += self.round;
        }
    }
}
