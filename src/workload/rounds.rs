//! Every peer asks once a round, in a new random order: spread over the round (PopCap), or all at
//! its start (Wu and Li's slots).

use super::tape::Reader;
use super::{BATCH, Event, Viewing, Workload};
use crate::catalog::Catalog;
use crate::scenario::{Key, Scenario};
use crate::units::Time;

pub struct Rounds {
    asks: Reader,
    viewing: Viewing,
    /// How many peers have asked in this round.
    asked: usize,
    start: Time,
    round: Time,
    /// How far into a round each turn comes.
    offsets: Vec<Time>,
}

impl Rounds {
    pub fn new(scenario: &Scenario, catalog: &Catalog) -> Self {
        let peers = scenario.count(Key::PeersCount);
        let round = scenario.round_and_duration().0;
        let is_spread = scenario.choice(Key::WorkloadKind) == "rounds";
        let gap = if is_spread {
            round.0 as f64 / f64::from(peers)
        } else {
            0.0
        };
        let offset = |turn| Time(((f64::from(turn) + 0.5) * gap) as i64);
        Self {
            asks: Reader::new(scenario, catalog),
            viewing: Viewing::new(scenario),
            asked: 0,
            start: Time::ZERO,
            round,
            offsets: (0..peers).map(offset).collect(),
        }
    }
}

impl Workload for Rounds {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        let turns = self.asked..(self.asked + BATCH).min(self.offsets.len());
        self.asked = turns.end;
        let mut times = [Time::ZERO; BATCH];
        for (time, offset) in times.iter_mut().zip(&self.offsets[turns.clone()]) {
            *time = Time(self.start.0 + offset.0);
        }
        let times = &times[..turns.len()];
        self.asks.next(catalog, (turns, times), |asks| {
            let wanted = times.iter().copied().zip(asks.iter().copied());
            self.viewing.append(catalog, wanted, events);
        });
        if self.asked == self.offsets.len() {
            self.asked = 0;
            self.start += self.round;
        }
    }
}
