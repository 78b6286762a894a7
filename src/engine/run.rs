//! One run of one system. It takes its schedule a batch at a time, serves the fetches, and accounts
//! for them.

use super::account::Account;
use super::census::Census;
use super::delivery::{Delivery, copies};
use super::journal::{Happening, Journal};
use super::lookahead::Lookahead;
use super::measures::Outcome;
use super::proxy::{EndedPeriod, Leeway, Proxy};
use super::schedule::{Future, Schedule, Tick, What};
use super::service::Service;
use super::setup::Setup;
use crate::scenario::System;
use crate::units::{DomainId, Time, ratio};
use crate::workload::{Clock, Domains};

/// A tick may go through the whole catalog. It counts as one step for every so many segments.
const SEGMENTS_A_STEP: usize = 16;

pub struct Run {
    system: System,
    duration: Time,
    schedule: Schedule,
    delivery: Delivery,
    account: Account,
    lookahead: Lookahead,
    /// For each of the batch's fetches, how it was served.
    services: Vec<Service>,
    /// How many of the fetches have been served and accounted for, and how many of the events have happened.
    served: usize,
    accounted: usize,
    happened: usize,
    is_done: bool,
}

impl Run {
    pub fn new(setup: Setup, schedule: Schedule, future: Future) -> Self {
        let clock = Clock::of(&setup.scenario, &setup.data);
        let domains = Domains::of(&setup.scenario, &setup.data);
        let (scenario, system, passes) =
            (setup.scenario.clone(), setup.policies.system, setup.passes);
        let trace = setup.data.trace.clone().filter(|_| scenario.is_trace());
        let delivery = setup.build(&domains, future);
        Self {
            system,
            duration: clock.duration,
            schedule,
            account: Account::new(&scenario, trace, clock, domains, &delivery, passes),
            delivery,
            lookahead: Lookahead::default(),
            services: Vec::new(),
            served: 0,
            accounted: 0,
            happened: 0,
            is_done: false,
        }
    }

    /// Takes about this many steps.
    pub fn advance(&mut self, steps: u32) {
        let mut left = steps as usize;
        while left > 0 && !self.is_done {
            let batch = self.schedule.batch();
            let event = batch.events.get(self.happened);
            let until = event.map_or(batch.fetches.len(), |event| event.after);
            if self.served < until {
                let due = self.served..until.min(self.served.saturating_add(left));
                (self.served, left) = (due.end, left - due.len());
                (self.delivery).serve(&batch.fetches[due.clone()], &mut self.services[due]);
            } else if let Some(&event) = event {
                self.happened += 1;
                self.delivery.facts.now = event.time;
                left = left.saturating_sub(self.handle(event.what));
            } else {
                self.next_batch();
            }
        }
        self.settle();
    }

    fn next_batch(&mut self) {
        self.settle();
        self.schedule.advance();
        let batch = self.schedule.batch();
        self.lookahead.prefetch(&self.delivery, batch);
        (self.services).resize(batch.fetches.len(), Service::PENDING);
        (self.served, self.accounted, self.happened) = (0, 0, 0);
    }

    /// Brings the accounts up to the present.
    fn settle(&mut self) {
        let fetches = &self.schedule.batch().fetches[self.accounted..self.served];
        (self.account).count(
            fetches,
            &self.services[self.accounted..self.served],
            &self.delivery.facts.catalog,
        );
        (self.account).count_surpluses(&self.delivery.surpluses);
        self.delivery.surpluses.clear();
        self.accounted = self.served;
    }

    /// Returns how many steps that was.
    fn handle(&mut self, what: What) -> usize {
        let delivery = &mut self.delivery;
        let (now, catalog) = (delivery.facts.now, &delivery.facts.catalog);
        match what {
            What::Played(played) => delivery.offer_played(&played),
            What::Announce(query) => delivery.announce(query),
            What::OpenSlot => delivery
                .swarm
                .iter_mut()
                .for_each(|swarm| swarm.selection.open_slot(now)),
            What::Join(peer) => {
                delivery
                    .swarm
                    .iter_mut()
                    .for_each(|swarm| swarm.join(catalog, peer));
                delivery.recorder.note(now, || Happening::Joined(peer));
            }
            What::Leave { peer, keeps_cache } => {
                (delivery.swarm.iter_mut())
                    .for_each(|swarm| swarm.leave(catalog, peer, keeps_cache));
                (delivery.recorder).note(now, || Happening::Left { peer, keeps_cache });
            }
            What::StopSharing(peer, video) => {
                if let Some((swarm, mut around)) = delivery.swarm_in(DomainId::FIRST) {
                    swarm.drop_video(&mut around, peer, video);
                }
            }
            What::Tick(tick) => {
                self.settle();
                self.tick(tick);
                return 1 + self.delivery.facts.catalog.segment_count() / SEGMENTS_A_STEP;
            }
        }
        1
    }

    #[cold]
    fn tick(&mut self, tick: Tick) {
        let (now, delivery) = (self.delivery.facts.now, &mut self.delivery);
        match tick {
            Tick::EndWarmup => self.end_warmup(),
            Tick::CheckFull => {
                // No online peer has room for another segment of the usual size.
                let segment = delivery.facts.catalog.scale.segment;
                let peers = delivery.swarm.as_ref().map(|swarm| &swarm.peers);
                if peers
                    .is_some_and(|peers| peers.online().all(|cache| cache.free().get() < segment))
                {
                    self.end_warmup();
                }
            }
            Tick::EndInterval => self.account.shares.end_interval(now),
            Tick::Snapshot => self.account.take_snapshot(delivery),
            Tick::Census(time) => self.account.take_census(time, delivery),
            Tick::EndPeriod { number, length } => self.end_period(&EndedPeriod {
                number,
                length,
                periods_left: ((self.duration - now).0 / length.0) as u64,
            }),
            Tick::SlideWindow { step } => {
                (delivery.facts.all_counters()).for_each(|table| table.slide_window(now - step));
            }
            Tick::SetProxies { is_up } => {
                let mut is_change = false;
                for proxy in &mut delivery.proxies {
                    is_change |= proxy.set_up(is_up);
                }
                if is_change {
                    delivery.recorder.note(now, || match is_up {
                        true => Happening::ProxyUp,
                        false => Happening::ProxyDown,
                    });
                }
            }
            Tick::EndRun => self.is_done = true,
        }
    }

    /// Starts the measurement, unless it has started.
    fn end_warmup(&mut self) {
        let delivery = &mut self.delivery;
        if self.account.end_warmup(delivery.facts.now) {
            delivery.recorder.note_end_of_warmup(delivery.facts.now);
            (delivery.swarm.iter_mut()).for_each(|swarm| swarm.discovery.end_warmup());
        }
    }

    /// Lets the proxies and then the peers do their periodic work.
    fn end_period(&mut self, period: &EndedPeriod) {
        let delivery = &mut self.delivery;
        let (facts, copies) = (&delivery.facts, copies(&delivery.swarm));
        let mut refills = Vec::new();
        for (domain, proxy) in (0..).map(DomainId).zip(&mut delivery.proxies) {
            let fetched = proxy.end_period(facts, copies, period, &mut delivery.recorder);
            refills.extend(fetched.map(|bytes| (domain, bytes)));
        }
        if !refills.is_empty() {
            self.account
                .count_refills(facts.now, period.length, &refills);
        }
        if let Some((swarm, mut around)) = delivery.swarm_in(DomainId::FIRST) {
            swarm.refresh(&mut around, period.number);
        }
    }

    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        ratio(self.delivery.facts.now.seconds(), self.duration.seconds())
    }

    /// The result so far.
    pub fn outcome(&self) -> Outcome {
        self.account.outcome(self.system, &self.delivery)
    }

    pub fn census(&self) -> Option<&Census> {
        self.account.census()
    }

    pub fn journal(&self) -> Option<&Journal> {
        self.delivery.recorder.journal()
    }

    /// The thresholds that would have given the same run, once it is over and if it has a proxy.
    pub fn leeway(&self) -> Option<Leeway> {
        let leeways = self.delivery.proxies.iter().map(Proxy::leeway);
        leeways.reduce(Leeway::within).filter(|_| self.is_done)
    }
}
