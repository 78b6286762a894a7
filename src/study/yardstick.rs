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
            Self::Unanswered => (holders_collide(scenario) && !system.has_proxy())
                .then_some((Method::Theory, self.metric())),
            Self::FirstRequests => {
                // A periodic proxy starts with random videos, and a full cache with popular ones.
                let is_stocked = system.proxy.is_periodic()
                    || system.has_peer_caches() && scenario.switch(Key::PeersPrefill);
                (!is_stocked).then_some((Method::System(system), self.metric()))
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

/// Whether every request has to go to holders that pick among many at random. A video in segments
/// does not: its holders pick only at its start.
fn holders_collide(scenario: &Scenario) -> bool {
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
        && libm::exp(-slots) - libm::pow(1.0 - slots / neighbours, neighbours) < optimum::NEGLIGIBLE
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

#[cfg(test)]
mod tests {
    use super::*;

    fn scenario(link: &str) -> Scenario {
        format!("#preset={link}").parse().unwrap()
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
                (origin - unanswered_floor(&scenario)).abs() < 0.025,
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
