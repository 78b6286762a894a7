//! Where the copies are, averaged over moments spread through the measured part of a run.

use super::Measures;
use super::peers::Peers;
use crate::catalog::{Catalog, middle_rank, rank_bins};
use crate::policy::view::Facts;
use crate::units::{PeerId, VideoId, ratio};
use std::ops::Range;

/// Sums over snapshots of where the copies are.
pub struct Snapshots {
    bins: Vec<Bin>,
    pub taken: f64,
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

    pub fn take(&mut self, facts: &Facts, peers: Option<&Peers>) {
        let catalog = &facts.catalog;
        let segments_of = |videos: &Range<u32>| {
            catalog.segments(VideoId(videos.start)).start
                ..catalog.segments(VideoId(videos.end - 1)).end
        };
        let copies_of = |segments: Range<u32>| {
            let count = segments.len() as f64;
            let all = |peers: &Peers| {
                let counts =
                    &peers.copies.listing.counts()[segments.start as usize..segments.end as usize];
                counts.iter().copied().map(u64::from).sum::<u64>()
            };
            peers.map_or(0, all) as f64 / count
        };
        self.taken += 1.0;
        for bin in &mut self.bins {
            let segments = segments_of(&bin.videos);
            let held = &facts.in_proxy[segments.start as usize..segments.end as usize];
            bin.in_proxy +=
                held.iter().filter(|&&is_held| is_held).count() as f64 / held.len() as f64;
            bin.copies += copies_of(segments);
        }
        self.top_copies += copies_of(segments_of(&(0..TOP.min(catalog.videos()))));
        let Some(peers) = peers else { return };

        self.mean_copies += holders_per_video(catalog, peers);
        let online = peers.copies.all().iter().filter(|shelf| shelf.is_online());
        let (used, capacity) = online
            .map(|shelf| shelf.room)
            .fold((0.0, 0.0), |sum, room| {
                (sum.0 + room.used.get(), sum.1 + room.capacity.get())
            });
        self.cache_fill += ratio(used, capacity);
    }

    pub fn report(&self, measures: &mut Measures) {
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

/// The mean number of peers that share any part of a video, over the videos that have one.
fn holders_per_video(catalog: &Catalog, peers: &Peers) -> f64 {
    let (mut holdings, mut videos) = (0_u64, 0_u64);
    if !catalog.is_segmented() {
        for &count in peers.copies.listing.counts() {
            holdings += u64::from(count);
            videos += u64::from(count > 0);
        }
        return ratio(holdings as f64, videos as f64);
    }
    // By peer, the last video it was counted for.
    let mut counted = vec![u32::MAX; peers.copies.all().len()];
    for video in 0..catalog.videos() {
        let before = holdings;
        for holders in catalog
            .segments(VideoId(video))
            .map(|segment| peers.copies.listing.of(segment))
        {
            let is_new =
                |peer: &&PeerId| std::mem::replace(&mut counted[peer.index()], video) != video;
            holdings += holders.iter().filter(is_new).count() as u64;
        }
        videos += u64::from(holdings > before);
    }
    ratio(holdings as f64, videos as f64)
}
