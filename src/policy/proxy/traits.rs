//! The two ways to write a proxy policy.

use crate::policy::PolicyInfo;
use crate::policy::view::View;
use crate::units::{Bytes, SegmentId};

/// Decides what a proxy keeps of the segments that it fetches from the origin for viewers.
///
/// For each such segment the policy is first asked whether to [`admit`](Self::admit) it. If so, it
/// is asked to [`evict`](Self::evict) until the segment fits, and is then told to
/// [`insert`](Self::insert) it. The engine counts the bytes. It passes over a segment that is larger
/// than the whole cache, or that the viewer did not watch to its end. Where `proxy.fetch` is not
/// `range`, the proxy caches files or slices, and the policy knows each by its first segment.
pub trait ProxyPolicy {
    /// The policy's name, and what it may know.
    fn info(&self) -> &'static PolicyInfo;

    /// The proxy has cached a segment.
    fn insert(&mut self, view: &View, segment: SegmentId, size: Bytes);

    /// Gives up one cached segment. This is never asked of an empty cache, and the run panics if
    /// the answer is not cached.
    fn evict(&mut self, view: &View) -> SegmentId;

    /// Whether to cache a newcomer. Nothing has been evicted for it yet, so a policy whose victim
    /// depends on the newcomer can take note of it here. By default everything is admitted.
    fn admit(&mut self, _view: &View, _segment: SegmentId, _size: Bytes) -> bool {
        true
    }

    /// The proxy has served a cached segment.
    fn hit(&mut self, _view: &View, _segment: SegmentId) {}

    /// Forgets a cached segment that has gone unused for `proxy.inactive`, and says whether it did. If
    /// not, which is the default, the copy is no longer served, but takes room until the policy evicts it.
    fn remove(&mut self, _segment: SegmentId) -> bool {
        false
    }

    /// A cached segment was fetched from elsewhere. A real proxy would not see that, so only a policy
    /// that knows the future is told.
    fn bypassed(&mut self, _view: &View, _segment: SegmentId) {}

    /// Why [`admit`](Self::admit) has just answered as it did, as the page's Network place shows it.
    fn explain_admission(&self, _view: &View, _segment: SegmentId) -> Option<String> {
        None
    }

    /// Why [`evict`](Self::evict) has just chosen this segment, as the page's Network place shows it.
    fn explain_eviction(&self, _view: &View, _segment: SegmentId) -> String {
        "the policy chose it".into()
    }
}

/// A proxy that is refilled from time to time with the segments of greatest weight.
pub trait PeriodicPolicy {
    fn info(&self) -> &'static PolicyInfo;

    /// The weight of each of `segments`, in fetches a second. They include all that were requested.
    fn weigh(&self, view: &View, segments: &[SegmentId]) -> Vec<f64>;

    /// The threshold of smart update; at 0 the proxy updates every second period.
    fn threshold(&self) -> f64 {
        0.0
    }
}

pub const NOT_EMPTY: &str = "the proxy evicts only while it holds something";
