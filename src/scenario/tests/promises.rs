//! What users rely on: their links, and the reference page.

use crate::engine::METRICS;
use crate::policy::formula::{self, FUNCTIONS, Keeper};
use crate::policy::{Knows, PEER_POLICIES, PROXY_POLICIES};
use crate::scenario::{Group, Key, PARAMS, PRESETS, Scenario, limits};

/// Each line has a link, its systems' digests, and every value.
const LINKS: &str = include_str!("../../../tests/links-v1.tsv");

#[test]
fn links_of_version_1_open_as_they_always_have() {
    let lines = || {
        LINKS
            .lines()
            .map(|line| <[&str; 3]>::try_from(Vec::from_iter(line.split('\t'))).unwrap())
    };
    for [link, digests, values] in lines() {
        let scenario: Scenario = link.parse().unwrap();
        for (key, value) in form_urlencoded::parse(values.as_bytes()) {
            assert_eq!(
                scenario.text(Key::named(&key).unwrap()),
                value,
                "{key} of {link}"
            );
        }
        let outcomes = scenario.run().unwrap().into_iter();
        let found: Vec<_> = outcomes.map(|outcome| outcome.digest).collect();
        assert_eq!(found.join(","), digests, "{link}");
    }
    for preset in PRESETS {
        assert!(lines().any(|[link, ..]| link == format!("#v=1&preset={}", preset.name)));
    }
}

fn table<const N: usize>(head: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let line = |cells: [String; N]| {
        format!(
            "| {} |\n",
            cells.map(|cell| cell.replace('|', "\\|")).join(" | ")
        )
    };
    let rule = format!("|{}\n", "---|".repeat(N));
    line(head.map(String::from)) + &rule + &rows.into_iter().map(line).collect::<String>()
}

fn code(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("`{text}`")
    }
}

fn reference_page() -> String {
    let mut page = String::from(
        "# Parameters\n\nThis page is written from the simulator's own tables by `scripts/test rust reference_page`.\n\n\
         These keys work in links (`#v=1&preset=popcap&proxy.cache=4000`), in scenario files and with `--set`.\n\
         A default holds where the preset's file in `scenarios/` gives no value.\n\n## Presets\n\n",
    );
    page += &table(
        ["Preset", "World"],
        PRESETS.iter().map(|p| [code(p.name), p.summary.into()]),
    );
    for group in Group::ALL {
        let rows = PARAMS.iter().filter(|param| param.group == group).map(|p| {
            let unit = if p.unit.is_empty() {
                String::new()
            } else {
                format!(" ({})", p.unit)
            };
            let meaning = format!("{}{unit}. {}", p.label, p.help);
            [
                code(p.key),
                code(p.default),
                meaning,
                p.accepts(),
                p.applies_when(),
            ]
        });
        page += &format!(
            "\n## {}\n\n{}",
            group.label(),
            table(["Key", "Default", "Meaning", "Takes", "Applies"], rows)
        );
    }
    for (role, policies) in [("Peer", PEER_POLICIES), ("Proxy", PROXY_POLICIES)] {
        let rows = policies
            .iter()
            .map(|p| [code(p.name), Knows::describe(p.knows), p.summary.into()]);
        page += &format!(
            "\n## {role} policies\n\n{}",
            table(["Policy", "Knows", "Rule"], rows)
        );
    }
    let variables = Keeper::Peer.variables().map(|(v, _)| {
        [
            code(v.name),
            Knows::describe(v.knows.as_slice()),
            v.help.into(),
        ]
    });
    let of_proxy = Keeper::Proxy
        .variables()
        .map(|(v, help)| [code(v.name), help.into()]);
    let functions: Vec<_> = FUNCTIONS
        .iter()
        .map(|function| code(function.usage))
        .collect();
    page += &format!(
        "\n## Formulas\n\n{}\n{}\nThe functions are {}.\n",
        table(["A peer's variable", "Needs", "Meaning"], variables),
        table(["A proxy's variable", "Meaning"], of_proxy),
        functions.join(", ")
    );
    let metrics = METRICS
        .iter()
        .map(|m| [code(m.name), m.unit.replace('%', "share"), m.help.into()]);
    page += &format!(
        "\n## Metrics\n\n{}",
        table(["Metric", "Unit", "Meaning"], metrics)
    );
    let limits = [
        (
            "Peers, counting those offline between visits",
            limits::MACHINES.to_string(),
        ),
        ("Segments", limits::SEGMENTS.to_string()),
        ("Estimated steps in one run", format!("{:e}", limits::STEPS)),
        (
            "Estimated memory for one run",
            format!("{} GB", limits::MEMORY / 1e9),
        ),
        ("Systems", limits::SYSTEMS.to_string()),
        ("Actions", limits::ACTIONS.to_string()),
        ("A link", format!("{} characters", limits::LINK)),
        (
            "A scenario file",
            format!("{} bytes", limits::SCENARIO_FILE),
        ),
        (
            "A formula",
            format!(
                "{} characters, {} levels deep",
                formula::LONGEST,
                formula::DEEPEST
            ),
        ),
    ];
    page + &format!(
        "\n## Limits\n\nPast one of these a scenario is refused before it runs. [Your log](../log.md#limits) has the limits on files.\n\
         A link estimated at over {} s or {} MB shows its cost and waits for a click.\n\n{}",
        limits::HEAVY_SECONDS,
        limits::HEAVY_MEMORY / 1e6,
        table(
            ["What", "Limit"],
            limits.map(|(what, limit)| [what.into(), limit])
        )
    )
}

#[test]
fn the_reference_page_is_current() {
    crate::manual::assert_current("parameters", &reference_page());
}
