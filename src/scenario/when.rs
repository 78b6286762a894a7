//! The conditions under which parameters apply.

use super::Key::*;
use super::{Key, Scenario, System, When};
use crate::policy::{Knows, PolicyInfo};

impl Scenario {
    fn is(&self, key: Key, names: &[&str]) -> bool {
        names.contains(&self.choice(key))
    }

    fn any(&self, test: impl Fn(System) -> bool) -> bool {
        self.systems().into_iter().any(test)
    }

    fn any_policy(&self, test: impl Fn(&PolicyInfo) -> bool) -> bool {
        self.any(|system| test(system.peer) || test(system.proxy))
    }

    fn has_peer_policy(&self, names: &[&str]) -> bool {
        self.any(|system| names.contains(&system.peer.name))
    }

    /// Whether the run is as long as `run.rounds` says and every peer asks once a round.
    pub(crate) fn is_in_rounds(&self) -> bool {
        self.is(WorkloadKind, &["rounds", "slots"])
    }

    /// Whether users come for a visit of several videos and are then replaced.
    pub(crate) fn is_in_visits(&self) -> bool {
        self.is(WorkloadKind, &["visits", "recommend"])
    }

    pub(crate) fn is_trace(&self) -> bool {
        self.is(WorkloadKind, &["trace"])
    }

    fn has_source(&self, names: &[&str]) -> bool {
        !self.is_trace() && self.is(CatalogSource, names)
    }

    fn has_lengths(&self, names: &[&str]) -> bool {
        !self.is_trace() && self.is(CatalogLengths, names)
    }
}

macro_rules! conditions {
    ($($name:ident $text:literal $holds:expr;)*) => {
        $(pub const $name: When = When { text: $text, holds: $holds };)*
    };
}

conditions! {
    ALWAYS "always" |_| true;
    IN_ROUNDS "with the rounds, slots and trace workloads" |s| s.is_in_rounds() || s.is_trace();
    IN_HOURS "with every workload but rounds, slots and trace" |s| !(IN_ROUNDS.holds)(s);
    SYNTHETIC "with every workload but trace" |s| !s.is_trace();
    TRACE "with the trace workload" |s| s.is_trace();
    FILE "when catalog.source is file" |s| s.has_source(&["file"]);
    ZIPF "when catalog.source is zipf" |s| s.has_source(&["zipf"]);
    STRETCHED "when catalog.source is stretched" |s| s.has_source(&["stretched"]);
    MEAN_LENGTH "unless catalog.lengths is uniform" |s| !s.has_lengths(&["uniform"]);
    LOGNORMAL "when catalog.lengths is lognormal" |s| s.has_lengths(&["lognormal"]);
    UNIFORM "when catalog.lengths is uniform" |s| s.has_lengths(&["uniform"]);
    UNEQUAL "unless catalog.lengths is equal" |s| s.has_lengths(&["lognormal", "uniform"]);
    MAY_GROW "with the rounds, slots, poisson and visits workloads"
        |s| s.is(WorkloadKind, &["rounds", "slots", "poisson", "visits"]);
    GROWING "when catalog.initial is below 1"
        |s| (MAY_GROW.holds)(s) && s.number(CatalogInitial) < 1.0;
    ARRIVALS "with the poisson and bursty workloads" |s| s.is(WorkloadKind, &["poisson", "bursty"]);
    RATE "with the poisson workload, and the bursty one when workload.peak is auto"
        |s| s.is(WorkloadKind, &["poisson"])
            || (BURSTY.holds)(s) && s.number(WorkloadPeak).is_infinite();
    ACTIVITY "with the poisson and bursty workloads, when there are peers"
        |s| (ARRIVALS.holds)(s) && s.number(PeersCount) > 0.0;
    BURSTY "with the bursty workload" |s| s.is(WorkloadKind, &["bursty"]);
    VISITS "with the visits and recommend workloads" |s| s.is_in_visits();
    PARETO "with the visits and recommend workloads, when workload.plays is pareto"
        |s| s.is_in_visits() && s.number(WorkloadPlays).is_infinite();
    RECOMMEND "with the recommend workload" |s| s.is(WorkloadKind, &["recommend"]);
    QUITTING "when workload.quit_share is above 0" |s| s.number(WorkloadQuitShare) > 0.0;
    PEERS "when a system has a peer policy" |s| s.any(System::has_peers);
    FAST "when peers.fast_share is above 0"
        |s| (PEERS.holds)(s) && s.number(PeersFastShare) > 0.0;
    CHURN "when there are peers, except with the visits and recommend workloads"
        |s| s.number(PeersCount) > 0.0 && !s.is_in_visits();
    ON_OFF "when peers.online is below 1" |s| (CHURN.holds)(s) && s.number(PeersOnline) < 1.0;
    SCORED "with the popcap, prop, lfu, lsu, lsur, ha, mc and formula peer policies"
        |s| s.has_peer_policy(&["popcap", "prop", "lfu", "lsu", "lsur", "ha", "mc", "formula"]);
    USES "with the lru, lfu, on-miss and formula peer policies"
        |s| s.has_peer_policy(&["lru", "lfu", "on-miss", "formula"]);
    PROXY "when a system has a proxy" |s| s.any(System::has_proxy);
    BARE_SYSTEM "when a system is listed without @PROXY"
        |s| s.choice(Systems).split(',').any(|system| !system.contains('@'));
    BOTH "when a system has both a peer policy and a proxy"
        |s| s.any(|system| system.has_peers() && system.has_proxy());
    OUTAGE "when proxy.outage is above 0" |s| (PROXY.holds)(s) && s.number(ProxyOutage) > 0.0;
    SMART "with the popcap proxy" |s| s.any(|system| system.proxy.name == "popcap");
    REFILLED "with the popcap and popular proxies" |s| s.any(|system| system.proxy.periodic);
    PERIODIC "with the popcap, prop and wu-li peer policies and the popcap and popular proxies"
        |s| s.any_policy(|policy| policy.periodic);
    ESTIMATOR "with the popcap, prop and popular policies"
        |s| s.any_policy(|policy| ["popcap", "prop", "popular"].contains(&policy.name));
    COUNTERS "when a policy reads the server's counters"
        |s| s.any_policy(|policy| policy.knows.contains(&Knows::Counters));
    FULLEST "when delivery.choice is fullest"
        |s| (PEERS.holds)(s) && s.is(DeliveryChoice, &["fullest"]);
    NEIGHBOURS "when discovery.kind is neighbours"
        |s| (PEERS.holds)(s) && s.is(DiscoveryKind, &["neighbours"]);
    POLLED "with the slots workload, random neighbours and a random choice of holder"
        |s| (NEIGHBOURS.holds)(s) && s.is(WorkloadKind, &["slots"]) && s.is(DeliveryChoice, &["random"]);
    CAN "when discovery.kind is can" |s| (PEERS.holds)(s) && s.is(DiscoveryKind, &["can"]);
    PROP "with the prop peer policy" |s| s.has_peer_policy(&["prop"]);
    PVC "with the pvc-r and pvc-p policies" |s| s.has_peer_policy(&["pvc-r", "pvc-p"]);
    PVC_P "with the pvc-p policy" |s| s.has_peer_policy(&["pvc-p"]);
    WU_LI "with the wu-li policy" |s| s.has_peer_policy(&["wu-li"]);
    HA "with the ha policy" |s| s.has_peer_policy(&["ha"]);
    FORMULA "with the formula policy" |s| s.has_peer_policy(&["formula"]);
    S3FIFO "with the s3fifo proxy" |s| s.any(|system| system.proxy.name == "s3fifo");
}
