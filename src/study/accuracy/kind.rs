//! Which worlds are alike as far as their miniatures go, and how far each can shrink.

use crate::data::Data;
use crate::scenario::{Key, Scenario, System};

/// The page's miniatures are at least this many times smaller, since a larger one saves too little.
const LEAST_SCALE: f64 = 5.0;
const USUAL_SCALE: f64 = 10.0;
/// A world shrinks further than usual if that brings its estimated time down to this.
const SECONDS: f64 = 0.4;

/// What changes the way in which a miniature errs. Sizes and rates do not count.
#[derive(PartialEq)]
pub struct Kind {
    choices: [String; 4],
    features: [bool; 10],
}

impl Kind {
    pub fn of(scenario: &Scenario, data: &Data) -> Self {
        use Key::*;
        let choice = |key| match scenario.choice(key) {
            _ if !scenario.applies(key) => String::new(),
            // Both are the same law, and a CAN finds the same holders as a tracker.
            "0316" => "sci".into(),
            "can" => "tracker".into(),
            other => other.into(),
        };
        let is_limited = |key| scenario.applies(key) && scenario.number(key).is_finite();
        let trace = data.trace.as_ref().filter(|_| scenario.is_trace());
        Self {
            choices: [WorkloadKind, CatalogSource, DiscoveryKind, DeliveryChoice].map(choice),
            features: [
                scenario.has_peers(),
                scenario.has_watching_peers(),
                scenario.has_domains(),
                scenario.has_cache_rules(),
                scenario.applies(CatalogGrowth),
                scenario.applies(PeersSession),
                is_limited(CatalogSegment),
                is_limited(PeersUploadSlots),
                is_limited(ProxyUploadSlots),
                trace.is_some_and(|trace| trace.cuts.is_some()),
            ],
        }
    }
}

/// Whether a miniature of a trace flatters this system. Its proxy can evict a newcomer at the very next miss,
/// and in a miniature that miss comes later, when a burst of requests has had time to save the newcomer.
pub fn is_flattered(scenario: &Scenario, system: System) -> bool {
    scenario.is_trace() && matches!(system.proxy.name, "lfu" | "sieve")
}

/// The videos, the peers, and the videos in a proxy that a miniature must keep. Real requests come in
/// clumps, so a trace needs more.
fn fewest(scenario: &Scenario) -> [f64; 3] {
    match scenario.is_trace() {
        true => [2000.0, 500.0, 20.0],
        false => [200.0, 100.0, 0.0],
    }
}

/// The most that a world can shrink by, and still have enough of each.
fn room(scenario: &Scenario, data: &Data) -> f64 {
    let extent = scenario.extent_with(data);
    let in_proxy = scenario.size(Key::ProxyCache).amount_in("", extent.scale);
    let counts = [
        scenario.merges_videos().then_some(extent.videos),
        scenario
            .has_peers()
            .then(|| scenario.number(Key::PeersCount)),
        (scenario.applies(Key::ProxyCache) && in_proxy > 0.0).then_some(in_proxy),
    ];
    let each = counts.into_iter().zip(fewest(scenario));
    let rooms = each.filter_map(|(count, fewest)| Some(count? / fewest));
    rooms.fold(f64::INFINITY, f64::min)
}

/// Whether the scenario's own miniature keeps enough.
pub fn has_room(scenario: &Scenario, data: &Data) -> bool {
    let scale = scenario.number(Key::RunScale);
    scale.max(1.0 / scale) <= room(scenario, data)
}

pub fn lack_of_room(scenario: &Scenario) -> String {
    let [videos, peers, in_proxy] = fewest(scenario);
    let proxy = match in_proxy {
        0.0 => String::new(),
        _ => format!(", or room for fewer than {in_proxy} videos in a proxy"),
    };
    format!("The miniature has fewer than {videos} videos or {peers} peers{proxy}.")
}

/// A round factor at which a world keeps enough and is quick, if it has room for one.
pub fn usual_scale(scenario: &Scenario, data: &Data) -> Option<f64> {
    let seconds = scenario.replica(0).at_scale(1.0).cost_with(data).seconds;
    let most = room(scenario, data).min((seconds / SECONDS).max(USUAL_SCALE));
    let round = [
        LEAST_SCALE,
        10.0,
        20.0,
        50.0,
        100.0,
        200.0,
        500.0,
        1e3,
        2e3,
        5e3,
        1e4,
    ];
    round.into_iter().rfind(|&scale| scale <= most)
}
