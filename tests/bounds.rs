//! No bound that the command prints is crossed by more than chance. The page asks the same code where
//! a bound holds.
#![cfg(feature = "cli")]

mod support;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;
use serde_json::Value;
use std::collections::BTreeMap;
use support::{attempt, json, number, path, popcap, write};

/// Worlds of about 20,000 measured requests, in which each kind of bound applies.
const WORLDS: [&str; 9] = [
    "classroom&run.rounds=2400",
    "popcap&catalog.source=zipf&catalog.videos=200&peers.count=100&proxy.cache=20&run.rounds=400",
    "single-cache&catalog.videos=200&workload.requests=20000&peers.count=50&peers.cache=2",
    "swarm&peers.online=1&peers.count=60&catalog.videos=40&catalog.segment=25000&workload.requests=20000",
    "wu-li&peers.count=400&catalog.videos=20&peers.cache=100%25&run.rounds=100",
    "wu-li&peers.count=200&catalog.videos=20&peers.cache=100%25&run.rounds=100&catalog.segment=200",
    "wu-li&peers.count=20&catalog.videos=20&peers.cache=100%25&run.rounds=2000",
    "wu-li&peers.count=200&catalog.videos=20&peers.cache=100%25&run.rounds=200&discovery.neighbours=100",
    "pvc&peers.count=50&catalog.videos=100&workload.requests=5000&catalog.segment=40000&peers.cache=100%25",
];

/// Each takes a world to the edge of some bound's assumptions, or past it.
const SETTINGS: [&str; 27] = [
    "peers.reliability=0",
    "peers.reliability=0.1",
    "peers.reliability=1",
    "peers.cache=0",
    "peers.cache=1.5",
    "peers.online=0.3",
    "peers.churn=0.05",
    "peers.free_riders=0.5",
    "peers.upload_slots=2",
    "peers.fast_share=0.3",
    "peers.sizing=demand",
    "peers.prefill=true",
    "delivery.own_cache=true",
    "delivery.own_cache=false",
    "delivery.order=peers-first",
    "discovery.neighbours=10",
    "discovery.list=2",
    "workload.activity=2",
    "workload.quit_share=0.5&workload.quit_spread=1",
    "catalog.lengths=lognormal",
    "catalog.skew=1.5",
    "catalog.segment=2500",
    "catalog.initial=0.3&catalog.growth=1&catalog.half_life=10",
    "parent.policy=lru&parent.cache=50%25",
    "domains.count=3",
    "proxy.cache=80%25",
    "actions=600:crowd:20,900:crowd:20,1200:crowd:20",
];

/// The best policies, and those that are outside some bound's model.
const PEERS: [&str; 7] = [
    "none", "lru", "marginal", "scarcity", "wu-li", "pvc-p", "watching",
];
const PROXIES: [&str; 7] = ["none", "none", "none", "lru", "popular", "lfu", "belady"];

fn any_link() -> impl Strategy<Value = String> {
    let system = (select(&PEERS[..]), select(&PROXIES[..])).prop_map(|(a, b)| format!("{a}@{b}"));
    let systems = prop::collection::btree_set(system, 1..3);
    (
        select(&WORLDS[..]),
        subsequence(&SETTINGS[..], 0..4),
        systems,
        1..1000,
    )
        .prop_map(|(world, settings, systems, seed)| {
            let pairs = world
                .split('&')
                .skip(1)
                .chain(settings.iter().flat_map(|each| each.split('&')));
            let pairs: BTreeMap<_, _> = pairs.filter_map(|pair| pair.split_once('=')).collect();
            let pairs: String = pairs
                .iter()
                .map(|(key, value)| format!("&{key}={value}"))
                .collect();
            let (preset, systems) = (
                world.split('&').next().unwrap(),
                Vec::from_iter(systems).join(","),
            );
            format!("#v=1&preset={preset}&seed={seed}&systems={systems}{pairs}")
        })
}

/// Every bound in the JSON and in the table, each with its name and the result that it stands beside.
fn printed_bounds(link: &str, run: &Value) -> Vec<(String, f64, Value)> {
    let (theory, mut bounds) = (&run["theory"], Vec::new());
    let table = attempt(&format!("run {link}")).1;
    let mut lines = table
        .lines()
        .map(|line| Vec::from_iter(line.split_whitespace()));
    let header = lines.next().unwrap();
    for (result, cells) in run["results"].as_array().unwrap().iter().zip(lines) {
        let mut add = |name: &str, bound: f64| bounds.push((name.into(), bound, result.clone()));
        add(
            "unanswered_floor in the JSON",
            number(&theory["metrics"]["unanswered_floor"]),
        );
        if theory["standing"] != "estimate" && result["reference"] != true {
            add("optimum in the JSON", number(&theory["metrics"]["optimum"]));
        }
        for (name, cell) in header.iter().zip(cells) {
            if ["optimum", "unanswered_floor", "first_fetch_share"].contains(name) && cell != "–"
            {
                add(
                    name,
                    cell.trim_end_matches('%').parse::<f64>().unwrap() / 100.0,
                );
            }
        }
    }
    bounds
}

#[test]
fn no_printed_bound_is_crossed_by_more_than_chance() {
    let config = ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Default::default()
    };
    let seen = std::cell::RefCell::new(BTreeMap::new());
    let outcome = proptest::test_runner::TestRunner::new(config).run(&any_link(), |link| {
        let (code, out, _) = attempt(&format!("run {link} --format json"));
        prop_assume!(code != Some(2));
        for (name, bound, result) in printed_bounds(&link, &serde_json::from_str(&out).unwrap()) {
            // Four standard errors of a share of independent requests, and the table's rounding.
            let chance = 4.0 * (bound * (1.0 - bound) / number(&result["requests"])).sqrt() + 1e-4;
            let share = number(&result["share"]["origin"]);
            prop_assert!(
                share >= bound - chance,
                "{name} is {bound}, but {} has {share}",
                result["system"]
            );
            *seen.borrow_mut().entry(name).or_insert(0) += u32::from(bound > 0.0);
        }
        Ok(())
    });
    outcome.unwrap();
    let seen = seen.into_inner();
    assert!(
        seen.len() == 5 && seen.values().all(|&count| count >= 3),
        "{seen:?}"
    );
}

/// The cells of a CSV's last column.
fn last_column(line: &str) -> Vec<String> {
    let csv = popcap(&format!("{line} --format csv"));
    let cells = csv
        .lines()
        .skip(1)
        .map(|row| row.rsplit(',').next().unwrap().into());
    cells.collect()
}

#[test]
fn watching_peers_and_belady_get_no_optimum() {
    let swarm = "run swarm --set peers.online=1 --set run.hours=3";
    let standing =
        |systems| json(&format!("{swarm} --set systems={systems}"))["theory"]["standing"].clone();
    assert_eq!(
        ["watching@none", "watching@none,lru@none", "lru@none"].map(standing),
        ["estimate", "estimate", "exact"]
    );

    let lone =
        "run single-cache --set run.hours=1 --set systems=none@lru,none@belady --metric optimum";
    let optima = last_column(lone);
    assert!(
        optima[0].starts_with("0.429") && optima[1].is_empty(),
        "{optima:?}"
    );
    assert_eq!(json(lone)["results"][1]["reference"], true);
    assert!(popcap(lone).contains("none@belady sees the future"));
}

#[test]
fn there_is_no_floor_of_unanswered_requests_behind_a_proxy() {
    let run = "run wu-li --set peers.count=200 --set run.rounds=4 --metric unanswered_floor --set systems=";
    let floor = |systems| {
        number(&json(&format!("{run}{systems}"))["theory"]["metrics"]["unanswered_floor"])
    };
    assert!((floor("lru@none") - 0.368).abs() < 0.001);
    assert_eq!(
        [
            floor("lru@lru"),
            floor("lru@none,lru@lru"),
            floor("lru@none --set parent.policy=lru")
        ],
        [0.0; 3]
    );
    let floors = last_column(&format!("{run}lru@none,lru@lru"));
    assert!(
        floors[0].starts_with("0.367") && floors[1].is_empty(),
        "{floors:?}"
    );
}

#[test]
fn che_is_drawn_for_independent_requests_and_not_for_a_trace() {
    write("bursts.csv", "video\na\na\na\nb\nb\nb\nc\nc\nc\n");
    let drawn = |flags: &str| {
        let sweep =
            "sweep single-cache --set systems=none@lru --vary proxy.cache=1,2 --out che.svg";
        let (code, table, _) = attempt(&format!(
            "{sweep} --metric miss_ratio,che_miss_ratio {flags}"
        ));
        assert_eq!(code, Some(0));
        let picture = std::fs::read_to_string(path("che.svg")).unwrap();
        (
            picture.contains("approximation"),
            table.contains("may be far off"),
        )
    };
    assert_eq!(drawn("--set run.hours=1"), (true, false));
    assert_eq!(drawn("--trace bursts.csv"), (false, true));
}

#[test]
fn a_log_with_too_many_domains_is_told_that_some_share_a_proxy() {
    let said = |domains: u32| {
        let rows: String = (0..2 * domains)
            .map(|n| format!("{n},v{},d{}\n", n % 7, n % domains))
            .collect();
        write("domains.csv", format!("time,video,site\n{rows}"));
        json("inspect domains.csv --column domain=site")["assumptions"].to_string()
    };
    assert!(said(1000).contains("1,000 domains, and each gets a proxy of its own"));
    let merged = said(1001);
    assert!(
        merged.contains("the 1 domain with the fewest requests will share")
            && !merged.contains("of its own"),
        "{merged}"
    );
}
