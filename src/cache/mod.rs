//! One peer's cache, and what it keeps about each copy. The engine changes it and policies read it.

mod copy;
mod positions;

pub use copy::{CachedCopy, Source};

use crate::prefetch::prefetch_list;
use crate::units::{Bytes, PeerId, SegmentId, Time, growth};
use positions::Positions;

pub struct PeerCache {
    owner: PeerId,
    capacity: Bytes,
    free: Bytes,
    copies: Vec<CachedCopy>,
    positions: Positions,
}

/// A copy that has been found in a cache, and need not be searched for again.
#[derive(Clone, Copy)]
pub struct Handle {
    pub segment: SegmentId,
    /// Its position among [`PeerCache::copies`] when it was found.
    pub position: u32,
}

impl PeerCache {
    pub fn new(owner: PeerId, capacity: Bytes) -> Self {
        Self {
            owner,
            capacity,
            free: capacity,
            copies: Vec::new(),
            positions: Positions::default(),
        }
    }

    #[inline]
    pub fn owner(&self) -> PeerId {
        self.owner
    }

    #[inline]
    pub fn capacity(&self) -> Bytes {
        self.capacity
    }

    #[inline]
    pub fn used(&self) -> Bytes {
        self.capacity - self.free
    }

    #[inline]
    pub fn free(&self) -> Bytes {
        self.free
    }

    /// A new copy goes to the end of this list, and the last copy takes the place of a removed one.
    /// Random draws among the copies depend on that order, so it is part of every result.
    #[inline]
    pub fn copies(&self) -> &[CachedCopy] {
        &self.copies
    }

    #[inline]
    pub fn find(&self, segment: SegmentId) -> Option<Handle> {
        let position = self.positions.find(&self.copies, segment)? as u32;
        Some(Handle { segment, position })
    }

    #[inline]
    pub fn contains(&self, segment: SegmentId) -> bool {
        self.find(segment).is_some()
    }

    /// The handle of the copy at this position.
    #[inline]
    pub fn handle(&self, position: usize) -> Handle {
        Handle {
            segment: self.copies[position].segment,
            position: position as u32,
        }
    }

    #[inline]
    pub fn get(&self, handle: Handle) -> &CachedCopy {
        &self.copies[self.position(handle)]
    }

    /// A copy moves only when another is removed, which is rare while someone has its handle.
    #[inline]
    fn position(&self, handle: Handle) -> usize {
        let position = handle.position as usize;
        if (self.copies.get(position)).is_some_and(|copy| copy.segment == handle.segment) {
            return position;
        }
        self.position_of_moved(handle)
    }

    #[cold]
    fn position_of_moved(&self, handle: Handle) -> usize {
        let moved = self.find(handle.segment);
        moved.expect("a handle is of a cached copy").position as usize
    }

    /// Whether it has so many copies that they are found through a table.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.copies.len() > positions::SMALL
    }

    #[inline]
    pub fn prefetch(&self) -> u32 {
        self.free.0 as u32 ^ prefetch_list(&self.copies, |copy| copy.uses)
    }

    /// Reads the copy that is probably of this segment, if there is one.
    #[inline]
    pub fn prefetch_copy(&self, segment: SegmentId) -> Option<u32> {
        Some(self.copies.get(self.positions.guess(segment)?)?.uses)
    }

    /// Notes that the copy at this position is used now.
    #[inline]
    pub fn touch(&mut self, position: u32, now: Time) -> &CachedCopy {
        let copy = &mut self.copies[position as usize];
        copy.uses = copy.uses.saturating_add(1);
        copy.last_used = now;
        copy
    }

    /// Adds a copy of a segment that is not cached, and for which there is room.
    #[inline]
    pub fn insert(&mut self, copy: CachedCopy) {
        debug_assert!(copy.size <= self.free() && !self.contains(copy.segment));
        self.free -= copy.size;
        self.positions.push(&self.copies, copy.segment);
        if self.copies.len() == self.copies.capacity() {
            self.copies.reserve_exact(growth(self.copies.len()));
        }
        self.copies.push(copy);
    }

    /// Returns the copy, and the position that it had.
    #[inline(always)]
    pub fn remove(&mut self, handle: Handle) -> (CachedCopy, usize) {
        let position = self.position(handle);
        self.positions.swap_remove(&self.copies, position);
        let copy = self.copies.swap_remove(position);
        self.free.0 += copy.size.0;
        (copy, position)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Random, Stream};
    use crate::units::CopyId;

    #[test]
    fn a_cache_of_any_size_behaves_like_a_plain_list() {
        let mut random = Random::new(1, Stream::Videos);
        for most in [1, 8, 9, 32, 33, 200] {
            let mut cache = PeerCache::new(PeerId(0), Bytes(most));
            let mut list = Vec::new();
            for _ in 0..20_000 {
                let segment = match random.below(2 * list.len() + 8) {
                    position if position < list.len() / 2 => list[2 * position],
                    _ => SegmentId(random.below(1000) as u32),
                };
                let position = list.iter().position(|&cached| cached == segment);
                let found = cache.find(segment);
                assert_eq!(found.map(|found| found.position as usize), position);
                if let Some(found) = found {
                    list.swap_remove(found.position as usize);
                    // Every other handle is stale, as if its copy had moved.
                    let position = found.position + random.below(2) as u32;
                    cache.remove(Handle { position, ..found });
                } else if cache.free() > Bytes::ZERO {
                    list.push(segment);
                    cache.insert(CachedCopy::new(
                        CopyId(0),
                        segment,
                        Bytes(1),
                        Source::Peer,
                        Time::ZERO,
                    ));
                }
                let segments = cache.copies().iter().map(|copy| copy.segment);
                assert!(segments.eq(list.iter().copied()));
                assert_eq!(cache.used(), Bytes(list.len() as u64));
            }
        }
    }
}
