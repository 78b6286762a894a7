//! The Lab's plots, and when each has a meaning.

use super::batch::{Batch, Reading};
use super::drawings::{lookups, miss_ratio, quality, refill, traffic, uploads};
use super::feed::Feed;
use super::links::{gateway_link, origin_link, two_aims};
use super::thresholds::{cost, updates};
use crate::chart::Plot;
use crate::engine::{Pass, Passes, Window};
use crate::scenario::{Key, Scenario};
use crate::study::labels;

pub struct Chart {
    /// Its name in `view.plots`.
    pub name: &'static str,
    pub title: &'static str,
    /// What a lesson's step that is made of it plots.
    pub measure: &'static str,
    pub feed: Feed,
    /// What it reads of the main runs, besides their shares.
    passes: &'static [Pass],
    pub applies: fn(&Scenario) -> bool,
    /// The catalog has none, since it is drawn from censuses.
    draw: Option<fn(&Reading) -> Plot>,
}

macro_rules! charts {
    ($($name:literal $title:literal $measure:literal $feed:ident [$($pass:ident)*] $draw:expr, $applies:expr;)*) => {
        pub static CHARTS: &[Chart] = &[$(
            Chart {
                name: $name,
                title: $title,
                measure: $measure,
                feed: Feed::$feed,
                passes: &[$(Pass::$pass),*],
                applies: $applies,
                draw: $draw,
            },
        )*];
    };
}

charts! {
    "catalog" "The catalog, video by video" "catalog" Main [] None,
        |s| s.has_peers() || s.applies(Key::ProxyCache);
    "cost" "The price of a lazier proxy" "cost" Thresholds [] Some(cost), |s| s.applies(Key::ProxyThreshold);
    "domains" "Two aims: the origin's load, and traffic between domains" "inter_domain_share" Main [Routes] Some(two_aims), has_outer_network;
    "gateway-link" "What the busiest gateway carries" "gateway_rate_over_time" Main [Links] Some(gateway_link),
        |s| has_outer_network(s) || s.number(Key::GatewayCapacity).is_finite();
    "origin-link" "What the origin's link carries" "origin_rate_over_time" Main [Links] Some(origin_link),
        |s| has_outer_network(s) || s.applies(Key::WorkloadRhythm) && s.number(Key::WorkloadRhythm) > 0.0;
    "miss-ratio" "Misses against cache size" "miss_ratio" CacheSizes [] Some(miss_ratio),
        |s| s.applies(Key::ProxyCache) && !s.has_peers();
    "uploads" "The origin's load for each user" "uploads_per_user" Main [Routes] Some(uploads), Scenario::is_in_visits;
    "quality" "What viewers and the proxy go through" "jitter_ratio" Main [Routes Links] Some(quality),
        |s| s.number(Key::OriginSlowest) < 1.0;
    "traffic" "Load on the origin over time" "origin_over_time" Main [] Some(traffic), |_| true;
    "lookups" "What finding a copy costs a peer" "lookup_mean" Main [Messages] Some(lookups),
        |s| s.applies(Key::CanDimensions) && !s.is_miniature();
    "refill" "The proxy's refills over time" "refill_over_time" Main [] Some(refill),
        |s| s.systems().iter().any(|system| system.proxy.is_periodic());
    "updates" "The two traffics behind the price" "refill_share" Thresholds [] Some(updates),
        |s| s.applies(Key::ProxyThreshold);
}

/// These are shown only when they are asked for.
pub const EXTRAS: [&str; 2] = ["refill", "updates"];

/// The plot that a preset is about.
fn subject(preset: &str) -> &'static str {
    match preset {
        "popcap-smart-update" | "lazy-proxy" => "cost",
        "prop-web" | "prop-part" => "quality",
        "ccaching" => "uploads",
        "domains" => "domains",
        "swarm" => "origin-link",
        "single-cache" => "miss-ratio",
        _ => "catalog",
    }
}

/// Whether anything but the origin lies beyond a gateway.
fn has_outer_network(scenario: &Scenario) -> bool {
    scenario.has_domains() || scenario.parent().is_some()
}

impl Chart {
    pub fn draw(&self, batch: &Batch) -> Option<Plot> {
        let mut plot = batch.found(self.draw?);
        plot.title = self.title.into();
        plot.mark_as_estimate(&labels::estimate(batch.scenario()));
        Some(plot)
    }

    /// The runs behind a reference line that the plot's own feed cannot give.
    pub fn companion(&self) -> Option<Feed> {
        (self.name == "uploads").then_some(Feed::Ideal)
    }
}

/// Adds the passes that these plots need of the main runs.
pub fn with_passes_of(charts: &[&Chart], passes: Passes) -> Passes {
    let needed = charts.iter().flat_map(|chart| chart.passes);
    let passes = needed.copied().fold(passes, Passes::and);
    match charts.iter().any(|chart| chart.draw.is_none()) {
        true => passes.and_census(Window::WHOLE),
        false => passes,
    }
}

/// The plots that have a meaning in a scenario, its own subject first.
pub fn offered(scenario: &Scenario) -> Vec<&'static Chart> {
    let mut charts: Vec<_> = CHARTS
        .iter()
        .filter(|chart| (chart.applies)(scenario))
        .collect();
    charts.sort_by_key(|chart| chart.name != subject(scenario.origin().name));
    charts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_plot_is_the_same_from_its_own_passes_as_from_all() {
        use crate::study::{Plan, Shard, Sweep, job::Job};
        let mut unchecked: Vec<_> = CHARTS
            .iter()
            .filter(|chart| chart.feed == Feed::Main)
            .collect();
        for world in [
            "prop-web&catalog.videos=20",
            "ccaching&catalog.videos=300",
            "domains&update.period=2",
        ] {
            let link = format!("#preset={world}&run.hours=1&peers.count=30");
            let (scenario, mut plan) = (link.parse().unwrap(), Plan::default());
            let sweep = Sweep::plan(&mut plan, &scenario, Vec::new(), true, Shard::WHOLE).unwrap();
            let drawn = |chart: &Chart, passes| {
                let report = |job: &Job| job.finish(&Default::default(), passes);
                let reports: Vec<_> = plan.jobs().iter().map(report).collect();
                let results = &Vec::from_iter(reports.iter().map(|report| Some(report.measures())));
                let (scenario, sweep) = (&scenario, &sweep);
                chart.draw.map(|draw| {
                    draw(&Reading {
                        scenario,
                        sweep,
                        results,
                    })
                })
            };
            for chart in unchecked.extract_if(.., |chart| (chart.applies)(&scenario)) {
                let own = drawn(chart, with_passes_of(&[chart], Passes::SHARES));
                assert_eq!(own, drawn(chart, Passes::MEASURES), "{}", chart.name);
            }
        }
        assert!(unchecked.is_empty());
    }

    #[test]
    fn each_preset_leads_with_its_own_subject() {
        for (preset, expected) in [
            ("tour", "catalog cost traffic refill updates"),
            ("popcap", "catalog cost traffic refill updates"),
            ("popcap-smart-update", "cost catalog traffic refill updates"),
            (
                "lazy-proxy",
                "cost catalog miss-ratio traffic refill updates",
            ),
            ("prop-web", "quality catalog traffic lookups"),
            ("pvc", "catalog traffic"),
            ("ccaching", "uploads catalog traffic"),
            (
                "domains",
                "domains catalog cost gateway-link origin-link traffic refill updates",
            ),
            ("swarm", "origin-link catalog traffic"),
            ("single-cache", "miss-ratio catalog traffic"),
        ] {
            let scenario = Scenario::preset(preset).unwrap();
            let charts = offered(&scenario);
            assert_eq!(
                charts.iter().map(|c| c.name).collect::<Vec<_>>().join(" "),
                expected
            );
            for chart in charts {
                let Some(plot) = chart.draw(&chart.feed.plan(&scenario).unwrap()) else {
                    continue;
                };
                assert!(
                    !plot.series.is_empty() && plot.reading.ends_with('.'),
                    "{}",
                    chart.name
                );
            }
        }
    }
}
