//! What a run reports, and the names of its metrics and curves.

use super::passes::Pass;
use crate::policy::Knows;
use crate::scenario::{Key, Scenario, System};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::BTreeMap;

/// The result of one run of one system. Shares are of the bytes demanded after the warm-up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The two policies, written `PEER@PROXY`.
    pub system: String,
    /// The requests that were made after the warm-up.
    pub requests: u64,
    /// Requests that needed the origin for any part.
    pub origin_requests: u64,
    /// Who served the bytes.
    pub share: Share,
    /// What periodic updates of the proxy fetched from the origin.
    pub refill_share: f64,
    /// A hash of who served every segment. Equal digests mean the same run.
    pub digest: String,
    pub(crate) measures: Measures,
}

/// Who served the bytes. The four add up to 1, unless nothing was demanded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Share {
    /// The viewer's own cache.
    pub local: f64,
    /// The proxies' caches, and the parent's.
    pub proxy: f64,
    /// Other viewers' caches.
    pub peer: f64,
    /// The video server. Lower is better.
    pub origin: f64,
}

impl Outcome {
    /// The metric of this name, such as `byte_hit_ratio` or `mean_copies`. A share is a fraction of 1.
    /// There is none if the name is unknown, or is that of a CAN's metric in a run without a CAN.
    /// `gateway_delay` is infinite if a gateway is overloaded.
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.measures.metric(name)
    }

    /// Every metric with its name, in alphabetical order.
    pub fn metrics(&self) -> impl Iterator<Item = (&str, f64)> {
        let metrics = self.measures.metrics.iter();
        metrics.map(|(name, &value)| (name.as_str(), value))
    }
}

/// Named numbers and curves.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Measures {
    #[serde(deserialize_with = "read_metrics")]
    pub metrics: BTreeMap<String, f64>,
    pub curves: BTreeMap<String, Curve>,
}

/// JSON has no infinity, so a metric without bound is written there as null.
fn read_metrics<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeMap<String, f64>, D::Error> {
    let metrics = BTreeMap::<String, Option<f64>>::deserialize(from)?.into_iter();
    let read = |(name, value): (String, Option<f64>)| (name, value.unwrap_or(f64::INFINITY));
    Ok(metrics.map(read).collect())
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl FromIterator<(f64, f64)> for Curve {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(points: I) -> Self {
        let (x, y) = points.into_iter().unzip();
        Self { x, y }
    }
}

impl Measures {
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.metrics.get(name).copied()
    }

    pub fn set(&mut self, name: &str, value: f64) {
        self.metrics.insert(name.into(), value);
    }

    pub fn draw(&mut self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        self.curves
            .insert(name.into(), points.into_iter().collect());
    }
}

/// The unit of the curves over time.
pub fn time_unit(scenario: &Scenario) -> &'static str {
    if scenario.is_in_rounds() {
        "rounds"
    } else {
        "hours"
    }
}

/// A metric's or a curve's description.
pub struct Metric {
    pub name: &'static str,
    pub label: &'static str,
    /// `%` for a share, which is stored as a fraction.
    pub unit: &'static str,
    /// A run that makes this pass reports it, except that the metrics of a CAN need a CAN.
    pub pass: Pass,
    /// Whether it is worth showing for this scenario.
    pub applies: fn(&Scenario) -> bool,
    pub help: &'static str,
}

impl Metric {
    pub fn named(name: &str) -> Option<&'static Self> {
        METRICS
            .iter()
            .chain(CURVES)
            .find(|metric| metric.name == name)
    }

    pub fn is_share(&self) -> bool {
        self.unit == "%"
    }
}

fn always(_: &Scenario) -> bool {
    true
}

fn peers(scenario: &Scenario) -> bool {
    scenario.systems().into_iter().any(System::has_peers)
}

fn proxy(scenario: &Scenario) -> bool {
    scenario.systems().into_iter().any(System::has_proxy) || parent(scenario)
}

fn parent(scenario: &Scenario) -> bool {
    scenario.applies(Key::ParentCache)
}

fn domains(scenario: &Scenario) -> bool {
    scenario.has_domains() || parent(scenario)
}

fn proxy_slots(scenario: &Scenario) -> bool {
    scenario.applies(Key::ProxyUploadSlots) && scenario.number(Key::ProxyUploadSlots).is_finite()
}

fn cache_rules(scenario: &Scenario) -> bool {
    scenario.has_cache_rules()
}

fn refill(scenario: &Scenario) -> bool {
    scenario.applies(Key::CostRatio)
}

fn slow_links(scenario: &Scenario) -> bool {
    scenario.number(Key::OriginSlowest) < 1.0 || capacity(scenario)
}

fn capacity(scenario: &Scenario) -> bool {
    scenario.number(Key::GatewayCapacity).is_finite()
}

fn queueing(scenario: &Scenario) -> bool {
    capacity(scenario) && !scenario.is_miniature()
}

fn visits(scenario: &Scenario) -> bool {
    scenario.is_in_visits()
}

fn hints(scenario: &Scenario) -> bool {
    let takes_hints = |system: System| system.peer_knows(scenario).contains(&Knows::Hints);
    scenario.systems().into_iter().any(takes_hints)
}

fn can(scenario: &Scenario) -> bool {
    scenario.applies(Key::CanDimensions) && !scenario.is_miniature()
}

macro_rules! metrics {
    ($($name:literal $label:literal $unit:literal $pass:ident $applies:ident $help:literal;)*) => {
        &[$(Metric {
            name: $name,
            label: $label,
            unit: $unit,
            pass: Pass::$pass,
            applies: $applies,
            help: $help,
        },)*]
    };
}

pub static METRICS: &[Metric] = metrics! {
    "origin_share" "Origin share" "%" Shares always "Bytes that the origin served, of all demanded.";
    "proxy_share" "Proxy share" "%" Shares proxy "Bytes served from a proxy's cache, or from the parent's.";
    "peer_share" "Peer share" "%" Shares peers "Bytes served by other peers.";
    "local_share" "Own-cache share" "%" Shares peers "Bytes that viewers already had.";
    "byte_hit_ratio" "Byte hit ratio" "%" Shares always "Bytes that did not come from the origin.";
    "miss_ratio" "Miss ratio" "%" Shares always "Requests that needed the origin for any part.";
    "refill_share" "Refill share" "%" Shares refill "Bytes fetched by the proxy's updates, over those demanded.";
    "cost" "Cost" "%" Shares refill "Origin share plus the price ratio times the refill share.";
    "origin_traffic" "Origin traffic" "videos a round" Shares always "What the origin sent to viewers, in mean-sized videos.";
    "refill_traffic" "Refill traffic" "videos a round" Shares refill "What the origin sent to the proxy in updates.";
    "proxy_updates" "Proxy updates" "updates" Shares refill "How often the proxy was refilled.";
    "proxy_load" "Proxy load" "%" Routes proxy "Bytes that the proxy served and fetched, over twice the demand.";
    "jitter_ratio" "Late share" "%" Links slow_links "Bytes that a slow origin link, or a full gateway, delivered too late to play. PROP calls it the jitter byte ratio.";
    "delayed_start_ratio" "Delayed starts" "%" Shares always "Requests whose first segment came from the origin.";
    "mean_copies" "Copies per cached video" "peers" Copies peers "Online peers that share any part of a video, over the videos that have one.";
    "top_copies" "Copies of a top-100 video" "copies" Copies peers "Mean copies among the 100 most popular videos.";
    "cache_fill" "Peer cache in use" "%" Copies peers "How full the online peers' caches are.";
    "uploads_per_user" "Server uploads per user" "streams" Shares visits "Streams that the origin sends at once, over peers.count.";
    "client_server_uploads" "Client-server uploads per user" "streams" Shares visits "The same with no caches at all.";
    "single_video_uploads" "Ideal single-video uploads per user" "streams" Routes visits "The same if all who watch a video at once shared one stream; with visits only.";
    "routing_overhead" "Routing overhead" "%" Messages can "Bytes of CAN messages over those demanded. can.overhead says how messages are counted.";
    "lookup_mean" "Lookup traffic, mean peer" "bit/s" Messages can "CAN messages that reach a peer, over peers.count.";
    "lookup_busiest" "Lookup traffic, busiest peer" "bit/s" Messages can "CAN messages that reach the peer that gets most.";
    "mean_hops" "Route length" "hops" Messages can "The mean length of a route through the CAN.";
    "publish_messages" "Publish messages" "per request" Messages can "Hops taken to announce new copies.";
    "unpublish_messages" "Unpublish messages" "per request" Messages can "Hops taken to withdraw copies.";
    "request_messages" "Request messages" "per request" Messages can "Hops taken to find holders, and the replies.";
    "update_messages" "Update messages" "per request" Messages can "Hops taken to report served segments.";
    "notify_messages" "Notify messages" "per request" Messages can "Messages that tell holders a new utility.";
    "first_fetch_share" "First requests" "%" Firsts always "Bytes of segments that the origin served for the first time. Caches that start empty and fill on demand cannot avoid them.";
    "inter_domain_share" "Inter-domain share" "%" Routes domains "Bytes that came in through the viewer's gateway: from the origin, the parent or a peer in another domain. Refills are not counted.";
    "parent_share" "Parent share" "%" Routes parent "Bytes served from the parent's cache. They are a part of the proxy share.";
    "parent_hit_ratio" "Parent hit ratio" "%" Routes parent "Bytes that the parent served, of those that it was asked for.";
    "proxy_turned_away" "Turned away by the proxy" "%" Routes proxy_slots "Fetches that found no free upload slot, of those whose segment the proxy had.";
    "origin_peak" "Origin peak" "bit/s" Links always "The highest five-minute mean of what the origin sends, refills included.";
    "origin_p95" "Origin 95th percentile" "bit/s" Links always "The highest five-minute mean once the busiest twentieth are set aside, which is how transit is billed.";
    "gateway_peak" "Gateway peak" "bit/s" Links domains "The highest five-minute mean of what comes in through any gateway, refills included.";
    "gateway_p95" "Gateway 95th percentile" "bit/s" Links domains "The 95th percentile of those means, at the gateway where it is highest.";
    "startup_delay" "Start-up delay" "ms" Delay always "The mean time until a video's first bytes come: a round trip to each place asked, failed tries included.";
    "hint_bytes" "Hints" "bytes a request" Routes hints "What hints add to messages that are sent anyway: 4 bytes from the server with each segment, and 7 more to a peer that serves it.";
    "gateway_utilization" "Gateway load" "%" Links capacity "What the busiest gateway is asked to carry, over gateway.capacity, as a mean over the run.";
    "gateway_delay" "Gateway delay" "ms" Links queueing "The mean time that a fetch takes to cross its gateway. If a gateway is full for any five minutes, the delay grows without bound.";
    "origin_sent_share" "Sent by the origin" "%" Shares cache_rules "All that the origin sent, over the bytes delivered. It counts refills and the parts of files that a proxy fetched unasked, so it may pass 100%.";
};

/// Curves over time are in [`time_unit`] and cover the warm-up too. Curves by rank are means over
/// snapshots, at the middles of `catalog::rank_bins`.
pub static CURVES: &[Metric] = metrics! {
    "origin_over_time" "Origin share" "%" Shares always "Of the bytes demanded in each stretch of the run.";
    "refill_over_time" "Refill share" "%" Shares refill "At each update, over the bytes demanded since the one before.";
    "origin_rate_over_time" "Origin traffic" "Mbit/s" Links always "Five-minute means of what the origin sends.";
    "gateway_rate_over_time" "Traffic into the busiest domain" "Mbit/s" Links domains "Five-minute means at the gateway with the highest 95th percentile.";
    "proxy_by_rank" "Time in the proxy" "%" Copies proxy "How much of the time, and of the video, the largest domain's proxy holds.";
    "copies_by_rank" "Copies at peers" "copies" Copies peers "Copies at online peers, of the video's mean segment.";
};
