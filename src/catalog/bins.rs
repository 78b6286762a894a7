//! Ranks grouped for plotting on a logarithmic axis.

use std::ops::Range;

/// Runs of videos: one each at first, then every run about 6% longer than all before it.
pub fn rank_bins(videos: u32) -> Vec<Range<u32>> {
    let mut bins = Vec::new();
    let mut start = 0;
    while start < videos {
        let end = (start + (start / 16).max(1)).min(videos);
        bins.push(start..end);
        start = end;
    }
    bins
}

/// The rank, counted from 1, at which a bin is drawn.
pub fn middle_rank(bin: &Range<u32>) -> f64 {
    f64::midpoint(f64::from(bin.start) + 1.0, bin.end.into())
}
