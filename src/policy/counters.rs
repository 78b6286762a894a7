//! What the server and the proxy count of each segment (PopCap section 6.2, PROP section 3.4).

use super::SegmentTable;
use crate::cache::Source;
use crate::units::{Bytes, SegmentId, Time};

/// What has been counted of one segment. If `counters.window` is set, older requests are forgotten.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[repr(align(64))] // Every fetch writes here, so one segment's counters fill one cache line.
pub struct Counters {
    /// How often anyone has fetched it, from any source.
    pub requests: f64,
    /// How many of those requests the origin served, or the parent cache in front of it.
    pub origin_uploads: f64,
    /// How many of those requests the proxy served.
    pub proxy_uploads: f64,
    /// The bytes fetched, in units of the segment's size. Viewers who stop early count as less than 1.
    pub watched: f64,
    /// The part of `watched` that the proxy served.
    pub proxy_watched: f64,
    /// When it was first fetched.
    pub first_request: Time,
    /// When it was last fetched.
    pub last_request: Time,
    /// When the proxy last served it.
    pub last_proxy_upload: Time,
}

/// Every segment's counters, at the server or at one proxy. The default table counts nothing.
#[derive(Default)]
pub struct CounterTable {
    counters: SegmentTable<Counters>,
    /// The counters as they stood after the window last slid.
    older: SegmentTable<Counters>,
    since: Time,
}

impl CounterTable {
    /// One of this many `tables`.
    pub fn new(segments: usize, tables: usize) -> Self {
        Self {
            counters: SegmentTable::new(segments, tables),
            ..Self::default()
        }
    }

    #[inline]
    pub fn of(&self, segment: SegmentId) -> &Counters {
        self.counters.get(segment)
    }

    /// The segments for which any request is counted.
    pub fn requested(&self) -> impl Iterator<Item = SegmentId> {
        let all = self.counters.iter();
        all.filter(|(_, counters)| counters.requests > 0.0)
            .map(|(segment, _)| segment)
    }

    /// Whether it counts nothing.
    #[inline]
    pub fn is_unused(&self) -> bool {
        self.counters.is_unused()
    }

    /// The earliest time at which a request that is still counted could have been made.
    #[inline]
    pub fn since(&self) -> Time {
        self.since
    }

    /// Counts a fetch of `bytes` of a segment of `size`.
    #[inline]
    pub fn count(
        &mut self,
        now: Time,
        segment: SegmentId,
        bytes: Bytes,
        size: Bytes,
        source: Source,
    ) {
        let Some(counters) = self.counters.get_mut_if_used(segment) else {
            return;
        };
        let watched = if bytes == size {
            1.0
        } else {
            bytes.get() / size.get()
        };
        if counters.requests == 0.0 {
            counters.first_request = now;
        }
        counters.requests += 1.0;
        counters.watched += watched;
        counters.last_request = now;
        if source == Source::Origin {
            counters.origin_uploads += 1.0;
        } else if source == Source::Proxy {
            counters.proxy_uploads += 1.0;
            counters.proxy_watched += watched;
            counters.last_proxy_upload = now;
        }
    }

    /// Forgets what had been counted at the previous call, which was at time `since`. This is done
    /// every half of a window, so the counters cover between a half and a whole one.
    pub fn slide_window(&mut self, since: Time) {
        for (segment, older) in self.older.iter() {
            let counters = self.counters.get_mut(segment);
            counters.requests -= older.requests;
            counters.origin_uploads -= older.origin_uploads;
            counters.proxy_uploads -= older.proxy_uploads;
            // Sums of fractions need not cancel exactly.
            counters.watched = (counters.watched - older.watched).clamp(0.0, counters.requests);
            counters.proxy_watched =
                (counters.proxy_watched - older.proxy_watched).clamp(0.0, counters.proxy_uploads);
        }
        self.older.clone_from(&self.counters);
        self.since = since;
    }
}
