//! The holder index: which online peers share which segments.

mod lists;
mod near;
mod set;
mod videos;

pub use lists::{Holder, keep};
pub use near::HoldersByDomain;
pub use set::HolderSet;
pub use videos::VideoHolders;

use crate::units::{CopyId, SegmentId, entry};
use lists::HolderLists;

pub struct HolderIndex {
    /// By segment.
    copies: Vec<u32>,
    /// Only if anyone asks for all of a segment's holders.
    listed: Option<Listed>,
}

struct Listed {
    lists: HolderLists,
    /// By copy, its position in its segment's list.
    positions: Vec<u32>,
}

impl HolderIndex {
    pub fn new(segments: usize, lists_holders: bool) -> Self {
        Self {
            copies: vec![0; segments],
            listed: lists_holders.then(|| Listed {
                lists: HolderLists::new(segments),
                positions: Vec::new(),
            }),
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, holder: Holder, segment: SegmentId) {
        self.copies[segment.index()] += 1;
        if let Some(Listed { lists, positions }) = &mut self.listed {
            *entry(positions, holder.copy.index()) = lists.push(segment.0, holder);
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, holder: Holder, segment: SegmentId) {
        self.copies[segment.index()] -= 1;
        if let Some(Listed { lists, positions }) = &mut self.listed {
            let position = positions[holder.copy.index()];
            positions[lists.remove(segment.0, position).copy.index()] = position;
        }
    }

    pub fn lists_holders(&self) -> bool {
        self.listed.is_some()
    }

    /// By segment, how many holders it has.
    #[inline]
    pub fn copies(&self) -> &[u32] {
        &self.copies
    }

    #[inline]
    pub fn holders(&self, segment: SegmentId) -> &[Holder] {
        let listed = self.listed.as_ref().expect("the index lists holders");
        listed.lists.of(segment.0)
    }

    #[inline]
    pub fn prefetch_copy(&self, copy: CopyId) -> u32 {
        let listed = self.listed.as_ref();
        *listed
            .and_then(|listed| listed.positions.get(copy.index()))
            .unwrap_or(&copy.0)
    }

    /// Reads what a lookup of this segment, and a new copy of it, will need.
    #[inline]
    pub fn prefetch(&self, segment: SegmentId) -> u32 {
        let first = (self.listed.as_ref()).map_or(0, |listed| listed.lists.prefetch(segment.0));
        first ^ self.copies[segment.index()]
    }
}
