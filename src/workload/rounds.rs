//! Every peer asks once a round, in a new random order: spread over the round (PopCap), or all at
//! its start (Wu and Li's slots).

use super::picker::VideoPicker;
use super::{BATCH, Event, Viewing, Workload, sizes};
use crate::catalog::Catalog;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time};

pub struct Rounds {
    random: Random,
    videos: VideoPicker,
    viewing: Viewing,
    /// The peers in the order in which they ask in this round.
    order: Vec<PeerId>,
    /// How many peers have asked in this round.
    asked: usize,
    start: Time,
    round: Time,
    /// How far into a round each turn comes.
    offsets: Vec<Time>,
}

impl Rounds {
    pub fn new(scenario: &Scenario) -> Self {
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
            random: Random::new(scenario.seed(), Stream::Arrivals),
            videos: VideoPicker::new(scenario),
            order: (0..peers).map(PeerId).collect(),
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
        if self.asked == 0 {
            self.random.shuffle(&mut self.order);
        }
        let turns = self.asked..(self.asked + BATCH).min(self.offsets.len());
        self.asked = turns.end;
        let mut times = [Time::ZERO; BATCH];
        for (time, offset) in times.iter_mut().zip(&self.offsets[turns.clone()]) {
            *time = Time(self.start.0 + offset.0);
        }
        let times = &times[..turns.len()];
        let videos = self.videos.draw_at(catalog, times);
        let (peers, sizes) = (&self.order[turns], sizes(catalog, &videos));
        self.viewing
            .append(catalog, times, peers, &videos, &sizes, events);
        if self.asked == self.offsets.len() {
            self.asked = 0;
            self.start += self.round;
        }
    }
}
