//! Which videos exist: their popularity, size, segments and release.
//!
//! This is plain data. `scenario::catalog` makes it from a scenario's parameters and files.

mod bins;
mod objects;
mod segments;

pub use bins::{middle_rank, rank_bins};
pub use objects::Object;
pub use segments::Segments;

use crate::random::{Stream, fixed_unit};
use crate::units::{Bytes, SegmentId, Time, VideoId};
use objects::Objects;
use std::ops::Range;

/// The videos, by falling popularity.
#[derive(Clone)]
pub struct Catalog {
    /// Views, or any weights in proportion to the requests.
    pub views: Vec<f64>,
    total_views: f64,
    sizes: Vec<Bytes>,
    /// The size of every video, if they have the same.
    pub common_size: Option<Bytes>,
    /// Empty when every video is there from the start.
    releases: Vec<Time>,
    /// For each video of a file, its place in the file.
    pub places: Vec<u32>,
    /// `None` if every video is one segment.
    segments: Option<Segments>,
    /// `None` if proxies fetch only what they are asked for.
    objects: Option<Objects>,
    microseconds_per_byte: f64,
    pub scale: Scale,
    quitting: Quitting,
}

/// What is known of each video, by rank. There is at least one video.
pub struct Videos {
    pub views: Vec<f64>,
    pub sizes: Vec<Bytes>,
    /// Each video's place in its file; empty if the videos are synthetic.
    pub places: Vec<u32>,
}

/// What the relative units of a cache size are worth in one catalog, in bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub mean_video: f64,
    pub segment: f64,
    pub catalog: f64,
}

/// Which viewers stop before the end of a video, and where.
#[derive(Clone)]
pub struct Quitting {
    /// The share of all requests that stop early.
    pub share: f64,
    /// How much of the video those viewers watch.
    pub at: f64,
    /// At 0 every video loses viewers alike; at 1 a video loses all of them or none.
    pub spread: f64,
    pub seed: u64,
}

impl Catalog {
    pub fn new(
        videos: Videos,
        releases: Vec<Time>,
        segments: Option<Segments>,
        bytes_per_second: f64,
        quitting: Quitting,
    ) -> Self {
        let Videos {
            views,
            sizes,
            places,
        } = videos;
        let catalog: f64 = sizes.iter().map(|size| size.get()).sum();
        let mean_video = catalog / sizes.len() as f64;
        let segment = segments
            .as_ref()
            .map_or(mean_video, |segments| segments.usual_size(catalog));
        Self {
            total_views: views.iter().sum(),
            releases,
            views,
            common_size: Some(sizes[0]).filter(|first| sizes.iter().all(|size| size == first)),
            sizes,
            places,
            segments,
            objects: None,
            microseconds_per_byte: 1e6 / bytes_per_second,
            scale: Scale {
                mean_video,
                segment,
                catalog,
            },
            quitting,
        }
    }

    pub fn videos(&self) -> u32 {
        self.views.len() as u32
    }

    /// The video's share of all requests, in the long run.
    #[inline]
    pub fn popularity(&self, video: VideoId) -> f64 {
        self.views[video.index()] / self.total_views
    }

    #[inline]
    pub fn size(&self, video: VideoId) -> Bytes {
        self.sizes[video.index()]
    }

    /// Whether any video comes out at another time than the start of the run.
    #[inline]
    pub fn has_releases(&self) -> bool {
        !self.releases.is_empty()
    }

    /// Negative for a video that came out before the run.
    #[inline]
    pub fn release(&self, video: VideoId) -> Time {
        self.releases
            .get(video.index())
            .copied()
            .unwrap_or(Time::ZERO)
    }

    /// How long it takes to play, or to upload in one slot.
    #[inline]
    pub fn duration(&self, bytes: Bytes) -> Time {
        Time((bytes.get() * self.microseconds_per_byte + 0.5) as i64)
    }

    /// Whether the segments are the pieces in which a trace asks for its videos.
    #[inline]
    pub fn is_cut_by_trace(&self) -> bool {
        self.segments.as_ref().is_some_and(Segments::follow_a_trace)
    }

    /// How many fetches a trace makes in all, if the segments follow it.
    pub fn logged_fetches(&self) -> Option<f64> {
        let segments = self.segments.as_ref()?;
        (0..segments.count() as u32)
            .map(|segment| segments.fetches(SegmentId(segment)))
            .sum()
    }

    #[inline]
    pub fn is_segmented(&self) -> bool {
        self.segments.is_some()
    }

    pub fn segment_count(&self) -> usize {
        self.segments
            .as_ref()
            .map_or(self.views.len(), Segments::count)
    }

    /// The numbers of a video's segments.
    #[inline]
    pub fn segments(&self, video: VideoId) -> Range<u32> {
        match &self.segments {
            Some(segments) => segments.of_video(video),
            None => video.0..video.0 + 1,
        }
    }

    #[inline]
    pub fn video(&self, segment: SegmentId) -> VideoId {
        self.segments
            .as_ref()
            .map_or(VideoId(segment.0), |segments| segments.video(segment))
    }

    #[inline]
    pub fn segment_size(&self, segment: SegmentId) -> Bytes {
        match &self.segments {
            Some(segments) => segments.size_in(&self.sizes, segment),
            None => (self.common_size).unwrap_or_else(|| self.sizes[segment.index()]),
        }
    }

    /// How far into its video a segment starts.
    #[inline]
    fn offset(&self, segment: SegmentId) -> Bytes {
        (self.segments.as_ref()).map_or(Bytes::ZERO, |segments| segments.offset(segment))
    }

    /// The size of a segment, from whose start there are `to_end` bytes to the end of its video.
    #[inline]
    pub fn size_within(&self, segment: SegmentId, to_end: Bytes) -> Bytes {
        self.segments
            .as_ref()
            .map_or(to_end, |segments| segments.size(segment, to_end))
    }

    /// The segment that holds a byte of a video of this `size`, how far into the video that segment
    /// starts, and its size.
    #[inline]
    pub fn segment_at(
        &self,
        video: VideoId,
        size: Bytes,
        byte: Bytes,
    ) -> (SegmentId, Bytes, Bytes) {
        match &self.segments {
            Some(segments) => segments.at(video, size, byte),
            None => (SegmentId(video.0), Bytes::ZERO, size),
        }
    }

    pub fn has_quitters(&self) -> bool {
        self.quitting.share > 0.0
    }

    /// The chance that a viewer of this video stops early.
    #[inline]
    pub fn quit_chance(&self, video: VideoId) -> f64 {
        let Quitting {
            share,
            spread,
            seed,
            ..
        } = self.quitting;
        if spread == 0.0 {
            return share;
        }
        let is_dull = fixed_unit(seed, Stream::Dullness, video.0) < share;
        (1.0 - spread) * share + spread * f64::from(is_dull)
    }

    /// What a viewer who stops early watches of a video of this size.
    pub fn quit_point(&self, size: Bytes) -> Bytes {
        Bytes((size.get() * self.quitting.at).ceil() as u64).min(size)
    }

    /// How often the segment is fetched for each request made, counting a part as a fraction.
    pub fn segment_popularity(&self, segment: SegmentId) -> f64 {
        let segments = self.segments.as_ref();
        if let Some(fetches) = segments.and_then(|segments| segments.fetches(segment)) {
            return fetches / self.total_views;
        }
        let video = self.video(segment);
        let before_quitting = self.quit_point(self.size(video)).get() - self.offset(segment).get();
        let unseen = 1.0 - (before_quitting / self.segment_size(segment).get()).clamp(0.0, 1.0);
        self.popularity(video) * (1.0 - self.quit_chance(video) * unseen)
    }
}
