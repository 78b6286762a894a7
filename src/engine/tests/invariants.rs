//! The engine's invariants, for every pair of policy and preset and for random scenarios.

use super::{Data, Happening, Journal, Node, Scenario, scenario, small, start, watch};
use crate::policy::{PEER_POLICIES, PROXY_POLICIES};
use crate::scenario::tests::{any_preset, any_settings, any_system, one_change_each, seeded};
use crate::scenario::{Key, PRESETS};
use crate::units::{Bytes, SegmentId, Time};
use crate::workload::What;
use crate::workload::tests::events_of;
use proptest::prelude::*;
use std::collections::BTreeMap;

/// Every metric, except for those of a gateway that have no bound.
fn bounded_metrics(outcome: &super::Outcome) -> impl Iterator<Item = &f64> {
    let metrics = &outcome.measures.metrics;
    let is_overloaded = |name: &str| {
        ["gateway_utilization", "gateway_delay"].contains(&name) && metrics[name] == f64::INFINITY
    };
    let bounded = metrics.iter().filter(move |(name, _)| !is_overloaded(name));
    bounded.map(|(_, value)| value)
}

/// Replays a journal on plain maps, and returns the bytes served after the warm-up by the viewer's
/// own cache, the proxy, peers and the origin.
fn audit(journal: &Journal) -> [f64; 4] {
    // The parent comes first, then the proxies and then the peers.
    let first_peer = 1 + journal.proxy_capacity.len();
    let capacities: Vec<_> = std::iter::once(journal.parent_capacity)
        .chain(journal.proxy_capacity.iter().copied())
        .chain(journal.peer_capacity.iter().copied().map(Some))
        .collect();
    let mut caches = vec![BTreeMap::<SegmentId, Bytes>::new(); capacities.len()];
    let mut is_up: Vec<_> = (0..caches.len()).map(|place| place < first_peer).collect();
    let index = |node| match node {
        Node::Origin | Node::Parent => 0,
        Node::Proxy(domain) => 1 + domain.index(),
        Node::Peer(peer) => first_peer + peer.index(),
    };
    let mut served = [0.0; 4];
    assert!(journal.entries.is_sorted_by_key(|entry| entry.time));
    for entry in &journal.entries {
        match &entry.happening {
            Happening::Joined(peer) => is_up[first_peer + peer.index()] = true,
            Happening::Left { peer, keeps_cache } => {
                is_up[first_peer + peer.index()] = false;
                caches[first_peer + peer.index()].retain(|_, _| *keeps_cache);
            }
            Happening::ProxyUp | Happening::ProxyDown => {
                is_up[1..first_peer].fill(entry.happening == Happening::ProxyUp)
            }
            Happening::Stored { holder, piece, why } => {
                let place = index(*holder);
                assert_eq!(caches[place].insert(piece.segment, piece.bytes), None);
                let capacity = capacities[place].unwrap();
                assert!(caches[place].values().map(|size| size.0).sum::<u64>() <= capacity.0);
                assert!(!why.is_empty());
            }
            Happening::Evicted { holder, piece, why } => {
                assert_eq!(
                    caches[index(*holder)].remove(&piece.segment),
                    Some(piece.bytes)
                );
                assert!(!why.is_empty());
            }
            Happening::Fetched {
                viewer,
                domain,
                piece,
                source,
                ..
            } => {
                let kind = match source {
                    Node::Peer(peer) if peer == viewer => 0,
                    Node::Proxy(own) => {
                        assert_eq!(own, domain);
                        1
                    }
                    Node::Parent => 1,
                    Node::Peer(_) => 2,
                    Node::Origin => 3,
                };
                assert!(
                    kind == 3 || caches[index(*source)].contains_key(&piece.segment),
                    "{entry:?}"
                );
                assert!(matches!(kind, 0 | 3) || is_up[index(*source)], "{entry:?}");
                // A play that reaches a new segment just as the warm-up ends counts as warm-up.
                let is_first = journal.videos[piece.video.index()].first_segment == piece.segment;
                if entry.time > journal.warmup || (entry.time == journal.warmup && is_first) {
                    served[kind] += piece.bytes.get();
                }
            }
            Happening::Declined { .. } | Happening::Note(_) => {}
        }
    }
    served
}

fn fetches(journal: &Journal) -> Vec<(Time, u32, SegmentId, Bytes)> {
    let fetch = |entry: &super::super::journal::Entry| match entry.happening {
        Happening::Fetched { viewer, piece, .. } => {
            Some((entry.time, viewer.0, piece.segment, piece.bytes))
        }
        _ => None,
    };
    journal.entries.iter().filter_map(fetch).collect()
}

/// Checks a scenario's first system, which must be small enough for a journal.
fn assert_invariants(scenario: &Scenario) {
    let data = Data::default();
    let (outcome, journal) = watch(scenario, &data);
    assert!(!journal.is_cut, "too long to check: {}", scenario.link());
    let served = audit(&journal);

    let demanded: f64 = served.iter().sum();
    let share = outcome.share;
    for (bytes, share) in
        served
            .into_iter()
            .zip([share.local, share.proxy, share.peer, share.origin])
    {
        assert!(
            (bytes - share * demanded).abs() <= 1e-9 * demanded,
            "{served:?} {outcome:?}"
        );
    }
    assert!(outcome.origin_requests <= outcome.requests);
    let curves = outcome
        .measures
        .curves
        .values()
        .flat_map(|curve| curve.x.iter().chain(&curve.y));
    assert!(
        bounded_metrics(&outcome)
            .chain(curves)
            .all(|n| n.is_finite() && *n >= 0.0),
        "{outcome:?}"
    );

    // Neither slicing, nor looking in between, nor keeping a journal changes the result. A run with a
    // journal takes the path that is compiled for all parts, so this also compares the others with that.
    let mut sliced = start(scenario, &data);
    for slice in 1.. {
        if sliced.advance(slice) {
            break;
        }
        if slice % 16 == 0 {
            assert!(bounded_metrics(&sliced.outcome()).all(|number| number.is_finite()));
            assert!((0.0..=1.0).contains(&sliced.progress()));
        }
    }
    assert_eq!(sliced.outcome(), outcome);

    // The same segments are fetched at the same moments as with no caches at all.
    let mut no_caches = scenario.clone();
    no_caches.set("systems", "none@none").unwrap();
    assert_eq!(fetches(&watch(&no_caches, &data).1), fetches(&journal));
}

#[test]
fn every_policy_keeps_the_invariants_in_every_preset() {
    for preset in PRESETS {
        let peers = PEER_POLICIES.iter().map(|policy| policy.name.to_string());
        let behind = PEER_POLICIES
            .iter()
            .zip(PROXY_POLICIES.iter().cycle().skip(1));
        let pairs = behind.map(|(peer, proxy)| format!("{}@{}", peer.name, proxy.name));
        let proxies = PROXY_POLICIES
            .iter()
            .map(|policy| format!("none@{}", policy.name));
        for system in peers.chain(pairs).chain(proxies) {
            let mut scenario = small(preset.name);
            scenario.set("systems", &system).unwrap();
            if let Err(refusal) = scenario.check() {
                assert_eq!(preset.name, "single-cache");
                assert!(refusal.to_string().contains("has no peers to run it"));
                scenario.set("peers.count", "10").unwrap();
            }
            assert_invariants(&scenario);
        }
    }
}

#[test]
fn every_byte_that_the_workload_asks_for_is_fetched_once() {
    for preset in PRESETS {
        let scenario = small(preset.name);
        let (_, journal) = watch(&scenario, &Data::default());
        let rate = scenario.bytes_per_second();
        // Plays still under way at the end have fetched at least what they have played.
        let (mut least, mut most) = (0.0, 0.0);
        for event in events_of(&scenario, &Data::default()) {
            if let What::Request(request) = event.what {
                least += request
                    .watched
                    .get()
                    .min((journal.duration - event.time).seconds() * rate);
                most += request.watched.get();
            }
        }
        let fetched: f64 = fetches(&journal).iter().map(|fetch| fetch.3.get()).sum();
        assert!(
            least > 0.0 && least <= fetched && fetched <= most,
            "{}",
            preset.name
        );
    }
}

#[test]
fn the_edges_of_the_parameter_space_keep_the_invariants() {
    for edge in [
        "peers.count=0",
        "peers.count=1",
        "catalog.videos=1",
        "peers.cache=0&proxy.cache=0",
        "peers.cache=1B&proxy.cache=1B",
        "peers.reliability=0",
        "peers.reliability=1",
        "peers.upload_slots=0",
        "catalog.videos=200&peers.cache=34&peers.prefill=true&catalog.lengths=lognormal",
    ] {
        for policy in PEER_POLICIES {
            assert_invariants(&scenario(&format!(
                "classroom&systems={}&{edge}",
                policy.name
            )));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_global_rejects: 100_000, ..seeded(400) })]

    #[test]
    fn any_scenario_keeps_the_invariants(preset in any_preset(), settings in any_settings(24), system in any_system()) {
        let mut scenario = small(preset);
        for (key, value) in settings.iter().chain([&("systems", system), &("run.replications", "1".into())]) {
            scenario.set(key, value).unwrap();
        }
        let needs_file = scenario.is_trace() || scenario.applies(Key::CatalogFile);
        prop_assume!(!needs_file && scenario.check().is_ok() && scenario.cost().seconds < 0.02);
        // A run that outgrows the journal is not counted among the cases.
        prop_assume!(!watch(&scenario, &Data::default()).1.is_cut);
        assert_invariants(&scenario);
    }
}

/// A policy that reads a parameter, or a copy's uses, must declare it. Otherwise the page would
/// hide a control that matters, and tell the user that it has no effect.
#[test]
fn a_parameter_that_a_policy_does_not_declare_has_no_effect_on_it() {
    let peers = PEER_POLICIES
        .iter()
        .map(|policy| format!("{}@none", policy.name));
    let proxies = PROXY_POLICIES
        .iter()
        .map(|policy| format!("none@{}", policy.name));
    let all_policies = || PEER_POLICIES.iter().chain(PROXY_POLICIES);
    let declared: Vec<_> = all_policies()
        .flat_map(|policy| policy.parameters)
        .map(|key| Key::named(key).unwrap())
        .collect();
    let mut compared = 0;
    for system in peers.chain(proxies) {
        let usual = scenario(&format!("classroom&peers.cache=3&systems={system}"));
        let outcome = usual.run().unwrap();
        for (key, changed) in one_change_each(&usual) {
            if declared.contains(&key) && !changed.applies(key) {
                assert_eq!(changed.run().unwrap(), outcome, "{}", changed.link());
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}
