//! What theory says about a scenario, as measures that can stand beside a run's.

use crate::catalog::{Catalog, middle_rank, rank_bins};
use crate::data::Data;
use crate::engine::{Curve, Measures};
use crate::error::Result;
use crate::scenario::{Key, Scenario};
use crate::theory::{self, Placement, Problem};
use crate::units::{SegmentId, VideoId, ratio};

/// The catalog cut where popularity changes, as it does where viewers stop; most popular first.
pub struct Parts {
    video: Vec<VideoId>,
    popularity: Vec<f64>,
    size: Vec<f64>,
}

impl Parts {
    /// `vogue` is a factor on a video's popularity.
    pub fn of(catalog: &Catalog, vogue: impl Fn(VideoId) -> f64) -> Self {
        let mut parts: Vec<(VideoId, f64, f64)> = Vec::new();
        for segment in (0..catalog.segment_count() as u32).map(SegmentId) {
            let video = catalog.video(segment);
            let popularity = catalog.segment_popularity(segment) * vogue(video);
            let size = catalog.segment_size(segment).get();
            match parts.last_mut() {
                Some(last) if (last.0, last.1) == (video, popularity) => last.2 += size,
                _ => parts.push((video, popularity, size)),
            }
        }
        parts.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (video, popularity, size) = parts.into_iter().collect();
        Self {
            video,
            popularity,
            size,
        }
    }

    /// For each video, the mean of its parts' values.
    pub fn by_video(&self, catalog: &Catalog, values: &[f64]) -> Vec<f64> {
        let mut means = vec![0.0; catalog.views.len()];
        for ((video, size), value) in self.video.iter().zip(&self.size).zip(values) {
            means[video.index()] += value * size / catalog.size(*video).get();
        }
        means
    }

    /// The problem of placing them in the scenario's caches.
    pub fn problem(&self, scenario: &Scenario, catalog: &Catalog) -> Problem<'_> {
        let capacity = |key| {
            if scenario.applies(key) {
                scenario.size(key).bytes(catalog.scale).get()
            } else {
                0.0
            }
        };
        let online = online_share(scenario, video_seconds(scenario, catalog));
        Problem {
            popularity: &self.popularity,
            size: &self.size,
            proxy_capacity: capacity(Key::ProxyCache),
            peer_capacity: capacity(Key::PeersCache),
            peers: scenario.number(Key::PeersCount),
            reliability: online * reliability(scenario),
        }
    }
}

fn video_seconds(scenario: &Scenario, catalog: &Catalog) -> f64 {
    ratio(catalog.scale.mean_video, scenario.bytes_per_second())
}

/// About how much of the time a peer is online. Outside rounds, a request cuts a peer's absence
/// short and watching keeps it, which can add much to `peers.online`.
fn online_share(scenario: &Scenario, video_seconds: f64) -> f64 {
    if !scenario.applies(Key::PeersSession) {
        return 1.0;
    }
    let idle_share = scenario.number(Key::PeersOnline);
    if scenario.is_in_rounds() {
        return idle_share;
    }
    let peer_seconds = scenario.round_and_duration().1.seconds() * scenario.number(Key::PeersCount);
    let requests = ratio(scenario.expected_requests(video_seconds), peer_seconds);
    let leaving = 1.0 / (scenario.number(Key::PeersSession) * 60.0);
    let returning = leaving * idle_share / (1.0 - idle_share) + requests;
    let not_watching = libm::exp(-requests * video_seconds * scenario.watched_share());
    1.0 - not_watching * leaving / (leaving + returning)
}

/// The chance that an online peer is willing, within reach and then succeeds.
fn reliability(scenario: &Scenario) -> f64 {
    let in_reach = if scenario.applies(Key::DiscoveryNeighbours) {
        ratio(
            scenario.number(Key::DiscoveryNeighbours),
            scenario.number(Key::PeersCount),
        )
        .min(1.0)
    } else {
        1.0
    };
    scenario.number(Key::PeersReliability)
        * (1.0 - scenario.number(Key::PeersFreeRiders))
        * in_reach
}

fn by_rank(values: &[f64]) -> Curve {
    let point = |bin: &std::ops::Range<u32>| {
        let values = &values[bin.start as usize..bin.end as usize];
        (
            middle_rank(bin),
            values.iter().sum::<f64>() / values.len() as f64,
        )
    };
    let (x, y) = rank_bins(values.len() as u32).iter().map(point).unzip();
    Curve { x, y }
}

/// PROP's Eq. 13, where it has a meaning: when every video outside the proxy has copies.
fn utility(closed_form: &Placement, reliability: f64) -> Option<Curve> {
    const STEPS: u32 = 100;
    let pairs = closed_form.copies.iter().zip(&closed_form.in_proxy);
    let copies = pairs
        .filter(|(_, held)| **held == 0.0)
        .map(|(copies, _)| *copies);
    let (fewest, most) = copies.fold((f64::MAX, 0.0_f64), |(l, h), n| (l.min(n), h.max(n)));
    let point = |step| {
        let copies = fewest * libm::pow(most / fewest, f64::from(step) / f64::from(STEPS));
        (copies, theory::utility(copies, (fewest, most), reliability))
    };
    (0.0 < fewest && fewest < most && reliability < 1.0).then(|| {
        let (x, y) = (0..=STEPS).map(point).unzip();
        Curve { x, y }
    })
}

/// The measures that [`super::optimum`] lists.
pub fn reference(scenario: &Scenario, data: &Data) -> Result<Measures> {
    let catalog = scenario.catalog(data)?;
    let parts = Parts::of(&catalog, |_| 1.0);
    let seconds = video_seconds(scenario, &catalog);
    let online = online_share(scenario, seconds);
    let problem = parts.problem(scenario, &catalog);
    let mut measures = Measures::default();
    let mut metric = |name: &str, value: f64| measures.metrics.insert(name.into(), value);
    let mut curve = |name: &str, curve: Curve| measures.curves.insert(name.into(), curve);
    let part_curve = |values: &[f64]| by_rank(&parts.by_video(&catalog, values));

    // One placement at a time: each is as large as the catalog.
    for (suffix, solve) in [
        ("", Problem::integer as fn(&_) -> _),
        ("_water_filled", Problem::water_filled),
        ("_closed_form", Problem::closed_form),
    ] {
        let placement = solve(&problem);
        metric(&format!("optimum{suffix}"), placement.origin_share);
        // Runs count the copies at online peers only.
        let mut copies = part_curve(&placement.copies);
        copies.y.iter_mut().for_each(|copies| *copies *= online);
        curve(&format!("optimal_copies{suffix}"), copies);
        if suffix == "_closed_form" {
            curve("optimal_proxy", part_curve(&placement.in_proxy));
            utility(&placement, problem.reliability).map(|utility| curve("utility", utility));
        }
    }
    let without_proxy = Problem {
        proxy_capacity: 0.0,
        ..problem
    };
    let without_peers = Problem {
        peer_capacity: 0.0,
        ..problem
    };
    metric(
        "optimum_without_proxy",
        without_proxy.integer().origin_share,
    );
    metric(
        "optimum_without_peers",
        without_peers.integer().origin_share,
    );

    let videos = || (0..catalog.videos()).map(VideoId);
    let popularity: Vec<f64> = videos().map(|video| catalog.popularity(video)).collect();
    let size: Vec<f64> = videos().map(|video| catalog.size(video).get()).collect();
    let misses = theory::che(&popularity, &size, problem.proxy_capacity);
    metric("che_miss_ratio", misses.of_requests);
    metric("che_byte_miss_ratio", misses.of_bytes);

    let imbalance = popularity[0] * popularity.len() as f64;
    let lookups = theory::lookup_traffic(problem.peers, seconds, imbalance);
    metric("lookup_mean_formula", lookups.mean);
    metric("lookup_busiest_formula", lookups.busiest);

    metric(
        "unanswered_floor",
        super::optimum::unanswered_floor(scenario),
    );

    curve("popularity", by_rank(&popularity));
    curve("views", by_rank(&catalog.views));
    Ok(measures)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::optimum::{THEORY_CURVES, THEORY_METRICS};

    fn theory(link: &str) -> Measures {
        reference(&link.parse().unwrap(), &Data::default()).unwrap()
    }

    #[test]
    fn matches_an_independent_calculation_of_the_papers_default() {
        let optimum = theory("#preset=popcap&catalog.lengths=equal").metrics["optimum"];
        assert!((optimum - 0.179).abs() < 0.001, "{optimum}");
    }

    #[test]
    fn the_proxy_takes_the_beginnings_when_viewers_stop_early() {
        // Half of all viewers stop halfway, so beginnings are two thirds of the demand.
        let measures = theory(
            "#preset=single-cache&catalog.source=uniform&catalog.videos=10&catalog.length=100\
             &catalog.rate=80&catalog.segment=100&workload.quit_share=0.5&workload.quit_at=0.5\
             &proxy.cache=5",
        );
        assert!((measures.metrics["optimum"] - 1.0 / 3.0).abs() < 1e-9);
        assert_eq!(measures.curves["optimal_proxy"].y, [0.5; 10]);
    }

    #[test]
    fn gives_exactly_the_measures_that_are_listed() {
        let measures = theory("#preset=classroom&peers.cache=6");
        let sorted = |mut names: Vec<&'static str>| {
            names.sort_unstable();
            names
        };
        assert!(
            measures
                .metrics
                .keys()
                .eq(sorted(THEORY_METRICS.iter().map(|m| m.name).collect()))
        );
        assert!(
            measures
                .curves
                .keys()
                .eq(sorted(THEORY_CURVES.iter().map(|c| c.name).collect()))
        );
    }
}
