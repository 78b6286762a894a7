use super::*;
use crate::data::{Data, TraceData};
use crate::engine::Passes;
use crate::import::Queries;
use crate::study::Plan;
use crate::study::job::Report;
use std::sync::Arc;

/// Three videos of 1 MB are asked for in the order a a b a c b, an hour apart.
fn small_log() -> TraceData {
    TraceData {
        video: vec![0, 0, 1, 0, 2, 1],
        videos: 3,
        time: Some((0..6).map(|hour| f64::from(hour) * 3600.0).collect()),
        client: Some(vec![0, 1, 0, 2, 1, 2]),
        clients: 3,
        video_bytes: Some(vec![1_000_000; 3]),
        ..TraceData::default()
    }
}

fn sized(trace: TraceData, settings: &[(&str, &str)], goal: f64) -> (Sizing, Answer) {
    let (trace, mut plan, mut scenario) = (Arc::new(trace), Plan::default(), home());
    settings
        .iter()
        .for_each(|(key, text)| scenario.set(key, text).unwrap());
    let mut sizing = Sizing::plan(&mut plan, Arc::clone(&trace), &scenario, Some(goal)).unwrap();
    let data = Data {
        catalog: None,
        trace: Some(trace),
    };
    loop {
        let reports = Vec::from_iter(
            plan.jobs()
                .iter()
                .map(|job| job.finish(&data, Passes::SHARES)),
        );
        let results = Vec::from_iter(reports.iter().map(Report::measures).map(Some));
        if !sizing.go_on(&mut plan, &results).unwrap() {
            let answer = sizing.answer(&results).unwrap();
            return (sizing, answer);
        }
    }
}

#[test]
fn the_smallest_cache_and_its_worth_worked_by_hand() {
    // Room for one video serves the second request, for two also the fourth, and for three the last.
    for (goal, size) in [
        (0.1, "1 MB"),
        (0.2, "2 MB"),
        (1.0 / 3.0, "2 MB"),
        (0.5, "3 MB"),
    ] {
        assert_eq!(
            sized(small_log(), &[], goal).1.proposed().unwrap().size,
            size
        );
    }
    let (_, answer) = sized(small_log(), &[], 0.3);
    // 2 MB are saved in 18,001 s.
    let said = answer.explanation(Some(&Price::parse("$1000").unwrap()));
    assert!(
        said.ends_with(
            "it saves 288.0 MB in a month of 30 days, which is worth $288 at your price."
        ),
        "{said}"
    );
    let missed = answer.missing().most_missed.iter();
    let missed = Vec::from_iter(missed.map(|video| (video.video, video.of_all, video.of_its_own)));
    assert_eq!(
        missed,
        [(1, 0.5, 1.0), (0, 0.25, 1.0 / 3.0), (2, 0.25, 1.0)]
    );
}

#[test]
fn a_goal_out_of_reach_says_why() {
    let said = |settings, goal| {
        let (sizing, answer) = sized(small_log(), settings, goal);
        assert!(sizing.nginx(&answer, Queries::default()).is_none());
        format!("{} {}", answer.headline(), answer.explanation(None))
    };
    assert!(said(&[], 0.6).starts_with(
        "No cache can save 60% of this traffic. Of the bytes, 50.0% are asked for the first time"
    ));
    assert_eq!(
        said(&[("proxy.inactive", "4000"), ("proxy.ttl", "1e6")], 0.4),
        "No cache with these settings can save 40% of this traffic. The most that any size saves is 16.7%. If unused copies stayed, it would save 50.0%."
    );
}

#[test]
fn peers_who_only_watch_come_first_and_the_best_case_is_that_of_peers_who_keep_everything() {
    // A video plays for 25 s, so only a viewer who comes within that time finds another.
    let mut log = small_log();
    log.time = Some(
        [0.0, 10.0, 100.0, 200.0, 300.0, 400.0]
            .into_iter()
            .collect(),
    );
    let (sizing, answer) = sized(log, &[], 0.3);
    let peers = answer.peers.unwrap();
    assert_eq!(
        [peers.watching, peers.best_case].map(|share| (6.0 * share).round()),
        [1.0, 3.0]
    );

    let mut hoarders = sizing.swarm.unwrap().0;
    hoarders.set("systems", "lru@none").unwrap();
    hoarders.set("peers.cache", "100%").unwrap();
    let (mut plan, trace) = (Plan::default(), Some(sizing.trace));
    plan.add_run(&hoarders, Passes::SHARES).unwrap();
    let report = plan.jobs()[0].finish(
        &Data {
            catalog: None,
            trace,
        },
        Passes::SHARES,
    );
    assert_eq!(
        report.measures().metric("byte_hit_ratio"),
        Some(peers.best_case)
    );
}

#[test]
fn the_check_counts_the_same_requests_on_both_sides_and_names_a_warm_cache() {
    let checked = |statuses: &str, settings| {
        let mut log = small_log();
        log.was_hit = Some(
            statuses
                .chars()
                .map(|c| (c != '-').then_some(c == 'H'))
                .collect(),
        );
        let (sizing, answer) = sized(log, settings, 0.3);
        let check = answer.check.unwrap();
        (
            check.logged.hit_ratio,
            check.predicted.map(|hits| hits.hit_ratio),
            check.verdict(&sizing),
        )
    };
    let present = [("proxy.cache", "2MB"), ("run.warmup", "0.1")];
    assert!(
        matches!(checked("MHMHMM", &[]), (_, None, said) if said.contains("Give that cache's size"))
    );
    assert!(
        matches!(checked("M-MHMM", &present[..1]), (0.2, Some(0.2), said) if said.contains(" agrees"))
    );
    assert!(
        matches!(checked("MMMMMM", &present[..1]), (0.0, _, said) if said.contains("disagrees with the log by 33.3 points") && said.contains("inactive"))
    );
    assert!(
        checked("M-MHMM", &[])
            .2
            .contains("Only 83.3% of the requests")
    );
    assert!(checked("HHMHMM", &present[..1]).2.contains("not empty"));
    assert!(
        matches!(checked("HHMHMM", &present), (0.4, Some(0.4), said) if said.contains(" agrees"))
    );
}

#[test]
fn the_lines_for_nginx_follow_the_settings_and_the_logs_queries() {
    let settings = [
        ("proxy.fetch", "256k"),
        ("proxy.ttl", "86400"),
        ("proxy.min_uses", "2"),
    ];
    let (sizing, answer) = sized(small_log(), &settings, 0.1);
    let lines = |are_dropped, are_kept| {
        sizing
            .nginx(
                &answer,
                Queries {
                    are_dropped,
                    are_kept,
                    is_more_dropped: false,
                },
            )
            .unwrap()
            .unwrap()
    };
    let in_paths = Queries {
        is_more_dropped: true,
        ..Queries::default()
    };
    assert!(
        sizing
            .nginx(&answer, in_paths)
            .unwrap()
            .unwrap()
            .contains("DOES NOT MEET THE GOAL")
    );
    for line in [
        "inactive=365d;",
        "proxy_cache_min_uses 2;",
        "slice 256k;",
        "proxy_cache_valid 200 206 86400s;",
        "$host$request_uri$slice_range;",
    ] {
        assert!(lines(false, true).contains(line), "{line}");
    }
    assert!(
        lines(true, false).contains("$host$uri$slice_range;")
            && lines(true, true).contains("DOES NOT MEET")
    );

    let (sizing, answer) = sized(
        TraceData {
            video_bytes: None,
            ..small_log()
        },
        &[],
        0.3,
    );
    assert_eq!(
        (
            &*answer.proposed().unwrap().size,
            answer.bytes_saved_a_month()
        ),
        ("2 videos", None)
    );
    assert!(sizing.nginx(&answer, Queries::default()).unwrap().is_err());
}
