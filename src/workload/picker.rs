//! Draws of videos by popularity, and of viewers by activity.

use super::BATCH;
use crate::catalog::Catalog;
use crate::random::{Alias, Random, Stream};
use crate::scenario::catalog::popularity;
use crate::scenario::{Key, Scenario};
use crate::units::{PeerId, Time, VideoId};
use std::hint::select_unpredictable;

/// How much each video is wanted, as videos come out and fade.
pub struct Demand {
    /// In seconds.
    half_life: f64,
}

impl Demand {
    pub fn new(scenario: &Scenario) -> Self {
        let round = scenario.round_and_duration().0.seconds();
        Self {
            half_life: scenario.number(Key::CatalogHalfLife) * round,
        }
    }

    /// Each video's weight, and the time of the next release. All videos fade at one rate, so their
    /// shares change only when new ones come out.
    pub fn at(&self, catalog: &Catalog, now: Time) -> (Vec<f64>, Time) {
        let releases = || (0..catalog.videos()).map(|video| catalog.release(VideoId(video)));
        // Without branches: which videos are out cannot be predicted.
        let (mut newest, mut next) = (Time(i64::MIN), Time::NEVER);
        let weight = |(release, &views): (Time, &f64)| {
            let is_out = release <= now;
            newest = newest.max(select_unpredictable(is_out, release, newest));
            next = next.min(select_unpredictable(is_out, next, release));
            f64::from_bits(select_unpredictable(is_out, views.to_bits(), 0))
        };
        let mut weights: Vec<_> = releases().zip(&catalog.views).map(weight).collect();
        if self.half_life.is_finite() {
            let out = releases().zip(&mut weights).filter(|&(at, _)| at <= now);
            for (release, weight) in out {
                *weight *= libm::exp2((release.seconds() - newest.seconds()) / self.half_life);
            }
        }
        (weights, next)
    }
}

/// Draws among the videos released so far.
pub struct VideoPicker {
    random: Random,
    table: Alias,
    /// When the next release makes `table` out of date.
    expires: Time,
    demand: Demand,
}

impl VideoPicker {
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            random: Random::new(scenario.seed(), Stream::Videos),
            table: Alias::new(&[1.0]),
            expires: Time::ZERO,
            demand: Demand::new(scenario),
        }
    }

    #[inline]
    pub fn draw(&mut self, catalog: &Catalog, now: Time) -> VideoId {
        if now >= self.expires {
            self.rebuild(catalog, now);
        }
        VideoId(self.table.draw(&mut self.random))
    }

    /// The draws at up to [`BATCH`] rising times. The table is read in a loop of its own, so that
    /// the cache misses overlap.
    pub fn draw_at(&mut self, catalog: &Catalog, times: &[Time]) -> [VideoId; BATCH] {
        let (mut bits, mut videos) = ([0; BATCH], [VideoId(0); BATCH]);
        self.random.fill(&mut bits[..times.len()]);
        let mut first = 0;
        while let Some(&now) = times.get(first) {
            if now >= self.expires {
                self.rebuild(catalog, now);
            }
            let end = first + 1 + times[first + 1..].partition_point(|&time| time < self.expires);
            for (video, &bits) in videos[first..end].iter_mut().zip(&bits[first..]) {
                *video = VideoId(self.table.pick(bits));
            }
            first = end;
        }
        videos
    }

    #[cold]
    fn rebuild(&mut self, catalog: &Catalog, now: Time) {
        let (weights, next) = self.demand.at(catalog, now);
        (self.table, self.expires) = (Alias::new(&weights), next);
    }
}

/// Draws the peer that makes a request.
pub struct PeerPicker(Alias);

impl PeerPicker {
    pub fn new(scenario: &Scenario) -> Self {
        let peers = scenario.count(Key::PeersCount).max(1);
        Self(Alias::new(&popularity::zipf(
            peers,
            scenario.number(Key::WorkloadActivity),
        )))
    }

    #[inline]
    pub fn draw(&self, random: &mut Random) -> PeerId {
        PeerId(self.0.draw(random))
    }
}
