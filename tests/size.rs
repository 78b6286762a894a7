//! `popcap size`, and the predictions for the logs of real caches in `fixtures/nginx-runs`.
#![cfg(feature = "cli")]

#[expect(dead_code, reason = "these commands all print notes")]
mod support;

use serde_json::Value;
use support::{attempt, number, write};

/// Runs a command on a fixture, which stands for `LOG`.
fn attempt_on(name: &str, line: &str) -> (Option<i32>, String, String) {
    let copy = format!("{}-{name}.log.gz", std::thread::current().name().unwrap());
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/nginx-runs");
    write(
        &copy,
        std::fs::read(format!("{folder}/{name}.log.gz")).unwrap(),
    );
    attempt(&line.replace("LOG", &copy))
}

#[track_caller]
fn json_on(name: &str, line: &str) -> Value {
    let (code, out, err) = attempt_on(name, &format!("{line} --format json"));
    assert_eq!(code, Some(0), "{err}");
    serde_json::from_str(&out).unwrap()
}

fn sent(name: &str, settings: &str) -> f64 {
    let run = json_on(
        name,
        &format!(
            "run single-cache --trace LOG --set systems=none@lru --metric origin_sent_share {settings}"
        ),
    );
    number(&run["results"][0]["metrics"]["origin_sent_share"])
}

#[test]
fn three_real_caches_are_predicted_within_a_point() {
    for (name, settings, truth, hits, byte_hits) in [
        ("lru30", "proxy.fetch=whole", 0.610, 0.479, 0.509),
        ("slice", "proxy.fetch=128KiB", 0.580, 0.439, 0.420),
        (
            "ttl8s",
            "proxy.fetch=whole --set proxy.ttl=8",
            0.821,
            0.308,
            0.365,
        ),
    ] {
        let settings = format!("--set proxy.cache=30MiB --set {settings}");
        let predicted = sent(name, &settings);
        assert!((predicted - truth).abs() < 0.01, "{name}: {predicted}");
        let logged = &json_on(name, "inspect LOG")["logged"];
        assert!(
            (number(&logged["hit_ratio"]) - hits).abs() < 0.0005,
            "{logged}"
        );
        assert!(
            (number(&logged["byte_hit_ratio"]) - byte_hits).abs() < 0.0005,
            "{logged}"
        );
        let check = &json_on(name, &format!("size LOG {settings}"))["check"];
        assert_eq!(
            (&check["logged"]["hit_ratio"], &check["agrees"]),
            (&logged["hit_ratio"], &Value::Bool(true))
        );
    }
}

#[test]
fn the_proposed_cache_meets_the_goal_and_a_slightly_smaller_one_does_not() {
    let answer = json_on("lru30", "size LOG --save 60% --price 0.02");
    let bytes = number(&answer["cache_bytes"]);
    let saved = |bytes: f64| {
        1.0 - sent(
            "lru30",
            &format!("--set proxy.fetch=whole --set proxy.cache={bytes}B"),
        )
    };
    assert!(saved(bytes) >= 0.6 && saved(bytes - 1e5) < 0.6, "{bytes}");
    // The log has 360,158,302 bytes, and a run of it lasts 201 s.
    let money = 0.02 * saved(bytes) * 0.360_158_302 * 30.0 * 86_400.0 / 201.0;
    assert!(
        (number(&answer["money_saved_a_month"]) - money).abs() < 0.01,
        "{answer}"
    );
}

#[test]
fn a_bad_question_is_refused_and_an_impossible_one_is_answered() {
    for (flags, reason) in [
        ("--save 160%", "up to 100%"),
        ("--price -1", "The price cannot be"),
        ("--set peers.count=5", "size cannot set peers.count"),
        ("--set proxy.fetch=5", "the size of a slice"),
        ("--path /nowhere", "No request has"),
    ] {
        let (code, out, err) = attempt_on("lru30", &format!("size LOG {flags}"));
        assert!(
            code == Some(2) && out.is_empty() && err.lines().count() == 1 && err.contains(reason),
            "{err}"
        );
    }
    let (code, out, _) = attempt_on("lru30", "size LOG --save 90%");
    assert!(
        code == Some(0)
            && out.contains("32.2% are asked for the first time")
            && !out.contains("proxy_cache"),
        "{out}"
    );
}

#[test]
fn a_proxy_that_holds_all_of_a_trace_says_so() {
    let warnings = |settings| attempt_on("lru30", &format!("run popcap --trace LOG {settings}")).2;
    assert!(warnings("").contains("room for all the videos of this trace"));
    assert!(!warnings("--set proxy.cache=100MB").contains("room for all"));
}
