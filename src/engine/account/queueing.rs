//! How long fetches take to cross a gateway that shares its capacity equally among them.
//!
//! Under such processor sharing, a fetch takes size / (capacity × (1 − load)) on average, however the
//! sizes are distributed. Each sample is taken for a steady state of its own.

use crate::engine::measures::Measures;
use crate::units::{Bytes, DomainId, ratio};
use std::ops::Range;

pub struct Queueing {
    /// In bytes a second.
    capacity: f64,
    /// By domain, then by sample. It is empty if the capacity has no limit.
    arrivals: Vec<Vec<Arrivals>>,
    /// By domain: all that has arrived since the warm-up, and the bytes of its refills.
    measured: Vec<(Arrivals, f64)>,
}

/// The fetches that begin to cross a gateway in some stretch of time.
#[derive(Clone, Copy, Default)]
struct Arrivals {
    fetches: f64,
    bytes: f64,
}

impl Queueing {
    pub fn new(capacity: f64, domains: usize, samples: usize) -> Self {
        let limited = if capacity.is_finite() { domains } else { 0 };
        Self {
            capacity,
            arrivals: vec![vec![Arrivals::default(); samples]; limited],
            measured: vec![Default::default(); limited],
        }
    }

    #[inline]
    pub fn count(&mut self, domain: DomainId, sample: usize, bytes: Bytes) {
        let Some(samples) = self.arrivals.get_mut(domain.index()) else {
            return;
        };
        let measured = &mut self.measured[domain.index()].0;
        for arrivals in samples.get_mut(sample).into_iter().chain([measured]) {
            arrivals.fetches += 1.0;
            arrivals.bytes += bytes.get();
        }
    }

    pub fn count_refill(&mut self, domain: DomainId, bytes: Bytes) {
        if let Some((_, refills)) = self.measured.get_mut(domain.index()) {
            *refills += bytes.get();
        }
    }

    pub fn end_warmup(&mut self) {
        self.measured.fill(Default::default());
    }

    /// `carried` has each gateway's bytes in every sample, and `samples` are the measured ones.
    pub fn report(
        &self,
        measures: &mut Measures,
        carried: &[Vec<f64>],
        samples: Range<usize>,
        sample_seconds: f64,
    ) {
        let gateways = self
            .arrivals
            .iter()
            .zip(carried)
            .map(|(arrivals, carried)| {
                let stretch = |sample: usize| (arrivals[sample], carried[sample] / sample_seconds);
                samples.clone().map(stretch).collect()
            });
        self.report_stretches(measures, gateways);
    }

    /// For a run that has measured no whole sample: its `seconds` are taken for one.
    pub fn report_short_run(&self, measures: &mut Measures, seconds: f64) {
        let stretch =
            |&(all, refills): &(Arrivals, f64)| vec![(all, ratio(all.bytes + refills, seconds))];
        self.report_stretches(measures, self.measured.iter().map(stretch));
    }

    /// Each gateway comes with its stretches of time, each with the bytes a second that it was to carry.
    fn report_stretches(
        &self,
        measures: &mut Measures,
        gateways: impl Iterator<Item = Vec<(Arrivals, f64)>>,
    ) {
        let (mut busiest, mut seconds, mut fetches) = (0.0, 0.0, 0.0);
        for stretches in gateways {
            let rates = stretches.iter().map(|stretch| stretch.1);
            busiest = f64::max(busiest, ratio(rates.sum(), stretches.len() as f64));
            for (arrivals, rate) in stretches {
                fetches += arrivals.fetches;
                if rate < self.capacity {
                    seconds += arrivals.bytes / (self.capacity - rate);
                } else if rate > 0.0 {
                    seconds = f64::INFINITY;
                }
            }
        }
        let utilization = if busiest > 0.0 {
            busiest / self.capacity
        } else {
            0.0
        };
        measures.set("gateway_utilization", utilization);
        measures.set("gateway_delay", 1000.0 * seconds / fetches.max(1.0));
    }
}
