//! The traffic out of the origin and in through each gateway, as means over five minutes.

use super::origin::Origin;
use super::queueing::Queueing;
use super::shares::Totals;
use crate::cache::Source;
use crate::engine::measures::Measures;
use crate::engine::schedule::Fetch;
use crate::engine::service::{Service, Surplus};
use crate::scenario::{Key, Scenario};
use crate::units::{Bytes, DomainId, Time, ratio};
use std::ops::Range;

/// Transit is billed by means over this many seconds.
const SAMPLE_SECONDS: f64 = 300.0;
/// A longer run, of more than 69 days, has longer samples.
const MOST_SAMPLES: f64 = 20_000.0;
/// A curve with more samples than this shows the highest of each few.
const MOST_POINTS: usize = 600;

pub struct Links {
    /// By domain.
    gateways: Vec<Gateway>,
    sample_seconds: f64,
    samples_a_second: f64,
    /// The bytes that a gateway can carry in one sample.
    capacity: f64,
    bytes_per_second: f64,
    /// Whether bytes flow when a log says that they did, and not at the encoding rate.
    is_as_logged: bool,
    origin: Origin,
    /// The bytes that the origin has delivered too late to play, since the warm-up ended.
    late: f64,
    queueing: Queueing,
}

/// What comes into a domain. All that the origin sends is the sum of the domains' parts.
#[derive(Clone)]
struct Gateway {
    from_origin: Link,
    from_others: Link,
}

/// The speed of a transfer.
#[derive(Clone, Copy)]
struct Pace {
    bytes_a_sample: f64,
    samples_a_byte: f64,
}

/// The transfers that start and end in each sample.
#[derive(Clone)]
struct Link(Vec<Changes>);

#[derive(Clone, Copy, Default)]
struct Changes {
    /// What they add to this sample.
    bytes: f64,
    /// What they add to every later sample.
    bytes_a_sample: f64,
}

impl Gateway {
    #[inline]
    fn link(&mut self, is_from_origin: bool) -> &mut Link {
        if is_from_origin {
            &mut self.from_origin
        } else {
            &mut self.from_others
        }
    }
}

impl Link {
    #[inline]
    fn change(&mut self, at: f64, bytes_a_sample: f64) {
        let sample = at as u32;
        if let Some(changes) = self.0.get_mut(sample as usize) {
            changes.bytes += bytes_a_sample * (f64::from(sample) + 1.0 - at);
            changes.bytes_a_sample += bytes_a_sample;
        }
    }

    /// The bytes in each of the first samples. Whole bytes leave out the rounding errors of the sums.
    fn samples(&self, count: usize) -> Vec<f64> {
        let mut flowing = 0.0;
        let sample = |changes: &Changes| {
            let bytes = flowing + changes.bytes;
            flowing += changes.bytes_a_sample;
            bytes.max(0.0).round()
        };
        self.0[..count].iter().map(sample).collect()
    }
}

impl Links {
    pub fn new(scenario: &Scenario, duration: Time, is_as_logged: bool) -> Self {
        let sample_seconds = SAMPLE_SECONDS
            * (duration.seconds() / SAMPLE_SECONDS / MOST_SAMPLES)
                .ceil()
                .max(1.0);
        let link = Link(vec![
            Changes::default();
            (duration.seconds() / sample_seconds) as usize + 1
        ]);
        let domains = scenario.count(Key::DomainsCount) as usize;
        let capacity = scenario.number(Key::GatewayCapacity) * 1e6 / 8.0;
        Self {
            queueing: Queueing::new(capacity, domains, link.0.len()),
            gateways: vec![
                Gateway {
                    from_origin: link.clone(),
                    from_others: link
                };
                domains
            ],
            sample_seconds,
            samples_a_second: 1.0 / sample_seconds,
            capacity: capacity * sample_seconds,
            bytes_per_second: scenario.bytes_per_second(),
            is_as_logged,
            origin: Origin::new(scenario),
            late: 0.0,
        }
    }

    /// Counts fetches whose bytes come in through a gateway. `elapsed` gives what a log says of the
    /// time that the nth of them took.
    pub fn count_crossings<'a>(
        &mut self,
        crossings: impl Iterator<Item = (&'a Fetch, &'a Service)>,
        elapsed: impl Fn(usize) -> Option<f32>,
    ) {
        let pace = self.pace(self.bytes_per_second);
        for (crossing, (fetch, service)) in crossings.enumerate() {
            let is_from_origin = service.server.seen_as == Source::Origin;
            if self.is_as_logged {
                let seconds = elapsed(crossing).unwrap_or(0.0).into();
                self.carry_within(
                    fetch.time,
                    fetch.domain,
                    is_from_origin,
                    fetch.bytes,
                    seconds,
                );
            } else {
                self.carry(fetch.time, fetch.domain, is_from_origin, fetch.bytes, pace);
            }
            let sample = (fetch.time.seconds() * self.samples_a_second) as u32;
            self.queueing
                .count(fetch.domain, sample as usize, fetch.bytes);
            if is_from_origin {
                self.late += fetch.bytes.get() * self.origin.late_share(fetch.video);
            }
        }
    }

    pub fn count_refills(&mut self, now: Time, period: Time, refills: &[(DomainId, Bytes)]) {
        for &(domain, fetched) in refills.iter().filter(|(_, fetched)| *fetched > Bytes::ZERO) {
            let pace = self.pace(fetched.get() / period.seconds());
            self.carry(now, domain, true, fetched, pace);
            self.queueing.count_refill(domain, fetched);
        }
    }

    /// A proxy fetches the rest of a file as fast as it can.
    pub fn count_surplus(&mut self, surplus: &Surplus) {
        let Surplus {
            time,
            domain,
            bytes,
            is_from_origin,
        } = *surplus;
        self.carry_within(time, domain, is_from_origin, bytes, 0.0);
        self.queueing.count_refill(domain, bytes);
    }

    pub fn end_warmup(&mut self) {
        self.late = 0.0;
        self.queueing.end_warmup();
    }

    fn pace(&self, bytes_per_second: f64) -> Pace {
        let bytes_a_sample = bytes_per_second * self.sample_seconds;
        Pace {
            bytes_a_sample,
            samples_a_byte: 1.0 / bytes_a_sample,
        }
    }

    /// Counts bytes that flow evenly into a domain from `now` on.
    #[inline]
    fn carry(
        &mut self,
        now: Time,
        domain: DomainId,
        is_from_origin: bool,
        bytes: Bytes,
        pace: Pace,
    ) {
        let link = self.gateways[domain.index()].link(is_from_origin);
        let start = now.seconds() * self.samples_a_second;
        link.change(start, pace.bytes_a_sample);
        link.change(
            start + bytes.get() * pace.samples_a_byte,
            -pace.bytes_a_sample,
        );
    }

    /// Counts bytes that flow evenly in the `seconds` after `now`, or before it if those are negative.
    fn carry_within(
        &mut self,
        now: Time,
        domain: DomainId,
        is_from_origin: bool,
        bytes: Bytes,
        seconds: f64,
    ) {
        let link = self.gateways[domain.index()].link(is_from_origin);
        let in_samples = |microseconds: f64| microseconds / (self.sample_seconds * 1e6);
        let (at, span) = (in_samples(now.0 as f64), in_samples(seconds * 1e6));
        let (start, end) = (at.min(at + span), at.max(at + span));
        if start.floor() != end.floor() {
            let bytes_a_sample = bytes.get() / span.abs();
            link.change(start.max(0.0), bytes_a_sample);
            link.change(end, -bytes_a_sample);
        } else if let Some(changes) = link.0.get_mut(at as usize) {
            changes.bytes += bytes.get();
        }
    }

    /// The first samples of the origin, and those of each gateway.
    fn samples(&self, count: usize) -> (Vec<f64>, Vec<Vec<f64>>) {
        let (mut origin, mut gateways) = (vec![0.0; count], Vec::new());
        for gateway in &self.gateways {
            let mut all = gateway.from_others.samples(count);
            for (sample, bytes) in gateway.from_origin.samples(count).into_iter().enumerate() {
                all[sample] += bytes;
                origin[sample] += bytes;
            }
            gateways.push(all);
        }
        (origin, gateways)
    }

    /// The samples that lie wholly between two times, and those that the time between them touches.
    fn between(&self, since: Time, now: Time) -> [Range<usize>; 2] {
        let [since, now] = [since, now].map(|time| time.seconds() / self.sample_seconds);
        [
            since.ceil() as usize..now as usize,
            since as usize..(now.ceil() as usize).max(since as usize + 1),
        ]
    }

    pub fn report(&self, measures: &mut Measures, totals: &Totals) {
        let [whole, touched] = self.between(totals.since, totals.now);
        let is_short = whole.is_empty();
        let measured = if is_short { touched } else { whole };
        let (origin, gateways) = self.samples(measured.end);
        // A log may end within its only sample.
        let seconds = match self.is_as_logged && measured.end == 1 {
            true => self.sample_seconds.min(totals.now.seconds()),
            false => self.sample_seconds,
        };
        let bit_rate = |bytes: f64| ratio(8.0 * bytes, seconds);
        for (name, links) in [("origin", &[origin][..]), ("gateway", &gateways)] {
            let peak = links
                .iter()
                .flat_map(|samples| &samples[measured.clone()])
                .copied()
                .fold(0.0, f64::max);
            let billed = links
                .iter()
                .map(|samples| (percentile_95(&samples[measured.clone()]), samples));
            let (p95, busiest) = billed
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .expect("there is a domain");
            measures.set(&format!("{name}_peak"), bit_rate(peak));
            measures.set(&format!("{name}_p95"), bit_rate(p95));
            let group = busiest.len().div_ceil(MOST_POINTS);
            let point = |(index, samples): (usize, &[f64])| {
                let middle =
                    ((index * group) as f64 + samples.len() as f64 / 2.0) * self.sample_seconds;
                (
                    middle / totals.time_unit,
                    bit_rate(samples.iter().copied().fold(0.0, f64::max)) / 1e6,
                )
            };
            measures.draw(
                &format!("{name}_rate_over_time"),
                busiest.chunks(group).enumerate().map(point),
            );
        }
        match is_short {
            true => self.queueing.report_short_run(measures, totals.seconds),
            false => {
                (self.queueing).report(measures, &gateways, measured.clone(), self.sample_seconds)
            }
        }
        let all = gateways
            .iter()
            .flat_map(|samples| &samples[measured.clone()]);
        // What a gateway could not carry is late too.
        let excess: f64 = all.map(|bytes| (bytes - self.capacity).max(0.0)).sum();
        // The measured time may reach beyond the whole samples in it.
        let sampled = measured.len() as f64 * self.sample_seconds;
        let late = self.late + excess * ratio(totals.seconds, sampled).max(1.0);
        measures.set("jitter_ratio", ratio(late, totals.demanded).min(1.0));
    }
}

/// The highest sample that is left when the highest twentieth are set aside.
fn percentile_95(samples: &[f64]) -> f64 {
    let set_aside = samples.len() / 20;
    *samples
        .to_vec()
        .select_nth_unstable_by(set_aside, |a, b| b.total_cmp(a))
        .1
}
