//! The `popcap` command, used as its manual says.
#![cfg(feature = "cli")]

mod support;

use serde_json::Value;
use std::process::Stdio;
use support::{attempt, command, json, number, path, popcap, write};

#[test]
fn run_prints_the_promised_fields_in_the_order_of_the_systems() {
    let run = json("run classroom --set systems=lru@lru,none@none,popcap");
    assert_eq!(
        run["link"],
        "#v=1&preset=classroom&systems=lru@lru,none@none,popcap"
    );
    let results = run["results"].as_array().unwrap();
    let systems: Vec<_> = results.iter().map(|result| &result["system"]).collect();
    assert_eq!(systems, ["lru@lru", "none@none", "popcap@popcap"]);
    for result in results {
        let shares = ["local", "proxy", "peer", "origin"].map(|who| number(&result["share"][who]));
        assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        assert_eq!(result["requests"], 360);
        assert!(result["refill_share"].is_number());
    }
    assert_eq!(results[1]["origin_requests"], 360);
}

#[test]
fn a_preset_a_file_a_link_and_the_library_agree() {
    write("seven.toml", "preset = \"classroom\"\nseed = 7\n");
    let link = "#v=1&preset=classroom&seed=7";
    let run = json("run classroom --set seed=7");
    assert_eq!(json("run seven.toml"), run);
    assert_eq!(
        json(&format!(
            "run https://example.org/lab/{link}&view.place=lab"
        )),
        run
    );
    let outcomes = link.parse::<popcap::Scenario>().unwrap().run().unwrap();
    assert_eq!(run["results"][1]["digest"], outcomes[1].digest);
    assert_ne!(json("run classroom")["results"], run["results"]);
}

/// A run that prints few metrics leaves out the work for the others.
#[test]
fn a_metric_has_the_same_value_alone_as_among_all() {
    let run = "run domains --no-theory --set systems=lru@lru --set run.hours=3 --set workload.requests=2000 \
        --set parent.policy=lru --set discovery.kind=can";
    let all = &json(&format!("{run} --curves"))["results"][0];
    assert_eq!(json(run)["results"][0]["metrics"], all["metrics"]);
    for (name, value) in all["metrics"].as_object().unwrap() {
        let alone = &json(&format!("{run} --metric {name}"))["results"][0];
        assert_eq!(&alone["metrics"][name], value, "{name}");
        assert_eq!(alone["share"], all["share"], "{name}");
    }
    let table = popcap(run);
    let lines = Vec::from_iter(table.lines().map(str::split_whitespace));
    let mut columns = lines[0].clone().zip(lines[1].clone());
    let (_, cell) = columns
        .find(|(name, _)| *name == "inter_domain_share")
        .unwrap();
    let share = number(&all["metrics"]["inter_domain_share"]);
    assert_eq!(cell, format!("{:.2}%", 100.0 * share));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let sweep = "sweep classroom --vary seed=1,2,3,4,5 --format csv --threads";
    assert_eq!(popcap(&format!("{sweep} 1")), popcap(&format!("{sweep} 7")));
}

#[test]
fn replications_are_consecutive_seeds_compared_in_pairs() {
    let origin = |run: &Value, system: usize| number(&run["results"][system]["share"]["origin"]);
    let [first, second] = [1, 2].map(|seed| json(&format!("run classroom --set seed={seed}")));
    let both = json("run classroom --set run.replications=2");
    let lru = &both["results"][1];
    assert_eq!(
        lru["replications"][1]["digest"],
        second["results"][1]["digest"].as_str().unwrap()
    );
    let [a, b] = [&first, &second].map(|run| origin(run, 1) - origin(run, 0));
    for (found, expected) in [
        (
            origin(&both, 1),
            f64::midpoint(origin(&first, 1), origin(&second, 1)),
        ),
        (
            number(&lru["differences"]["origin_share"]),
            f64::midpoint(a, b),
        ),
        (
            number(&lru["difference_margins"]["origin_share"]),
            12.706 * (a - b).abs() / 2.0,
        ),
    ] {
        assert!(
            (found - expected).abs() < 1e-12,
            "{found} is not {expected}"
        );
    }
}

#[test]
fn a_point_of_a_sweep_is_the_run_with_that_value() {
    let sweep = json("sweep classroom --vary proxy.cache=1,25% --vary peers.cache=0,1,3");
    let point = &sweep["points"][4];
    let run = json("run classroom --set proxy.cache=25% --set peers.cache=1");
    assert_eq!(point["values"]["proxy.cache"], "25%");
    assert_eq!(point["link"], run["link"].as_str().unwrap());
    assert_eq!(
        point["results"].as_array().unwrap(),
        run["results"].as_array().unwrap()
    );
}

#[test]
fn the_shards_together_equal_the_whole() {
    let sweep = "sweep classroom --vary proxy.cache=0,2,4 --vary discovery.kind=tracker,can \
                 --set run.replications=2 --format csv";
    let whole = popcap(sweep);
    let (header, rows) = whole.split_once('\n').unwrap();
    let mut rows: Vec<&str> = rows.lines().collect();
    rows.sort_unstable();
    assert_eq!(rows.len(), 12);
    for count in [1, 4, 7] {
        let mut parts = Vec::new();
        for index in 1..=count {
            let part = popcap(&format!("{sweep} --shard {index}/{count}"));
            assert_eq!(part.lines().next(), Some(header));
            parts.extend(part.lines().skip(1).map(String::from));
        }
        parts.sort_unstable();
        assert_eq!(parts, rows);
    }
}

#[test]
fn che_is_close_to_a_simulated_lru_cache() {
    let run = json("run single-cache --set systems=none@lru --set run.warmup=0.1");
    let simulated = number(&run["results"][0]["metrics"]["miss_ratio"]);
    assert!((number(&run["theory"]["metrics"]["che_miss_ratio"]) - simulated).abs() < 0.005);
}

#[test]
fn a_file_becomes_the_workload_and_its_link_asks_for_it() {
    write("trace.csv", "video\na\nb\na\nc\nb\n");
    let (code, out, notes) = attempt(
        "run single-cache --set systems=none@lru --set proxy.cache=2 --trace trace.csv --format json",
    );
    assert!(code == Some(0) && notes.contains("no sizes"), "{notes}");
    let run: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(run["results"][0]["origin_requests"], 4);
    let (code, _, err) = attempt(&format!("run {}", run["link"].as_str().unwrap()));
    assert!(
        code == Some(2) && err.contains("trace.csv") && err.contains("--trace"),
        "{err}"
    );
}

#[test]
fn bad_input_exits_with_2_and_one_message_that_names_it() {
    write("broken.toml", "seed = 1\npeers.count =\n");
    write("binary.toml", [0xff, 0xfe, 0]);
    write("empty.toml", "");
    for (line, named) in [
        ("run popcapp", "Did you mean popcap?"),
        ("run missing.toml", "missing.toml"),
        ("run broken.toml", "broken.toml: Line 2"),
        ("run binary.toml", "UTF-8"),
        ("run empty.toml", "no settings"),
        ("run single-cache --set systems=belady", "none@belady"),
        ("run #v=1&preset=classroom&peers.count=many", "\"many\""),
        ("run #v=2&preset=classroom", "newer version"),
        ("run classroom --set proxy.cash=1", "proxy.cache?"),
        ("run classroom --set seed", "KEY=VALUE"),
        ("run classroom --metric hits", "popcap metrics"),
        ("run classroom --baseline ha", "popcap@popcap"),
        ("run classroom --catalog missing.csv", "missing.csv"),
        (
            "run classroom --set pvc.batch=3 --set catalog.source=file",
            "needs a file",
        ),
        ("run single-cache --set systems=lru", "no peers"),
        ("sweep classroom --vary peers.count", "KEY=A,B,C"),
        ("sweep classroom --vary seed=1,,2", "seed cannot be"),
        ("sweep classroom --vary seed=1 --vary seed=2", "twice"),
        (
            "sweep classroom --vary origin.slowest=1,3",
            "At origin.slowest=3",
        ),
        ("sweep classroom --vary seed=1,2 --shard 0/2", "1 to N"),
        ("sweep classroom --vary seed=1,2 --shard 3/2", "1 to N"),
        ("figure popcap-12", "no figure"),
        ("figure popcap-2 --out picture.png", ".svg"),
        ("figure popcap-2 --out nowhere/picture.svg", "nowhere"),
        ("claims pvc-beats-lfu", "pvc-beats-lru"),
        ("search wuli", "wu-li"),
        ("search pvc --shard 3/2", "--shard"),
    ] {
        let (code, out, err) = attempt(line);
        assert_eq!(
            (code, &*out, err.lines().count()),
            (Some(2), "", 1),
            "{line}: {err}"
        );
        assert!(
            err.starts_with("error: ") && err.contains(named),
            "{line}: {err}"
        );
    }
    assert_eq!(attempt("run classroom --frmat json").0, Some(2));
}

#[test]
fn a_setting_without_effect_is_warned_of() {
    for (line, key) in [
        ("run classroom --set pvc.batch=3", "pvc.batch"),
        ("sweep classroom --vary ha.exponent=2,3", "ha.exponent"),
        ("sweep classroom --vary seed=2,3 --set seed=4", "seed"),
        ("figure prop-4 --set ha.exponent=3", "ha.exponent"),
    ] {
        let (code, out, err) = attempt(line);
        assert!(code == Some(0) && !out.is_empty(), "{line}");
        assert!(
            err.starts_with("warning: ") && err.contains(key),
            "{line}: {err}"
        );
    }
    popcap("sweep classroom --vary catalog.source=zipf,uniform --set catalog.skew=2");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command("parameters")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_figure_is_drawn_with_its_legend_stand_in_and_link() {
    assert_eq!(json("figure").as_array().unwrap().len(), 43);
    popcap("figure popcap-6 --set run.rounds=20 --out figure.svg");
    let svg = std::fs::read_to_string(path("figure.svg")).unwrap();
    for text in [
        "PopCap, Fig. 6",
        "Optimum",
        "stand-in",
        "view.figure=popcap-6",
        "run.rounds",
    ] {
        assert!(svg.contains(text), "{text}");
    }
}

#[test]
fn a_figure_file_of_ones_own_gives_the_numbers_of_the_runs() {
    write(
        "own.TOML",
        r#"title = "Mine"
           [[panels]]
           title = "=Origin"
           world = "classroom"
           vary = "proxy.cache=1,4"
           measure = "origin_share"
           series = [{ name = "LRU", run = "lru@popular" }]"#,
    );
    let point = &json("figure own.TOML")["panels"][0]["series"][0]["points"][1];
    assert_eq!(
        number(&point["y"]),
        number(&json("run classroom")["results"][1]["share"]["origin"])
    );
    assert!(!popcap("figure own.TOML --format csv").contains("\n=Origin"));
}

#[test]
fn a_verdict_follows_the_runs() {
    let claims = "claims popcap-prop-beats-lru --set run.rounds=100 --set peers.count=500 \
                  --set catalog.videos=5000 --set proxy.cache=500";
    let entry = &json(claims)[0];
    assert_eq!(
        (&entry["id"], &entry["paper"]),
        (&"popcap-prop-beats-lru".into(), &"popcap".into())
    );
    assert!(entry["claim"].is_string() && entry["measured"].as_str().unwrap().contains('±'));
    assert_eq!(entry["verdict"], "reproduced");
    assert_eq!(
        json(&format!("{claims} --set peers.cache=0"))[0]["verdict"],
        "not reproduced"
    );
    assert_eq!(
        json(&format!("{claims} --set run.replications=1"))[0]["verdict"],
        "inconclusive"
    );
}

#[test]
fn exploring_tries_the_unstated_parameters_of_a_claim_that_fails() {
    let ledger = popcap(
        "claims popcap-lazy-viewers --explore --format markdown --set run.rounds=4 --set peers.count=50",
    );
    assert!(
        ledger.contains("### popcap-lazy-viewers: not reproduced"),
        "{ledger}"
    );
    assert!(ledger.contains("| `estimator.recency=false` |") && ledger.contains("stand-in"));
}

#[test]
fn the_listings_name_what_the_other_commands_accept() {
    assert_eq!(json("presets").as_array().unwrap().len(), 13);
    let parameters = popcap("parameters pvc");
    assert!(parameters.contains("peers.cache = 200seg") && !parameters.contains("ha.exponent"));
    assert!(popcap("policies").contains("belady") && popcap("metrics").contains("origin_share"));
    assert!(popcap("sweep --help").contains("--shard"));
}

#[test]
fn a_run_with_nothing_to_measure_says_so() {
    let (code, _, err) = attempt("run classroom --set peers.count=0");
    assert!(code == Some(0) && err.contains("no requests"), "{err}");
}
