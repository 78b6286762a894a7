//! The census of a run.

use super::start_with;
use crate::data::Data;
use crate::engine::{Census, Moment, Outcome, Passes, Tally, Window};
use crate::scenario::Scenario;

fn taken(link: &str, window: Window) -> (Outcome, Census) {
    let scenario: Scenario = link.parse().unwrap();
    let mut run = start_with(
        &scenario,
        &Data::default(),
        Passes::MEASURES.and_census(window),
        None,
    );
    while !run.advance(777) {}
    (run.outcome(), run.census().unwrap().clone())
}

fn values(tally: &Tally) -> Vec<f32> {
    tally.values().collect()
}

#[test]
fn three_requests_worked_by_hand() {
    // Peers 1 and 2 fetch video 2 in the first minute, and peer 1 fetches video 3 in the second. Each
    // cache holds one video, and nobody asks for anything else.
    let link = "#preset=classroom&systems=lru@lru&peers.count=2&peers.cache=1&proxy.cache=1&catalog.videos=3\
                &catalog.lengths=equal&catalog.length=1&run.warmup=0&workload.kind=poisson&workload.requests=1\
                &run.hours=1&actions=10:request:1:2,20:request:2:2,70:request:1:3";
    let moments = taken(link, Window::WHOLE).1.moments;
    let seen = |m: &Moment| {
        (
            [&m.requests, &m.copies, &m.in_proxy].map(values),
            m.all_copies,
            m.duplicates,
        )
    };
    let expected = |tallies: [[f32; 3]; 3], all, twice| (tallies.map(Vec::from), all, twice);
    assert_eq!(seen(&moments[0]), expected([[0.0; 3]; 3], 0.0, 0.0));
    assert_eq!(
        seen(&moments[1]),
        expected(
            [[0.0, 2.0, 0.0], [0.0, 2.0, 0.0], [0.0, 1.0, 0.0]],
            2.0,
            2.0
        )
    );
    assert_eq!(
        seen(&moments[2]),
        expected(
            [[0.0, 0.0, 1.0], [0.0, 1.0, 1.0], [0.0, 0.0, 1.0]],
            2.0,
            1.0
        )
    );
    assert_eq!((moments.len(), moments[60].time), (61, 1.0));
}

#[test]
fn it_changes_no_result_and_counts_every_measured_request_once() {
    for seed in 1..=4 {
        for world in [
            "popcap&catalog.videos=5000&run.rounds=60",
            "wu-li&run.rounds=20",
            "prop-web&run.hours=1&run.warmup=0&catalog.videos=40",
        ] {
            let link = format!("#preset={world}&peers.count=40&seed={seed}");
            let (outcome, census) = taken(&link, Window::WHOLE);
            assert_eq!(outcome, link.parse::<Scenario>().unwrap().run().unwrap()[0]);
            let edges = values(&census.edges);
            let requests = |moment: &Moment| -> f32 {
                let bins = moment.requests.values().zip(edges.windows(2));
                bins.map(|(mean, ends)| (mean * (ends[1] - ends[0])).round())
                    .sum()
            };
            let measured = census.moments.iter().filter(|moment| moment.is_measured);
            assert_eq!(
                measured.map(requests).sum::<f32>(),
                outcome.requests as f32,
                "{link}"
            );
        }
    }
}

#[test]
fn a_window_has_the_single_videos_that_a_wide_bin_is_the_mean_of() {
    let link = "#preset=popcap&systems=lru@lru&catalog.source=uniform&catalog.videos=9000&peers.count=300&run.rounds=30";
    let whole = taken(link, Window::WHOLE).1;
    let edges = values(&whole.edges);
    let (bin, domain) = (edges.len() - 2, 0);
    let (from, to) = (edges[bin] as u32, edges[bin + 1] as u32);
    let part = taken(link, Window { from, to, domain }).1;
    let mut copies = 0.0;
    for (wide, fine) in whole.moments.iter().zip(&part.moments) {
        for (wide, fine) in [
            (&wide.copies, &fine.copies),
            (&wide.in_proxy, &fine.in_proxy),
        ] {
            assert_eq!(fine.values().count() as u32, to - from);
            assert_eq!(
                values(wide)[bin],
                fine.values().sum::<f32>() / (to - from) as f32
            );
        }
        copies += values(&wide.copies)[bin];
    }
    assert!(to - from > 5 && copies > 0.0);
}

#[test]
fn each_domain_has_its_own_proxy_and_the_same_peers() {
    let link = "#preset=domains&systems=lru@lru&run.hours=1&domains.count=4&domains.proxied=0.5";
    let [first, second, third] = [0, 1, 2].map(|domain| {
        let mut census = taken(
            link,
            Window {
                domain,
                ..Window::WHOLE
            },
        )
        .1;
        census.moments.pop().unwrap()
    });
    assert_ne!(first.in_proxy, second.in_proxy);
    assert!(third.in_proxy.is_empty() && first.copies == third.copies);
}

#[test]
fn it_takes_under_two_megabytes_with_two_million_videos() {
    let link = "#preset=popcap&systems=lru@lru&catalog.source=zipf&catalog.lengths=equal&catalog.videos=2000000\
                &peers.count=5&run.rounds=60";
    let census = taken(link, Window::WHOLE).1;
    assert_eq!(census.moments.len(), 61);
    assert!(census.bytes() < 2_000_000);
}
