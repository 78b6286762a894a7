//! The scenarios that ship with the lab.

use super::Key::{self, *};
use super::{PARAMS, Scenario};
use crate::error::{Result, did_you_mean, quoted, refuse};
use std::sync::OnceLock;

pub struct Preset {
    pub name: &'static str,
    pub label: &'static str,
    /// The heading that the page lists it under, and what it is for finding out.
    pub group: &'static str,
    pub question: &'static str,
    pub summary: &'static str,
    /// The parameters to show first, each with its slider's range here, in the unit of the
    /// preset's value.
    main: &'static [(Key, f64, f64)],
    toml: &'static str,
}

macro_rules! presets {
    ($($name:literal $label:literal $group:ident $question:literal $summary:literal $main:expr;)*) => {
        pub static PRESETS: &[Preset] = &[$(Preset {
            name: $name,
            label: $label,
            group: $group,
            question: $question,
            summary: $summary,
            main: $main,
            toml: include_str!(concat!("../../scenarios/", $name, ".toml")),
        },)*];
    };
}

const BASICS: &str = "The basics";
const POPCAP: &str = "The PopCap paper";
const PAPERS: &str = "The other four papers";
const OPERATORS: &str = "Running a service";
/// The headings, in the order of the page's list.
pub const PRESET_GROUPS: [&str; 4] = [BASICS, POPCAP, PAPERS, OPERATORS];

const PROP_MAIN: &[(Key, f64, f64)] = &[
    (ProxyCache, 0.0, 30.0),
    (PeersCache, 0.0, 0.3),
    (PeersOnline, 0.05, 1.0),
    (CatalogSkew, 0.0, 1.5),
];

presets! {
    "popcap" "PopCap" POPCAP "Should peers keep what the proxy already has?"
    "Short videos with a long tail, a proxy that is refilled periodically, and unreliable peers."
    &[(ProxyCache, 0.0, 10_000.0), (PeersCache, 0.0, 20.0), (PeersCount, 100.0, 10_000.0), (PeersReliability, 0.0, 1.0)];
    "popcap-smart-update" "PopCap: smart update" POPCAP "How often must a proxy be refilled as new videos come?"
    "A growing catalog, and a proxy that updates less often when updating saves little."
    &[(ProxyThreshold, 0.0, 2.0), (CostRatio, 0.0, 4.0), (CatalogHalfLife, 4.0, 800.0), (ProxyCache, 0.0, 10_000.0)];
    "lazy-proxy" "PopCap: a lazy proxy" POPCAP "When does a stale proxy cost more than refilling it?"
    "Hits that fade, and no peers to cover for a stale proxy, so that updating too rarely and too often both cost."
    &[(ProxyThreshold, 0.0, 2.0), (CostRatio, 0.0, 4.0), (CatalogHalfLife, 4.0, 800.0), (ProxyCache, 0.0, 5000.0)];
    "prop-web" "PROP: WEB" PAPERS "Can peers who come and go carry long videos?"
    "Long videos in segments, peers that come and go, and a distributed hash table." PROP_MAIN;
    "prop-part" "PROP: PART" PAPERS "What changes when most viewers stop early?"
    "PROP's world when four viewers in five stop a fifth of the way in." PROP_MAIN;
    "pvc" "PVC" PAPERS "Can a peer tell by itself what is in demand?"
    "Videos that flare up and fade, and peers that decide from what they see themselves."
    &[(PeersCache, 0.0, 1000.0), (CatalogSkew, 0.0, 2.0), (WorkloadMu, 4.0, 11.0), (PeersUploadSlots, 1.0, 10.0)];
    "wu-li" "Wu and Li" PAPERS "How much better than LRU is the best possible rule?"
    "Ten thousand peers in time slots, each of which can upload one segment at a time."
    &[(DiscoveryNeighbours, 2.0, 100.0), (PeersCache, 0.0, 30.0), (PeersChurn, 0.0, 0.2), (PeersCount, 100.0, 10_000.0)];
    "ccaching" "Collaborative caching" PAPERS "What should a passing visitor keep for others?"
    "Users who share the few short videos they have watched, for as long as their visit lasts."
    &[(PeersUploadSlots, 1.0, 10.0), (PeersCache, 0.0, 64.0), (PeersFreeRiders, 0.0, 1.0), (WorkloadLinger, 0.0, 240.0)];
    "domains" "Several domains" OPERATORS "How much traffic has to cross between networks?"
    "Eight networks, each with a proxy at its gateway and with peers of its own."
    &[(DomainsCount, 1.0, 32.0), (ProxyCache, 0.0, 2000.0), (DomainsProxied, 0.0, 1.0), (PeersCache, 0.0, 20.0)];
    "swarm" "A swarm of viewers" OPERATORS "Is it enough to share only while watching?"
    "A small video site whose viewers share only what they are watching, against viewers who keep a cache."
    &[(WorkloadRequests, 500.0, 50_000.0), (WorkloadLinger, 0.0, 60.0), (ProxyCache, 0.0, 100.0), (CatalogSkew, 0.0, 2.0)];
    "single-cache" "Single cache" BASICS "How large must a cache be, and which rule should run it?"
    "One cache and no peers: the classic replacement policies, on any trace."
    &[(ProxyCache, 0.0, 100.0), (CatalogSkew, 0.0, 2.0), (CatalogVideos, 100.0, 100_000.0)];
    "classroom" "Classroom" BASICS "Who serves each request, and why?"
    "Twelve peers and 24 videos: small enough to follow every decision."
    &[(ProxyCache, 0.0, 12.0), (PeersCache, 0.0, 6.0), (PeersReliability, 0.0, 1.0), (CatalogSkew, 0.0, 2.0)];
    "tour" "The tour" BASICS "Who should keep which video?"
    "A small world made for teaching, in which hits come and fade, so that the proxy, the peers' copies and the smart update all matter."
    &[(ProxyCache, 0.0, 500.0), (PeersCache, 0.0, 10.0), (PeersCount, 10.0, 1000.0), (CatalogHalfLife, 4.0, 800.0)];
}

/// Every preset's values, read once.
fn resolved() -> &'static [Scenario] {
    static RESOLVED: OnceLock<Vec<Scenario>> = OnceLock::new();
    RESOLVED.get_or_init(|| {
        let defaults = PARAMS.iter().map(|param| param.parse(param.default));
        let values: Vec<_> = defaults.collect::<Result<_>>().expect("valid defaults");
        let resolve = |(index, preset): (usize, &Preset)| {
            let mut scenario = Scenario {
                preset: index,
                values: values.clone(),
            };
            let settings = super::file::settings(preset.toml).expect("valid TOML");
            scenario.apply(&settings).expect("a valid preset");
            scenario
        };
        PRESETS.iter().enumerate().map(resolve).collect()
    })
}

impl Default for Scenario {
    /// The preset `popcap`.
    fn default() -> Self {
        resolved()[0].clone()
    }
}

impl Scenario {
    /// The preset of this name, such as `popcap` or `single-cache`.
    ///
    /// # Errors
    /// If there is no such preset.
    pub fn preset(name: &str) -> Result<Self> {
        let names: Vec<_> = PRESETS.iter().map(|preset| preset.name).collect();
        match names
            .iter()
            .position(|known| known.eq_ignore_ascii_case(name))
        {
            Some(index) => Ok(resolved()[index].clone()),
            None => refuse!(
                "There is no preset {}. Use one of {}.{}",
                quoted(name),
                names.join(", "),
                did_you_mean(name, names.iter().copied())
            ),
        }
    }

    /// The preset this scenario started from.
    pub(crate) fn origin(&self) -> &'static Preset {
        &PRESETS[self.preset]
    }

    /// That preset's values.
    pub(crate) fn base(&self) -> &'static Self {
        &resolved()[self.preset]
    }

    /// The parameters to show first.
    pub(crate) fn main_keys(&self) -> impl Iterator<Item = Key> {
        self.origin().main.iter().map(|main| main.0)
    }

    /// The range of a numeric parameter's slider here; for a size, in the unit it has now.
    pub(crate) fn slider(&self, key: Key) -> (f64, f64) {
        let main = self.origin().main.iter().find(|main| main.0 == key);
        let main = main.map(|&(_, from, to)| (from, to));
        match key.param().kind {
            super::Kind::Number(range) => main.unwrap_or(range.slider),
            super::Kind::Size { slider } => {
                let size = self.size(key);
                // The next power of ten, so that the range holds still while the slider moves.
                let mut decade = 10.0;
                while decade < size.amount {
                    decade *= 10.0;
                }
                match (main, size.unit) {
                    (Some(main), unit) if unit == self.base().size(key).unit => main,
                    (_, "") => slider,
                    (_, "%") => (0.0, 100.0),
                    _ => (0.0, decade),
                }
            }
            _ => (0.0, 1.0),
        }
    }
}
