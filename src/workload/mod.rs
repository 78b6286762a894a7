//! Who joins, leaves and asks for what, and when.
//!
//! A workload never learns how its requests were served, so every system sees the same ones.

mod bursty;
mod churn;
mod domains;
mod picker;
mod poisson;
mod queue;
mod recommend;
mod rounds;
#[cfg(test)]
pub mod tests;
mod trace;
mod visits;

pub use domains::Domains;
pub use picker::Demand;
pub use queue::EventQueue;

use crate::catalog::Catalog;
use crate::data::Data;
use crate::random::{Random, Stream};
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, DomainId, PeerId, Time, VideoId};

/// About how many events a workload makes at a time.
const BATCH: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub time: Time,
    /// In a world without peers, always peer 0, who has no cache.
    pub peer: PeerId,
    pub what: What,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum What {
    Request(Request),
    Join,
    Leave { keeps_cache: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    pub video: VideoId,
    /// The catalog's size, unless a trace gives another for this request.
    pub size: Bytes,
    /// How far into the video it starts. Only a trace's requests start inside one.
    pub start: Bytes,
    /// How much the viewer watches from there.
    pub watched: Bytes,
    /// Whether the viewer's last request was for another piece of the same viewing.
    pub continues_viewing: bool,
    /// Where the viewer is.
    pub domain: DomainId,
}

impl Event {
    #[inline]
    pub fn request(&self) -> Option<&Request> {
        match &self.what {
            What::Request(request) => Some(request),
            What::Join | What::Leave { .. } => None,
        }
    }
}

impl Request {
    /// A request to watch a video from its start to its end.
    #[inline]
    pub fn whole(video: VideoId, size: Bytes) -> Self {
        Self {
            video,
            size,
            start: Bytes::ZERO,
            watched: size,
            continues_viewing: false,
            domain: DomainId::FIRST,
        }
    }
}

pub trait Workload: Send {
    /// Appends the next events in time order; none once there are no more. Peers start offline.
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>);
}

/// The length of a round and of the run.
#[derive(Clone, Copy)]
pub struct Clock {
    pub round: Time,
    pub duration: Time,
}

impl Clock {
    pub fn of(scenario: &Scenario, data: &Data) -> Self {
        let (round, duration) = match &data.trace {
            Some(trace) if scenario.is_trace() => {
                let duration = trace::duration(trace);
                (
                    Time((duration.0 / i64::from(scenario.count(Key::RunRounds))).max(1)),
                    duration,
                )
            }
            _ => scenario.round_and_duration(),
        };
        Self { round, duration }
    }

    /// When the warm-up ends.
    pub fn warmup(self, scenario: &Scenario) -> Time {
        self.duration.scaled(scenario.number(Key::RunWarmup))
    }

    /// What one point of a curve over time covers. It is a whole number of rounds, because a slot has
    /// all its requests at one instant.
    pub fn interval(self, scenario: &Scenario) -> Time {
        const INTERVALS: u32 = 60;
        Time(if scenario.is_in_rounds() {
            self.round.0 * i64::from(scenario.count(Key::RunRounds).div_ceil(INTERVALS))
        } else {
            self.duration.0 / i64::from(INTERVALS) + 1
        })
    }

    /// The start of each interval, and the end of the run.
    pub fn moments(self, scenario: &Scenario) -> Vec<Time> {
        let interval = self.interval(scenario).0;
        let starts = (0..).map(|count| Time(count * interval));
        let starts = starts.take_while(|&start| start < self.duration);
        starts.chain([self.duration]).collect()
    }

    /// The seconds in the unit of the curves over time.
    pub fn unit(self, scenario: &Scenario) -> f64 {
        if scenario.is_in_rounds() {
            self.round.seconds()
        } else {
            3600.0
        }
    }

    /// How long so many rounds last.
    pub fn span(self, rounds: f64) -> Time {
        self.round.scaled(rounds).max(Time(1))
    }
}

/// `catalog` must have been built from the same scenario and data.
pub fn build(scenario: &Scenario, data: &Data, catalog: &Catalog) -> Box<dyn Workload> {
    let requests: Box<dyn Workload> = match (scenario.choice(Key::WorkloadKind), &data.trace) {
        ("visits" | "recommend", _) => {
            let visits = Box::new(visits::Visits::new(scenario, data, catalog));
            return domains::InDomains::around(visits, scenario, data);
        }
        ("trace", Some(trace)) => Box::new(trace::Trace::new(scenario, trace.clone(), catalog)),
        ("poisson", _) => Box::new(poisson::Poisson::new(scenario)),
        ("bursty", _) => Box::new(bursty::Bursty::new(scenario, catalog)),
        _ => Box::new(rounds::Rounds::new(scenario)),
    };
    Box::new(churn::Churn::new(
        scenario,
        Clock::of(scenario, data),
        domains::InDomains::around(requests, scenario, data),
    ))
}

/// The sizes of a batch of videos. They are looked up in a loop of their own, so that the processor
/// can fetch many from memory at once.
#[inline]
fn sizes(catalog: &Catalog, videos: &[VideoId; BATCH]) -> [Bytes; BATCH] {
    match catalog.common_size {
        Some(size) => [size; BATCH],
        None => std::array::from_fn(|index| catalog.size(videos[index])),
    }
}

/// Decides how far each viewer watches.
struct Viewing(Random);

impl Viewing {
    fn new(scenario: &Scenario) -> Self {
        Self(Random::new(scenario.seed(), Stream::Viewing))
    }

    #[inline]
    fn request(&mut self, catalog: &Catalog, video: VideoId) -> Request {
        self.sized(catalog, video, catalog.size(video))
    }

    /// Appends a request for each of `times`. The other columns have at least as many entries.
    fn append(
        &mut self,
        catalog: &Catalog,
        times: &[Time],
        peers: &[PeerId],
        videos: &[VideoId],
        sizes: &[Bytes],
        events: &mut Vec<Event>,
    ) {
        let earlier = events.len();
        let asks = times.iter().zip(peers).zip(videos.iter().zip(sizes));
        events.extend(asks.map(|((&time, &peer), (&video, &size))| Event {
            time,
            peer,
            what: What::Request(Request::whole(video, size)),
        }));
        if catalog.has_quitters() {
            for event in &mut events[earlier..] {
                if let What::Request(request) = &mut event.what {
                    *request = self.sized(catalog, request.video, request.size);
                }
            }
        }
    }

    #[inline]
    fn sized(&mut self, catalog: &Catalog, video: VideoId, size: Bytes) -> Request {
        let quits = self.0.chance(catalog.quit_chance(video));
        let watched = if quits {
            catalog.quit_point(size)
        } else {
            size
        };
        Request {
            watched,
            ..Request::whole(video, size)
        }
    }
}
