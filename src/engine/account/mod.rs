//! The third stage of a run: separate passes over who served what, and the metrics made of them.

mod census;
mod delay;
mod firsts;
mod links;
pub mod log;
mod origin;
mod queueing;
mod routes;
mod rows;
mod shares;
mod snapshots;

use super::census::Census;
use super::delivery::Delivery;
use super::measures::Outcome;
use super::passes::{Pass, Passes};
use super::schedule::Fetch;
use super::service::{Service, Surplus};
use crate::cache::Source;
use crate::catalog::Catalog;
use crate::data::TraceData;
use crate::scenario::{Key, Scenario, System};
use crate::units::{Bytes, DomainId, PeerId, Time};
use crate::workload::{Clock, Domains};
use census::CensusTaker;
use delay::Delay;
use firsts::Firsts;
use links::Links;
use log::Log;
use routes::Routes;
use rows::Rows;
use shares::Shares;
use snapshots::Snapshots;
use std::sync::Arc;

/// A pass is missing if nobody wants its results.
pub struct Account {
    pub shares: Shares,
    firsts: Option<Firsts>,
    routes: Option<Routes>,
    links: Option<Links>,
    delay: Option<Delay>,
    snapshots: Option<Snapshots>,
    census: Option<CensusTaker>,
    log: Option<Log>,
    /// Only if a pass reads what a trace says of each request.
    rows: Option<Rows>,
    domains: Domains,
    /// Room for the places of the fetches that cross a gateway.
    crossings: Vec<usize>,
    is_warm: bool,
}

impl Account {
    pub fn new(
        scenario: &Scenario,
        trace: Option<Arc<TraceData>>,
        clock: Clock,
        domains: Domains,
        delivery: &Delivery,
        passes: Passes,
    ) -> Self {
        let catalog = &delivery.facts.catalog;
        // A log with sizes says when its bytes flowed, unless the user has it played at a rate or in segments.
        let is_as_logged = trace
            .as_ref()
            .is_some_and(|trace| trace.video_bytes.is_some())
            && (catalog.is_cut_by_trace() || !catalog.is_segmented())
            && !scenario.changed().any(|key| key == Key::CatalogRate);
        let is_timed =
            |trace: &TraceData| passes.has(Pass::Links) && is_as_logged && trace.elapsed.is_some();
        Self {
            log: passes.has(Pass::Log).then(|| Log::new(catalog.videos())),
            rows: trace
                .filter(|trace| passes.has(Pass::Log) || is_timed(trace))
                .map(Rows::new),
            shares: Shares::new(scenario, clock),
            firsts: passes
                .has(Pass::Firsts)
                .then(|| Firsts::new(catalog.segment_count())),
            routes: passes
                .has(Pass::Routes)
                .then(|| Routes::new(scenario, delivery)),
            links: passes
                .has(Pass::Links)
                .then(|| Links::new(scenario, clock.duration, is_as_logged)),
            delay: passes.has(Pass::Delay).then(|| Delay::new(scenario)),
            snapshots: passes.has(Pass::Copies).then(|| Snapshots::new(catalog)),
            census: (passes.census)
                .map(|window| CensusTaker::new(window, catalog.videos(), clock.unit(scenario))),
            domains,
            crossings: Vec::new(),
            is_warm: false,
        }
    }

    /// Counts some fetches, each with its service.
    pub fn count(&mut self, fetches: &[Fetch], services: &[Service], catalog: &Catalog) {
        self.shares.count(fetches, services);
        if let Some(firsts) = &mut self.firsts {
            firsts.count(fetches, services);
        }
        if let Some(delay) = &mut self.delay {
            delay.count(fetches, services);
        }
        if let Some(census) = &mut self.census {
            census.count(fetches);
        }
        if let Some(rows) = &mut self.rows {
            rows.follow(fetches, catalog);
            (self.log.iter_mut()).for_each(|log| log.count(fetches, services, rows));
        }
        if self.routes.is_none() && self.links.is_none() {
            return;
        }
        let places = crossings(fetches, services, &self.domains, &mut self.crossings);
        let crossings = (places.iter()).map(|&place| (&fetches[place], &services[place]));
        if let Some(routes) = &mut self.routes {
            routes.count(fetches, services, catalog);
            routes.count_crossings(crossings.clone());
        }
        if let Some(links) = &mut self.links {
            let elapsed = |crossing: usize| self.rows.as_ref()?.elapsed(places[crossing]);
            links.count_crossings(crossings, elapsed);
        }
    }

    pub fn count_surpluses(&mut self, surpluses: &[Surplus]) {
        for surplus in surpluses {
            self.shares.count_surplus(surplus);
            self.links
                .iter_mut()
                .for_each(|links| links.count_surplus(surplus));
        }
    }

    /// Counts what the proxies that update `now` fetch from the origin. It flows for one `period`.
    pub fn count_refills(&mut self, now: Time, period: Time, refills: &[(DomainId, Bytes)]) {
        self.shares.count_refills(now, refills);
        if let Some(links) = &mut self.links {
            links.count_refills(now, period, refills);
        }
    }

    pub fn take_snapshot(&mut self, delivery: &Delivery) {
        if let Some(snapshots) = &mut self.snapshots {
            snapshots.take(delivery);
        }
    }

    pub fn take_census(&mut self, time: Time, delivery: &Delivery) {
        if let Some(census) = &mut self.census {
            census.take(time, delivery, self.is_warm);
        }
    }

    pub fn census(&self) -> Option<&Census> {
        self.census.as_ref().map(|taker| &taker.census)
    }

    /// Starts the sums afresh, unless that has been done. It says whether it did.
    pub fn end_warmup(&mut self, now: Time) -> bool {
        if std::mem::replace(&mut self.is_warm, true) {
            return false;
        }
        self.shares.end_warmup(now);
        self.firsts.iter_mut().for_each(Firsts::end_warmup);
        self.routes.iter_mut().for_each(Routes::end_warmup);
        self.links.iter_mut().for_each(Links::end_warmup);
        self.delay.iter_mut().for_each(Delay::end_warmup);
        self.log.iter_mut().for_each(Log::end_warmup);
        true
    }

    /// The result so far. During the warm-up it describes the warm-up.
    pub fn outcome(&self, system: System, delivery: &Delivery) -> Outcome {
        let totals = self.shares.totals(delivery.facts.now);
        let mut outcome = self.shares.outcome(system, &delivery.facts);
        let measures = &mut outcome.measures;
        if let Some(firsts) = &self.firsts {
            firsts.report(measures, &totals);
        }
        if let Some(routes) = &self.routes {
            routes.report(measures, &totals);
        }
        if let Some(links) = &self.links {
            links.report(measures, &totals);
        }
        if let Some(delay) = &self.delay {
            delay.report(measures);
        }
        if let Some(log) = &self.log {
            log.report(measures, &totals);
        }
        if let Some(snapshots) = &self.snapshots {
            snapshots.report(measures, delivery);
        }
        if let Some(messages) =
            (delivery.swarm.as_ref()).and_then(|swarm| swarm.discovery.messages.as_ref())
        {
            messages.report(
                measures,
                totals.requests,
                totals.demanded,
                totals.seconds,
                totals.users,
            );
        }
        outcome
    }
}

/// The places of the fetches whose bytes come in through the viewer's gateway, written into `places`.
fn crossings<'a>(
    fetches: &[Fetch],
    services: &[Service],
    domains: &Domains,
    places: &'a mut Vec<usize>,
) -> &'a [usize] {
    places.resize(places.len().max(fetches.len()), 0);
    // The processor cannot predict who served a fetch. So every place is written, and one that does
    // not cross is overwritten by the next.
    let (places, mut count) = (places.as_mut_slice(), 0);
    for (place, (fetch, service)) in fetches.iter().zip(services).enumerate() {
        let is_far =
            domains.count > 1 && domains.of_peer(PeerId(service.server.number)) != fetch.domain;
        places[count] = place;
        count += usize::from(
            (service.server.source == Source::Origin)
                | (service.server.source == Source::Peer) & is_far,
        );
    }
    &places[..count]
}
