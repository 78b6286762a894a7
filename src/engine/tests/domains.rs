//! Domains, the parent, the links and watching peers, against theory and plain reference code.

use super::{Data, metric, run, scenario, story};
use crate::data::TraceData;
use crate::engine::Outcome;
use crate::workload::What;
use crate::workload::tests::events_of;
use std::sync::Arc;

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} against {expected}"
    );
}

#[test]
fn settings_for_domains_change_nothing_while_there_is_one() {
    let idle = "domains.skew=1&domains.taste=1&domains.proxied=0&discovery.locality=near-only&parent.cache=3";
    assert_eq!(run(&format!("classroom&{idle}")), run("classroom"));
}

#[test]
fn domains_that_keep_to_themselves_are_separate_worlds() {
    let world = "popcap&systems=lru@lru&catalog.videos=800&catalog.lengths=equal&proxy.cache=40&run.rounds=500";
    let apart = run(&format!(
        "{world}&peers.count=600&domains.count=6&discovery.locality=near-only"
    ));
    let alone: Vec<_> = (1..=6)
        .map(|seed| run(&format!("{world}&peers.count=100&seed={seed}")))
        .collect();
    for name in ["local_share", "proxy_share", "peer_share", "origin_share"] {
        let mean = alone
            .iter()
            .map(|outcome| metric(outcome, name))
            .sum::<f64>()
            / 6.0;
        assert_near(metric(&apart, name), mean, 0.006);
    }
    assert_eq!(metric(&apart, "inter_domain_share"), apart.share.origin);
}

/// Says whether an LRU cache, oldest first, had the video, and makes it the newest.
fn hits(cache: &mut Vec<u32>, room: usize, video: u32) -> bool {
    let held = cache
        .iter()
        .position(|&other| other == video)
        .map(|place| cache.remove(place));
    cache.push(video);
    if cache.len() > room {
        cache.remove(0);
    }
    held.is_some()
}

#[test]
fn lru_edges_under_an_lru_parent_miss_exactly_as_the_reference_does() {
    // The second world has so many videos that each proxy lists only those that it holds.
    for (videos, domains) in [(500, 5), (200_000, 100)] {
        let link = format!(
            "single-cache&systems=none@lru&catalog.videos={videos}&catalog.skew=1.1&workload.requests=20000&proxy.cache=20\
             &domains.count={domains}&domains.skew=0.7&domains.taste=0.3&parent.policy=lru&parent.cache=60"
        );
        let (mut edges, mut parent, mut served) = (vec![Vec::new(); domains], Vec::new(), [0.0; 3]);
        for event in events_of(&scenario(&link), &Data::default()) {
            if let What::Request(request) = event.what {
                let is_at_edge = hits(&mut edges[request.domain.index()], 20, request.video.0);
                served[if is_at_edge {
                    0
                } else if hits(&mut parent, 60, request.video.0) {
                    1
                } else {
                    2
                }] += 1.0;
            }
        }
        let (outcome, all) = (run(&link), served.iter().sum::<f64>());
        assert!(served.iter().all(|&count| count > 500.0), "{served:?}");
        assert_eq!(outcome.origin_requests as f64, served[2]);
        assert_near(metric(&outcome, "parent_share") * all, served[1], 1e-6);
        assert_near(outcome.share.proxy * all, served[0] + served[1], 1e-6);
        assert_near(
            metric(&outcome, "inter_domain_share") * all,
            served[1] + served[2],
            1e-6,
        );
    }
}

#[test]
fn a_proxy_that_holds_everything_turns_away_erlang_bs_share() {
    // Requests of 100 s come 8,640 times a day, which is a load of 10 streams.
    for slots in [5, 10, 14] {
        let erlang_b = (1..=slots).fold(1.0, |blocked, slot| {
            10.0 * blocked / (f64::from(slot) + 10.0 * blocked)
        });
        let outcome = run(&format!(
            "single-cache&systems=none@lru&catalog.videos=5&proxy.cache=100%&catalog.length=100&workload.requests=8640\
             &run.hours=480&run.warmup=0.01&proxy.upload_slots={slots}"
        ));
        assert_near(outcome.share.origin, erlang_b, 0.006);
        assert_near(
            metric(&outcome, "proxy_turned_away"),
            outcome.share.origin,
            1e-9,
        );
    }
}

#[test]
fn one_video_with_c_watching_viewers_leaves_the_origin_one_stream_while_anyone_watches() {
    for viewers in [0.5, 2.0, 5.0] {
        let outcome = run(&format!(
            "swarm&systems=watching@none&catalog.videos=1&catalog.segment=500&workload.rhythm=0&peers.online=1\
             &workload.requests={}&run.hours={}&run.warmup=0",
            viewers * 288.0,
            500.0 / viewers
        ));
        assert_near(
            outcome.share.origin,
            (1.0 - libm::exp(-viewers)) / viewers,
            0.015,
        );
    }
}

#[test]
fn a_watching_peer_shares_a_video_while_it_plays_and_while_it_lingers() {
    // A request comes every 10 s, and this video lasts 15 s.
    let servers = |linger| {
        story(
            &format!("systems=watching@none&workload.linger={linger}"),
            "1a*15 2a*15 3b 3c 4a*15",
        )
        .servers
    };
    assert_eq!([servers(0.0), servers(0.35)], ["O1OOO", "O1OO2"]);
}

#[test]
fn near_first_takes_a_far_holder_only_when_no_near_one_serves() {
    // Peers 1 to 6 are in the first domain, and 7 to 12 in the second.
    let servers = |locality: &str| {
        let actions = "1:request:1:9,2:request:7:9,3:request:8:9,4:request:2:9";
        let link = format!(
            "classroom&systems=lru@none&workload.kind=poisson&workload.requests=1&run.hours=0.1&run.warmup=0\
             &peers.reliability=1&domains.count=2&discovery.locality={locality}&actions={actions}"
        );
        let outcome = run(&link);
        assert_eq!(outcome.requests, 4);
        (
            outcome.origin_requests,
            metric(&outcome, "inter_domain_share"),
            metric(&outcome, "startup_delay"),
        )
    };
    // Each lookup takes 60 ms, and then the origin 120, a far peer 80 and a near one 20.
    assert_eq!(
        servers("near-first"),
        (1, 0.5, 60.0 + (120.0 + 80.0 + 20.0 + 20.0) / 4.0)
    );
    assert_eq!(
        servers("near-only"),
        (2, 0.5, 60.0 + (120.0 + 120.0 + 20.0 + 20.0) / 4.0)
    );
}

#[test]
fn the_start_up_delay_includes_failed_tries() {
    let told = story(
        "systems=lru@lru&peers.reliability=0&proxy.cache=0&parent.policy=lru&parent.cache=1",
        "1a 2a",
    );
    // Both ask the proxy, the index and the parent. The first goes on to the origin, and the second has tried peer 1.
    assert_eq!(
        metric(&told.outcome, "startup_delay"),
        5.0 + 60.0 + 30.0 + (120.0 + 20.0) / 2.0
    );
}

/// Requests of 1 Mbit/s for different videos, each with its second, its length and its domain.
fn streams(requests: &[(f64, u64, u32)], settings: &str) -> Outcome {
    let trace = TraceData {
        video: (0..requests.len() as u32).collect(),
        videos: requests.len() as u32,
        time: Some(requests.iter().map(|request| request.0).collect()),
        video_bytes: Some(requests.iter().map(|request| request.1 * 125_000).collect()),
        domain: Some(requests.iter().map(|request| request.2).collect()),
        domains: 2,
        ..TraceData::default()
    };
    let mut scenario = scenario(&format!(
        "single-cache&systems=none@none&catalog.rate=1000&{settings}"
    ));
    scenario.use_trace(&trace);
    let data = Data {
        catalog: None,
        trace: Some(Arc::new(trace)),
    };
    super::start(&scenario, &data).finish()
}

#[test]
fn the_peak_and_the_95th_percentile_are_of_five_minute_means() {
    // One stream runs through all 20 samples. In the second domain, three more take up half of one sample.
    let requests = [
        (0.0, 6000, 0),
        (900.0, 150, 1),
        (900.0, 150, 1),
        (1050.0, 150, 1),
        (5999.0, 1, 1),
    ];
    let outcome = streams(&requests, "gateway.capacity=1.25");
    for (name, mbit) in [
        ("origin_peak", 2.5),
        ("origin_p95", 1.0 + 1.0 / 300.0),
        ("gateway_peak", 1.5),
        ("gateway_p95", 1.0),
    ] {
        assert_near(metric(&outcome, name), mbit * 1e6, 1.0);
    }
    assert_near(
        metric(&outcome, "jitter_ratio"),
        0.25 * 300.0 / 6451.0,
        1e-9,
    );
}

#[test]
fn day_and_night_keep_the_mean_rate_and_peak_in_the_evening() {
    let events = events_of(
        &scenario("single-cache&workload.requests=100000&workload.rhythm=0.5"),
        &Data::default(),
    );
    let around = |hour: f64| {
        events
            .iter()
            .filter(|event| (event.time.seconds() / 3600.0 - hour).abs() < 0.5)
            .count() as f64
    };
    assert_near(events.len() as f64, 1e5, 1000.0);
    assert_near(around(21.0) * 24.0, 1.5e5, 6000.0);
    assert_near(around(9.0) * 24.0, 0.5e5, 4000.0);
}

#[test]
fn local_taste_costs_the_parent_but_not_the_proxies() {
    let world = "domains&systems=none@lru&run.hours=24&parent.policy=lru";
    let [same, own] = [0, 1].map(|taste| run(&format!("{world}&domains.taste={taste}")));
    assert_eq!(
        metric(&same, "inter_domain_share"),
        metric(&own, "inter_domain_share")
    );
    assert!(metric(&own, "parent_share") < metric(&same, "parent_share") - 0.03);
}

#[test]
fn each_proxy_counts_its_own_domain_and_its_peers_block_by_it() {
    let world = "popcap&systems=popcap@popcap&peers.count=400&catalog.videos=1000&proxy.cache=100&run.rounds=200&domains.count=4";
    let [same, own] = [0, 1].map(|taste| {
        run(&format!(
            "{world}&catalog.lengths=equal&domains.taste={taste}"
        ))
    });
    assert_near(own.share.proxy, same.share.proxy, 0.01);
    // Peers without a proxy block nothing, so they keep the hits.
    let half = run(&format!("{world}&domains.proxied=0.5"));
    assert!(metric(&half, "top_copies") > 2.0 * metric(&same, "top_copies"));
}
