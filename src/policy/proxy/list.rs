//! A queue of segments from which any can be removed in constant time.

use crate::units::SegmentId;

/// A ring of links indexed by segment; the extra last link joins the newest to the oldest.
pub struct List(Vec<Link>);

#[derive(Clone, Copy)]
struct Link {
    older: u32,
    newer: u32,
}

impl List {
    pub fn new(segments: usize) -> Self {
        let end = segments as u32;
        Self(vec![
            Link {
                older: end,
                newer: end
            };
            segments + 1
        ])
    }

    #[inline]
    fn end(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    #[inline]
    pub fn oldest(&self) -> Option<SegmentId> {
        self.newer(SegmentId(self.end()))
    }

    #[inline]
    pub fn newer(&self, segment: SegmentId) -> Option<SegmentId> {
        let newer = self.0[segment.index()].newer;
        (newer != self.end()).then_some(SegmentId(newer))
    }

    /// Adds a segment as the newest.
    #[inline]
    pub fn push(&mut self, segment: SegmentId) {
        let end = self.end();
        let older = std::mem::replace(&mut self.0[end as usize].older, segment.0);
        self.0[older as usize].newer = segment.0;
        self.0[segment.index()] = Link { older, newer: end };
    }

    #[inline]
    pub fn remove(&mut self, segment: SegmentId) {
        let Link { older, newer } = self.0[segment.index()];
        self.0[older as usize].newer = newer;
        self.0[newer as usize].older = older;
    }
}
