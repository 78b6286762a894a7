//! How videos are cut into segments, the units that are fetched and cached.

use crate::units::{Bytes, SegmentId, VideoId};
use std::ops::Range;

#[derive(Clone)]
pub struct Segments {
    /// Each video's first segment, and then the number of segments.
    first: Vec<u32>,
    video: Vec<VideoId>,
    cutting: Cutting,
}

#[derive(Clone)]
enum Cutting {
    /// Every segment has this size, except that a video's last may be shorter.
    Even(Bytes),
    /// The cuts are where a trace's requests, or a proxy's slices, start and end. Both columns are by
    /// segment, and the second is there if the segments follow a trace.
    Listed {
        offsets: Vec<Bytes>,
        fetches: Option<Vec<u32>>,
    },
}

impl Segments {
    /// Cuts videos of these sizes into segments of one size.
    pub fn even(sizes: &[Bytes], size: Bytes) -> Self {
        let counts = sizes.iter().map(|whole| whole.0.div_ceil(size.0) as usize);
        Self::new(counts, Cutting::Even(size))
    }

    /// Takes, for each video in turn, where its segments start and how often the trace fetches each.
    pub fn by_trace<'a>(videos: impl Iterator<Item = (&'a [u64], &'a [u32])> + Clone) -> Self {
        let offsets = videos.clone().flat_map(|(offsets, _)| offsets);
        let fetches = videos.clone().flat_map(|(_, fetches)| fetches);
        Self::listed(
            videos.map(|(offsets, _)| offsets.len()).collect(),
            offsets.copied().map(Bytes).collect(),
            Some(fetches.copied().collect()),
        )
    }

    /// `counts` has the number of each video's segments.
    pub(super) fn listed(
        counts: Vec<usize>,
        offsets: Vec<Bytes>,
        fetches: Option<Vec<u32>>,
    ) -> Self {
        Self::new(counts.into_iter(), Cutting::Listed { offsets, fetches })
    }

    fn new(counts: impl Iterator<Item = usize>, cutting: Cutting) -> Self {
        let (mut first, mut video) = (vec![0], Vec::new());
        for (rank, count) in counts.enumerate() {
            video.resize(video.len() + count, VideoId(rank as u32));
            first.push(video.len() as u32);
        }
        Self {
            first,
            video,
            cutting,
        }
    }

    #[inline]
    pub fn follow_a_trace(&self) -> bool {
        matches!(
            self.cutting,
            Cutting::Listed {
                fetches: Some(_),
                ..
            }
        )
    }

    pub(super) fn count(&self) -> usize {
        self.video.len()
    }

    /// What the unit `seg` of a cache size is worth, if all videos together have `catalog` bytes.
    pub(super) fn usual_size(&self, catalog: f64) -> f64 {
        match self.cutting {
            Cutting::Even(size) => size.get(),
            Cutting::Listed { .. } => catalog / self.count() as f64,
        }
    }

    #[inline]
    pub(super) fn of_video(&self, video: VideoId) -> Range<u32> {
        self.first[video.index()]..self.first[video.index() + 1]
    }

    #[inline]
    pub(super) fn video(&self, segment: SegmentId) -> VideoId {
        self.video[segment.index()]
    }

    /// How far into its video a segment starts.
    #[inline]
    pub(super) fn offset(&self, segment: SegmentId) -> Bytes {
        match &self.cutting {
            Cutting::Even(size) => {
                let before = segment.0 - self.of_video(self.video(segment)).start;
                Bytes(size.0 * u64::from(before))
            }
            Cutting::Listed { offsets, .. } => offsets[segment.index()],
        }
    }

    /// The size of a segment, from whose start there are `to_end` bytes to the end of its video.
    #[inline]
    pub(super) fn size(&self, segment: SegmentId, to_end: Bytes) -> Bytes {
        match &self.cutting {
            Cutting::Even(size) => to_end.min(*size),
            Cutting::Listed { offsets, .. } => match offsets.get(segment.index() + 1) {
                // An offset of zero belongs to the next video.
                Some(&next) if next > Bytes::ZERO => next - offsets[segment.index()],
                _ => to_end,
            },
        }
    }

    /// The size of a segment, where videos have these sizes.
    #[inline(never)]
    pub(super) fn size_in(&self, sizes: &[Bytes], segment: SegmentId) -> Bytes {
        self.size(
            segment,
            sizes[self.video(segment).index()] - self.offset(segment),
        )
    }

    /// See [`Catalog::segment_at`](super::Catalog::segment_at).
    pub(super) fn at(&self, video: VideoId, size: Bytes, byte: Bytes) -> (SegmentId, Bytes, Bytes) {
        let Range { start, end } = self.of_video(video);
        let before = match &self.cutting {
            _ if byte == Bytes::ZERO => 0,
            Cutting::Even(size) => (byte.0 / size.0) as u32,
            Cutting::Listed { offsets, .. } => {
                let own = &offsets[start as usize..end as usize];
                own.partition_point(|&offset| offset <= byte) as u32 - 1
            }
        };
        let segment = SegmentId(start + before);
        let offset = self.offset(segment);
        (segment, offset, self.size(segment, size - offset))
    }

    /// How often the trace fetches a segment, if the segments follow a trace.
    pub(super) fn fetches(&self, segment: SegmentId) -> Option<f64> {
        match &self.cutting {
            Cutting::Even(_) => None,
            Cutting::Listed { fetches, .. } => Some(fetches.as_ref()?[segment.index()].into()),
        }
    }
}
