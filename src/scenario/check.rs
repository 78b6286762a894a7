//! Combinations of values that make no sense together.

use super::Key::{self, *};
use super::actions::ActionKind;
use super::{Scenario, System};
use crate::data::Data;
use crate::error::{Result, refuse};

impl Scenario {
    /// Refuses, with the reason, a scenario that cannot be run.
    pub(crate) fn check(&self) -> Result<()> {
        self.systems()
            .into_iter()
            .try_for_each(|system| self.check_system(system))
    }

    /// The same for one system, which need not be among the scenario's own.
    pub(crate) fn check_system(&self, system: System) -> Result<()> {
        let has_own_arrivals = !self.is_in_rounds() && !self.is_in_visits();
        if system.has_peers() && has_own_arrivals && self.count(PeersCount) == 0 {
            refuse!(
                "{system} has a peer policy, but this scenario has no peers to run it. Set \
                 peers.count above 0, or put the policy in the proxy, as in none@lru."
            );
        }
        let holders_pick = self.holders_pick();
        if system.has_peers()
            && holders_pick
            && self.has_domains()
            && self.choice(DiscoveryLocality) == "near-first"
        {
            refuse!(
                "Holders that pick among a slot's requests hear of each only once, so a viewer cannot ask \
                 near ones first. Set discovery.locality to any or near-only, or turn delivery.holders_pick off."
            );
        }
        self.check_order(CatalogShortest, CatalogLongest)?;
        if self.applies(CatalogLengthSpread) {
            self.check_order(CatalogLength, CatalogLongest)?;
        }
        self.check_order(WorkloadPauseShortest, WorkloadPauseLongest)?;
        self.check_order(OriginSlowest, OriginFastest)?;
        self.check_order(PvcLong, PvcShort)?;
        self.check_actions()?;
        self.check_scale()?;
        self.check_limits(system)
    }

    fn check_order(&self, low: Key, high: Key) -> Result<()> {
        if self.applies(low) && self.applies(high) && self.number(low) > self.number(high) {
            refuse!(
                "{} ({}) is above {} ({}). Lower the first or raise the second.",
                low.param().key,
                self.text(low),
                high.param().key,
                self.text(high)
            );
        }
        Ok(())
    }

    fn check_actions(&self) -> Result<()> {
        for action in self.actions() {
            if let ActionKind::Offline(peer)
            | ActionKind::Online(peer)
            | ActionKind::Request(peer, _) = action.kind
                && peer.0 >= self.machines()
            {
                refuse!(
                    "An action names peer {}, but there are {} peers. Remove the action or raise \
                     peers.count.",
                    peer.0 + 1,
                    self.machines()
                );
            }
        }
        Ok(())
    }

    /// How many peers there are, online or not.
    pub(crate) fn machines(&self) -> u32 {
        let pool = if self.is_in_visits() {
            self.number(WorkloadPopulation)
        } else {
            1.0
        };
        (self.number(PeersCount) * pool).round() as u32
    }

    /// A sentence if the proxy has room for all the videos of the trace that is replayed.
    pub(crate) fn roomy_proxy(&self, data: &Data) -> Option<String> {
        let trace = data
            .trace
            .as_ref()
            .filter(|_| self.is_trace() && self.applies(ProxyCache))?;
        let (size, videos) = (self.size(ProxyCache), f64::from(trace.videos));
        let is_roomy = match size.absolute().zip(trace.catalog_bytes()) {
            Some((room, all)) => room.get() >= all,
            None => size.amount_in("", self.extent_with(data).scale) >= videos * (1.0 - 1e-9),
        };
        let is_stocked = self
            .systems()
            .iter()
            .any(|system| system.proxy.is_periodic());
        let stocked = " A proxy that is refilled from time to time even starts with all of them, so it leaves the origin nothing, which no real cache could.";
        is_roomy.then(|| format!(
            "The proxy has room for all the videos of this trace, so its policy has nothing to choose.{} Lower proxy.cache to compare policies.",
            if is_stocked { stocked } else { "" }
        ))
    }

    /// A sentence for each value that differs from the preset and has no effect, or another effect than
    /// its user may expect.
    pub(crate) fn idle_settings(&self) -> Vec<String> {
        let is_flattered = self.has_watching_peers()
            && self.number(CatalogSegment).is_infinite()
            && !self.is_trace();
        let flattery = "Watching peers finish an upload even after they stop watching, which flatters them while videos are fetched whole. Set catalog.segment to a few seconds of video.";
        // A catalog file that a trace has displaced has set three parameters, and gets one sentence.
        let has_displaced_catalog = self.is_trace() && !self.choice(CatalogFile).is_empty();
        let displaced = "The catalog file is not used, since a trace brings its own videos.";
        let is_told = |key: &Key| {
            has_displaced_catalog && [CatalogSource, CatalogFile, CatalogVideos].contains(key)
        };
        let idle = self
            .changed()
            .filter(|key| !self.applies(*key) && !is_told(key))
            .map(Key::param);
        idle.map(|p| {
            format!(
                "{} has no effect here: it applies {}.",
                p.key,
                p.applies_when()
            )
        })
        .chain(has_displaced_catalog.then(|| displaced.into()))
        .chain(is_flattered.then(|| flattery.into()))
        .collect()
    }
}
