//! A series as a lane along the videos' ranks.

use crate::data::VideoNames;
use std::ops::Range;
use std::sync::Arc;

/// A value for each bin of videos. It is empty while its run is awaited.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    /// The first video of each bin, numbered from 0, and then the end of the last bin.
    pub edges: Arc<[u32]>,
    pub values: Arc<[f32]>,
    /// In an animation, the next values and how far the picture is on its way to them. Only the
    /// picture moves: what is read is always `values`.
    pub towards: Option<(Arc<[f32]>, f64)>,
}

/// Bars, over a strip of what a proxy holds. Either may be missing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layers {
    pub bars: Option<Profile>,
    pub in_proxy: Option<Profile>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lane {
    /// What its bars count, as one and as many.
    pub unit: [&'static str; 2],
    /// Their height, beside that of other lanes.
    pub height: f64,
    /// The top of their scale, which is even up to about the `knee` and logarithmic above it.
    pub most: f64,
    pub knee: f64,
    pub found: Layers,
    pub optimum: Layers,
    /// It stands beside the lane's name.
    pub remark: String,
}

/// What a plot of lanes knows of its videos.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Videos {
    pub names: Arc<VideoNames>,
    /// The one to mark, numbered from 0.
    pub picked: Option<u32>,
}

impl Profile {
    pub fn bin(&self, index: usize) -> Range<u32> {
        self.edges[index]..self.edges[index + 1]
    }

    /// The number of the bin that a video is in.
    pub fn bin_of(&self, video: u32) -> Option<usize> {
        let after = self.edges.partition_point(|&edge| edge <= video);
        after.checked_sub(1).filter(|&bin| bin < self.values.len())
    }

    /// The value of exactly this bin, if it has one.
    pub(super) fn of(&self, videos: &Range<u32>) -> Option<f64> {
        let bin = self
            .bin_of(videos.start)
            .filter(|&bin| self.bin(bin) == *videos)?;
        Some(self.values[bin].into())
    }

    /// The mean over any videos. Those that it does not cover count as zero.
    pub fn mean(&self, videos: &Range<u32>) -> f64 {
        let first = self.bin_of(videos.start).unwrap_or(self.values.len());
        let bins = (first..self.values.len()).take_while(|&bin| self.edges[bin] < videos.end);
        let sum = |bin: usize| {
            let shared = self.edges[bin + 1].min(videos.end) - self.edges[bin].max(videos.start);
            let value = f64::from(self.values[bin]);
            let moved = |(next, part): &(Arc<[f32]>, f64)| part * (f64::from(next[bin]) - value);
            f64::from(shared) * (value + self.towards.as_ref().map_or(0.0, moved))
        };
        bins.map(sum).sum::<f64>() / videos.len() as f64
    }
}

impl Layers {
    /// One whose bins are those of both, unless both are missing or awaited.
    pub fn any(&self) -> Option<&Profile> {
        let mut both = self.bars.iter().chain(&self.in_proxy);
        both.find(|profile| !profile.values.is_empty())
    }
}

/// The videos that a zoom on the axis of ranks touches, if there are any.
pub fn videos_within((from, to): (f64, f64), videos: u32) -> Option<Range<u32>> {
    let [first, end] = [(from - 0.499).floor(), (to - 0.501).ceil()].map(|edge| edge as u32);
    Some(first..end.min(videos)).filter(|span| !span.is_empty())
}
