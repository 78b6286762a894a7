//! What the owner of a log wants to know beside the metrics: which videos are missed most, and whether
//! the run has the hits that the log's own cache had.

use super::rows::Rows;
use super::shares::Totals;
use crate::cache::Source;
use crate::engine::measures::Measures;
use crate::engine::schedule::Fetch;
use crate::engine::service::Service;
use crate::units::ratio;

/// The measured bytes and seconds.
pub const DELIVERED: &str = "delivered";
pub const SECONDS: &str = "seconds";
/// The most missed videos' numbers, with the bytes that were missed and with those that were asked for.
pub const MISSED: &str = "missed";
pub const ASKED: &str = "asked";
/// The hit ratio and the byte hit ratio, over the requests that have a cache status.
pub const LOGGED: [&str; 2] = ["logged_hits", "logged_bytes"];
pub const PREDICTED: [&str; 2] = ["predicted_hits", "predicted_bytes"];
/// The share of all requests that have one.
pub const WITH_STATUS: &str = "with_status";
/// The share of those requests that were logged as hits although their video had not been asked for before.
pub const HITS_AT_FIRST: &str = "hits_at_first";

const MOST_MISSED: usize = 10;

pub(super) struct Log {
    videos: Vec<Video>,
    sums: Sums,
}

#[derive(Clone, Copy, Default)]
struct Video {
    missed: f64,
    asked: f64,
    is_known: bool,
}

/// Each pair counts requests and their bytes.
#[derive(Default)]
struct Sums {
    with_status: [f64; 2],
    logged: [f64; 2],
    predicted: [f64; 2],
    hits_at_first: f64,
}

impl Log {
    pub fn new(videos: u32) -> Self {
        Self {
            videos: vec![Video::default(); videos as usize],
            sums: Sums::default(),
        }
    }

    pub fn count(&mut self, fetches: &[Fetch], services: &[Service], rows: &Rows) {
        for (place, (fetch, service)) in fetches.iter().zip(services).enumerate() {
            let is_hit = service.server.seen_as != Source::Origin;
            let video = &mut self.videos[fetch.video.index()];
            video.asked += fetch.bytes.get();
            video.missed += if is_hit { 0.0 } else { fetch.bytes.get() };
            let is_new = !std::mem::replace(&mut video.is_known, true);
            // A cache logs one status for all of a request: that of its first file or slice.
            if let Some(was_hit) = rows.was_hit(place).filter(|_| fetch.is_first) {
                let add = |sum: &mut [f64; 2], counts: bool| {
                    sum[0] += f64::from(counts);
                    sum[1] += f64::from(counts) * fetch.to_watch.get();
                };
                add(&mut self.sums.with_status, true);
                add(&mut self.sums.logged, was_hit);
                add(&mut self.sums.predicted, is_hit);
                self.sums.hits_at_first += f64::from(was_hit && is_new);
            }
        }
    }

    pub fn end_warmup(&mut self) {
        (self.videos.iter_mut()).for_each(|video| (video.missed, video.asked) = (0.0, 0.0));
        self.sums = Sums::default();
    }

    pub fn report(&self, measures: &mut Measures, totals: &Totals) {
        measures.set(DELIVERED, totals.demanded);
        measures.set(SECONDS, totals.seconds);
        let mut most: Vec<(usize, &Video)> = Vec::new();
        for (number, video) in self.videos.iter().enumerate() {
            let place = most.partition_point(|other| other.1.missed >= video.missed);
            if video.missed > 0.0 && place < MOST_MISSED {
                most.insert(place, (number, video));
                most.truncate(MOST_MISSED);
            }
        }
        measures.draw(
            MISSED,
            most.iter()
                .map(|(number, video)| (*number as f64, video.missed)),
        );
        measures.draw(
            ASKED,
            most.iter()
                .map(|(number, video)| (*number as f64, video.asked)),
        );
        let (sums, all) = (&self.sums, self.sums.with_status);
        if all[0] > 0.0 {
            for unit in 0..2 {
                measures.set(LOGGED[unit], ratio(sums.logged[unit], all[unit]));
                measures.set(PREDICTED[unit], ratio(sums.predicted[unit], all[unit]));
            }
            measures.set(WITH_STATUS, all[0] / totals.requests);
            measures.set(HITS_AT_FIRST, sums.hits_at_first / all[0]);
        }
    }
}
