//! The two policies of a run: those that its system names, or a library user's own.

use crate::catalog::Catalog;
use crate::policy::peer::{self, PeerPolicy, Replacement};
use crate::policy::proxy::{self, AnyProxyPolicy, OnDemand, ProxyPolicy};
use crate::policy::{PolicyInfo, Setup};
use crate::scenario::{Key, Scenario, System};

/// A peer policy has to wait for the size of its world before it can run.
type PeerPolicyMaker = Box<dyn FnOnce(&Setup) -> Box<dyn Replacement>>;

/// Policies that take the place of the built-in ones.
#[derive(Default)]
pub struct OwnPolicies {
    peer: Option<(&'static PolicyInfo, PeerPolicyMaker)>,
    proxy: Option<Box<dyn OnDemand>>,
}

/// A system, ready to run. A policy is missing where the system has `none`.
pub struct Policies {
    pub system: System,
    pub peer: Option<Box<dyn Replacement>>,
    /// One for each of the first domains.
    pub proxies: Vec<AnyProxyPolicy>,
    pub parent: Option<AnyProxyPolicy>,
}

impl OwnPolicies {
    pub fn set_peer(&mut self, policy: impl PeerPolicy + 'static) {
        self.peer = Some((policy.info(), Box::new(|setup| peer::scored(policy, setup))));
    }

    pub fn set_proxy(&mut self, policy: impl ProxyPolicy + 'static) {
        self.proxy = Some(Box::new(policy));
    }

    pub fn peer_info(&self) -> Option<&'static PolicyInfo> {
        self.peer.as_ref().map(|(info, _)| *info)
    }

    pub fn proxy_info(&self) -> Option<&'static PolicyInfo> {
        self.proxy.as_ref().map(|policy| policy.info())
    }

    /// The system that results when these policies replace those of `system`.
    pub fn replacing(&self, system: System) -> System {
        System {
            peer: self.peer_info().unwrap_or(system.peer),
            proxy: self.proxy_info().unwrap_or(system.proxy),
        }
    }

    /// Takes these policies, and builds the others that `system` names.
    pub fn complete(self, system: System, scenario: &Scenario, catalog: &Catalog) -> Policies {
        let capacity = |key| scenario.size(key).bytes(catalog.scale);
        let proxies = if self.replacing(system).has_proxy() {
            scenario.proxies()
        } else {
            0
        };
        let setup = Setup {
            parameters: scenario,
            seed: scenario.seed(),
            segments: catalog.segment_count(),
            peers: scenario.machines() as usize,
            proxy_capacity: capacity(Key::ProxyCache),
            proxies,
        };
        let parent_setup = Setup {
            proxy_capacity: capacity(Key::ParentCache),
            proxies: 1,
            ..setup
        };
        Policies {
            system: self.replacing(system),
            peer: match self.peer {
                Some((_, make)) => Some(make(&setup)),
                None => peer::build(system.peer.name, &setup),
            },
            proxies: match self.proxy {
                Some(policy) => {
                    Vec::from_iter((proxies > 0).then_some(AnyProxyPolicy::OnDemand(policy)))
                }
                None => (0..proxies)
                    .filter_map(|_| proxy::build(system.proxy.name, &setup))
                    .collect(),
            },
            parent: scenario
                .parent()
                .and_then(|policy| proxy::build(policy.name, &parent_setup)),
        }
    }
}
