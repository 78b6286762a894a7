//! The files, or the slices of files, that a proxy fetches and caches as a whole.

use super::{Catalog, Segments};
use crate::data::Files;
use crate::units::{Bytes, SegmentId, VideoId};
use std::ops::Range;

/// Each object is a run of whole segments.
#[derive(Clone, Default)]
pub struct Objects {
    /// Each object's first segment, and then the number of segments.
    first: Vec<u32>,
    sizes: Vec<Bytes>,
    /// By segment.
    object: Vec<u32>,
    are_slices: bool,
}

pub struct Object {
    pub segments: Range<u32>,
    /// It may go on past the last byte that a trace asks for.
    pub size: Bytes,
}

impl Object {
    /// Its first segment, by which a policy knows it.
    #[inline]
    pub fn id(&self) -> SegmentId {
        SegmentId(self.segments.start)
    }
}

impl Catalog {
    /// Makes an object of each file, or of each `slice` of one, and cuts the segments that lie in more than one.
    /// `is_logged` says that each request is one transfer in a log.
    pub fn cut_into_objects(
        &mut self,
        files: Option<&Files>,
        slice: Option<Bytes>,
        is_logged: bool,
    ) {
        let mut objects = Objects {
            are_slices: slice.is_some(),
            ..Objects::default()
        };
        let slice = slice.unwrap_or(Bytes(u64::MAX));
        let (mut counts, mut offsets, mut fetches) = (Vec::new(), Vec::new(), Vec::new());
        for video in (0..self.videos()).map(VideoId) {
            let (before, old) = (offsets.len(), self.segments(video));
            let mut cuts = old.clone().map(SegmentId).peekable();
            let mut within = SegmentId(old.start);
            for (mut at, end, size) in self.slices(video, files, slice) {
                objects.first.push(offsets.len() as u32);
                objects.sizes.push(size);
                while at < end {
                    within = cuts
                        .next_if(|&cut| self.offset(cut) <= at)
                        .unwrap_or(within);
                    offsets.push(at);
                    objects.object.push(objects.sizes.len() as u32 - 1);
                    let logged = self.segments.as_ref().and_then(|all| all.fetches(within));
                    fetches.push(logged.unwrap_or(self.views[video.index()]) as u32);
                    at = cuts.peek().map_or(end, |&cut| self.offset(cut).min(end));
                }
            }
            counts.push(offsets.len() - before);
        }
        objects.first.push(offsets.len() as u32);
        if offsets.len() > self.segment_count() {
            self.segments = Some(Segments::listed(
                counts,
                offsets,
                is_logged.then_some(fetches),
            ));
        }
        self.objects = Some(objects);
    }

    /// Where each of a video's objects starts and ends in it, and its size.
    fn slices(
        &self,
        video: VideoId,
        files: Option<&Files>,
        slice: Bytes,
    ) -> Vec<(Bytes, Bytes, Bytes)> {
        let listed = files.map(|files| files.of_video(self.places[video.index()]));
        let mut files = Vec::from_iter(listed.into_iter().flatten());
        files.resize(files.len().max(1), (0, 0));
        let ends = files[1..]
            .iter()
            .map(|file| file.0)
            .chain([self.size(video).0]);
        let mut slices = Vec::new();
        for (&(mut start, unseen), end) in files.iter().zip(ends) {
            while start < end {
                let size = slice.0.min(end + unseen - start);
                slices.push((Bytes(start), Bytes(end.min(start + size)), Bytes(size)));
                start += size;
            }
        }
        slices
    }

    /// For a system in which no proxy fetches them. The segments stay as they are cut.
    pub fn forget_objects(&mut self) {
        self.objects = None;
    }

    pub fn has_objects(&self) -> bool {
        self.objects.is_some()
    }

    pub fn has_slices(&self) -> bool {
        self.objects
            .as_ref()
            .is_some_and(|objects| objects.are_slices)
    }

    /// The object that a segment lies in, unless proxies fetch single segments.
    #[inline]
    pub fn object(&self, segment: SegmentId) -> Option<Object> {
        let objects = self.objects.as_ref()?;
        let number = objects.object[segment.index()] as usize;
        Some(Object {
            segments: objects.first[number]..objects.first[number + 1],
            size: objects.sizes[number],
        })
    }

    /// What a proxy's policy knows a segment by.
    #[inline]
    pub fn object_id(&self, segment: SegmentId) -> SegmentId {
        self.object(segment).map_or(segment, |object| object.id())
    }

    /// The bytes of an object's segments that come after this one.
    pub fn rest_of(&self, object: &Object, segment: SegmentId) -> Bytes {
        let end = |segment| self.offset(segment) + self.segment_size(segment);
        end(SegmentId(object.segments.end - 1)) - end(segment)
    }
}
