//! A queue of segments from which any can be removed in constant time.

use crate::policy::{SegmentTable, Setup};
use crate::units::SegmentId;

/// A ring of links. One more link than there are segments joins the newest to the oldest.
pub struct List {
    links: SegmentTable<Link>,
    end: SegmentId,
}

#[derive(Clone, Copy, Default)]
struct Link {
    older: u32,
    newer: u32,
}

impl List {
    pub fn new(setup: &Setup) -> Self {
        Self::among(setup.segments, setup.proxies)
    }

    /// One of this many `lists`, for this many segments.
    pub fn among(segments: usize, lists: usize) -> Self {
        let end = segments as u32;
        let mut links = SegmentTable::new(segments + 1, lists);
        *links.get_mut(SegmentId(end)) = Link {
            older: end,
            newer: end,
        };
        Self {
            links,
            end: SegmentId(end),
        }
    }

    #[inline]
    pub fn oldest(&self) -> Option<SegmentId> {
        self.newer(self.end)
    }

    #[inline]
    pub fn newer(&self, segment: SegmentId) -> Option<SegmentId> {
        Some(SegmentId(self.links.get(segment).newer)).filter(|&newer| newer != self.end)
    }

    /// Adds a segment as the newest.
    #[inline]
    pub fn push(&mut self, segment: SegmentId) {
        let older = std::mem::replace(&mut self.links.get_mut(self.end).older, segment.0);
        self.links.get_mut(SegmentId(older)).newer = segment.0;
        *self.links.get_mut(segment) = Link {
            older,
            newer: self.end.0,
        };
    }

    /// Makes a segment that is in the list the newest.
    #[inline]
    pub fn renew(&mut self, segment: SegmentId) {
        self.join(*self.links.get(segment));
        self.push(segment);
    }

    #[inline]
    pub fn remove(&mut self, segment: SegmentId) {
        let link = self.links.take(segment);
        self.join(link);
    }

    /// Joins a link's two neighbours to each other.
    #[inline]
    fn join(&mut self, Link { older, newer }: Link) {
        self.links.get_mut(SegmentId(older)).newer = newer;
        self.links.get_mut(SegmentId(newer)).older = older;
    }
}
