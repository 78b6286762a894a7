//! The conditions under which parameters apply.

use super::Key::*;
use super::{Fetching, Key, Scenario, System};
use crate::policy::{Knows, PEER_POLICIES, PROXY_POLICIES, PolicyInfo};

/// The settings that a real cache has beside its size and its policy.
pub const CACHE_RULES: [Key; 4] = [ProxyFetch, ProxyTtl, ProxyInactive, ProxyMinUses];

/// When a parameter has an effect.
#[derive(Clone, Copy)]
pub enum When {
    /// While a condition holds. The text completes "It applies …".
    Condition {
        text: &'static str,
        holds: fn(&Scenario) -> bool,
    },
    /// While a system has a policy that declares the parameter in its [`PolicyInfo`].
    Declared,
}

impl When {
    pub(super) fn holds(self, key: &str, scenario: &Scenario) -> bool {
        match self {
            Self::Condition { holds, .. } => holds(scenario),
            Self::Declared => scenario.any_policy(|policy| policy.declares(key)),
        }
    }

    /// Completes "It applies …".
    pub(super) fn describe(self, key: &str) -> String {
        if let Self::Condition { text, .. } = self {
            return text.into();
        }
        let declaring = |policies: &[PolicyInfo], one: &str, several: &str| {
            let policies = policies.iter().filter(|policy| policy.declares(key));
            let names: Vec<_> = policies.map(|policy| policy.name).collect();
            Some(match names.split_last()? {
                (only, []) => format!("the {only} {one}"),
                (last, rest) => format!("the {} and {last} {several}", rest.join(", ")),
            })
        };
        let peers = declaring(PEER_POLICIES, "peer policy", "peer policies");
        let proxies = declaring(PROXY_POLICIES, "proxy", "proxies");
        let both: Vec<_> = peers.into_iter().chain(proxies).collect();
        format!("with {}", both.join(" and "))
    }
}

impl Scenario {
    fn is(&self, key: Key, names: &[&str]) -> bool {
        names.contains(&self.choice(key))
    }

    fn any(&self, test: impl Fn(System) -> bool) -> bool {
        self.systems().into_iter().any(test)
    }

    fn any_policy(&self, test: impl Fn(&PolicyInfo) -> bool) -> bool {
        self.any(|system| test(system.peer) || test(system.proxy))
            || self.parent().is_some_and(&test)
    }

    pub(crate) fn has_peers(&self) -> bool {
        self.any(System::has_peers)
    }

    pub(crate) fn has_domains(&self) -> bool {
        self.count(DomainsCount) > 1
    }

    pub(crate) fn has_watching_peers(&self) -> bool {
        self.any(|system| system.peer.shares_only_while_watching)
    }

    /// Whether a proxy may fetch more than it was asked for.
    pub(crate) fn fetches_ahead(&self) -> bool {
        self.any(System::has_on_demand_proxy) && self.fetching() != Fetching::Range
    }

    /// Whether a proxy does more than keep what passes through it until its policy evicts that.
    pub(crate) fn has_cache_rules(&self) -> bool {
        self.any(System::has_on_demand_proxy) && self.sets_cache_rules()
    }

    /// The same, whatever the scenario's own systems are.
    pub(crate) fn sets_cache_rules(&self) -> bool {
        let is_set = |key: &Key| self.text(*key) != key.param().default;
        CACHE_RULES.iter().any(is_set)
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

    /// Whether all of a slot's requests reach the holders together, so that they could pick one.
    fn lets_holders_pick(&self) -> bool {
        self.is(WorkloadKind, &["slots"])
            && self.is(DiscoveryKind, &["neighbours"])
            && self.is(DeliveryChoice, &["random"])
    }

    pub(crate) fn holders_pick(&self) -> bool {
        self.lets_holders_pick() && self.switch(DeliveryHoldersPick)
    }

    fn may_grow(&self) -> bool {
        self.is(WorkloadKind, &["rounds", "slots", "poisson", "visits"])
    }

    fn may_churn(&self) -> bool {
        self.number(PeersCount) > 0.0 && !self.is_in_visits()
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
        $(pub const $name: When = When::Condition { text: $text, holds: $holds };)*
    };
}

pub const DECLARED: When = When::Declared;

conditions! {
    ALWAYS "always" |_| true;
    IN_ROUNDS "with the rounds, slots and trace workloads" |s| s.is_in_rounds() || s.is_trace();
    IN_HOURS "with every workload but rounds, slots and trace" |s| !s.is_in_rounds() && !s.is_trace();
    SYNTHETIC "with every workload but trace" |s| !s.is_trace();
    TRACE "with the trace workload" |s| s.is_trace();
    FILE "when catalog.source is file and no trace is replayed" |s| s.has_source(&["file"]);
    ZIPF "when catalog.source is zipf and no trace is replayed" |s| s.has_source(&["zipf"]);
    STRETCHED "when catalog.source is stretched and no trace is replayed" |s| s.has_source(&["stretched"]);
    MEAN_LENGTH "unless catalog.lengths is uniform" |s| !s.has_lengths(&["uniform"]);
    LOGNORMAL "when catalog.lengths is lognormal and no trace is replayed" |s| s.has_lengths(&["lognormal"]);
    UNIFORM "when catalog.lengths is uniform and no trace is replayed" |s| s.has_lengths(&["uniform"]);
    UNEQUAL "unless catalog.lengths is equal or a trace is replayed" |s| s.has_lengths(&["lognormal", "uniform"]);
    MAY_GROW "with the rounds, slots, poisson and visits workloads" |s| s.may_grow();
    GROWING "when catalog.initial is below 1, with the rounds, slots, poisson and visits workloads"
        |s| s.may_grow() && s.number(CatalogInitial) < 1.0;
    RATE "with the poisson workload, and the bursty one when workload.peak is auto"
        |s| s.is(WorkloadKind, &["poisson"])
            || s.is(WorkloadKind, &["bursty"]) && s.number(WorkloadPeak).is_infinite();
    ACTIVITY "with the poisson and bursty workloads, when there are peers"
        |s| s.is(WorkloadKind, &["poisson", "bursty"]) && s.number(PeersCount) > 0.0;
    BURSTY "with the bursty workload" |s| s.is(WorkloadKind, &["bursty"]);
    VISITS "with the visits and recommend workloads" |s| s.is_in_visits();
    LINGER "with the visits and recommend workloads, and with the watching peer policy"
        |s| s.is_in_visits() || s.has_watching_peers();
    POISSON "with the poisson workload" |s| s.is(WorkloadKind, &["poisson"]);
    PEER_CACHES "when a system has a peer policy other than watching" |s| s.any(System::has_peer_caches);
    DOMAINS "when domains.count is above 1" |s| s.has_domains();
    TASTE "when domains.count is above 1, with the rounds, slots, poisson and bursty workloads"
        |s| s.has_domains() && !s.is_trace() && !s.is_in_visits();
    PROXIED "when domains.count is above 1 and a system has a proxy"
        |s| s.has_domains() && s.any(System::has_proxy);
    FAR_PEERS "when domains.count is above 1 and a system has a peer policy"
        |s| s.has_domains() && s.has_peers();
    PARENT "unless parent.policy is none" |s| s.parent().is_some();
    PARETO "with the visits and recommend workloads, when workload.plays is pareto"
        |s| s.is_in_visits() && s.number(WorkloadPlays).is_infinite();
    RECOMMEND "with the recommend workload" |s| s.is(WorkloadKind, &["recommend"]);
    QUITTING "when workload.quit_share is above 0" |s| s.number(WorkloadQuitShare) > 0.0;
    PEERS "when a system has a peer policy" |s| s.has_peers();
    WARMING_UP "when a system has a peer policy and run.warmup is above 0"
        |s| s.has_peers() && s.number(RunWarmup) > 0.0;
    SIMPLE "with the prop peer policy, when prop.factor is simple"
        |s| s.applies(PropFactor) && s.is(PropFactor, &["simple"]);
    FAST "when a system has a peer policy and peers.fast_share is above 0"
        |s| s.has_peers() && s.number(PeersFastShare) > 0.0;
    CHURN "when there are peers, except with the visits and recommend workloads"
        |s| s.may_churn();
    ON_OFF "when there are peers and peers.online is below 1, except with the visits and recommend workloads" |s| s.may_churn() && s.number(PeersOnline) < 1.0;
    PROXY "when a system has a proxy" |s| s.any(System::has_proxy);
    ON_DEMAND "when a system has a proxy that keeps what it fetches for viewers"
        |s| s.any(System::has_on_demand_proxy);
    FETCHING "when a system has a proxy that keeps what it fetches for viewers. A slice's size also cuts the videos into segments, for all systems alike"
        |s| s.any(System::has_on_demand_proxy) || s.fetching().slice().is_some();
    BARE_SYSTEM "when a system is listed without @PROXY"
        |s| s.choice(Systems).split(',').any(|system| !system.contains('@'));
    BOTH "when a system has both a peer policy and a proxy"
        |s| s.any(|system| system.has_peers() && system.has_proxy());
    OUTAGE "when a system has a proxy and proxy.outage is above 0" |s| s.any(System::has_proxy) && s.number(ProxyOutage) > 0.0;
    COUNTERS "when a policy reads the server's counters"
        |s| s.any_policy(|policy| policy.knows.contains(&Knows::Counters));
    FULLEST "when a system has a peer policy and delivery.choice is fullest"
        |s| s.has_peers() && s.is(DeliveryChoice, &["fullest"]);
    NEIGHBOURS "when a system has a peer policy and discovery.kind is neighbours"
        |s| s.has_peers() && s.is(DiscoveryKind, &["neighbours"]);
    POLLED "with a peer policy, the slots workload, random neighbours and a random choice of holder"
        |s| s.has_peers() && s.lets_holders_pick();
    CAN "when a system has a peer policy and discovery.kind is can" |s| s.has_peers() && s.is(DiscoveryKind, &["can"]);
}
