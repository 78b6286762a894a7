//! Every peer asks once a round, in a new random order: spread over the round (PopCap), or all at
//! its start (Wu and Li's slots).

use super::picker::VideoPicker;
use super::{BATCH, Event, Viewing, What, Workload, sizes};
use crate::catalog::Catalog;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time, VideoId};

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
        let time = |turn| self.start + Time(((f64::from(turn as u32) + 0.5) * self.gap) as i64);
        let mut videos = [VideoId(0); BATCH];
        for (video, turn) in videos.iter_mut().zip(turns.clone()) {
            *video = self.videos.draw(catalog, time(turn));
        }
        let sizes = sizes(catalog, &videos);
        events.extend(
            turns
                .zip(videos.iter().zip(&sizes))
                .map(|(turn, (&video, &size))| Event {
                    time: time(turn),
                    peer: PeerId(self.order[turn]),
                    what: What::Request(self.viewing.sized(catalog, video, size)),
                }),
        );
        if self.asked == self.order.len() {
            self.asked = 0;
            self.start += self.round;
        }
    }
}
