//! Takes the census of a run.

use super::snapshots::{held_share, mean_copies};
use crate::engine::census::{Census, Moment, Tally, Window};
use crate::engine::delivery::{Delivery, copies};
use crate::engine::schedule::Fetch;
use crate::units::Time;
use std::ops::Range;

pub struct CensusTaker {
    pub census: Census,
    edges: Vec<u32>,
    domain: usize,
    /// For each video in the window, its viewings since the last moment.
    requests: Vec<u32>,
    /// The unit of the moments' times, in seconds.
    time_unit: f64,
    was_warm: bool,
}

impl CensusTaker {
    pub fn new(window: Window, videos: u32, time_unit: f64) -> Self {
        let edges = window.edges(videos);
        Self {
            census: Census::new(videos, &edges),
            requests: vec![0; (edges[edges.len() - 1] - edges[0]) as usize],
            edges,
            domain: window.domain as usize,
            time_unit,
            was_warm: false,
        }
    }

    pub fn count(&mut self, fetches: &[Fetch]) {
        let first = self.edges[0];
        for fetch in fetches {
            let place = fetch.video.0.wrapping_sub(first) as usize;
            if let Some(requests) = self.requests.get_mut(place) {
                *requests += u32::from(fetch.begins_viewing);
            }
        }
    }

    fn tally(&self, mean: impl Fn(&Range<u32>) -> f64) -> Tally {
        let bins = self.edges.windows(2);
        bins.map(|ends| mean(&(ends[0]..ends[1]))).collect()
    }

    pub fn take(&mut self, time: Time, delivery: &Delivery, is_warm: bool) {
        let (catalog, copies) = (&*delivery.facts.catalog, copies(&delivery.swarm));
        let requests = |videos: &Range<u32>| {
            let [from, to] = [videos.start, videos.end].map(|v| (v - self.edges[0]) as usize);
            f64::from(self.requests[from..to].iter().sum::<u32>()) / videos.len() as f64
        };
        let mut moment = Moment {
            time: time.seconds() / self.time_unit,
            is_measured: self.was_warm,
            requests: self.tally(requests),
            all_copies: copies.iter().copied().map(u64::from).sum::<u64>() as f64,
            ..Moment::default()
        };
        if !copies.is_empty() {
            moment.copies = self.tally(|videos| mean_copies(catalog, copies, videos));
        }
        if let Some(proxy) = delivery.proxies.get(self.domain) {
            moment.in_proxy = self.tally(|videos| held_share(catalog, proxy, videos));
            let held = proxy.contents().iter().filter(|(_, is_held)| **is_held);
            let duplicates = held.filter_map(|(segment, _)| copies.get(segment.index()));
            moment.duplicates = duplicates.copied().map(u64::from).sum::<u64>() as f64;
        }
        self.census.moments.push(moment);
        self.requests.fill(0);
        self.was_warm = is_warm;
    }
}
