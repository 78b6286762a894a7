//! What is counted during a run, and the metrics made of it.

use super::peers::Peers;
use super::snapshots::Snapshots;
use super::{Measures, Outcome, Share};
use crate::catalog::Catalog;
use crate::policy::view::Facts;
use crate::random::scatter;
use crate::scenario::{Key, Scenario, System};
use crate::units::{Bytes, SegmentId, Time, VideoId, ratio};
use crate::workload::Clock;

/// Who served a segment, in the order of [`Totals::served`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Local,
    Proxy,
    Peer,
    Origin,
}

/// Sums since the warm-up ended, or since the start while it lasts.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    /// Bytes by [`Source`]. A float counts bytes exactly up to 9 PB, and never overflows.
    pub served: [f64; 4],
    /// The origin's bytes that passed through the proxy.
    pub relayed: f64,
    pub refilled: f64,
    pub late: f64,
    pub requests: u64,
    pub origin_requests: u64,
    pub delayed_starts: u64,
    pub updates: u64,
    /// Seconds for which each video had any viewer, summed over the videos.
    pub on_air: f64,
}

/// Bytes since the start of the run.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub demanded: f64,
    pub origin: f64,
}

pub struct Tally {
    pub totals: Totals,
    /// When `totals` began.
    pub since: Time,
    warmup: Mark,
    digest: u64,
    /// The unit of the curves over time, in seconds.
    time_unit: f64,
    stretch: (Time, Mark),
    origin_curve: Vec<(f64, f64)>,
    last_update: Mark,
    refill_curve: Vec<(f64, f64)>,
    snapshots: Snapshots,
    /// By video, until when someone watches it; only with visits.
    on_air_until: Vec<Time>,
    round: Time,
    users: f64,
    price_ratio: f64,
    bytes_per_second: f64,
}

/// Points kept on the refill curve; beyond that, neighbours are merged.
const REFILL_POINTS: usize = 400;

impl Tally {
    pub fn new(scenario: &Scenario, clock: Clock, catalog: &Catalog) -> Self {
        let on_air = if scenario.is_in_visits() {
            catalog.videos() as usize
        } else {
            0
        };
        Self {
            totals: Totals::default(),
            since: Time::ZERO,
            warmup: Mark::default(),
            digest: 0,
            time_unit: if scenario.is_in_rounds() {
                clock.round.seconds()
            } else {
                3600.0
            },
            stretch: (Time::ZERO, Mark::default()),
            origin_curve: Vec::new(),
            last_update: Mark::default(),
            refill_curve: Vec::new(),
            snapshots: Snapshots::new(catalog),
            on_air_until: vec![Time::ZERO; on_air],
            round: clock.round,
            users: scenario.number(Key::PeersCount),
            price_ratio: scenario.number(Key::CostRatio),
            bytes_per_second: scenario.bytes_per_second(),
        }
    }

    /// Notes for how long a request keeps its video on the air.
    #[inline]
    pub fn air(&mut self, catalog: &Catalog, now: Time, video: VideoId, watched: Bytes) {
        if let Some(until) = self.on_air_until.get_mut(video.index()) {
            let ends = (now + catalog.duration(watched)).max(*until);
            self.totals.on_air += (ends - now.max(*until)).seconds();
            *until = ends;
        }
    }

    /// `server` tells the peers apart; it is zero for the other sources.
    #[inline]
    pub fn fetch(&mut self, segment: SegmentId, bytes: Bytes, source: Source, server: u32) {
        self.totals.served[source as usize] += bytes.get();
        let fact = u64::from(segment.0) << 32 | u64::from(server) << 2 | source as u64;
        self.digest = (self.digest.rotate_left(23) ^ fact)
            .wrapping_add(1)
            .wrapping_mul(0x2545_f491_4f6c_dd1d);
    }

    pub fn mark(&self) -> Mark {
        Mark {
            demanded: self.warmup.demanded + self.totals.served.iter().sum::<f64>(),
            origin: self.warmup.origin + self.totals.served[Source::Origin as usize],
        }
    }

    pub fn end_warmup(&mut self, now: Time) {
        self.warmup = self.mark();
        self.totals = Totals::default();
        self.since = now;
    }

    fn stretch_point(&self, now: Time) -> Option<(f64, f64)> {
        let ((start, before), after) = (self.stretch, self.mark());
        let middle = f64::midpoint(start.seconds(), now.seconds()) / self.time_unit;
        let demanded = after.demanded - before.demanded;
        (demanded > 0.0).then(|| (middle, ((after.origin - before.origin) / demanded).min(1.0)))
    }

    pub fn end_stretch(&mut self, now: Time) {
        self.origin_curve.extend(self.stretch_point(now));
        self.stretch = (now, self.mark());
    }

    pub fn refill(&mut self, now: Time, bytes: Bytes) {
        self.totals.refilled += bytes.get();
        self.totals.updates += 1;
        let mark = self.mark();
        let demanded = mark.demanded - std::mem::replace(&mut self.last_update, mark).demanded;
        self.refill_curve
            .push((now.seconds() / self.time_unit, ratio(bytes.get(), demanded)));
        if self.refill_curve.len() == REFILL_POINTS {
            let merged = |pair: &[(f64, f64)]| (pair[1].0, f64::midpoint(pair[0].1, pair[1].1));
            self.refill_curve = self.refill_curve.chunks_exact(2).map(merged).collect();
        }
    }

    pub fn snapshot(&mut self, facts: &Facts, peers: Option<&Peers>) {
        self.snapshots.take(facts, peers);
    }

    /// The result so far. During the warm-up it describes the warm-up.
    pub fn outcome(&self, system: System, facts: &Facts, peers: Option<&Peers>) -> Outcome {
        let totals = &self.totals;
        let demanded: f64 = totals.served.iter().sum();
        let of_demand = |bytes: f64| ratio(bytes, demanded);
        let [local, proxy, peer, origin] = totals.served.map(of_demand);
        let [_, proxy_bytes, _, origin_bytes] = totals.served;
        let (requests, seconds) = (totals.requests as f64, (facts.now - self.since).seconds());
        let a_round = |bytes: f64| {
            ratio(
                bytes / facts.catalog.scale.mean_video * self.round.seconds(),
                seconds,
            )
        };
        let per_user = |streamed: f64| ratio(streamed, seconds * self.users);
        let refill_share = of_demand(totals.refilled);

        let mut measures = Measures::default();
        for (name, value) in [
            ("origin_share", origin),
            ("proxy_share", proxy),
            ("peer_share", peer),
            ("local_share", local),
            ("byte_hit_ratio", of_demand(demanded - origin_bytes)),
            ("miss_ratio", ratio(totals.origin_requests as f64, requests)),
            ("refill_share", refill_share),
            ("cost", origin + self.price_ratio * refill_share),
            ("origin_traffic", a_round(origin_bytes)),
            ("refill_traffic", a_round(totals.refilled)),
            ("proxy_updates", totals.updates as f64),
            (
                "proxy_load",
                of_demand(proxy_bytes + 2.0 * totals.relayed + totals.refilled) / 2.0,
            ),
            ("jitter_ratio", of_demand(totals.late)),
            (
                "delayed_start_ratio",
                ratio(totals.delayed_starts as f64, requests),
            ),
            (
                "uploads_per_user",
                per_user(origin_bytes / self.bytes_per_second),
            ),
            (
                "client_server_uploads",
                per_user(demanded / self.bytes_per_second),
            ),
            ("single_video_uploads", per_user(totals.on_air)),
        ] {
            measures.set(name, value);
        }
        if let Some(lookups) = peers.and_then(|peers| peers.discovery.lookups.as_ref()) {
            lookups.report(&mut measures, requests, demanded, seconds, self.users);
        }
        measures.draw(
            "origin_over_time",
            self.origin_curve
                .iter()
                .copied()
                .chain(self.stretch_point(facts.now)),
        );
        measures.draw("refill_over_time", self.refill_curve.iter().copied());
        if self.snapshots.taken > 0.0 {
            self.snapshots.report(&mut measures);
        } else {
            let mut present = Snapshots::new(&facts.catalog);
            present.take(facts, peers);
            present.report(&mut measures);
        }

        let sums = totals.served.into_iter().chain([
            totals.refilled,
            requests,
            totals.origin_requests as f64,
        ]);
        let digest = sums.fold(self.digest, |digest, sum| scatter(digest ^ sum.to_bits()));
        Outcome {
            system: system.to_string(),
            requests: totals.requests,
            origin_requests: totals.origin_requests,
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
