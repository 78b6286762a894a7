//! The small world that stands for a large one, and the scenario that runs it.

use super::groups::Groups;
use super::{catalog, trace};
use crate::catalog::{Catalog, Scale};
use crate::data::Data;
use crate::error::Result;
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, VideoId};
use std::sync::Arc;

/// It follows from the videos and the requests alone, so all systems see the same one.
pub struct Model {
    pub data: Data,
    pub factor: f64,
    pub groups: Groups,
    /// For each group, its video's rank in the miniature.
    pub ranks: Vec<u32>,
    /// For each group, the bytes of all its members and of its one video.
    bytes: Vec<(f64, f64)>,
    /// That of the full catalog, in which the user gives the caches' sizes.
    pub scale: Scale,
    pub mean_video: f64,
    common_size: Option<Bytes>,
    top_popularity: f64,
    /// The part of the miniature's hits in viewers' own caches that there would be at full size.
    pub own_hits: f64,
}

impl Model {
    pub fn new(scenario: &Scenario, data: &Data) -> Result<Self> {
        let (full, factor, seed) = (scenario.catalog(data)?, scenario.factor(), scenario.seed());
        let (groups, mut small) = (Groups::of(scenario, &full), Data::default());
        match data.trace.as_ref().filter(|_| scenario.is_trace()) {
            Some(all) => {
                small.trace = Some(Arc::new(trace::sampled(all, &full, &groups, factor, seed)));
            }
            None => small.catalog = Some(Arc::new(catalog::merged(&full, &groups, seed))),
        }
        let catalog = shrunk(scenario, &small).catalog(&small)?;
        let mut ranks = vec![0; groups.len()];
        for (rank, &group) in (0..).zip(&catalog.places) {
            ranks[group as usize] = rank;
        }
        let size = |catalog: &Catalog, video| catalog.size(VideoId(video)).get();
        let bytes = groups.all().zip(&ranks).map(|(members, &rank)| {
            let all = members.map(|video| size(&full, video)).sum();
            (all, size(&catalog, rank))
        });
        Ok(Self {
            bytes: bytes.collect(),
            // A viewer has what it asks for if it asked for the same before. In a trace, that is no accident.
            own_hits: match scenario.is_trace() {
                true => 1.0,
                false => chance_of_repeat(&full) / chance_of_repeat(&catalog),
            },
            data: small,
            factor,
            groups,
            ranks,
            scale: full.scale,
            mean_video: catalog.scale.mean_video,
            common_size: full.common_size.filter(|_| !full.is_segmented()),
            top_popularity: full.popularity(VideoId(0)),
        })
    }

    /// What the engine is to run in place of `full`.
    pub fn scenario(&self, full: &Scenario) -> Scenario {
        let mut small = shrunk(full, &self.data);
        let bytes = |key| full.size(key).bytes(self.scale);
        small.put_bytes(Key::PeersCache, bytes(Key::PeersCache));
        for key in [Key::ProxyCache, Key::ParentCache] {
            small.put_bytes(key, self.shared_cache(bytes(key)));
        }
        let peak = full.number(Key::WorkloadPeak);
        if full.applies(Key::WorkloadPeak) && peak.is_finite() {
            let a_day = peak / self.top_popularity * 24.0 / full.number(Key::RunHours);
            small.put(Key::WorkloadPeak, f64::INFINITY);
            small.put(Key::WorkloadRequests, a_day / self.factor);
        }
        small
    }

    /// The size of a proxy that reaches as far down the ranks as one of `full` bytes does at full size.
    fn shared_cache(&self, full: Bytes) -> Bytes {
        let (mut left, mut small) = (full.get(), 0.0);
        for &(members, video) in &self.bytes {
            small += video * (left / members).min(1.0);
            left = (left - members).max(0.0);
        }
        small += left / self.factor;
        // Room for a part of a video would stay empty.
        let unit = self.common_size.map_or(1.0, Bytes::get);
        Bytes(((small / unit).round() * unit) as u64)
    }
}

/// The chance that two requests are for the same video.
fn chance_of_repeat(catalog: &Catalog) -> f64 {
    let popularity = (0..catalog.videos()).map(|video| catalog.popularity(VideoId(video)));
    popularity.map(|share| share * share).sum()
}

fn shrunk(full: &Scenario, small: &Data) -> Scenario {
    let mut scenario = full.shrunk();
    if let Some(catalog) = &small.catalog {
        scenario.forget_catalog();
        scenario.use_catalog(catalog);
    }
    scenario
}
