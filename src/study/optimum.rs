//! The names of what theory reports, and how far its optimum can be trusted in a scenario.

use crate::engine::{Metric, Pass};
use crate::scenario::{Key, Scenario, System};

/// A bound is given only where its model is off by less than this: half a percentage point, which is
/// about as far as chance moves a run.
const NEGLIGIBLE: f64 = 0.005;

const fn theory(
    name: &'static str,
    label: &'static str,
    unit: &'static str,
    help: &'static str,
) -> Metric {
    Metric {
        name,
        label,
        unit,
        pass: Pass::Shares,
        applies: |_| true,
        help,
    }
}

#[rustfmt::skip]
pub static THEORY_METRICS: &[Metric] = &[
    theory("optimum", "Optimum", "%", "The origin share under the best fixed placement of whole copies."),
    theory("optimum_water_filled", "Optimum with fractional copies", "%", "The same if a video may have a fraction of a copy."),
    theory("optimum_closed_form", "Optimum as printed", "%", "PopCap's Eq. 4, which also allows negative copies."),
    theory("optimum_without_proxy", "Optimum without the proxy", "%", "The optimum for peers alone."),
    theory("optimum_without_peers", "Optimum without peers", "%", "The optimum for the proxy alone."),
    theory("che_miss_ratio", "Che's miss ratio", "%", "Che's approximation for a lone LRU cache of proxy.cache."),
    theory("che_byte_miss_ratio", "Che's byte miss ratio", "%", "The same, counted in bytes."),
    theory("lookup_mean_formula", "Mean lookup traffic by formula", "bit/s", "PopCap's section 6.1: three lookups of log₂ N hops and 20 bytes for each video played."),
    theory("lookup_busiest_formula", "Busiest peer's lookup traffic by formula", "bit/s", "The mean, times the top video's popularity over the mean popularity."),
    theory("unanswered_floor", "Unanswered requests", "%", "About how many requests no holder answers where holders pick at random: 1/e with one upload slot. Elsewhere it is 0."),
];

/// All are by rank, but for `utility`.
#[rustfmt::skip]
pub static THEORY_CURVES: &[Metric] = &[
    theory("optimal_copies", "Optimal copies", "copies", "Whole copies under the best fixed placement."),
    theory("optimal_copies_water_filled", "Optimal copies", "copies", "The same with fractions allowed."),
    theory("optimal_copies_closed_form", "Optimal copies", "copies", "PopCap's Eq. 4 and PROP's Eq. 7, which may go negative."),
    theory("optimal_proxy", "Held by the optimal proxy", "%", "How much of the video the best proxy holds."),
    theory("popularity", "Share of requests", "%", "The video's part of all requests."),
    theory("views", "Views", "", "The views of a stand-in or a file; otherwise, weights."),
    theory("utility", "Utility", "", "PROP's Eq. 13 by number of copies, where every video outside the proxy has some."),
];

/// The optimum that a system is fairly compared with: one that has the same caches.
pub fn metric_for(system: System) -> &'static str {
    match (system.has_peers(), system.has_proxy()) {
        (true, true) => "optimum",
        (true, false) => "optimum_without_proxy",
        (false, _) => "optimum_without_peers",
    }
}

/// Whether Che's model holds: one cache that is always up, and independent requests for whole videos
/// of steady popularity. A real trace repeats itself in bursts, and the approximation is then far off.
pub fn che_applies(scenario: &Scenario) -> bool {
    has_steady_demand(scenario)
        && has_one_steady_proxy(scenario)
        && !scenario.applies(Key::WorkloadQuitAt)
}

/// Whether the theorem's model holds, so that its placement of the copies is the one to aim at.
pub fn has_best_placement(scenario: &Scenario) -> bool {
    has_steady_demand(scenario) && has_best_placement_at_each_moment(scenario)
}

/// The same, except that videos may come out and fade. The theorem then places the copies for the
/// demand of one moment.
pub fn has_best_placement_at_each_moment(scenario: &Scenario) -> bool {
    let plain_peers = [
        (Key::PeersUploadSlots, f64::INFINITY),
        (Key::PeersFastShare, 0.0),
        (Key::PeersFreeRiders, 0.0),
        (Key::PeersChurn, 0.0),
        (Key::PeersOnline, 1.0),
        (Key::DiscoveryList, f64::INFINITY),
    ];
    has_independent_requests(scenario)
        && has_one_steady_proxy(scenario)
        && plain_peers
            .into_iter()
            .all(|(key, plain)| is_plain(scenario, key, plain))
        && !scenario.applies(Key::DiscoveryNeighbours)
        && !scenario
            .systems()
            .iter()
            .all(|system| system.peer.shares_only_while_watching)
}

fn has_steady_demand(scenario: &Scenario) -> bool {
    has_independent_requests(scenario) && is_plain(scenario, Key::CatalogInitial, 1.0)
}

fn has_independent_requests(scenario: &Scenario) -> bool {
    let is_independent = match scenario.choice(Key::WorkloadKind) {
        "rounds" | "poisson" => true,
        // Viewers who start together want each segment together, and one cached segment serves them all.
        "slots" => scenario.number(Key::CatalogSegment).is_infinite(),
        _ => false,
    };
    is_independent && scenario.actions().is_empty()
}

fn has_one_steady_proxy(scenario: &Scenario) -> bool {
    is_plain(scenario, Key::ProxyOutage, 0.0)
        && is_plain(scenario, Key::ProxyUploadSlots, f64::INFINITY)
        && !scenario.has_domains()
        && !scenario.has_cache_rules()
        && !scenario.applies(Key::ParentCache)
}

fn is_plain(scenario: &Scenario, key: Key, plain: f64) -> bool {
    !scenario.applies(key) || scenario.number(key) == plain
}

/// The most that viewers' own copies can take off the optimum. The theorem lets such a copy fail as
/// often as any other, but it always plays.
///
/// Of N viewers, n have the video, and all n copies would fail with the chance (1 − p)ⁿ. The product
/// n (1 − p)ⁿ is greatest at n = −1 / ln(1 − p).
fn gain_from_own_copies(scenario: &Scenario) -> f64 {
    let failing = 1.0 - scenario.number(Key::PeersReliability);
    if !scenario.applies(Key::PeersCache)
        || !scenario.switch(Key::DeliveryOwnCache)
        || failing == 0.0
    {
        return 0.0;
    }
    // A few viewers who make most of the requests could hold a far larger part of what is asked for.
    if !is_plain(scenario, Key::WorkloadActivity, 0.0) {
        return 1.0;
    }
    let peers = scenario.number(Key::PeersCount).max(1.0);
    let copies = (1.0 / libm::log(1.0 / failing)).clamp(1.0, peers);
    copies / peers * libm::pow(failing, copies)
}

/// Whether every request has to go to holders that pick among many at random. A video in segments
/// does not: its holders pick only at its start.
pub fn holders_collide(scenario: &Scenario) -> bool {
    let others_online = scenario.number(Key::PeersCount) * scenario.number(Key::PeersOnline) - 1.0;
    let (neighbours, slots) = (
        scenario.number(Key::DiscoveryNeighbours).min(others_online),
        mean_slots(scenario),
    );
    scenario.applies(Key::DeliveryHoldersPick)
        && scenario.switch(Key::DeliveryHoldersPick)
        && !scenario.switch(Key::DeliveryOwnCache)
        && scenario.parent().is_none()
        && scenario.number(Key::CatalogSegment).is_infinite()
        && neighbours > slots
        // Each of k neighbours passes a request over with the chance 1 − s/k. Few of them do better than e^−s.
        && libm::exp(-slots) - libm::pow(1.0 - slots / neighbours, neighbours) < NEGLIGIBLE
}

fn mean_slots(scenario: &Scenario) -> f64 {
    let fast = scenario.number(Key::PeersFastShare);
    let slow = if fast < 1.0 {
        (1.0 - fast) * scenario.number(Key::PeersUploadSlots)
    } else {
        0.0
    };
    (slow + fast * scenario.number(Key::PeersFastSlots))
        * (1.0 - scenario.number(Key::PeersFreeRiders))
}

/// If s uploads for each request are aimed at random, a share of e^−s of the requests gets none.
pub fn unanswered_floor(scenario: &Scenario) -> f64 {
    if holders_collide(scenario) {
        libm::exp(-mean_slots(scenario))
    } else {
        0.0
    }
}

/// How a scenario stands to the model in which the optimum is proved: steady popularity, and
/// holders that each serve any viewer with the same chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Exact,
    Bound,
    Estimate,
}

impl Standing {
    /// That of the world. `Yardstick::source` says which of its systems the optimum holds for.
    pub fn of(scenario: &Scenario) -> Self {
        if !has_best_placement(scenario) || gain_from_own_copies(scenario) >= NEGLIGIBLE {
            return Self::Estimate;
        }
        let scale = scenario.extent().scale;
        let holds_whole_videos = |key| {
            !scenario.applies(key)
                || scenario.size(key).bytes(scale).get() % scale.mean_video == 0.0
        };
        let is_even = scenario.choice(Key::CatalogLengths) == "equal"
            && scenario.choice(Key::PeersSizing) == "equal"
            && !scenario.applies(Key::CatalogFile)
            && !scenario.applies(Key::WorkloadQuitAt);
        if is_even && holds_whole_videos(Key::PeersCache) && holds_whole_videos(Key::ProxyCache) {
            Self::Exact
        } else {
            Self::Bound
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Bound => "lower bound",
            Self::Estimate => "estimate",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Exact => {
                "The optimum is the least that the origin serves if every copy is put in the best place \
                 and stays there. Only luck or foresight can beat it."
            }
            Self::Bound => {
                "The optimum is a floor: no way of placing copies once and for all leaves the origin less. \
                 Only luck or foresight can beat it."
            }
            Self::Estimate => {
                "The optimum does not apply here. Its theorem assumes steady popularity, caches of a \
                 set size with no foresight, and many holders that are always in reach and never too busy."
            }
        }
    }
}
