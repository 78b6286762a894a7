//! Proxy policies. One kind caches what it fetches for viewers; the other is refilled periodically.

mod belady;
mod fifo;
mod lfu;
mod list;
mod lru;
mod popcap;
mod popular;
mod prop;
mod s3fifo;
mod sieve;
#[cfg(test)]
mod tests;

use super::view::View;
use super::{Setting, registry};
use crate::units::{Bytes, SegmentId};

registry! {
    PROXY_POLICIES, ProxyPolicy, "There is no proxy.";
    "popcap" "PopCap" [Counters] periodic = true => popcap::build,
        "Is refilled with the videos most asked for and most fully watched, less often when that saves little.";
    "popular" "Popular" [Counters] periodic = true => popular::build,
        "Is refilled every second period with the videos most asked for.";
    "prop" "PROP" [Counters] => prop::build, "Evicts the segment with the lowest estimated popularity.";
    "fifo" "FIFO" [] => fifo::build, "Evicts what was cached first.";
    "lru" "LRU" [] => lru::build, "Evicts what has gone unused longest.";
    "lfu" "LFU" [] => lfu::build, "Evicts what was used least since it was cached.";
    "sieve" "SIEVE" [] => sieve::build,
        "Sweeps from old to new, sparing once whatever was used since the last sweep.";
    "s3fifo" "S3-FIFO" [] => s3fifo::build,
        "Tries newcomers in a small queue, and keeps those that are used again.";
    "belady" "Belady" [Future] => belady::build, "Evicts what will be needed last.";
}

pub enum ProxyPolicy {
    OnDemand(Box<dyn OnDemand>),
    Periodic(Box<dyn Periodic>),
}

/// A proxy that caches every segment it fetches from the origin for a viewer.
pub trait OnDemand {
    /// The proxy has served a cached segment.
    fn hit(&mut self, _view: &View, _segment: SegmentId) {}

    /// A cached segment was fetched from elsewhere, unseen by the proxy. Only an oracle can use that.
    fn bypassed(&mut self, _view: &View, _segment: SegmentId) {}

    /// The proxy has made room for a segment and cached it.
    fn insert(&mut self, view: &View, segment: SegmentId, size: Bytes);

    /// Gives up one segment. The cache is not empty.
    fn evict(&mut self, view: &View) -> SegmentId;

    /// Why [`OnDemand::evict`] has just chosen this segment.
    fn explain(&self, view: &View, segment: SegmentId) -> String;
}

/// A proxy that is refilled from time to time with the segments of greatest weight.
pub trait Periodic {
    /// The weight of every segment, in fetches a second.
    fn weigh(&self, view: &View) -> Vec<f64>;

    /// The threshold of smart update; at 0 the proxy updates every second period.
    fn threshold(&self) -> f64 {
        0.0
    }
}

const NOT_EMPTY: &str = "the proxy evicts only while it holds something";
