//! The Lab's plots, and when each has a meaning.

use super::batch::{Batch, Reading};
use super::drawings::{copies, lookups, miss_ratio, proxy, quality, traffic, uploads};
use super::feed::Feed;
use super::links::{gateway_link, origin_link, two_aims};
use super::thresholds::{cost, updates};
use crate::chart::Plot;
use crate::scenario::{Key, Scenario};

pub struct Chart {
    /// Its name in `view.plots`.
    pub name: &'static str,
    pub title: &'static str,
    pub feed: Feed,
    pub applies: fn(&Scenario) -> bool,
    draw: fn(&Reading) -> Plot,
}

macro_rules! charts {
    ($($name:literal $title:literal $feed:ident $draw:ident $applies:expr;)*) => {
        pub static CHARTS: &[Chart] = &[$(
            Chart { name: $name, title: $title, feed: Feed::$feed, applies: $applies, draw: $draw },
        )*];
    };
}

charts! {
    "domains" "Two aims: the origin's load, and traffic between domains" Main two_aims has_outer_network;
    "gateway-link" "What the busiest gateway carries" Main gateway_link
        |s| has_outer_network(s) || s.number(Key::GatewayCapacity).is_finite();
    "origin-link" "What the origin's link carries" Main origin_link
        |s| has_outer_network(s) || s.applies(Key::WorkloadRhythm) && s.number(Key::WorkloadRhythm) > 0.0;
    "miss-ratio" "Misses against cache size" CacheSizes miss_ratio
        |s| s.applies(Key::ProxyCache) && !s.has_peers();
    "uploads" "The origin's load for each user" Main uploads Scenario::is_in_visits;
    "quality" "What viewers and the proxy go through" Main quality
        |s| s.number(Key::OriginSlowest) < 1.0;
    "copies" "How many copies peers keep" Main copies Scenario::has_peers;
    "traffic" "Load on the origin over time" Main traffic |_| true;
    "proxy" "What the proxy keeps" Main proxy |s| s.applies(Key::ProxyCache);
    "lookups" "What finding a copy costs a peer" Main lookups |s| s.applies(Key::CanDimensions);
    "cost" "The price of updating the proxy less often" Thresholds cost
        |s| s.applies(Key::ProxyThreshold);
    "updates" "The two traffics behind that price" Thresholds updates
        |s| s.applies(Key::ProxyThreshold);
}

/// Whether anything but the origin lies beyond a gateway.
fn has_outer_network(scenario: &Scenario) -> bool {
    scenario.has_domains() || scenario.parent().is_some()
}

impl Chart {
    pub fn draw(&self, batch: &Batch) -> Plot {
        Plot {
            title: self.title.into(),
            ..batch.found(self.draw)
        }
    }

    /// The runs behind a reference line that the plot's own feed cannot give.
    pub fn companion(&self) -> Option<Feed> {
        (self.name == "uploads").then_some(Feed::Ideal)
    }
}

/// The plots that have a meaning in a scenario, its own subject first.
pub fn usual(scenario: &Scenario) -> Vec<&'static Chart> {
    let mut charts: Vec<_> = CHARTS
        .iter()
        .filter(|chart| (chart.applies)(scenario))
        .collect();
    if scenario.main_keys().any(|key| key == Key::ProxyThreshold) {
        charts.sort_by_key(|chart| chart.feed != Feed::Thresholds);
    }
    charts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_preset_leads_with_its_own_subject() {
        for (preset, expected) in [
            ("popcap", "copies traffic proxy cost updates"),
            ("popcap-smart-update", "cost updates copies traffic proxy"),
            ("lazy-proxy", "cost updates miss-ratio traffic proxy"),
            ("prop-web", "quality copies traffic proxy lookups"),
            ("pvc", "copies traffic"),
            ("ccaching", "uploads copies traffic"),
            (
                "domains",
                "domains gateway-link origin-link copies traffic proxy cost updates",
            ),
            ("swarm", "origin-link copies traffic proxy"),
            ("single-cache", "miss-ratio traffic proxy"),
        ] {
            let scenario = Scenario::preset(preset).unwrap();
            let charts = usual(&scenario);
            assert_eq!(
                charts.iter().map(|c| c.name).collect::<Vec<_>>().join(" "),
                expected
            );
            for chart in charts {
                let plot = chart.draw(&chart.feed.plan(&scenario).unwrap());
                assert!(
                    !plot.series.is_empty() && plot.reading.ends_with('.'),
                    "{}",
                    chart.name
                );
            }
        }
    }
}
