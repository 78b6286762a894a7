//! Splits the viewers into domains, and gives each domain its own favourites.
//! Plots by rank, and policies that know the true popularity, keep the catalog's own ranks.

use super::{Event, Request, What, Workload};
use crate::catalog::Catalog;
use crate::data::Data;
use crate::random::{Alias, Random, Stream, fixed_unit};
use crate::scenario::catalog::popularity;
use crate::scenario::{Key, Scenario};
use crate::units::{DomainId, PeerId, Time, VideoId};

/// Which domain each peer is in. Domains are numbered by falling size.
#[derive(Clone)]
pub struct Domains {
    pub count: usize,
    /// By peer; empty if there is only one domain.
    pub of_peers: Vec<DomainId>,
}

impl Domains {
    pub fn of(scenario: &Scenario, data: &Data) -> Self {
        let (count, peers) = (
            scenario.count(Key::DomainsCount),
            scenario.machines() as usize,
        );
        let trace = data.trace.as_deref().filter(|_| scenario.is_trace());
        let mut of_peers = if count > 1 {
            in_blocks(&shares(scenario), peers)
        } else {
            Vec::new()
        };
        // The first peers are the most active, and must not all be in the first domain.
        if trace.is_some()
            || (scenario.applies(Key::WorkloadActivity)
                && scenario.number(Key::WorkloadActivity) > 0.0)
        {
            Random::new(scenario.seed(), Stream::Domains).shuffle(&mut of_peers);
        }
        // A client that a trace shows in several domains holds its copies in the first of them.
        if let Some((clients, domains)) =
            trace.and_then(|trace| trace.client.as_ref().zip(trace.domain.as_ref()))
            && !of_peers.is_empty()
        {
            for (&client, &domain) in clients.iter().zip(domains).rev() {
                of_peers[client as usize % peers] = DomainId(domain % count);
            }
        }
        Self {
            count: count as usize,
            of_peers,
        }
    }

    #[inline]
    pub fn of_peer(&self, peer: PeerId) -> DomainId {
        self.of_peers
            .get(peer.index())
            .copied()
            .unwrap_or(DomainId::FIRST)
    }
}

/// The domains' sizes, which follow Zipf's law.
fn shares(scenario: &Scenario) -> Vec<f64> {
    popularity::zipf(
        scenario.count(Key::DomainsCount),
        scenario.number(Key::DomainsSkew),
    )
}

/// The first peers are in the first domain, the next in the second, and so on.
fn in_blocks(shares: &[f64], peers: usize) -> Vec<DomainId> {
    let (all, mut so_far, mut domains) = (shares.iter().sum::<f64>(), 0.0, Vec::new());
    for (domain, share) in (0..).map(DomainId).zip(shares) {
        so_far += share;
        domains.resize((so_far / all * peers as f64).round() as usize, domain);
    }
    domains
}

/// Tells each of a workload's requests which domain it comes from.
pub struct InDomains {
    requests: Box<dyn Workload>,
    domains: Domains,
    /// Where there are no peers, each request's domain is drawn from this.
    sizes: Alias,
    random: Random,
    taste: f64,
    seed: u64,
}

impl InDomains {
    /// The workload itself if there is one domain, or if a trace names each request's.
    pub fn around(
        requests: Box<dyn Workload>,
        scenario: &Scenario,
        data: &Data,
    ) -> Box<dyn Workload> {
        let is_named = scenario.is_trace()
            && data
                .trace
                .as_ref()
                .is_some_and(|trace| trace.domain.is_some());
        if scenario.count(Key::DomainsCount) == 1 || is_named {
            return requests;
        }
        Box::new(Self {
            requests,
            domains: Domains::of(scenario, data),
            sizes: Alias::new(&shares(scenario)),
            random: Random::new(scenario.seed(), Stream::Domains),
            taste: if scenario.applies(Key::DomainsTaste) {
                scenario.number(Key::DomainsTaste)
            } else {
                0.0
            },
            seed: scenario.seed(),
        })
    }

    /// The video that has this one's popularity in a domain. Each domain pairs the videos in its own
    /// way, and a share of the pairs trade places. So every domain keeps the catalog's popularity curve.
    fn favourite(&self, catalog: &Catalog, domain: DomainId, video: VideoId, now: Time) -> VideoId {
        let videos = catalog.videos();
        let seed = crate::random::scatter(self.seed) ^ u64::from(domain.0);
        let sum = (fixed_unit(seed, Stream::Domains, u32::MAX) * f64::from(videos)) as u32;
        let partner = VideoId((sum + videos - video.0) % videos);
        let trades = fixed_unit(seed, Stream::Domains, video.min(partner).0) < self.taste;
        if trades && catalog.release(partner) <= now {
            partner
        } else {
            video
        }
    }
}

impl Workload for InDomains {
    fn fill(&mut self, catalog: &Catalog, events: &mut Vec<Event>) {
        let earlier = events.len();
        self.requests.fill(catalog, events);
        for event in &mut events[earlier..] {
            let What::Request(request) = &mut event.what else {
                continue;
            };
            let domain = match self.domains.of_peers.get(event.peer.index()) {
                Some(&domain) => domain,
                None => DomainId(self.sizes.draw(&mut self.random)),
            };
            if self.taste > 0.0 {
                let video = self.favourite(catalog, domain, request.video, event.time);
                let (size, quits) = (catalog.size(video), request.watched < request.size);
                let watched = if quits {
                    catalog.quit_point(size)
                } else {
                    size
                };
                *request = Request {
                    watched,
                    ..Request::whole(video, size)
                };
            }
            request.domain = domain;
        }
    }
}
