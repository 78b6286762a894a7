use super::groups::Groups;
use super::model::Model;
use super::{Shelves, Simulation};
use crate::data::{Cuts, Data, TraceData};
use crate::engine::{Census, Outcome, OwnPolicies, Passes, Tally, Window};
use crate::scenario::{Key, Scenario};
use proptest::prelude::*;
use std::sync::Arc;

fn scenario(settings: &str) -> Scenario {
    format!("#{settings}").parse().unwrap()
}

fn run(scenario: &Scenario, data: &Data, shelves: Option<&Shelves>) -> (Outcome, Census) {
    let policies = (scenario.systems()[0], OwnPolicies::default());
    let passes = Passes::MEASURES.and_census(Window::WHOLE);
    let mut run = Simulation::new(scenario, data, policies, passes, shelves).unwrap();
    while !run.advance(5000) {}
    (run.outcome(), run.census().unwrap())
}

fn model(settings: &str) -> (Model, Scenario) {
    let full = scenario(settings);
    let model = Model::new(&full, &Data::default()).unwrap();
    let small = model.scenario(&full);
    (model, small)
}

fn is_near(found: f64, expected: f64, share: f64) -> bool {
    (found - expected).abs() <= share * expected.abs()
}

#[test]
fn a_half_of_six_videos_worked_by_hand() {
    let (model, small) = model(
        "preset=classroom&catalog.videos=6&catalog.skew=1&proxy.cache=4&peers.cache=50%25&run.scale=2\
         &proxy.upload_slots=8&gateway.capacity=10",
    );
    let views = &model.data.catalog.as_ref().unwrap().views;
    for (found, expected) in views.iter().zip([1.5, 7.0 / 12.0, 11.0 / 30.0]) {
        assert!(is_near(*found, expected, 1e-12), "{views:?}");
    }
    let video = 60.0 * 40_000.0;
    let keys = [
        Key::PeersCount,
        Key::CatalogVideos,
        Key::ProxyUploadSlots,
        Key::GatewayCapacity,
        Key::RunScale,
    ];
    assert_eq!(keys.map(|key| small.number(key)), [6.0, 3.0, 4.0, 5.0, 1.0]);
    // The proxy halves, and a peer keeps the three videos that half the full catalog is.
    assert_eq!(
        [Key::ProxyCache, Key::PeersCache].map(|key| small.number(key) / video),
        [2.0, 3.0]
    );
}

#[test]
fn a_tenth_can_be_written_either_way_and_full_size_is_the_run_itself() {
    let digest = |scale: &str| {
        scenario(&format!("preset=tour&run.rounds=40{scale}"))
            .run()
            .unwrap()
            .remove(0)
            .digest
    };
    assert_eq!(digest("&run.scale=10"), digest("&run.scale=0.1"));
    assert_eq!(digest("&run.scale=1"), digest(""));
    assert_ne!(digest("&run.scale=10"), digest(""));
}

#[test]
fn lengths_keep_their_mean_and_their_spread_and_favour_no_ranks() {
    let full = scenario("preset=popcap").catalog(&Data::default()).unwrap();
    let all = Vec::from_iter((0..20_000).map(|video| full.size(crate::VideoId(video)).0));
    let moments = |sizes: &[u64]| {
        [1, 2].map(|power| {
            sizes.iter().map(|&s| (s as f64).powi(power)).sum::<f64>() / sizes.len() as f64
        })
    };
    let (model, _) = model("preset=popcap&run.scale=10");
    let sizes = model.data.catalog.as_ref().unwrap().bytes.as_ref().unwrap();
    assert_eq!(sizes.len(), 2000);
    assert!(is_near(moments(sizes)[0], moments(&all)[0], 1e-6));
    // Each group's own mean would lose some 40% of this.
    assert!(is_near(moments(sizes)[1], moments(&all)[1], 0.1));
    assert!(is_near(
        moments(&sizes[..16])[0],
        moments(&all[..160])[0],
        1e-6
    ));
}

#[test]
fn among_neighbours_only_the_peers_shrink_and_among_visitors_the_hits_stay_apart() {
    let (model_of_slots, small) = model("preset=wu-li&run.scale=10");
    assert_eq!(
        (model_of_slots.groups.len(), small.count(Key::PeersCount)),
        (300, 1000)
    );
    let groups = model("preset=ccaching&run.scale=10").0.groups;
    assert_eq!(
        [0, 1, groups.len() - 2].map(|group| groups.members(group).len()),
        [1, 1, 10]
    );
}

#[test]
fn results_are_stated_at_full_size() {
    let full = scenario(
        "preset=popcap&systems=lru@popular&run.rounds=120&catalog.videos=5000&proxy.cache=500",
    );
    let [(big, big_census), (small, census)] =
        [&full, &full.at_scale(5.0)].map(|s| run(s, &Data::default(), None));
    assert_eq!(small.requests, big.requests);
    for (metric, share) in [
        ("origin_share", 0.03),
        ("origin_traffic", 0.03),
        ("refill_traffic", 0.2),
        ("origin_p95", 0.1),
        ("local_share", 0.3),
        ("mean_copies", 0.05),
        ("top_copies", 0.05),
    ] {
        let [found, expected] = [&small, &big].map(|outcome| outcome.metric(metric).unwrap());
        assert!(
            is_near(found, expected, share),
            "{metric}: {found} against {expected}"
        );
    }
    for curve in ["copies_by_rank", "proxy_by_rank"] {
        assert_eq!(small.measures.curves[curve].x, big.measures.curves[curve].x);
    }
    assert_eq!((census.videos, &census.edges), (5000, &big_census.edges));
    let total = |tally: &Tally| {
        let edges = Vec::from_iter(census.edges.values());
        tally
            .values()
            .zip(edges.windows(2))
            .map(|(mean, ends)| f64::from(mean * (ends[1] - ends[0])))
            .sum::<f64>()
    };
    let [last, big_last] = [&census, &big_census].map(|census| census.moments.last().unwrap());
    assert!(is_near(
        total(&last.requests),
        total(&big_last.requests),
        1e-4
    ));
    assert!(is_near(total(&last.copies), last.all_copies, 1e-4));
    assert!(is_near(last.all_copies, big_last.all_copies, 0.05));
    assert!(is_near(
        total(&last.in_proxy),
        total(&big_last.in_proxy),
        0.1
    ));
}

#[test]
fn a_miniature_reports_nothing_of_a_cans_messages() {
    let full = scenario("preset=classroom&discovery.kind=can");
    let hops = |s: &Scenario| s.run().unwrap()[0].metric("mean_hops");
    assert!(hops(&full).is_some() && hops(&full.at_scale(2.0)).is_none());
}

#[test]
fn a_world_without_a_miniature_is_refused_with_the_reason() {
    for (settings, word) in [
        ("actions=60:crowd:1", "Actions"),
        ("workload.kind=recommend", "recommend"),
    ] {
        let error = scenario(&format!("preset=classroom&run.scale=2&{settings}"))
            .run()
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(word) && error.contains("run.scale"),
            "{error}"
        );
    }
}

fn traced(trace: TraceData, settings: &str) -> (Scenario, Data) {
    let mut scenario = scenario(settings);
    scenario.use_trace(&trace);
    (
        scenario,
        Data {
            trace: Some(Arc::new(trace)),
            ..Data::default()
        },
    )
}

#[test]
fn a_trace_keeps_every_request_for_one_video_of_each_group_at_its_own_time() {
    // Each of 400 videos is asked for three times, 400 seconds apart.
    let trace = TraceData {
        video: (0..1200).map(|row| row % 400).collect(),
        videos: 400,
        video_bytes: Some((1..=400).collect()),
        ..TraceData::default()
    };
    let (full, data) = traced(trace, "preset=single-cache&run.scale=10");
    let sample = |full: &Scenario| Model::new(full, &data).unwrap().data.trace.unwrap();
    let (small, other) = (sample(&full), sample(&full.replica(1)));
    let (sizes, times) = (
        small.video_bytes.as_ref().unwrap(),
        &small.time.as_ref().unwrap().seconds,
    );
    assert_eq!(
        (small.videos, small.video.len(), small.span()),
        (40, 120, 1199.0)
    );
    assert!(
        (0..)
            .zip(sizes)
            .all(|(group, size)| (size - 1) / 10 == group)
    );
    assert!(
        small
            .video
            .iter()
            .zip(times)
            .all(|(&video, &time)| time as u64 % 400 + 1 == sizes[video as usize])
    );
    assert_ne!(small.video_bytes, other.video_bytes);
    assert_eq!(run(&full, &data, None).0.requests, 1200);
}

#[test]
fn a_trace_in_pieces_keeps_its_viewings_whole() {
    // Each of 600 clients watches one of 60 videos in two pieces.
    let rows = || (0..1200_u32).map(|row| (row / 2, u64::from(row % 2)));
    let trace = TraceData {
        video: rows()
            .map(|(client, _)| client.saturating_sub(540))
            .collect(),
        videos: 60,
        client: Some(rows().map(|row| row.0).collect()),
        clients: 600,
        video_bytes: Some(vec![200; 60]),
        request_bytes: Some(vec![100; 1200]),
        request_start: Some(rows().map(|row| 100 * row.1).collect()),
        cuts: Some(Cuts {
            first: (0..=60).map(|video| 2 * video).collect(),
            offsets: [0, 100].repeat(60),
            fetches: [vec![541; 2], vec![1; 118]].concat(),
        }),
        ..TraceData::default()
    };
    let (full, data) = traced(trace, "preset=classroom&run.scale=2&run.warmup=0");
    let small = Model::new(&full, &data).unwrap().data.trace.unwrap();
    assert_eq!(
        small.request_start,
        Some([0, 100].repeat(small.video.len() / 2))
    );
    assert!(is_near(
        run(&full, &data, None).0.requests as f64,
        1200.0,
        0.15
    ));
}

proptest! {
    #![proptest_config(crate::scenario::tests::seeded(48))]

    #[test]
    fn any_miniature_conserves_bytes_and_is_the_same_from_a_shelf(
        world in prop::sample::select(vec![
            "preset=tour&run.rounds=30",
            "preset=wu-li&run.rounds=6&peers.count=60",
            "preset=pvc&run.hours=1&catalog.videos=40&workload.peak=30",
            "preset=ccaching&run.hours=1&peers.count=20&catalog.videos=300",
            "preset=domains&run.hours=1",
            "preset=swarm&run.hours=1",
            "preset=single-cache&run.hours=0.2",
        ]),
        scale in prop_oneof![1.0..30.0, Just(10_000.0)],
        seed in 0..1000_u32,
    ) {
        let full = scenario(&format!("{world}&seed={seed}")).at_scale(scale);
        let (data, shelves) = (Data::default(), Shelves::new(1e7));
        let catalog = full.catalog(&data).unwrap();
        let groups = Groups::of(&full, &catalog);
        prop_assert!(groups.all().flatten().eq(0..catalog.videos()));

        let (outcome, census) = run(&full, &data, None);
        let share = outcome.share;
        let sum = share.local + share.proxy + share.peer + share.origin;
        prop_assert!(outcome.requests == 0 || is_near(sum, 1.0, 1e-9), "{share:?}");
        prop_assert!(outcome.metrics().all(|(_, value)| value.is_finite() && value >= 0.0), "{outcome:?}");
        let mut other = full.clone();
        other.set("proxy.cache", "7").unwrap();
        for before in [full.replica(1), other] {
            run(&before, &data, Some(&shelves));
            prop_assert_eq!(&run(&full, &data, Some(&shelves)), &(outcome.clone(), census.clone()));
        }
    }
}
