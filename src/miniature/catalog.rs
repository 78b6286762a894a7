//! The catalog of a miniature: one video for each group.

use super::groups::Groups;
use crate::catalog::Catalog;
use crate::data::{CatalogData, FileId};
use crate::random::{Random, Stream};
use crate::units::{Time, VideoId};

/// So many neighbouring groups share their videos' sizes out among them.
const BLOCK: usize = 16;
/// Steps around a circle that leave no part of it empty for long, and have nothing to do with each other.
const STEPS: [f64; 2] = [0.618_033_988_749_895, 0.414_213_562_373_095];

/// A group's video gets the requests of all its members, from an audience that is smaller by the same factor.
pub fn merged(full: &Catalog, groups: &Groups, seed: u64) -> CatalogData {
    let mut random = Random::new(seed, Stream::Miniature);
    let views = |members: std::ops::Range<u32>| {
        full.views[members.start as usize..members.end as usize]
            .iter()
            .sum()
    };
    let size = |video| full.size(video).get();
    let release = |video| full.release(video).0 as f64;
    let releases = full.has_releases().then(|| {
        let times = dealt(groups, release, STEPS[1], random.unit()).into_iter();
        let mut times = Vec::from_iter(times.map(|time| Time(time as i64)));
        // Viewers need something to watch from the start.
        let first = times.iter_mut().min().expect("a catalog has a video");
        *first = Time::ZERO.min(*first);
        times
    });
    let sizes = dealt(groups, size, STEPS[0], random.unit());
    CatalogData {
        file: FileId::default(),
        views: groups.all().map(views).collect(),
        bytes: Some(sizes.iter().map(|size| size.round() as u64).collect()),
        releases,
        ..CatalogData::default()
    }
}

/// A value for each group. The mean of its own members would make all groups alike, and one member's would
/// be left to luck. So each block of groups sorts its videos' values and deals them out, high and low ones
/// in turn. A video that is a group by itself keeps its own.
fn dealt(groups: &Groups, value: impl Fn(VideoId) -> f64, step: f64, start: f64) -> Vec<f64> {
    let mut values = Vec::from_iter(groups.all().map(|members| value(VideoId(members.start))));
    let mut merged = Vec::from_iter((0..groups.len()).filter(|&g| groups.members(g).len() > 1));
    for block in merged.chunks_mut(BLOCK) {
        let members = block.iter().flat_map(|&group| groups.members(group));
        let mut rising = Vec::from_iter(members.map(VideoId).map(&value));
        rising.sort_by(f64::total_cmp);
        let turn = |group: &usize| (start + *group as f64 * step).fract();
        block.sort_by(|a, b| turn(a).total_cmp(&turn(b)));
        let mut rest = &rising[..];
        for &group in &*block {
            let own;
            (own, rest) = rest.split_at(groups.members(group).len());
            values[group] = own.iter().sum::<f64>() / own.len() as f64;
        }
    }
    values
}
