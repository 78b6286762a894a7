//! A real cache's rules, on cases worked by hand and as properties of every on-demand policy.

use super::{metric, run, start, story, watch};
use crate::data::{Data, Files, TraceData};
use crate::engine::Outcome;
use crate::engine::journal::{Happening, Node};
use crate::policy::PROXY_POLICIES;
use crate::scenario::tests::scenario;
use crate::scenario::{Scenario, System};
use std::collections::BTreeMap;
use std::sync::Arc;

fn on_demand() -> impl Iterator<Item = System> {
    let systems = PROXY_POLICIES
        .iter()
        .map(|policy| System::parse("none", policy.name).unwrap());
    systems.filter(|system| system.has_on_demand_proxy())
}

/// Who serves a story's requests, which are 10 s apart. The proxy holds two videos.
fn servers(settings: &str, requests: &str) -> String {
    story(&format!("systems=none@lru&{settings}"), requests).servers
}

#[test]
fn a_copy_expires_however_often_it_is_used_and_is_dropped_only_if_it_is_not() {
    for system in on_demand() {
        let servers = |rule, requests| servers(&format!("systems={system}&{rule}"), requests);
        assert_eq!(
            servers("proxy.ttl=20", "a a a a a a a"),
            "OPPOPPO",
            "{system}"
        );
        assert_eq!(
            servers("proxy.inactive=20", "a a a a a b a"),
            "OPPPPOO",
            "{system}"
        );
        assert_eq!(
            servers("proxy.inactive=21", "a a a a a b a"),
            "OPPPPOP",
            "{system}"
        );
        assert_eq!(servers("proxy.ttl=0", "a a"), "OO", "{system}");
        assert_eq!(
            servers("proxy.min_uses=3", "a a b a a b b b"),
            "OOOOPOOP",
            "{system}"
        );
    }
}

#[test]
fn a_dropped_copy_frees_its_room() {
    // Under LFU, the much used a would stay for ever, while b and c evicted each other.
    let requests = "a a a a b b b c b c b c";
    assert_eq!(servers("systems=none@lfu", requests), "OPPPOPPOOOOO");
    assert_eq!(
        servers("systems=none@lfu&proxy.inactive=35", requests),
        "OPPPOPPOPPPP"
    );
}

#[test]
fn a_count_of_requests_is_forgotten_with_time_or_when_the_cache_overflows() {
    assert_eq!(servers("proxy.min_uses=2", "a b b b a a"), "OOOPOP");
    assert_eq!(
        servers("proxy.min_uses=2&proxy.inactive=25", "a b b b a a"),
        "OOOPOO"
    );
    // The count of a is older than the copy of b, which d evicts. That of e is newer.
    assert_eq!(
        servers("proxy.min_uses=2", "a b b e c c d d e e a a"),
        "OOOOOOOOOPOO"
    );
}

/// One video of 10 kB, whose requests are 10 s apart and have these starts and sizes in kB.
fn ranges(settings: &str, files: &[(u64, u64)], requests: &[(u64, u64)]) -> Outcome {
    let (starts, bytes): (Vec<_>, Vec<_>) = requests
        .iter()
        .map(|(start, size)| (1000 * start, 1000 * size))
        .unzip();
    let video = vec![0; requests.len()];
    let trace = TraceData {
        cuts: crate::import::cuts_if_needed(&video, Some(&starts), &bytes, &[10_000])
            .map(|(cuts, _)| cuts),
        time: Some((0..video.len()).map(|index| index as f64 * 10.0).collect()),
        video,
        videos: 1,
        video_bytes: Some(vec![10_000]),
        request_bytes: Some(bytes),
        request_start: Some(starts),
        files: Some(Files::from_iter(
            files
                .iter()
                .map(|(offset, unseen)| (0, 1000 * offset, 1000 * unseen)),
        )),
        ..TraceData::default()
    };
    replay(
        &format!("systems=none@lru&proxy.cache=1MB&{settings}"),
        trace,
    )
}

fn replay(settings: &str, trace: TraceData) -> Outcome {
    let mut world = scenario(&format!("single-cache&{settings}"));
    world.use_trace(&trace);
    let trace = Some(Arc::new(trace));
    start(
        &world,
        &Data {
            catalog: None,
            trace,
        },
    )
    .finish()
}

#[test]
fn a_miss_fetches_the_range_the_slice_or_the_file() {
    // 8 kB are delivered. The third request spans three of the log's cuts.
    let requests = [(0, 1), (1, 1), (0, 5), (9, 1)];
    for (settings, files, missed, sent) in [
        ("proxy.fetch=range", &[][..], 6, 6),
        ("proxy.fetch=whole", &[], 1, 10),
        // The slices are 0..4, 4..8 and 8..10.
        ("proxy.fetch=4KB", &[], 3, 10),
        ("proxy.fetch=3KB", &[], 4, 7),
        // The video is two files, 0..9 and 9..10, and slices are counted from the start of each.
        ("proxy.fetch=whole", &[(0, 0), (9, 0)], 2, 10),
        ("proxy.fetch=4KB", &[(0, 0), (9, 0)], 3, 9),
        // The file goes on for 5 kB that nobody asks for.
        ("proxy.fetch=whole", &[(0, 5)], 1, 15),
        ("proxy.fetch=4KB", &[(0, 5)], 3, 12),
        // A request counts once, and those before the one that is cached are passed on as they are.
        ("proxy.fetch=whole&proxy.min_uses=4", &[], 8, 17),
        ("proxy.fetch=whole&proxy.min_uses=5", &[], 8, 8),
        ("proxy.fetch=4KB&proxy.min_uses=5", &[], 8, 18),
        ("proxy.fetch=whole&proxy.ttl=15", &[], 6, 20),
        // What does not fit is fetched again each time, unless a parent has it.
        ("proxy.fetch=whole&proxy.cache=9KB", &[], 8, 40),
        (
            "proxy.fetch=whole&proxy.cache=9KB&parent.policy=lru&parent.cache=1MB",
            &[],
            1,
            10,
        ),
    ] {
        let outcome = ranges(settings, files, &requests);
        let found = ["origin_share", "origin_sent_share"].map(|name| 8.0 * metric(&outcome, name));
        assert_eq!(found, [missed, sent].map(f64::from), "{settings} {files:?}");
    }
}

const SMALL: &str = "single-cache&catalog.videos=40&workload.requests=1500&catalog.lengths=lognormal&workload.quit_share=0.5";

#[test]
fn rules_that_never_act_leave_every_policys_run_as_it_was() {
    for system in on_demand() {
        let digest = |more| {
            run(&format!(
                "{SMALL}&catalog.segment=2000&systems={system}{more}"
            ))
            .digest
        };
        assert_eq!(
            digest(""),
            digest("&proxy.ttl=1e6&proxy.inactive=1e6"),
            "{system}"
        );
        let whole = |more| {
            run(&format!(
                "{SMALL}&workload.quit_share=0&systems={system}{more}"
            ))
        };
        assert_eq!(
            whole("").digest,
            whole("&proxy.fetch=whole").digest,
            "{system}"
        );
    }
}

#[test]
fn under_every_policy_the_proxy_serves_only_fresh_copies_and_stays_within_its_room() {
    for (seed, system) in on_demand().enumerate() {
        for fetch in ["range", "whole", "3MB"] {
            let world: Scenario = scenario(&format!(
                "{SMALL}&seed={seed}&systems={system}&proxy.cache=6&catalog.segment=2000\
                 &proxy.fetch={fetch}&proxy.ttl=900&proxy.inactive=400&proxy.min_uses={}",
                1 + seed % 2
            ));
            let (outcome, journal) = watch(&world, &Data::default());
            let (mut held, mut dropped) = (BTreeMap::new(), 0);
            for entry in &journal.entries {
                match &entry.happening {
                    Happening::Stored { piece, .. } => assert!(
                        held.insert(piece.segment, (entry.time, piece.bytes.0))
                            .is_none()
                    ),
                    Happening::Evicted { piece, why, .. } => {
                        assert!(held.remove(&piece.segment).is_some());
                        dropped += u32::from(why.contains("too long"));
                    }
                    Happening::Fetched {
                        piece,
                        source: Node::Proxy(_),
                        ..
                    } => {
                        assert!((entry.time - held[&piece.segment].0).seconds() <= 900.0);
                    }
                    _ => {}
                }
                assert!(
                    held.values().map(|copy| copy.1).sum::<u64>()
                        <= journal.proxy_capacity[0].unwrap().0
                );
            }
            assert!(
                dropped > 10 && outcome.share.proxy > 0.01,
                "{system} {fetch}: {dropped}"
            );
            assert_eq!(
                metric(&outcome, "origin_sent_share") > outcome.share.origin,
                fetch != "range"
            );
        }
    }
}

/// A gigabyte every ten seconds.
fn steady(requests: u32, elapsed: Option<Vec<f32>>) -> TraceData {
    TraceData {
        video: (0..requests).collect(),
        videos: requests,
        time: Some((0..requests).map(|index| f64::from(index) * 10.0).collect()),
        video_bytes: Some(vec![1_000_000_000; requests as usize]),
        elapsed,
        ..TraceData::default()
    }
}

#[test]
fn a_logs_bytes_flow_when_it_says_unless_a_rate_is_set() {
    let peak = |settings: &str, trace| {
        let outcome = replay(&format!("systems=none@none{settings}"), trace);
        (metric(&outcome, "origin_peak") / 1e6).round()
    };
    assert_eq!(peak("", steady(360, None)), 800.0);
    assert_eq!(peak("", steady(360, Some(vec![-25.0; 360]))), 800.0);
    // Ten requests in the 91 s that the run lasts.
    assert_eq!(peak("", steady(10, None)), 879.0);
    // Each transfer takes 8,000 s, and 315 are under way in the middle of the last whole sample.
    assert!((peak("&catalog.rate=1000", steady(360, None)) - 315.5).abs() < 1.0);
    // Only the last request is large. Its 600 GB took the 1,200 s before it was logged.
    let mut long = steady(181, Some([vec![0.0; 180], vec![-1200.0]].concat()));
    long.video_bytes = Some([vec![1; 180], vec![600_000_000_000]].concat());
    assert_eq!(peak("", long), 4000.0);
}
