//! One peer's entries, how one is found among them, and what else a request needs of the peer.

use super::Entry;
use rustc_hash::FxHashMap;

/// Up to this many items, searching a shelf beats hashing.
const SEARCHED: usize = 24;

#[repr(C, align(64))] // All that a short shelf uses is in one cache line.
pub struct Shelf<T: Entry> {
    pub room: T::Room,
    pub(super) entries: Vec<T>,
    /// Each item's place, once the shelf has outgrown searching.
    places: Option<Box<FxHashMap<u32, u32>>>,
    pub(super) is_online: bool,
    /// Whether the peer ever serves.
    pub(super) shares: bool,
    /// While it is searched, a [`tag`] for each entry, and zeros after them.
    tags: [u8; SEARCHED],
}

/// A byte that tells most items apart. It is never zero.
#[inline]
fn tag(item: u32) -> u8 {
    (item.wrapping_mul(0x9e37_79b9) >> 24) as u8 | 1
}

impl<T: Entry> Shelf<T> {
    /// Empty, and offline.
    pub fn new(room: T::Room, shares: bool) -> Self {
        Self {
            room,
            entries: Vec::new(),
            places: None,
            is_online: false,
            shares,
            tags: [0; SEARCHED],
        }
    }

    #[inline]
    pub fn is_online(&self) -> bool {
        self.is_online
    }

    #[inline]
    pub fn shares(&self) -> bool {
        self.shares
    }

    /// For changing what is kept about items, but not which they are.
    pub fn entries_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    /// Whether others can find it.
    #[inline]
    pub(super) fn is_listed(&self) -> bool {
        self.is_online & self.shares
    }

    #[cfg_attr(not(feature = "app"), inline(always))]
    pub fn find(&self, item: u32) -> Option<usize> {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        if self.places.is_some() {
            return self.look_up(item);
        }
        let wanted = ONES * u64::from(tag(item));
        let mut passed = 0;
        for &tags in self.tags.as_chunks().0 {
            // A bit in each byte that matches, and perhaps in bytes after one.
            let unlike = u64::from_le_bytes(tags) ^ wanted;
            let mut alike = unlike.wrapping_sub(ONES) & !unlike & ONES << 7;
            while alike != 0 {
                let place = passed + alike.trailing_zeros() as usize / 8;
                if self.entries.get(place)?.item() == item {
                    return Some(place);
                }
                alike &= alike - 1;
            }
            passed += 8;
            if passed >= self.entries.len() {
                break;
            }
        }
        None
    }

    #[inline(never)]
    fn look_up(&self, item: u32) -> Option<usize> {
        Some(*self.places.as_ref()?.get(&item)? as usize)
    }

    #[inline]
    pub(super) fn push(&mut self, entry: T) {
        match self.tags.get_mut(self.entries.len()) {
            Some(free) if self.places.is_none() => *free = tag(entry.item()),
            _ => self.note_place(entry.item(), self.entries.len()),
        }
        self.entries.push(entry);
    }

    #[inline(never)]
    fn note_place(&mut self, item: u32, place: usize) {
        let all = || Box::new(self.entries.iter().map(T::item).zip(0..).collect());
        self.places
            .get_or_insert_with(all)
            .insert(item, place as u32);
    }

    #[inline]
    pub(super) fn swap_remove(&mut self, place: usize) -> T {
        let (entry, last) = (self.entries.swap_remove(place), self.entries.len());
        if self.places.is_none() {
            self.tags[place] = self.tags[last];
            self.tags[last] = 0;
        } else {
            self.forget_place(entry.item(), place);
        }
        entry
    }

    #[inline(never)]
    fn forget_place(&mut self, item: u32, place: usize) {
        self.places.as_mut().and_then(|places| places.remove(&item));
        if let Some(moved) = self.entries.get(place) {
            self.note_place(moved.item(), place);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::peer::Held;
    use crate::random::{Random, Stream};
    use crate::units::{Bytes, SegmentId, Time};

    #[test]
    fn every_item_is_found_at_its_place_whatever_the_tags_and_the_length() {
        let mut random = Random::new(1, Stream::Videos);
        // Few tags, some of them a bit apart, so that every kind of false match comes up.
        let items: Vec<_> = (0..).filter(|&item| tag(item) < 6).take(80).collect();
        for most in [1, 8, 9, SEARCHED, SEARCHED + 1, 70] {
            let mut shelf = Shelf::new(Default::default(), true);
            for _ in 0..2000 {
                let item = items[random.below(items.len())];
                let place = shelf
                    .entries
                    .iter()
                    .position(|held: &Held| held.item() == item);
                assert_eq!(shelf.find(item), place);
                match place {
                    Some(place) => assert_eq!(shelf.swap_remove(place).item(), item),
                    None if shelf.entries.len() == most => {}
                    None => shelf.push(Held::new(SegmentId(item), Bytes(1), Time::ZERO)),
                }
            }
        }
    }
}
