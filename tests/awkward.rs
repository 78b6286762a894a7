//! The files in `fixtures/awkward-files` and `fixtures/awkward-logs`, read by the command. Their READMEs lead to the answers.
#![cfg(feature = "cli")]

mod support;

use serde_json::Value;
use support::{attempt, number, path, write};

/// Copies a fixture to the folder where commands run, and runs one on it.
fn attempt_on(command: &str, name: &str) -> (Option<i32>, String, String) {
    static COPIED: std::sync::Once = std::sync::Once::new();
    COPIED.call_once(|| {
        std::fs::create_dir_all(path("awkward")).unwrap();
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/awkward-files");
        for file in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
            write(
                &format!("awkward/{}", file.file_name().display()),
                std::fs::read(file.path()).unwrap(),
            );
        }
    });
    attempt(&format!("{command} awkward/{name} --format json"))
}

#[track_caller]
fn json_of(command: &str, name: &str) -> Value {
    let (code, out, err) = attempt_on(command, name);
    assert_eq!(code, Some(0), "{name}: {err}");
    serde_json::from_str(&out).unwrap()
}

/// `expected` has words such as `videos=3`.
#[track_caller]
fn check(name: &str, expected: &str) -> Value {
    let report = json_of("inspect", name);
    for (field, value) in expected.split(' ').filter_map(|pair| pair.split_once('=')) {
        let expected = (value != "none").then(|| value.parse().unwrap());
        assert_eq!(
            report.get(field).map(Value::as_f64),
            Some(expected),
            "{field} of {name}"
        );
    }
    report
}

#[track_caller]
fn assert_says(report: &Value, words: &str) {
    let said = format!("{} {}", report["assumptions"], report["skipped_by_reason"]);
    assert!(said.contains(words), "no {words:?} in {said}");
}

fn lone_cache(name: &str, size: &str) -> Value {
    let command =
        format!("run single-cache --set systems=none@lru --set proxy.cache={size} --trace");
    json_of(&command, name)["results"][0].clone()
}

#[test]
fn the_same_six_requests_in_every_layout() {
    let hash = check(
        "nginx-combined.log",
        "requests=6 videos=3 clients=3 span_seconds=300",
    )["hash"]
        .clone();
    assert!(hash.is_string());
    for name in [
        "squid.log",
        "w3c-spaces.log",
        "w3c-tabs.log",
        "edge.jsonl",
        "kibana-dates.csv",
        "nginx-request-time.csv",
        "unknown-client-and-size.csv",
        "user-dash.csv",
        "client-port.csv",
        "row-id-path.csv",
        "file-over-path.csv",
        "signed-urls.csv",
        "errors-and-posts.csv",
    ] {
        assert_eq!(check(name, "")["hash"], hash, "{name}");
    }
    let with_errors = check("errors-and-posts.csv", "");
    assert_says(&with_errors, "a method other than GET");
    assert_says(&with_errors, "a status other than");
    for name in ["wikimedia-names.tsv", "four-columns.tr"] {
        let report = check(name, "requests=6 videos=3 clients=0 span_seconds=300");
        assert!(number(&report["mean_bytes"]) > 1e6);
        assert_says(&report, "no clients");
    }
}

#[test]
fn traces() {
    check("no-year.csv", "requests=6 span_seconds=1200");
    check("op-count.csv", "requests=12");
    check(
        "header-taken-for-title.csv",
        "videos=2 clients=4 mean_bytes=none",
    );
    check(
        "umass-clock-outlier.dat",
        "requests=12 span_seconds=6600 skipped=1",
    );
    assert_says(
        &check("umass-id-suffixes.dat", "requests=4 videos=2"),
        "host name",
    );
    check("trace-with-lengths.csv", "mean_seconds=10");
    check(
        "start-time-newest-first.csv",
        "clients=2 span_seconds=172800",
    );
    check("separator-lines.txt", "requests=4 videos=2");
    check("nbsp-in-id.csv", "videos=1");
    for name in ["desktop-ini.zip", "zero-padded.csv.gz", "long-window.zst"] {
        check(name, "requests=3 videos=2");
    }
    assert_eq!(lone_cache("months.zip", "1")["origin_requests"], 2);
}

#[test]
fn catalogs() {
    check(
        "api-dotted-names.csv",
        "videos=6 requests=2449 mean_seconds=100",
    );
    check("daily-views.csv", "requests=452 most_requests=300");
    check("studio-same-title.csv", "videos=3 requests=1400");
    check("studio-japanese-total.csv", "videos=3 requests=1400");
    check("studio-export.zip", "videos=2 requests=452");
    assert_says(
        &check("runtime-hours.csv", "mean_seconds=120"),
        "--lengths h:mm",
    );
    assert_eq!(
        json_of("inspect --lengths h:mm", "runtime-hours.csv")["mean_seconds"],
        7200.0
    );
}

#[test]
fn a_hit_never_serves_bytes_that_the_cache_does_not_hold() {
    check("range-206.csv", "videos=1 requests=4");
    assert_eq!(lone_cache("range-206.csv", "1GB")["share"]["proxy"], 0.0);
    check("hls-segments.csv", "videos=3 segments=6");
    assert_eq!(lone_cache("hls-segments.csv", "1GB")["origin_requests"], 6);
    assert_says(&check("object-grows.tr", "videos=1"), "several sizes");
    assert!(number(&lone_cache("object-grows.tr", "1kB")["share"]["proxy"]) < 1e-4);
}

#[test]
fn two_plausible_readings_get_a_question_with_the_values_and_the_flag() {
    for (command, name, words) in [
        (
            "inspect --kind catalog",
            "headerless-catalog.csv",
            "column 2: \"900\", \"400\", \"100\"",
        ),
        (
            "inspect",
            "headerless-user-video-time.csv",
            "column 2: \"101\", \"101\", \"102\"",
        ),
        (
            "inspect",
            "comment-with-commas.csv",
            "has 5 fields, but the rows have only 4",
        ),
    ] {
        let (code, _, err) = attempt_on(command, name);
        assert!(
            code == Some(2) && err.contains(words) && err.contains("--column"),
            "{name}: {err}"
        );
    }
    let answered = json_of(
        "inspect --column video=2 --column client=1",
        "headerless-user-video-time.csv",
    );
    assert_eq!(
        (&answered["videos"], &answered["span_seconds"]),
        (&3.into(), &180.0.into())
    );
    let answered = json_of(
        "inspect --column views=2 --column length=3",
        "headerless-catalog.csv",
    );
    assert_eq!(
        (&answered["requests"], &answered["mean_seconds"]),
        (&1500.into(), &75.0.into())
    );
}

#[test]
fn a_year_of_daily_logs_in_subfolders_needs_few_open_files() {
    for day in 0..365 {
        let folder = format!("year/{:02}", day / 31);
        std::fs::create_dir_all(path(&folder)).unwrap();
        write(
            &format!("{folder}/{}.txt", day % 31),
            format!("v{}\n", day / 31),
        );
    }
    write("year/00/desktop.ini", "[.ShellClassInfo]\n");
    let line =
        "run single-cache --set systems=none@lru --set proxy.cache=1 --trace year --format json";
    let output = std::process::Command::new("sh")
        .args([
            "-c",
            &format!("ulimit -n 64 && exec \"$0\" {line}"),
            env!("CARGO_BIN_EXE_popcap"),
        ])
        .current_dir(path(""))
        .output()
        .unwrap();
    let run: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (
            &run["results"][0]["requests"],
            &run["results"][0]["origin_requests"]
        ),
        (&365.into(), &12.into())
    );
    assert_eq!(
        support::json("inspect year")["files"][2]["name"],
        "00/2.txt"
    );
}

#[test]
fn logs_in_the_layouts_of_real_services() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/awkward-logs");
    let answers = std::fs::read(format!("{folder}/answers.json")).unwrap();
    let answers: serde_json::Map<_, _> = serde_json::from_slice(&answers).unwrap();
    assert_eq!(answers.len(), 35);
    for (name, answer) in answers {
        let popcap = |words: &str| {
            let flags = answer["flags"].as_array().into_iter().flatten();
            let output = std::process::Command::new(env!("CARGO_BIN_EXE_popcap"))
                .args(words.split(' '))
                .args([&format!("{folder}/{name}"), "--format", "json"])
                .args(flags.filter_map(Value::as_str))
                .output()
                .unwrap();
            let json = serde_json::from_slice(&output.stdout).unwrap_or(Value::Null);
            (json, String::from_utf8(output.stderr).unwrap())
        };
        let cache = answer["cache"].as_str().unwrap_or("1GB");
        let (run, said) = popcap(&format!(
            "run single-cache --set systems=none@lru --set proxy.cache={cache} --trace"
        ));
        let objection = match &*name {
            "reused-segment-names.log.gz" => {
                "warning: Files such as \"/hls/room-0.ts\" change under one name"
            }
            "squid-no-query.log.gz" => "warning: URLs end in a question mark",
            "stream-events.log.gz" => "events of viewings",
            "row-taken-for-header.tsv.gz" => "No line names the columns",
            _ => "",
        };
        assert_eq!(objection.is_empty(), answer.get("or").is_none(), "{name}");
        if !objection.is_empty() {
            assert!(said.contains(objection), "{name}: {said}");
            let warning = objection.strip_prefix("warning: ").unwrap_or_default();
            let (sized, _) = popcap("size");
            assert!(
                sized["warnings"][0]
                    .as_str()
                    .unwrap_or_default()
                    .starts_with(warning)
            );
            continue;
        }
        let (report, _) = popcap("inspect");
        assert_eq!(report["warnings"], serde_json::json!([]), "{name}: {said}");
        for (field, expected) in answer.as_object().unwrap() {
            let (found, leeway) = match &**field {
                "flags" | "cache" => continue,
                "origin_share" => (&run["results"][0]["share"]["origin"], 0.003),
                _ => (&report[field], 0.99),
            };
            assert!(
                (number(found) - number(expected)).abs() <= leeway,
                "{field} of {name} is {found}"
            );
        }
    }
}

/// Links hold these hashes.
#[test]
fn a_file_that_was_read_right_keeps_its_hash() {
    for (name, hash) in [
        ("signed-urls.csv", "d7d40cb5aaf51c1a"),
        ("hls-segments.csv", "f4d1fd7f8e25d27c"),
        ("range-206.csv", "8250912c287bd6f9"),
        ("object-grows.tr", "44a2636c14aa8a97"),
        ("daily-views.csv", "c5dd82cd5b4818c5"),
    ] {
        assert_eq!(check(name, "")["hash"], hash, "{name}");
    }
}
