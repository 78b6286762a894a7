mod promises;

use super::*;
use crate::catalog::Scale;
use crate::policy::formula::Keeper;
use crate::policy::{PEER_POLICIES, PROXY_POLICIES};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// A scenario from a link without its `#v=1&preset=`.
pub fn scenario(link: &str) -> Scenario {
    format!("preset={link}").parse().unwrap()
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

pub fn any_system() -> impl Strategy<Value = String> {
    let names = |table: &'static [crate::policy::PolicyInfo]| {
        select(table.iter().map(|p| p.name).collect::<Vec<_>>())
    };
    (names(PEER_POLICIES), names(PROXY_POLICIES))
        .prop_map(|(peer, proxy)| format!("{peer}@{proxy}"))
}

/// Any valid value, the ends of its range included.
pub fn any_value(param: &'static Param) -> BoxedStrategy<String> {
    let one_of = |texts: Vec<&'static str>| select(texts).prop_map(String::from).boxed();
    match param.kind {
        Kind::Number(range) => {
            let (from, to) = range.slider;
            let numbers = prop_oneof![Just(range.min), Just(range.max), from..=to, from..=to];
            let number =
                numbers.prop_map(move |n| if range.whole { n.round() } else { n }.to_string());
            prop_oneof![4 => number, 1 => one_of(vec![range.word.unwrap_or(param.default)])].boxed()
        }
        Kind::Size { .. } => one_of(vec![
            "0", "0.3", "1", "2.5", "40", "1e15", "10%", "100%", "35seg", "1B", "1.5GB",
        ]),
        Kind::Choice(choices) => one_of(choices.iter().map(|choice| choice.0).collect()),
        Kind::ProxyPolicy => one_of(PROXY_POLICIES.iter().map(|policy| policy.name).collect()),
        Kind::Fetch => one_of(vec!["range", "whole", "1MiB", "3.3MB", "1TB"]),
        Kind::Switch => one_of(vec!["true", "false"]),
        Kind::Seed => any::<u64>().prop_map(|seed| seed.to_string()).boxed(),
        Kind::Systems => prop::collection::vec(any_system(), 1..4)
            .prop_map(|all| all.join(","))
            .boxed(),
        Kind::Formula(Keeper::Proxy) => {
            one_of(vec!["0/0", "-idle", "requests > 1", "uses / age", "-uses"])
        }
        Kind::Formula(Keeper::Peer) => one_of(vec![
            "0/0",
            "-idle",
            "1 + uses",
            "copies < 3 && !in_proxy",
            "log(rate - rate)",
            "1/0",
        ]),
        Kind::File => "\\PC{0,20}#[0-9a-f]{16}".boxed(),
        Kind::Actions => one_of(vec![
            "0:offline:1,70.5:online:1",
            "5:crowd:1,30:proxy-down,90:request:1:1,200:proxy-up",
        ]),
        Kind::Text => "\\PC{0,30}|[&=#%+\"\\\\' <>]{0,12}".boxed(),
    }
}

/// Up to `most` settings, of any parameters.
pub fn any_settings(most: usize) -> impl Strategy<Value = Vec<(&'static str, String)>> {
    let setting = (0..PARAMS.len())
        .prop_flat_map(|index| (Just(PARAMS[index].key), any_value(&PARAMS[index])));
    prop::collection::vec(setting, 0..most)
}

pub fn any_preset() -> impl Strategy<Value = &'static str> {
    select(PRESETS.iter().map(|preset| preset.name).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_scenario_survives_a_link_and_a_file(preset in any_preset(), settings in any_settings(40)) {
        let mut scenario = scenario(preset);
        for (key, value) in &settings {
            scenario.set(key, value).unwrap();
        }
        prop_assert_eq!(&scenario.link().parse::<Scenario>().unwrap(), &scenario);
        prop_assert_eq!(&Scenario::from_toml(&scenario.to_toml()).unwrap(), &scenario);
        let cost = scenario.cost();
        prop_assert!(cost.seconds >= 0.0 && cost.memory >= 0.0, "{cost:?}");
    }
}

fn refusal(link: &str) -> String {
    format!("preset={link}")
        .parse::<Scenario>()
        .and_then(|s| s.check())
        .unwrap_err()
        .to_string()
}

/// A small scenario with each number, size, choice and switch changed in turn, to a few values each.
pub fn one_change_each(usual: &Scenario) -> impl Iterator<Item = (Key, Scenario)> {
    PARAMS.iter().flat_map(move |param| {
        let values = match param.kind {
            Kind::Choice(choices) => choices.iter().map(|choice| choice.0.to_string()).collect(),
            Kind::Fetch => vec!["whole".into(), "1MiB".into()],
            Kind::Switch => vec!["true".into(), "false".into()],
            Kind::Number(range) => [0.3, 7.0, 40.0_f64]
                .map(|number| {
                    if range.whole { number.ceil() } else { number }
                        .clamp(range.min, range.max)
                        .to_string()
                })
                .into(),
            Kind::Size { .. } | Kind::Seed => vec!["1".into(), "7".into()],
            _ => Vec::new(),
        };
        let change = move |value: String| {
            let mut changed = usual.clone();
            changed.set(param.key, &value).unwrap();
            (param.id, changed)
        };
        let is_small = |changed: &Scenario| {
            !changed.is_trace()
                && !changed.applies(Key::CatalogFile)
                && changed.cost().seconds < 0.05
        };
        values
            .into_iter()
            .map(change)
            .filter(move |(_, changed)| is_small(changed))
    })
}

#[test]
fn a_link_lists_only_what_differs_and_stays_readable() {
    let changed = scenario("popcap&proxy.cache=4e3&peers.cache=5.0&seed=7&systems=LRU @ lru, ha");
    assert_eq!(
        changed.link(),
        "#v=1&preset=popcap&systems=lru@lru,ha&seed=7&proxy.cache=4000"
    );
    let names: Vec<_> = changed.systems().iter().map(System::to_string).collect();
    assert_eq!(names, ["lru@lru", "ha@popcap"]);
}

#[test]
fn a_bad_value_is_named_and_the_rest_of_the_link_opens() {
    let link = "https://example.org/lab/?x=1#v=1&preset=pvc&peers.count=-3&peers.cach=2&seed=9&proxy.cache=10%&view.place=papers";
    let opened = Scenario::from_link(link).unwrap();
    assert_eq!(
        opened.scenario.link(),
        "#v=1&preset=pvc&seed=9&proxy.cache=10%25"
    );
    assert_eq!(
        opened.notices,
        [
            "peers.count cannot be \"-3\". Use a whole number from 0 to 1000000.",
            "There is no parameter \"peers.cach\". Did you mean peers.cache?",
        ]
    );
    assert_eq!(opened.extras, [("view.place".into(), "papers".into())]);
}

#[test]
fn a_newer_version_says_so() {
    let opened = Scenario::from_link("#v=2&preset=pvc&seed=3").unwrap();
    assert!(opened.notices[0].contains("newer version"));
    assert_eq!(opened.scenario.seed(), 3);
    assert!(
        Scenario::from_toml("v = 2")
            .unwrap_err()
            .to_string()
            .contains("newer version")
    );
}

#[test]
fn sizes_have_units() {
    let scale = Scale {
        mean_video: 1000.0,
        segment: 10.0,
        catalog: 50_000.0,
    };
    for (text, bytes) in [
        ("2.5", 2500),
        ("10%", 5000),
        ("200seg", 2000),
        ("1.5 gb", 1_500_000_000),
        ("128MiB", 1 << 27),
    ] {
        assert_eq!(Size::parse(text).unwrap().bytes(scale).0, bytes, "{text}");
    }
    for text in ["", "-1", "NaN", "inf", "5 films", "1,500GB", "GB"] {
        assert_eq!(Size::parse(text), None, "{text}");
    }
}

#[test]
fn senseless_and_oversized_scenarios_are_refused_with_the_reason() {
    for (link, reason) in [
        ("single-cache&systems=ha", "has no peers to run it"),
        ("popcap&systems=sieve", "as in none@sieve"),
        ("popcap&systems=sift", "no peer policy \"sift\""),
        (
            "popcap&catalog.length=800",
            "catalog.length (800) is above catalog.longest (700)",
        ),
        (
            "classroom&actions=5:offline:13",
            "names peer 13, but there are 12",
        ),
        (
            "classroom&actions=5:explode",
            "\"5:explode\" is not an action",
        ),
        (
            "pvc&catalog.videos=1000000",
            "segments, and the limit is 20000000",
        ),
        (
            "popcap&peers.count=1000000&run.rounds=1000000",
            "steps, and the limit is 1e11",
        ),
        (
            "popcap&peers.count=1000000&peers.cache=100",
            "GB of memory, and the limit is 3 GB",
        ),
        ("ccaching&peers.count=50000", "the limit is 2000000"),
        (
            &format!("popcap&title={}", "x".repeat(limits::LINK)),
            "the limit is 32000",
        ),
    ] {
        assert!(refusal(link).contains(reason), "{}", refusal(link));
    }
}

#[test]
fn presets_are_light_and_a_hundredfold_world_is_heavy_but_allowed() {
    for preset in PRESETS {
        let scenario = scenario(preset.name);
        assert_eq!(scenario.check(), Ok(()));
        assert!(
            !scenario.cost().is_heavy(),
            "{}: {:?}",
            preset.name,
            scenario.cost()
        );
        assert!(scenario.main_keys().all(|key| key.param().is_numeric()));
    }
    let large = scenario("popcap&peers.count=200000&catalog.videos=2000000&proxy.cache=200000");
    assert_eq!(large.check(), Ok(()));
    assert!(large.cost().is_heavy());
}

#[test]
fn a_setting_without_effect_is_reported() {
    assert_eq!(
        scenario("popcap&catalog.skew=1&peers.cache=3").idle_settings(),
        [
            "catalog.skew has no effect here: it applies when catalog.source is zipf and no trace is replayed."
        ]
    );
}

#[test]
fn a_file_may_use_tables_and_lists_and_is_told_its_faults() {
    let text = "\u{feff}preset = \"pvc\"\r\nsystems = [\"lru\", \"mc\"]\r\n[peers]\r\ncount = 1_500\r\nprefill = true\r\n";
    assert_eq!(
        Scenario::from_toml(text),
        Ok(scenario(
            "pvc&systems=lru,mc&peers.count=1500&peers.prefill=true"
        ))
    );
    assert!(
        Scenario::from_toml("seed = 1\nproxy.cache = 10%")
            .unwrap_err()
            .to_string()
            .starts_with("Line 2")
    );
    assert!(
        Scenario::from_toml("[peers]\nreliability = 2")
            .unwrap_err()
            .to_string()
            .contains("from 0 to 1")
    );
}

#[test]
fn an_edited_copy_of_a_presets_file_differs_from_it_in_the_edit_alone() {
    let file = include_str!("../../../scenarios/pvc.toml");
    assert_eq!(Scenario::from_toml(file), Ok(scenario("pvc")));
    let edited = Scenario::from_toml(&file.replace("mu = 8", "mu = 6")).unwrap();
    assert_eq!(edited, scenario("pvc&workload.mu=6"));
}

#[test]
fn a_file_may_hold_the_largest_seed_as_a_bare_number() {
    let scenario = Scenario::from_toml("seed = 18_446_744_073_709_551_615").unwrap();
    assert_eq!(scenario.seed(), u64::MAX);
}
