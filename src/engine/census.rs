//! Where each video is at moments spread through a run.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::ops::Range;

/// The most bins in a census, which bounds its memory whatever the size of the catalog.
const BINS: u32 = 2048;

/// What a census covers: the videos numbered `from..to`, and the proxy of one domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Window {
    pub from: u32,
    pub to: u32,
    pub domain: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Census {
    /// In the whole catalog.
    pub videos: u32,
    /// The first video of each bin, and then the end of the last bin.
    pub edges: Tally,
    pub moments: Vec<Moment>,
}

/// Each tally has the mean over each bin's videos. It is empty if the system has no such cache.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moment {
    /// In the unit of the curves over time.
    pub time: f64,
    /// Whether the warm-up had ended by the moment before.
    pub is_measured: bool,
    /// The viewings that have begun since the moment before.
    pub requests: Tally,
    /// At online peers, of the video's mean segment.
    pub copies: Tally,
    /// The share of the video's segments that the proxy holds.
    pub in_proxy: Tally,
    /// In the whole catalog: the peers' copies of segments, and those of segments that the proxy holds too.
    pub all_copies: f64,
    pub duplicates: f64,
}

/// A number for each bin, as bytes. They leave a worker in one piece, where a list would go number by
/// number. Whole numbers are exact up to 16 million, which is more than the limit on videos.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    bytes: ByteBuf,
    most: f32,
}

impl Window {
    pub const WHOLE: Self = Self {
        from: 0,
        to: u32::MAX,
        domain: 0,
    };

    /// Cuts its part of a catalog into single videos if they are few enough. Otherwise the bins grow
    /// with the rank, so that they are about equally wide on a logarithmic axis.
    pub fn edges(self, videos: u32) -> Vec<u32> {
        let end = self.to.min(videos);
        let mut edges = vec![self.from.min(end.saturating_sub(1))];
        for left in (1..=BINS).rev() {
            let start = edges[edges.len() - 1];
            if start == end {
                break;
            }
            let rank = f64::from(start + 1);
            let width = match end - start {
                rest if rest <= left => 1,
                rest if left == 1 => rest,
                _ => {
                    let growth = libm::pow(f64::from(end + 1) / rank, 1.0 / f64::from(left));
                    (rank * (growth - 1.0)) as u32
                }
            };
            edges.push(start + width.max(1));
        }
        edges
    }
}

impl Census {
    pub fn new(videos: u32, edges: &[u32]) -> Self {
        Self {
            videos,
            edges: edges.iter().map(|&edge| edge.into()).collect(),
            moments: Vec::new(),
        }
    }

    /// The same with only its latest moment.
    pub fn latest(&self) -> Self {
        Self {
            videos: self.videos,
            edges: self.edges.clone(),
            moments: self.moments.last().cloned().into_iter().collect(),
        }
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let bytes =
            |m: &Moment| m.requests.bytes.len() + m.copies.bytes.len() + m.in_proxy.bytes.len();
        self.moments.iter().map(bytes).sum()
    }
}

impl Tally {
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn values(&self) -> impl Iterator<Item = f32> {
        let (numbers, _) = self.bytes.as_chunks();
        numbers.iter().map(|bytes| f32::from_le_bytes(*bytes))
    }

    /// The highest value in these bins.
    pub fn most(&self, bins: &Range<usize>) -> f32 {
        if bins.start == 0 && bins.end >= self.bytes.len() / size_of::<f32>() {
            return self.most;
        }
        let values = self.values().skip(bins.start).take(bins.len());
        values.fold(0.0, f32::max)
    }
}

impl FromIterator<f64> for Tally {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut most = 0.0;
        let packed = |value: f64| {
            most = if value > most { value } else { most };
            (value as f32).to_le_bytes()
        };
        let numbers = Vec::from_iter(values.into_iter().map(packed));
        Self {
            bytes: ByteBuf::from(numbers.into_flattened()),
            most: most as f32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_are_whole_ranks_with_none_left_out_and_single_where_there_is_room() {
        for (from, to, videos) in [
            (0, u32::MAX, 1),
            (0, u32::MAX, BINS),
            (0, u32::MAX, BINS + 1),
            (0, u32::MAX, 10_000_000),
            (1_000_000, 1_002_000, 2_000_000),
            (1_000_000, 1_500_000, 2_000_000),
        ] {
            let domain = 0;
            let edges = Window { from, to, domain }.edges(videos);
            let (bins, end) = (edges.len() as u32 - 1, to.min(videos));
            assert_eq!((edges[0], edges[bins as usize]), (from, end));
            assert!(edges.is_sorted_by(|a, b| a < b));
            assert_eq!(bins, BINS.min(end - from), "{from}..{end}");
        }
        assert_eq!(Window::WHOLE.edges(2_000_000)[200], 200);
    }
}
