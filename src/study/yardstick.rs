//! What a system's origin share is fairly compared with.

use super::Method;
use super::optimum::{self, Standing};
use crate::scenario::{Key, Scenario, System};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yardstick {
    /// The best fixed placement, where its theorem applies.
    Optimum(Standing),
    /// The requests that no holder happens to answer.
    Unanswered,
    /// The bytes that are asked for before any cache can have them.
    FirstRequests,
}

impl Yardstick {
    fn candidates(scenario: &Scenario) -> impl Iterator<Item = Self> {
        let optimum = Self::Optimum(Standing::of(scenario));
        [optimum, Self::Unanswered, Self::FirstRequests].into_iter()
    }

    /// The first that holds for any of a scenario's systems, if one does.
    pub fn of(scenario: &Scenario) -> Option<Self> {
        let systems = scenario.systems();
        Self::candidates(scenario).find(|yardstick| {
            systems
                .iter()
                .any(|&system| yardstick.holds(scenario, system))
        })
    }

    /// The first that holds for all of them, so that it can be given once. A reference is not held to
    /// the optimum, which is for systems without foresight.
    pub fn of_all(scenario: &Scenario) -> Option<Self> {
        let systems = scenario.systems();
        Self::candidates(scenario).find(|yardstick| {
            let holds = |system: &System| yardstick.holds(scenario, *system);
            let is_excused =
                |system: &System| system.is_reference() && matches!(yardstick, Self::Optimum(_));
            systems.iter().any(holds) && systems.iter().all(|s| holds(s) || is_excused(s))
        })
    }

    pub fn holds(self, scenario: &Scenario, system: System) -> bool {
        self.source(scenario, system).is_some()
    }

    /// The run or the calculation that gives a system's value, and its metric. There is none for a
    /// system to which the yardstick does not apply.
    pub fn source(self, scenario: &Scenario, system: System) -> Option<(Method, &'static str)> {
        match self {
            Self::Optimum(standing) => (standing != Standing::Estimate
                && !system.peer.shares_only_while_watching
                && !system.is_reference())
            .then(|| (Method::Theory, optimum::metric_for(system))),
            Self::Unanswered => (optimum::holders_collide(scenario) && !system.has_proxy())
                .then_some((Method::Theory, self.metric())),
            Self::FirstRequests => {
                // A periodic proxy starts with random videos, and a full cache with popular ones.
                let is_stocked = system.proxy.is_periodic()
                    || system.has_peer_caches() && scenario.switch(Key::PeersPrefill);
                // A proxy that fetches ahead can have bytes before they are first asked for.
                (!is_stocked && !scenario.fetches_ahead())
                    .then_some((Method::System(system), self.metric()))
            }
        }
    }

    /// The metric that reports it.
    pub fn metric(self) -> &'static str {
        match self {
            Self::Optimum(_) => "optimum",
            Self::Unanswered => "unanswered_floor",
            Self::FirstRequests => "first_fetch_share",
        }
    }

    /// Its name, as in "above the optimum".
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimum(_) => "optimum",
            Self::Unanswered | Self::FirstRequests => "floor",
        }
    }

    /// What the yardstick of a scenario is, or why it has none.
    pub fn explain(yardstick: Option<Self>) -> &'static str {
        match yardstick {
            Some(Self::Optimum(standing)) => standing.explanation(),
            Some(Self::Unanswered) => {
                "The floor is the share of requests that no holder happens to answer, because holders \
                 pick at random and do not confer. It is about 1/e with one upload slot, whatever the \
                 caches keep."
            }
            Some(Self::FirstRequests) => {
                "The floor is the share of bytes that were asked for the first time. Caches that start \
                 empty and fill on demand cannot serve those, so no policy goes below it."
            }
            None => Standing::Estimate.explanation(),
        }
    }
}

impl Standing {
    /// That of one optimum beside all of a scenario's systems.
    pub fn of_all(scenario: &Scenario) -> Self {
        match Yardstick::of_all(scenario) {
            Some(Yardstick::Optimum(standing)) => standing,
            _ => Self::Estimate,
        }
    }
}

/// Theory's counterparts of a simulated metric, each with its name in a legend.
pub fn lines_for(scenario: &Scenario, metric: &str) -> Vec<(&'static str, String)> {
    let systems = scenario.systems();
    let is_lone_lru = |system: &System| !system.has_peers() && system.proxy.name == "lru";
    let has_che = optimum::che_applies(scenario) && systems.iter().any(is_lone_lru);
    let che = |name| has_che.then(|| (name, "Che's approximation of LRU".into()));
    let yardstick = match Yardstick::of_all(scenario) {
        Some(Yardstick::Optimum(standing)) => {
            let is_crossed = systems.iter().any(|system| system.is_reference());
            let proviso = if is_crossed { " without foresight" } else { "" };
            Some((
                "optimum",
                format!("optimum{proviso} ({})", standing.label()),
            ))
        }
        Some(Yardstick::Unanswered) => {
            Some(("unanswered_floor", "floor (unanswered requests)".into()))
        }
        Some(Yardstick::FirstRequests) | None => None,
    };
    match metric {
        "origin_share" => yardstick
            .into_iter()
            .chain(che("che_byte_miss_ratio"))
            .collect(),
        "miss_ratio" => che("che_miss_ratio").into_iter().collect(),
        "lookup_mean" => vec![("lookup_mean_formula", "PopCap's formula".into())],
        "lookup_busiest" => vec![("lookup_busiest_formula", "PopCap's formula".into())],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scenario(link: &str) -> Scenario {
        format!("#preset={link}").parse().unwrap()
    }

    #[test]
    fn the_optimum_is_exact_only_in_the_theorems_own_model() {
        for (link, standing) in [
            ("#preset=popcap&catalog.lengths=equal", Standing::Exact),
            ("#preset=single-cache", Standing::Exact),
            (
                "#preset=popcap&catalog.lengths=equal&peers.cache=1.5",
                Standing::Bound,
            ),
            ("#preset=popcap", Standing::Bound),
            ("#preset=popcap&peers.upload_slots=1", Standing::Estimate),
            ("#preset=popcap-smart-update", Standing::Estimate),
            ("#preset=pvc", Standing::Estimate),
            ("#preset=popcap&workload.kind=slots", Standing::Bound),
            (
                "#preset=popcap&workload.kind=slots&catalog.segment=200",
                Standing::Estimate,
            ),
            ("#preset=classroom", Standing::Estimate),
            ("#preset=classroom&peers.reliability=1", Standing::Exact),
            ("#preset=swarm&peers.online=1", Standing::Estimate),
            ("#preset=swarm&peers.online=1&systems=lru", Standing::Exact),
            (
                "#preset=single-cache&systems=none@belady",
                Standing::Estimate,
            ),
        ] {
            assert_eq!(Standing::of_all(&link.parse().unwrap()), standing, "{link}");
        }
    }

    #[test]
    fn each_world_gets_a_yardstick_that_applies_to_it_or_none() {
        for (link, expected) in [
            ("popcap", Some(Yardstick::Optimum(Standing::Bound))),
            ("wu-li", Some(Yardstick::Unanswered)),
            ("wu-li&delivery.holders_pick=false", None),
            ("wu-li&discovery.neighbours=10", None),
            ("wu-li&peers.count=30&peers.online=0.1", None),
            ("wu-li&catalog.segment=100", None),
            ("pvc", Some(Yardstick::FirstRequests)),
            ("prop-web", Some(Yardstick::FirstRequests)),
            (
                "single-cache&workload.kind=trace",
                Some(Yardstick::FirstRequests),
            ),
            ("popcap-smart-update", None),
        ] {
            assert_eq!(Yardstick::of(&scenario(link)), expected, "{link}");
        }
    }

    #[test]
    fn caches_that_hold_everything_come_down_to_the_floors() {
        let small = "wu-li&systems=lru&discovery.neighbours=60&peers.count=1000&run.rounds=20&catalog.videos=20&peers.cache=100%";
        for slots in [1, 2] {
            let scenario = scenario(&format!("{small}&peers.upload_slots={slots}"));
            let origin = scenario.run().unwrap()[0].share.origin;
            assert!(
                (origin - optimum::unanswered_floor(&scenario)).abs() < 0.025,
                "{origin}"
            );
        }
        let outcome = &scenario("single-cache&systems=none@lru&proxy.cache=100%&run.hours=1")
            .run()
            .unwrap()[0];
        assert_eq!(
            outcome.metric("first_fetch_share"),
            Some(outcome.share.origin)
        );
    }
}
