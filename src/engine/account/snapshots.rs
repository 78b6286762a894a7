//! Where the copies are, averaged over moments spread through the measured part of a run.

use crate::catalog::{Catalog, middle_rank, rank_bins};
use crate::engine::delivery::{Delivery, copies};
use crate::engine::measures::Measures;
use crate::engine::proxy::Proxy;
use crate::engine::swarm::Swarm;
use crate::units::{PeerId, VideoId, ratio};
use std::ops::Range;

/// Sums over snapshots of where the copies are.
pub struct Snapshots {
    bins: Vec<Bin>,
    taken: f64,
    top_copies: f64,
    mean_copies: f64,
    cache_fill: f64,
}

struct Bin {
    videos: Range<u32>,
    in_proxy: f64,
    copies: f64,
}

/// The videos that `top_copies` covers.
const TOP: u32 = 100;

impl Snapshots {
    pub fn new(catalog: &Catalog) -> Self {
        let bin = |videos| Bin {
            videos,
            in_proxy: 0.0,
            copies: 0.0,
        };
        let bins = rank_bins(catalog.videos()).into_iter().map(bin).collect();
        Self {
            bins,
            taken: 0.0,
            top_copies: 0.0,
            mean_copies: 0.0,
            cache_fill: 0.0,
        }
    }

    /// Of the proxies, it looks at the largest domain's.
    pub fn take(&mut self, delivery: &Delivery) {
        let (catalog, copies) = (&*delivery.facts.catalog, copies(&delivery.swarm));
        self.taken += 1.0;
        for bin in &mut self.bins {
            if let Some(proxy) = delivery.proxies.first() {
                bin.in_proxy += held_share(catalog, proxy, &bin.videos);
            }
            bin.copies += mean_copies(catalog, copies, &bin.videos);
        }
        self.top_copies += mean_copies(catalog, copies, &(0..TOP.min(catalog.videos())));
        let Some(swarm) = &delivery.swarm else { return };

        self.mean_copies += holders_per_video(catalog, swarm);
        let (mut used, mut capacity) = (0.0, 0.0);
        for cache in swarm.peers.online() {
            used += cache.used().get();
            capacity += cache.capacity().get();
        }
        self.cache_fill += ratio(used, capacity);
    }

    /// Until the first snapshot is taken, this describes the present.
    pub fn report(&self, measures: &mut Measures, delivery: &Delivery) {
        if self.taken == 0.0 {
            let mut present = Self::new(&delivery.facts.catalog);
            present.take(delivery);
            return present.report(measures, delivery);
        }
        let by_rank = |sum: fn(&Bin) -> f64| {
            self.bins
                .iter()
                .map(move |bin| (middle_rank(&bin.videos), sum(bin) / self.taken))
        };
        measures.draw("proxy_by_rank", by_rank(|bin| bin.in_proxy));
        measures.draw("copies_by_rank", by_rank(|bin| bin.copies));
        measures.set("top_copies", self.top_copies / self.taken);
        measures.set("mean_copies", self.mean_copies / self.taken);
        measures.set("cache_fill", self.cache_fill / self.taken);
    }
}

/// The copies of the mean segment of some videos.
#[inline]
pub fn mean_copies(catalog: &Catalog, copies: &[u32], videos: &Range<u32>) -> f64 {
    let segments = segments_of(catalog, videos);
    let copies = copies.get(segments.clone()).unwrap_or_default();
    copies.iter().copied().map(u64::from).sum::<u64>() as f64 / segments.len() as f64
}

/// The share of some videos' segments that a proxy holds.
#[inline]
pub fn held_share(catalog: &Catalog, proxy: &Proxy, videos: &Range<u32>) -> f64 {
    let segments = segments_of(catalog, videos);
    f64::from(proxy.contents().count(segments.clone())) / segments.len() as f64
}

/// The numbers of the segments of some videos.
fn segments_of(catalog: &Catalog, videos: &Range<u32>) -> Range<usize> {
    let first = catalog.segments(VideoId(videos.start)).start;
    first as usize..catalog.segments(VideoId(videos.end - 1)).end as usize
}

/// The mean number of peers that share any part of a video, over the videos that have one.
fn holders_per_video(catalog: &Catalog, swarm: &Swarm) -> f64 {
    let mean_of_held = |holders: &[u32]| {
        let all: u64 = holders.iter().copied().map(u64::from).sum();
        ratio(
            all as f64,
            holders.iter().filter(|&&count| count > 0).count() as f64,
        )
    };
    if !catalog.is_segmented() {
        return mean_of_held(swarm.copies());
    }
    if let Some(videos) = swarm.discovery.videos() {
        let holders = (0..catalog.videos()).map(|video| videos.of(VideoId(video)).len() as u32);
        return mean_of_held(&Vec::from_iter(holders));
    }
    let mut holders = vec![0; catalog.videos() as usize];
    // By video, the last peer that was counted among its holders.
    let mut counted = vec![PeerId(u32::MAX); holders.len()];
    for cache in swarm.peers.shared() {
        for copy in cache.copies() {
            let video = catalog.video(copy.segment).index();
            holders[video] +=
                u32::from(std::mem::replace(&mut counted[video], cache.owner()) != cache.owner());
        }
    }
    mean_of_held(&holders)
}
