//! The second stage of a run, and the model: how a fetch is served (PopCap, section 3).

use super::journal::{Answer, Recorder};
use super::parts::{All, Parts, ProxyAndPeers, ProxyOnly};
use super::proxy::Proxy;
use super::schedule::{Fetch, Played, Query};
use super::service::{Server, Service, Surplus, Tries};
use super::swarm::{Search, Surroundings, Swarm};
use crate::cache::Source;
use crate::policy::counters::CounterTable;
use crate::policy::view::Facts;
use crate::units::{Bytes, DomainId, PeerId};

/// All the caches of a system.
pub struct Delivery {
    /// The time, the catalog and the server's counters.
    pub facts: Facts,
    /// There is none if peers cache nothing.
    pub swarm: Option<Box<Swarm>>,
    /// By domain. The last domains may have none.
    pub proxies: Vec<Proxy>,
    /// The cache between all domains and the origin.
    pub parent: Option<Box<Proxy>>,
    pub recorder: Recorder,
    /// Since the accounts last took them.
    pub surpluses: Vec<Surplus>,
    pub plays_own_copy: bool,
    pub peers_first: bool,
    pub has_domains: bool,
}

impl Delivery {
    /// Who serves a fetch. The steps are those of the paper's Fig. 1, after a look in the viewer's
    /// own cache. PROP asks the peers before the proxy.
    #[inline]
    fn route<P: Parts>(&mut self, fetch: &Fetch, has_copy: bool, tries: &mut Tries) -> Server {
        if has_copy && self.plays_own_copy {
            return Server::OWN_CACHE;
        }
        let peers_first = P::EXTRAS && self.peers_first;
        if peers_first && let Some(provider) = self.ask_peers::<P>(fetch, tries) {
            return Server::peer(provider);
        }
        // Steps 1 and 2: the gateway sends the request to its proxy, which uploads if it has a copy and
        // enough bandwidth.
        if self.ask_proxy::<P>(fetch, tries) {
            return Server::PROXY;
        }
        // Steps 3 to 5: the index returns peers that hold a copy, and one of them uploads it.
        if !peers_first && let Some(provider) = self.ask_peers::<P>(fetch, tries) {
            return Server::peer(provider);
        }
        // Step 6: nobody else could, so the video server does, unless a cache in front of it has a copy.
        if P::EXTRAS && self.ask_parent(fetch) {
            return Server::PARENT;
        }
        Server::ORIGIN
    }

    /// Serves these fetches in turn, and writes down how.
    pub fn serve(&mut self, fetches: &[Fetch], services: &mut [Service]) {
        match (self.has_extras(), &self.swarm) {
            (true, _) => self.serve_with::<All>(fetches, services),
            (false, Some(_)) => self.serve_with::<ProxyAndPeers>(fetches, services),
            (false, None) => self.serve_with::<ProxyOnly>(fetches, services),
        }
    }

    #[inline(never)]
    fn serve_with<P: Parts>(&mut self, fetches: &[Fetch], services: &mut [Service]) {
        for (fetch, service) in fetches.iter().zip(services) {
            self.facts.now = fetch.time;
            let has_copy =
                P::PEERS && (self.swarm.as_mut()).is_some_and(|swarm| swarm.begin::<P>(fetch));
            service.tries = Tries::NONE;
            service.server = self.route::<P>(fetch, has_copy, &mut service.tries);
            if P::EXTRAS {
                self.facts.fetches += 1;
                (self.recorder).note_fetch(fetch, || service.server.node(fetch));
            }
            self.pass_on::<P>(fetch, service, has_copy);
        }
    }

    /// The origin counts a fetch, and each cache on its way may keep the segment.
    #[inline]
    fn pass_on<P: Parts>(&mut self, fetch: &Fetch, service: &Service, has_copy: bool) {
        let Self {
            facts, recorder, ..
        } = self;
        let Server {
            source, seen_as, ..
        } = service.server;
        let count = |table: &mut CounterTable, source| {
            table.count(fetch.time, fetch.segment, fetch.bytes, fetch.size, source);
        };
        count(&mut facts.counters, source);
        let copies = || if P::PEERS { copies(&self.swarm) } else { &[] };
        let (mut by_parent, mut by_proxy) = (Bytes::ZERO, Bytes::ZERO);
        // The parent hears only of what the domain has missed.
        if P::EXTRAS
            && let Some(parent) = &mut self.parent
            && source == Source::Origin
        {
            count(&mut facts.parent_counters, seen_as);
            by_parent = parent.observe::<P>(facts, copies, fetch, seen_as, recorder);
        }
        let mut in_proxy = None;
        if let Some(proxy) = self.proxies.get_mut(domain::<P>(fetch)) {
            if P::EXTRAS
                && let Some(counters) = facts.proxy_counters.get_mut(fetch.domain.index())
            {
                count(counters, source);
            }
            by_proxy = proxy.observe::<P>(facts, copies, fetch, source, recorder);
            in_proxy = Some(proxy.contents());
        }
        if P::EXTRAS && by_parent.max(by_proxy) > Bytes::ZERO {
            self.surpluses.push(Surplus {
                time: fetch.time,
                domain: fetch.domain,
                bytes: by_parent.max(by_proxy),
                is_from_origin: !service.server.is_parent(),
            });
        }
        if P::PEERS
            && let Some(swarm) = &mut self.swarm
        {
            let in_proxy = in_proxy.unwrap_or(&facts.no_proxy);
            let mut around = Surroundings {
                facts,
                in_proxy,
                recorder,
            };
            swarm.end::<P>(&mut around, fetch, service, !has_copy);
        }
    }

    #[inline]
    fn ask_proxy<P: Parts>(&mut self, fetch: &Fetch, tries: &mut Tries) -> bool {
        let Some(proxy) = self.proxies.get_mut(domain::<P>(fetch)) else {
            return false;
        };
        tries.proxy = Some(proxy.ask::<P>(&self.facts, fetch, &mut self.recorder));
        tries.proxy == Some(Answer::Serves)
    }

    #[inline]
    fn ask_peers<P: Parts>(&mut self, fetch: &Fetch, tries: &mut Tries) -> Option<PeerId> {
        let swarm = self.swarm.as_mut().filter(|_| P::PEERS)?;
        swarm.upload::<P>(&mut Search {
            fetch,
            facts: &self.facts,
            tries,
            recorder: &mut self.recorder,
        })
    }

    fn ask_parent(&mut self, fetch: &Fetch) -> bool {
        (self.parent.as_mut()).is_some_and(|parent| {
            parent.ask::<All>(&self.facts, fetch, &mut self.recorder) == Answer::Serves
        })
    }

    /// Whether the run needs anything beyond the basic parts, which are a single domain's proxy, peers
    /// that a tracker lists, and the origin.
    fn has_extras(&self) -> bool {
        self.has_domains
            || self.parent.is_some()
            || self.proxies.first().is_some_and(Proxy::has_rules)
            || self.recorder.is_on()
            || !self.facts.next_fetches.is_empty()
            || (self.swarm.as_ref()).is_some_and(|swarm| self.peers_first || swarm.has_extras())
    }

    /// Lets a viewer cache a segment that has finished playing.
    #[inline]
    pub fn offer_played(&mut self, played: &Played) {
        if let Some((swarm, mut around)) = self.swarm_in(played.domain) {
            swarm.offer_played(&mut around, played);
        }
    }

    /// Tells the holders of one of a slot's requests, unless the viewer's own cache or the proxy will
    /// serve it.
    pub fn announce(&mut self, query: Query) {
        let Some(swarm) = &mut self.swarm else {
            return;
        };
        let is_local =
            self.plays_own_copy && swarm.peers[query.viewer].cache.contains(query.segment);
        let proxy = (self.proxies.get(query.domain.index())).filter(|_| !self.peers_first);
        if !is_local && !proxy.is_some_and(|proxy| proxy.offers(&self.facts, query.segment)) {
            swarm.announce(query);
        }
    }

    /// The swarm, with what its peers in one domain can see.
    #[inline]
    pub fn swarm_in(&mut self, domain: DomainId) -> Option<(&mut Swarm, Surroundings<'_>)> {
        let swarm = self.swarm.as_mut()?;
        let proxy = self.proxies.get(domain.index());
        let around = Surroundings {
            facts: &self.facts,
            in_proxy: proxy.map_or(&self.facts.no_proxy, Proxy::contents),
            recorder: &mut self.recorder,
        };
        Some((swarm, around))
    }
}

/// The number of the viewer's domain.
#[inline]
fn domain<P: Parts>(fetch: &Fetch) -> usize {
    if P::EXTRAS { fetch.domain.index() } else { 0 }
}

/// By segment, how many online peers share it; empty if peers cache nothing.
#[inline]
pub fn copies(swarm: &Option<Box<Swarm>>) -> &[u32] {
    swarm.as_deref().map_or(&[], Swarm::copies)
}
