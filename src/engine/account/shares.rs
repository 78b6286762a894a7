//! Who served the bytes and the requests, what the proxies' updates cost, and the digest.

use crate::cache::Source;
use crate::engine::measures::{Measures, Outcome, Share};
use crate::engine::schedule::Fetch;
use crate::engine::service::{Service, Surplus};
use crate::policy::view::Facts;
use crate::random::scatter;
use crate::scenario::{Key, Scenario, System};
use crate::units::{Bytes, DomainId, Time, entry, ratio};
use crate::workload::Clock;
use std::hint::select_unpredictable;

/// Points kept on the refill curve; beyond that, neighbours are merged.
const REFILL_POINTS: usize = 400;
/// Stands for the start of a request whose miss has been counted.
const COUNTED: Time = Time(-1);

/// Sums since the warm-up ended, or since the start while it lasts.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// Bytes, in the order of [`Source`]. A float counts bytes exactly up to 9 PB, and never overflows.
    served: [f64; 4],
    refilled: f64,
    /// What the origin sent to proxies beyond what they were asked for.
    surplus: f64,
    requests: u64,
    /// The requests that needed the origin for their first segment, and those that did only later.
    delayed_starts: u64,
    later_misses: u64,
    updates: u64,
}

/// Bytes since the start of the run.
#[derive(Clone, Copy, Default)]
struct Mark {
    demanded: f64,
    origin: f64,
}

/// What the other passes set their sums against.
pub struct Totals {
    pub since: Time,
    pub now: Time,
    pub seconds: f64,
    /// The unit of the curves over time, in seconds.
    pub time_unit: f64,
    pub requests: f64,
    pub users: f64,
    /// Bytes.
    pub demanded: f64,
    pub by_proxies: f64,
    pub by_origin: f64,
    pub refilled: f64,
}

pub struct Shares {
    sums: Sums,
    /// When `sums` began.
    since: Time,
    /// The bytes at the end of the warm-up.
    warmup: Mark,
    digest: u64,
    /// By play, when its request was made, or [`COUNTED`].
    started: Vec<Time>,
    time_unit: f64,
    /// The time and the bytes at the start of the interval that the curve's next point covers.
    interval: (Time, Mark),
    origin_curve: Vec<(f64, f64)>,
    /// The bytes at the last update of a proxy.
    last_update: Mark,
    refill_curve: Vec<(f64, f64)>,
    round: Time,
    users: f64,
    price_ratio: f64,
    bytes_per_second: f64,
}

impl Shares {
    pub fn new(scenario: &Scenario, clock: Clock) -> Self {
        Self {
            sums: Sums::default(),
            since: Time::ZERO,
            warmup: Mark::default(),
            digest: 0,
            started: Vec::new(),
            time_unit: clock.unit(scenario),
            interval: (Time::ZERO, Mark::default()),
            origin_curve: Vec::new(),
            last_update: Mark::default(),
            refill_curve: Vec::new(),
            round: clock.round,
            users: scenario.number(Key::PeersCount),
            price_ratio: scenario.number(Key::CostRatio),
            bytes_per_second: scenario.bytes_per_second(),
        }
    }

    pub fn count(&mut self, fetches: &[Fetch], services: &[Service]) {
        let (mut served, mut digest) = (self.sums.served, self.digest);
        // The requests' first fetches, in the order of `Source`.
        let mut firsts = [0; 4];
        for (fetch, service) in fetches.iter().zip(services) {
            let source = service.server.seen_as;
            served[source as usize] += fetch.bytes.get();
            firsts[source as usize] += u64::from(fetch.is_first);
            let fact = u64::from(fetch.segment.0) << 32
                | u64::from(service.server.number) << 2
                | source as u64;
            digest = (digest.rotate_left(23) ^ fact)
                .wrapping_add(1)
                .wrapping_mul(0x2545_f491_4f6c_dd1d);

            // A request of several segments misses at the first that it needs from the origin. One
            // that started during the warm-up was not counted, so its miss is not either.
            if !fetch.is_first || fetch.to_watch > fetch.bytes {
                let misses = source == Source::Origin;
                let started = entry(&mut self.started, fetch.play.index());
                let start = if fetch.is_first { fetch.time } else { *started };
                self.sums.later_misses +=
                    u64::from(misses & !fetch.is_first & (start >= self.since));
                *started = select_unpredictable(misses, COUNTED, start);
            }
        }
        (self.sums.served, self.digest) = (served, digest);
        self.sums.requests += firsts.iter().sum::<u64>();
        self.sums.delayed_starts += firsts[Source::Origin as usize];
    }

    pub fn count_surplus(&mut self, surplus: &Surplus) {
        if surplus.is_from_origin {
            self.sums.surplus += surplus.bytes.get();
        }
    }

    fn mark(&self) -> Mark {
        Mark {
            demanded: self.warmup.demanded + self.sums.served.iter().sum::<f64>(),
            origin: self.warmup.origin + self.sums.served[Source::Origin as usize],
        }
    }

    pub fn end_warmup(&mut self, now: Time) {
        self.warmup = self.mark();
        self.sums = Sums::default();
        self.since = now;
    }

    fn interval_point(&self, now: Time) -> Option<(f64, f64)> {
        let ((start, before), after) = (self.interval, self.mark());
        let middle = f64::midpoint(start.seconds(), now.seconds()) / self.time_unit;
        let demanded = after.demanded - before.demanded;
        (demanded > 0.0).then(|| (middle, ((after.origin - before.origin) / demanded).min(1.0)))
    }

    /// Adds a point to the curve of the origin's share over time.
    pub fn end_interval(&mut self, now: Time) {
        self.origin_curve.extend(self.interval_point(now));
        self.interval = (now, self.mark());
    }

    pub fn count_refills(&mut self, now: Time, refills: &[(DomainId, Bytes)]) {
        let bytes = (refills.iter()).fold(Bytes::ZERO, |sum, &(_, fetched)| sum + fetched);
        self.sums.refilled += bytes.get();
        self.sums.updates += refills.len() as u64;
        let mark = self.mark();
        let demanded = mark.demanded - std::mem::replace(&mut self.last_update, mark).demanded;
        self.refill_curve
            .push((now.seconds() / self.time_unit, ratio(bytes.get(), demanded)));
        if self.refill_curve.len() == REFILL_POINTS {
            let merged = |pair: &[(f64, f64)]| (pair[1].0, f64::midpoint(pair[0].1, pair[1].1));
            self.refill_curve = self.refill_curve.chunks_exact(2).map(merged).collect();
        }
    }

    pub fn totals(&self, now: Time) -> Totals {
        Totals {
            since: self.since,
            now,
            seconds: (now - self.since).seconds(),
            time_unit: self.time_unit,
            requests: self.sums.requests as f64,
            users: self.users,
            demanded: self.sums.served.iter().sum(),
            by_proxies: self.sums.served[Source::Proxy as usize],
            by_origin: self.sums.served[Source::Origin as usize],
            refilled: self.sums.refilled,
        }
    }

    pub fn outcome(&self, system: System, facts: &Facts) -> Outcome {
        let (sums, totals) = (&self.sums, self.totals(facts.now));
        let Totals {
            seconds,
            requests,
            demanded,
            by_origin,
            ..
        } = totals;
        let of_demand = |bytes: f64| ratio(bytes, demanded);
        let [local, proxy, peer, origin] = sums.served.map(of_demand);
        let a_round = |bytes: f64| {
            let videos = bytes / facts.catalog.scale.mean_video;
            ratio(videos * self.round.seconds(), seconds)
        };
        let per_user = |bytes: f64| ratio(bytes / self.bytes_per_second, seconds * self.users);
        let origin_requests = sums.delayed_starts + sums.later_misses;
        let refill_share = of_demand(sums.refilled);

        let mut measures = Measures::default();
        for (name, value) in [
            ("origin_share", origin),
            (
                "origin_sent_share",
                of_demand(by_origin + sums.refilled + sums.surplus),
            ),
            ("proxy_share", proxy),
            ("peer_share", peer),
            ("local_share", local),
            ("byte_hit_ratio", of_demand(demanded - by_origin)),
            ("miss_ratio", ratio(origin_requests as f64, requests)),
            ("refill_share", refill_share),
            ("cost", origin + self.price_ratio * refill_share),
            ("origin_traffic", a_round(by_origin)),
            ("refill_traffic", a_round(sums.refilled)),
            ("proxy_updates", sums.updates as f64),
            (
                "delayed_start_ratio",
                ratio(sums.delayed_starts as f64, requests),
            ),
            ("uploads_per_user", per_user(by_origin)),
            ("client_server_uploads", per_user(demanded)),
        ] {
            measures.set(name, value);
        }
        let so_far = self.origin_curve.iter().copied();
        measures.draw(
            "origin_over_time",
            so_far.chain(self.interval_point(facts.now)),
        );
        measures.draw("refill_over_time", self.refill_curve.iter().copied());

        let last = [sums.refilled, requests, origin_requests as f64];
        let digest = (sums.served.into_iter().chain(last))
            .fold(self.digest, |digest, sum| scatter(digest ^ sum.to_bits()));
        Outcome {
            system: system.to_string(),
            requests: sums.requests,
            origin_requests,
            share: Share {
                local,
                proxy,
                peer,
                origin,
            },
            refill_share,
            digest: format!("{digest:016x}"),
            measures,
        }
    }
}
