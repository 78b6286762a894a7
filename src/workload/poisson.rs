//! Requests at random moments, each independent of all others. Their rate may follow the time of day.

use super::picker::{PeerPicker, VideoPicker};
use super::{BATCH, Event, Viewing, Workload, sizes};
use crate::catalog::Catalog;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time};

const DAY: f64 = 86_400.0;
/// The second of the day at which most people watch: 21:00.
const PRIME_TIME: f64 = 21.0 * 3600.0;

pub struct Poisson {
    random: Random,
    videos: VideoPicker,
    peers: PeerPicker,
    viewing: Viewing,
    /// How far the rate swings around its mean, from 0 to 1.
    rhythm: f64,
    /// The mean seconds between two requests at the busiest time of day.
    mean_gap: f64,
    now: Time,
    end: Time,
}

impl Poisson {
    pub fn new(scenario: &Scenario) -> Self {
        let rhythm = scenario.number(Key::WorkloadRhythm);
        Self {
            rhythm,
            random: Random::new(scenario.seed(), Stream::Arrivals),
            videos: VideoPicker::new(scenario),
            peers: PeerPicker::new(scenario),
            viewing: Viewing::new(scenario),
            mean_gap: DAY / (scenario.number(Key::WorkloadRequests) * (1.0 + rhythm)),
            now: Time::ZERO,
            end: scenario.round_and_duration().1,
        }
    }

    /// The moment of the request after one at `now`. Moments are drawn at the highest rate, and each is
    /// kept with the chance of the present rate over that.
    #[inline]
    fn after(&self, mut now: Time, random: &mut Random) -> Time {
        loop {
            now += Time::from_seconds(random.exponential(self.mean_gap));
            if self.rhythm == 0.0 || now >= self.end {
                return now;
            }
            let swing = libm::cos(std::f64::consts::TAU * (now.seconds() - PRIME_TIME) / DAY);
            if random.chance((1.0 + self.rhythm * swing) / (1.0 + self.rhythm)) {
                return now;
            }
        }
    }
}

impl Workload for Poisson {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        let (mut times, mut peers, mut count) = ([Time::ZERO; BATCH], [PeerId(0); BATCH], 0);
        // A local copy of the generator can stay in the processor's registers.
        let (mut now, mut random) = (self.now, self.random.clone());
        while count < BATCH {
            now = self.after(now, &mut random);
            if now >= self.end {
                break;
            }
            (times[count], peers[count]) = (now, self.peers.draw(&mut random));
            count += 1;
        }
        (self.now, self.random) = (now, random);
        let videos = self.videos.draw_at(catalog, &times[..count]);
        self.viewing.append(
            catalog,
            &times[..count],
            &peers,
            &videos,
            &sizes(catalog, &videos),
            events,
        );
    }
}
