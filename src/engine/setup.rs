//! Builds a system's caches as they are when a run begins.

use super::delivery::Delivery;
use super::journal::{Journal, Node, Recorder};
use super::passes::{Pass, Passes};
use super::policies::Policies;
use super::proxy::{Proxy, Rules, random_videos};
use super::schedule::Future;
use super::swarm::Swarm;
use crate::catalog::Catalog;
use crate::data::Data;
use crate::policy::counters::CounterTable;
use crate::policy::proxy::{AnyProxyPolicy, ProxyCache};
use crate::policy::view::{Facts, Grant};
use crate::policy::{Knows, SegmentTable};
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, DomainId, Time};
use crate::workload::{Clock, Domains};
use std::sync::Arc;

/// All that a run is made from, apart from its schedule.
pub struct Setup {
    pub scenario: Scenario,
    pub data: Data,
    pub catalog: Arc<Catalog>,
    pub policies: Policies,
    pub passes: Passes,
}

impl Setup {
    /// The peers are all offline, and the caches are empty unless the scenario fills them.
    pub fn build(self, domains: &Domains, future: Future) -> Delivery {
        let Self {
            scenario,
            data,
            catalog,
            policies,
            passes,
        } = self;
        let (scenario, system) = (&scenario, policies.system);
        let (peers, segments) = (scenario.machines() as usize, catalog.segment_count());
        let capacity = |key| scenario.size(key).bytes(catalog.scale);
        let swarm = policies.peer.filter(|_| peers > 0).map(|policy| {
            let sizes = future.cache_sizes(capacity(Key::PeersCache), peers);
            let grant = Grant::of(&system.peer_knows(scenario));
            Box::new(Swarm::new(
                scenario,
                &catalog,
                domains,
                (policy, grant),
                sizes,
                passes,
            ))
        });

        let sizes_vary = (data.trace.as_ref()).is_some_and(|trace| trace.request_bytes.is_some())
            || catalog.has_objects();
        let cache = |key, among| ProxyCache::new(capacity(key), segments, among, sizes_vary);
        let (count, slots) = (
            policies.proxies.len(),
            scenario.number(Key::ProxyUploadSlots),
        );
        let proxy = |(domain, policy)| {
            let has_rules =
                matches!(policy, AnyProxyPolicy::OnDemand(_)) && scenario.sets_cache_rules();
            Proxy::new(
                Node::Proxy(domain),
                policy,
                cache(Key::ProxyCache, count),
                slots,
                has_rules.then(|| Rules::of(scenario, segments, count)),
            )
        };
        let parent = |policy| {
            Proxy::new(
                Node::Parent,
                policy,
                cache(Key::ParentCache, 1),
                f64::INFINITY,
                // It caches the same files or slices as the proxies.
                catalog.has_objects().then(|| Rules::none(segments, 1)),
            )
        };
        let counters = |knows: &[Knows], among| match knows.contains(&Knows::Counters) {
            true => CounterTable::new(segments, among),
            false => CounterTable::default(),
        };
        let knows = system.knows(scenario);
        let counting_proxies = if domains.count > 1 { count } else { 0 };
        let mut delivery = Delivery {
            swarm,
            proxies: (0..)
                .map(DomainId)
                .zip(policies.proxies)
                .map(proxy)
                .collect(),
            parent: policies.parent.map(parent).map(Box::new),
            recorder: Recorder::default(),
            surpluses: Vec::new(),
            plays_own_copy: scenario.switch(Key::DeliveryOwnCache),
            peers_first: scenario.choice(Key::DeliveryOrder) == "peers-first",
            has_domains: domains.count > 1,
            facts: Facts {
                now: Time::ZERO,
                counters: counters(&knows, 1),
                proxy_counters: (0..counting_proxies)
                    .map(|_| counters(&knows, count))
                    .collect(),
                parent_counters: counters(scenario.parent().map_or(&[], |policy| policy.knows), 1),
                proxy_capacity: capacity(Key::ProxyCache),
                no_proxy: SegmentTable::default(),
                fetches: 0,
                next_fetches: future.next_fetches,
                catalog,
            },
        };
        if passes.has(Pass::Journal) {
            let clock = Clock::of(scenario, &data);
            delivery.recorder =
                Recorder::writing(empty_journal(&delivery, scenario, clock, domains));
        }
        prefill(&mut delivery, scenario);
        delivery
    }
}

fn empty_journal(
    delivery: &Delivery,
    scenario: &Scenario,
    clock: Clock,
    domains: &Domains,
) -> Journal {
    let peer_capacity = match &delivery.swarm {
        Some(swarm) => (swarm.peers.all().iter())
            .map(|peer| peer.cache.capacity())
            .collect(),
        None => vec![Bytes::ZERO; scenario.machines() as usize],
    };
    let proxy_capacity = |domain: usize| delivery.proxies.get(domain).map(Proxy::capacity);
    Journal {
        peer_capacity,
        proxy_capacity: (0..domains.count).map(proxy_capacity).collect(),
        parent_capacity: delivery.parent.as_deref().map(Proxy::capacity),
        peer_domains: domains.of_peers.clone(),
        round: clock.round,
        warmup: clock.warmup(scenario),
        duration: clock.duration,
        ..Journal::of(&delivery.facts.catalog)
    }
}

/// Fills the caches that do not start empty.
fn prefill(delivery: &mut Delivery, scenario: &Scenario) {
    let (catalog, seed) = (&delivery.facts.catalog, scenario.seed());
    if delivery.proxies.iter().any(Proxy::is_periodic) {
        let videos = random_videos(catalog, delivery.facts.proxy_capacity, seed);
        for proxy in &mut delivery.proxies {
            proxy.prefill(catalog, &videos, &mut delivery.recorder);
        }
    }
    if let Some((swarm, mut around)) = delivery.swarm_in(DomainId::FIRST)
        && scenario.switch(Key::PeersPrefill)
    {
        swarm.prefill(&mut around, seed);
    }
}
