//! The server's estimate of how often each segment is asked for at present.
//!
//! How far back to look depends on how fast popularity changes, and nobody tells the server that. So
//! it counts each video's viewings under several memories, from minutes to weeks, and blends the
//! rates. The memories that expected a viewing gain weight, and the others lose it. In the statistics
//! of point processes, this is an online EM fit of a mixture of exponential kernels.

use super::Served;
use crate::cache::Source;
use crate::policy::view::{View, span};
use crate::units::{SegmentId, Time};
use std::array::from_fn;

/// The seconds after which a viewing counts for 1/e of a new one. Each is four times the last.
const MEMORIES: [f64; 7] = [6e2, 2.4e3, 9.6e3, 3.84e4, 1.536e5, 6.144e5, 2.4576e6];
/// How far one viewing moves the weights.
const STEP: f64 = 0.002;
/// Counts are scaled down once this many of the shortest memory have passed, before they overflow.
const MOST_GROWTH: f64 = 300.0;

type ByMemory = [f64; MEMORIES.len()];

/// Old viewings are not made to count less; each new one counts for more than the last. That gives
/// the same ratios, and needs no pass over all the videos.
pub struct Demand {
    weights: ByMemory,
    /// By video, as far as any has been viewed.
    videos: Vec<Viewings>,
    /// By segment, how often it has ever been fetched.
    fetches: Vec<f64>,
    /// The time at which a viewing counts for exactly 1.
    epoch: Time,
    /// The time of the latest viewing, what that counted for, and what then turned a count into a rate.
    latest: Time,
    worth: ByMemory,
    to_rate: ByMemory,
}

#[derive(Clone, Copy, Default)]
struct Viewings {
    recent: ByMemory,
    ever: f64,
}

impl Demand {
    pub fn new(segments: usize) -> Self {
        Self {
            weights: MEMORIES.map(|_| 1.0 / MEMORIES.len() as f64),
            videos: Vec::new(),
            fetches: vec![0.0; segments],
            epoch: Time::ZERO,
            latest: Time::NEVER,
            worth: ByMemory::default(),
            to_rate: ByMemory::default(),
        }
    }

    /// Counts a fetch, unless the viewer played its own copy and so told nobody.
    pub fn count(&mut self, view: &View, served: &Served) {
        if served.source == Source::Local {
            return;
        }
        self.fetches[served.segment.index()] += 1.0;
        if !served.begins_viewing {
            return;
        }
        self.advance(view);
        let video = view.video(served.segment).index();
        self.videos
            .resize(self.videos.len().max(video + 1), Viewings::default());

        let expected = self.weighted_rates(&self.videos[video]);
        let all: f64 = expected.iter().sum();
        for (weight, expected) in self.weights.iter_mut().zip(expected).filter(|_| all > 0.0) {
            *weight += STEP * (expected / all - *weight);
        }
        let viewings = &mut self.videos[video];
        viewings.recent = from_fn(|k| viewings.recent[k] + self.worth[k]);
        viewings.ever += 1.0;
    }

    fn advance(&mut self, view: &View) {
        if std::mem::replace(&mut self.latest, view.now()) == view.now() {
            return;
        }
        if view.since(self.epoch) > MOST_GROWTH * MEMORIES[0] {
            let fade = MEMORIES.map(|memory| libm::exp(-view.since(self.epoch) / memory));
            for viewings in &mut self.videos {
                viewings.recent = from_fn(|k| viewings.recent[k] * fade[k]);
            }
            self.epoch = view.now();
        }
        self.worth = MEMORIES.map(|memory| libm::exp(view.since(self.epoch) / memory));
        // Early in a run, a long memory has had less time to count in.
        let elapsed = span(Time::ZERO, view.now());
        let counted = MEMORIES.map(|memory| memory * -libm::expm1(-elapsed / memory));
        self.to_rate = from_fn(|k| 1.0 / (self.worth[k] * counted[k]));
    }

    #[inline]
    fn weighted_rates(&self, viewings: &Viewings) -> ByMemory {
        from_fn(|k| self.weights[k] * viewings.recent[k] * self.to_rate[k])
    }

    /// Requests a second: the recent viewings of the video, times the share that fetch this segment.
    #[inline]
    pub fn rate(&self, view: &View, segment: SegmentId) -> f64 {
        let Some(viewings) = self.videos.get(view.video(segment).index()) else {
            return 0.0;
        };
        let share = self.fetches[segment.index()] / viewings.ever.max(1.0);
        self.weighted_rates(viewings).iter().sum::<f64>() * share
    }

    /// The pace at which popularity changes: the weighted geometric mean of the memories, in seconds.
    pub fn memory(&self) -> f64 {
        let logs = self.weights.iter().zip(MEMORIES);
        libm::exp(
            logs.map(|(weight, memory)| weight * libm::log(memory))
                .sum(),
        )
    }
}
