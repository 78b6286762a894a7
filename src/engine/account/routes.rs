//! Which ways the bytes took: through a gateway, through a proxy or from the parent.

use super::shares::Totals;
use crate::cache::Source;
use crate::catalog::Catalog;
use crate::engine::delivery::Delivery;
use crate::engine::journal::Answer;
use crate::engine::measures::Measures;
use crate::engine::schedule::Fetch;
use crate::engine::service::Service;
use crate::scenario::{Key, Scenario};
use crate::units::{Time, ratio};

/// The bytes that hints add to a fetch's messages, in the order of [`Source`]. The rate takes four.
/// A provider also gets the holders found, tried and failed, in one each.
const HINT_BYTES: [u64; 4] = [0, 0, 4 + 7, 4];

/// Sums since the warm-up ended, or since the start while it lasts.
#[derive(Default)]
struct Sums {
    /// The bytes that came in through a gateway: from the origin, the parent or another domain's peer.
    crossed: f64,
    by_parent: f64,
    /// The bytes from outside that passed through a proxy.
    relayed: f64,
    hints: u64,
    /// The fetches that a proxy served, and those that it had no free slot for.
    proxy_fetches: u64,
    turned_away: u64,
    /// Seconds for which each video had any viewer, summed over the videos.
    on_air: f64,
}

pub struct Routes {
    sums: Sums,
    /// Whether the proxies fetch what they lack on their viewers' behalf.
    proxies_relay: bool,
    has_slots: bool,
    has_hints: bool,
    /// By video, until when someone watches it; only with visits.
    on_air_until: Vec<Time>,
}

impl Routes {
    pub fn new(scenario: &Scenario, delivery: &Delivery) -> Self {
        let catalog = &delivery.facts.catalog;
        let on_air = if scenario.is_in_visits() {
            catalog.videos()
        } else {
            0
        };
        Self {
            sums: Sums::default(),
            proxies_relay: !delivery.proxies.iter().all(|proxy| proxy.is_periodic()),
            has_slots: scenario.number(Key::ProxyUploadSlots).is_finite(),
            has_hints: (delivery.swarm.as_ref()).is_some_and(|swarm| swarm.takes_hints()),
            on_air_until: vec![Time::ZERO; on_air as usize],
        }
    }

    pub fn count(&mut self, fetches: &[Fetch], services: &[Service], catalog: &Catalog) {
        let sums = &mut self.sums;
        // Without a limit on slots nobody is turned away, however many are served.
        if self.has_slots {
            for service in services {
                sums.proxy_fetches += u64::from(service.tries.proxy == Some(Answer::Serves));
                sums.turned_away += u64::from(service.tries.proxy == Some(Answer::Busy));
            }
        }
        if self.has_hints {
            for service in services {
                sums.hints += HINT_BYTES[service.server.source as usize];
            }
        }
        if !self.on_air_until.is_empty() {
            for fetch in fetches.iter().filter(|fetch| fetch.is_first) {
                let until = &mut self.on_air_until[fetch.video.index()];
                let ends = (fetch.time + catalog.duration(fetch.to_watch)).max(*until);
                sums.on_air += (ends - fetch.time.max(*until)).seconds();
                *until = ends;
            }
        }
    }

    /// Counts fetches whose bytes come in through a gateway.
    pub fn count_crossings<'a>(
        &mut self,
        crossings: impl Iterator<Item = (&'a Fetch, &'a Service)>,
    ) {
        let sums = &mut self.sums;
        for (fetch, service) in crossings {
            let bytes = fetch.bytes.get();
            sums.crossed += bytes;
            if service.server.source == Source::Peer {
                continue;
            }
            if self.proxies_relay && service.tries.proxy == Some(Answer::Lacks) {
                sums.relayed += bytes;
            }
            if service.server.is_parent() {
                sums.by_parent += bytes;
            }
        }
    }

    pub fn end_warmup(&mut self) {
        self.sums = Sums::default();
    }

    pub fn report(&self, measures: &mut Measures, totals: &Totals) {
        let sums = &self.sums;
        let of_demand = |bytes: f64| ratio(bytes, totals.demanded);
        let (served, turned_away) = (sums.proxy_fetches as f64, sums.turned_away as f64);
        let handled = totals.by_proxies - sums.by_parent + 2.0 * sums.relayed + totals.refilled;
        for (name, value) in [
            ("parent_share", of_demand(sums.by_parent)),
            (
                "parent_hit_ratio",
                ratio(sums.by_parent, sums.by_parent + totals.by_origin),
            ),
            ("inter_domain_share", of_demand(sums.crossed)),
            (
                "proxy_turned_away",
                ratio(turned_away, served + turned_away),
            ),
            ("proxy_load", of_demand(handled) / 2.0),
            ("hint_bytes", ratio(sums.hints as f64, totals.requests)),
            (
                "single_video_uploads",
                ratio(sums.on_air, totals.seconds * totals.users),
            ),
        ] {
            measures.set(name, value);
        }
    }
}
