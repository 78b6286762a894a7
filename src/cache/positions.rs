//! Finds a segment's position among a cache's copies without reading them all.
//!
//! Every fetch asks this, and with thousands of peers the copies are rarely in the
//! processor's own cache. So both forms below are laid out to touch little memory.

use super::CachedCopy;
use crate::units::SegmentId;
use rustc_hash::FxHashMap;

/// The most copies that are told apart by fingerprints.
pub const SMALL: usize = 32;
/// How many consecutive segments share a page.
const PAGE: usize = 16;
/// Stands in a page for a segment that is not cached.
const ABSENT: u32 = u32::MAX;

pub enum Positions {
    /// A small cache has one byte for each copy, in the order of the copies, and zeros after them.
    /// Only a copy whose fingerprint matches has to be read.
    Fingerprints([u8; SMALL]),
    /// A large cache has a table of positions, in pages of consecutive segments. A video is played
    /// and uploaded in order, so a page that has been read once serves the next lookups too.
    Pages(FxHashMap<u32, [u32; PAGE]>),
}

impl Default for Positions {
    fn default() -> Self {
        Self::Fingerprints([0; SMALL])
    }
}

impl Positions {
    #[inline]
    pub fn find(&self, copies: &[CachedCopy], segment: SegmentId) -> Option<usize> {
        match self {
            // Most caches are very small, and lack what is looked for.
            Self::Fingerprints(all)
                if copies.len() <= 8 && matches(all.as_chunks().0[0], segment) == 0 =>
            {
                None
            }
            Self::Fingerprints(all) => search(all, copies, segment),
            Self::Pages(pages) => read(pages, segment),
        }
    }

    /// As `find`, but it reads no copy, and so may be wrong.
    #[inline]
    pub fn guess(&self, segment: SegmentId) -> Option<usize> {
        match self {
            Self::Fingerprints(all) => candidates(all, segment).next(),
            Self::Pages(pages) => read(pages, segment),
        }
    }

    /// Notes that a copy of `segment` is about to be added after `copies`.
    #[inline]
    pub fn push(&mut self, copies: &[CachedCopy], segment: SegmentId) {
        match self {
            Self::Fingerprints(fingerprints) if copies.len() < SMALL => {
                fingerprints[copies.len()] = fingerprint(segment);
            }
            Self::Fingerprints(_) => self.turn_to_pages(copies, segment),
            Self::Pages(pages) => write(pages, segment, copies.len() as u32),
        }
    }

    /// Notes that the last of `copies` is about to replace the one at `position`.
    #[inline]
    pub fn swap_remove(&mut self, copies: &[CachedCopy], position: usize) {
        let last = copies.len() - 1;
        match self {
            Self::Fingerprints(fingerprints) => {
                fingerprints[position % SMALL] = fingerprints[last % SMALL];
                fingerprints[last % SMALL] = 0;
            }
            Self::Pages(pages) => {
                write(pages, copies[last].segment, position as u32);
                erase(pages, copies[position].segment);
            }
        }
    }

    #[cold]
    fn turn_to_pages(&mut self, copies: &[CachedCopy], newcomer: SegmentId) {
        let mut pages = FxHashMap::default();
        let segments = copies.iter().map(|copy| copy.segment).chain([newcomer]);
        for (position, segment) in (0..).zip(segments) {
            write(&mut pages, segment, position);
        }
        *self = Self::Pages(pages);
    }
}

/// A byte that tells most segments apart. It is never zero.
#[inline]
fn fingerprint(segment: SegmentId) -> u8 {
    ((segment.0.wrapping_mul(0x9e37_79b9) >> 24) as u8).max(1)
}

/// Compares eight fingerprints at once, as the bytes of one word. In the result, each byte that matches
/// has its top bit set. So may a later byte that does not.
#[inline]
fn matches(fingerprints: [u8; 8], segment: SegmentId) -> u64 {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let difference = u64::from_le_bytes(fingerprints) ^ (ONES * u64::from(fingerprint(segment)));
    difference.wrapping_sub(ONES) & !difference & (ONES << 7)
}

/// The positions whose fingerprints may be the segment's.
#[inline]
fn candidates(fingerprints: &[u8; SMALL], segment: SegmentId) -> impl Iterator<Item = usize> {
    // The words' matches are interleaved in one, so that one loop goes through them all.
    let words = (0..).zip(fingerprints.as_chunks().0);
    let mut all = words.fold(0, |all, (word, &eight)| {
        all | matches(eight, segment) >> (7 - word)
    });
    std::iter::from_fn(move || {
        let bit = all.trailing_zeros() as usize;
        all &= all.checked_sub(1)?;
        Some(8 * (bit % 8) + bit / 8)
    })
}

#[inline(never)]
fn search(fingerprints: &[u8; SMALL], copies: &[CachedCopy], segment: SegmentId) -> Option<usize> {
    let is_it = |copy: &CachedCopy| copy.segment == segment;
    candidates(fingerprints, segment).find(|&position| copies.get(position).is_some_and(is_it))
}

#[inline]
fn page_and_line(segment: SegmentId) -> (u32, usize) {
    (segment.0 / PAGE as u32, segment.index() % PAGE)
}

#[inline(never)]
fn read(pages: &FxHashMap<u32, [u32; PAGE]>, segment: SegmentId) -> Option<usize> {
    let (page, line) = page_and_line(segment);
    let position = pages.get(&page)?[line];
    (position != ABSENT).then_some(position as usize)
}

#[inline(never)]
fn write(pages: &mut FxHashMap<u32, [u32; PAGE]>, segment: SegmentId, position: u32) {
    let (page, line) = page_and_line(segment);
    pages.entry(page).or_insert([ABSENT; PAGE])[line] = position;
}

#[inline(never)]
fn erase(pages: &mut FxHashMap<u32, [u32; PAGE]>, segment: SegmentId) {
    let (page, line) = page_and_line(segment);
    let positions = pages.get_mut(&page).expect("a cached segment has a page");
    positions[line] = ABSENT;
    if positions
        .iter()
        .fold(ABSENT, |all, position| all & position)
        == ABSENT
    {
        pages.remove(&page);
    }
}
