//! What a proxy holds, and how an on-demand policy changes that.

use super::traits::ProxyPolicy;
use crate::catalog::{Catalog, Object};
use crate::policy::SegmentTable;
use crate::policy::view::View;
use crate::units::{Bytes, SegmentId};
use std::ops::Range;

pub struct ProxyCache {
    capacity: Bytes,
    free: Bytes,
    contents: SegmentTable<bool>,
    /// The size of each copy. This is kept only where it may differ from its segment's.
    sizes: Option<SegmentTable<Bytes>>,
}

impl ProxyCache {
    /// The cache of one of this many `proxies`.
    pub fn new(capacity: Bytes, segments: usize, proxies: usize, sizes_vary: bool) -> Self {
        Self {
            capacity,
            free: capacity,
            contents: SegmentTable::new(segments, proxies),
            sizes: sizes_vary.then(|| SegmentTable::new(segments, proxies)),
        }
    }

    #[inline]
    pub fn capacity(&self) -> Bytes {
        self.capacity
    }

    /// By segment, whether it is cached.
    #[inline]
    pub fn contents(&self) -> &SegmentTable<bool> {
        &self.contents
    }

    #[inline]
    pub fn holds(&self, segment: SegmentId) -> bool {
        *self.contents.get(segment)
    }

    /// Adds a segment for which there is room.
    #[inline]
    pub fn store(&mut self, segment: SegmentId, size: Bytes) {
        *self.contents.get_mut(segment) = true;
        self.free -= size;
        if let Some(sizes) = &mut self.sizes {
            *sizes.get_mut(segment) = size;
        }
    }

    /// Says whether the later segments of an object are cached. Its first one stands for all its bytes.
    pub fn mark_rest(&mut self, object: &Object, is_cached: bool) {
        let Range { start, end } = object.segments;
        self.contents.fill(start + 1..end, is_cached);
    }

    /// The room that a cached segment takes.
    #[inline]
    pub fn size(&self, catalog: &Catalog, segment: SegmentId) -> Bytes {
        match &self.sizes {
            Some(sizes) => *sizes.get(segment),
            None => catalog.segment_size(segment),
        }
    }

    /// Removes a segment that is cached.
    #[inline(always)]
    pub fn evict(&mut self, catalog: &Catalog, segment: SegmentId) {
        self.free.0 += self.size(catalog, segment).0;
        self.contents.take(segment);
        if let Some(sizes) = &mut self.sizes {
            sizes.take(segment);
        }
    }
}

/// The segments that have made way for an offer.
#[derive(Default)]
pub struct Victims {
    /// Each with its size, and with the policy's reason if that is wanted.
    pub list: Vec<(SegmentId, Bytes, String)>,
    pub wants_reasons: bool,
}

/// Every [`ProxyPolicy`] has this method, so that the engine makes one call for an offer.
pub trait OnDemand: ProxyPolicy {
    /// Offers a segment that is no larger than the cache, and says whether it was stored. `view` lacks
    /// the proxy's contents. The victims are listed only if there is a list.
    fn offer(
        &mut self,
        view: &View,
        cache: &mut ProxyCache,
        segment: SegmentId,
        size: Bytes,
        victims: Option<&mut Victims>,
    ) -> bool;
}

impl<P: ProxyPolicy> OnDemand for P {
    fn offer(
        &mut self,
        view: &View,
        cache: &mut ProxyCache,
        segment: SegmentId,
        size: Bytes,
        mut victims: Option<&mut Victims>,
    ) -> bool {
        if !self.admit(&view.holding(&cache.contents), segment, size) {
            return false;
        }
        while cache.free < size {
            let victim = self.evict(&view.holding(&cache.contents));
            if let Some(victims) = &mut victims {
                std::hint::cold_path();
                let why = match victims.wants_reasons {
                    true => self.explain_eviction(&view.holding(&cache.contents), victim),
                    false => String::new(),
                };
                victims
                    .list
                    .push((victim, cache.size(view.catalog(), victim), why));
            }
            assert!(
                cache.holds(victim),
                "the proxy policy {} evicted {victim:?}, which is not cached",
                self.info().name
            );
            cache.evict(view.catalog(), victim);
        }
        cache.store(segment, size);
        self.insert(&view.holding(&cache.contents), segment, size);
        true
    }
}
