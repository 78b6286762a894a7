//! A value for each segment, as a proxy and its policy keep them.

use crate::units::SegmentId;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Several proxies' tables have room for every segment only if they take no more than this together.
const MOST_BYTES: usize = 16 << 20;

/// Every segment has the default value until it is given another. Where there are many proxies and
/// many segments, only those others are kept, so that memory follows what the proxies hold.
#[derive(Clone, Default)]
pub struct SegmentTable<T> {
    /// By segment. It is empty if there is a listing.
    values: Vec<T>,
    listing: Option<Box<Listing<T>>>,
    default: T,
}

#[derive(Clone, Default)]
struct Listing<T> {
    /// These two are in the same order.
    segments: Vec<SegmentId>,
    values: Vec<T>,
    positions: FxHashMap<SegmentId, u32>,
}

impl<T: Copy + Default> SegmentTable<T> {
    /// One of this many `tables`, for this many segments.
    pub fn new(segments: usize, tables: usize) -> Self {
        let bytes = segments
            .saturating_mul(tables)
            .saturating_mul(size_of::<T>());
        let is_listed = tables > 1 && bytes > MOST_BYTES;
        Self {
            values: vec![T::default(); if is_listed { 0 } else { segments }],
            listing: is_listed.then(Box::default),
            default: T::default(),
        }
    }

    /// Whether it was made for no segments at all.
    #[inline]
    pub fn is_unused(&self) -> bool {
        self.values.is_empty() && self.listing.is_none()
    }

    #[inline]
    pub fn get(&self, segment: SegmentId) -> &T {
        (self.values.get(segment.index())).unwrap_or_else(|| self.get_listed(segment))
    }

    #[cold]
    fn get_listed(&self, segment: SegmentId) -> &T {
        let listed = || {
            let listing = self.listing.as_ref()?;
            Some(&listing.values[*listing.positions.get(&segment)? as usize])
        };
        listed().unwrap_or(&self.default)
    }

    #[inline]
    pub fn get_mut(&mut self, segment: SegmentId) -> &mut T {
        (self.values.get_mut(segment.index()))
            .unwrap_or_else(|| Listing::add(&mut self.listing, segment))
    }

    /// As `get_mut`, except that an unused table has no value to give.
    #[inline]
    pub fn get_mut_if_used(&mut self, segment: SegmentId) -> Option<&mut T> {
        match self.values.get_mut(segment.index()) {
            None if self.listing.is_some() => Some(Listing::add(&mut self.listing, segment)),
            value => value,
        }
    }

    /// Returns a segment's value, and leaves it with the default.
    #[inline]
    pub fn take(&mut self, segment: SegmentId) -> T {
        match self.values.get_mut(segment.index()) {
            Some(value) => std::mem::take(value),
            None => Listing::remove(&mut self.listing, segment).unwrap_or_default(),
        }
    }

    /// Gives every segment the default value.
    pub fn clear(&mut self) {
        self.values.fill(T::default());
        if let Some(listing) = &mut self.listing {
            listing.segments.clear();
            listing.values.clear();
            listing.positions.clear();
        }
    }

    /// The segments that may have a value of their own, in an order that is the same in every run.
    pub fn iter(&self) -> impl Iterator<Item = (SegmentId, &T)> {
        let (segments, values) = match &self.listing {
            Some(listing) => (&listing.segments[..], &listing.values),
            None => (&[][..], &self.values),
        };
        let segment = |position: usize| {
            segments
                .get(position)
                .copied()
                .unwrap_or(SegmentId(position as u32))
        };
        (values.iter().enumerate()).map(move |(position, value)| (segment(position), value))
    }
}

impl SegmentTable<bool> {
    pub fn fill(&mut self, segments: Range<u32>, value: bool) {
        match self
            .values
            .get_mut(segments.start as usize..segments.end as usize)
        {
            Some(values) => values.fill(value),
            None if value => segments.for_each(|segment| *self.get_mut(SegmentId(segment)) = true),
            None => segments.for_each(|segment| _ = self.take(SegmentId(segment))),
        }
    }

    /// How many of these segments have the value true.
    pub fn count(&self, segments: Range<usize>) -> u32 {
        let is_true = |segment| u32::from(*self.get(SegmentId(segment as u32)));
        match self.values.get(segments.clone()) {
            Some(values) => values.iter().copied().map(u32::from).sum(),
            None => segments.map(is_true).sum(),
        }
    }
}

// These stay out of line, so that a plain table's methods are short enough to inline.
impl<T: Default> Listing<T> {
    #[cold]
    fn add(listing: &mut Option<Box<Self>>, segment: SegmentId) -> &mut T {
        let Self {
            segments,
            values,
            positions,
        } = &mut **listing.as_mut().expect("a segment of the catalog");
        let position = *positions.entry(segment).or_insert_with(|| {
            segments.push(segment);
            values.push(T::default());
            values.len() as u32 - 1
        });
        &mut values[position as usize]
    }

    #[cold]
    fn remove(listing: &mut Option<Box<Self>>, segment: SegmentId) -> Option<T> {
        let Self {
            segments,
            values,
            positions,
        } = &mut **listing.as_mut()?;
        let position = positions.remove(&segment)?;
        segments.swap_remove(position as usize);
        if let Some(&moved) = segments.get(position as usize) {
            positions.insert(moved, position);
        }
        Some(values.swap_remove(position as usize))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Random, Stream};

    #[test]
    fn a_table_among_many_gives_the_same_values_and_keeps_only_those_in_use() {
        let (mut alone, mut listed) = (
            SegmentTable::<u32>::new(50, 1),
            SegmentTable::new(50, 1 << 20),
        );
        let mut random = Random::new(1, Stream::Videos);
        for turn in 1..5000 {
            let segment = SegmentId(random.below(50) as u32);
            assert_eq!(alone.get(segment), listed.get(segment));
            if random.chance(0.6) {
                assert_eq!(alone.take(segment), listed.take(segment));
            } else {
                (*alone.get_mut(segment), *listed.get_mut(segment)) = (turn, turn);
            }
            assert_eq!(
                listed.iter().count(),
                alone.iter().filter(|(_, value)| **value > 0).count()
            );
            assert!(
                listed
                    .iter()
                    .all(|(segment, value)| alone.get(segment) == value)
            );
        }
    }
}
