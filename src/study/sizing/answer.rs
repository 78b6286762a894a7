//! The numbers that the runs give.

use super::runs::{Sizing, Stage, saving};
use crate::engine::{Measures, log};
use crate::scenario::Key;
use crate::study::Results;
use serde::Serialize;

const MONTH_SECONDS: f64 = 30.0 * 86_400.0;
/// Hit ratios agree if they are no further apart than this.
pub const AGREEMENT: f64 = 0.02;

/// What the origin has to do behind one cache, or behind none.
#[derive(Clone, Debug, Serialize)]
pub struct Load {
    /// As `proxy.cache` takes it.
    pub size: String,
    pub saving: f64,
    /// These three are known if the log has times and sizes. The last two are in bit/s.
    pub origin_bytes_a_month: Option<f64>,
    pub origin_peak: Option<f64>,
    pub origin_p95: Option<f64>,
    #[serde(skip)]
    pub most_missed: Vec<Missed>,
    /// In hours and Mbit/s.
    #[serde(skip)]
    pub traffic: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Missed {
    pub video: u32,
    /// Its share of all the bytes that were missed.
    pub of_all: f64,
    /// The share of its own bytes that were missed.
    pub of_its_own: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Hits {
    pub hit_ratio: f64,
    pub byte_hit_ratio: f64,
}

/// The log's own cache statuses, beside those that the present cache's settings give.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Check {
    pub logged: Hits,
    pub predicted: Option<Hits>,
    pub agrees: Option<bool>,
    /// The share of the requests that have a status, and so are counted.
    pub coverage: f64,
    #[serde(skip)]
    pub hits_at_first: f64,
}

/// What is saved if the log's clients serve one another.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Peers {
    pub watching: f64,
    pub watching_with_cache: Option<f64>,
    /// If every viewer kept all that it had watched, and never left.
    pub best_case: f64,
}

#[derive(Clone, Debug)]
pub enum Decision {
    Met(u64, Load),
    /// Each setting with an easier value, and what a cache that holds everything would save with that.
    Unmet(Vec<(Key, &'static str, f64)>),
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub goal: f64,
    pub decision: Decision,
    /// The most that any size saves: with the settings, and without any.
    pub most: f64,
    pub ideal: f64,
    /// The measured part of the log. It is 0 if that has no requests.
    pub bytes: f64,
    pub seconds: f64,
    pub uncached: Load,
    pub present: Option<Load>,
    pub check: Option<Check>,
    pub peers: Option<Peers>,
}

impl Answer {
    pub fn proposed(&self) -> Option<&Load> {
        match &self.decision {
            Decision::Met(_, load) => Some(load),
            Decision::Unmet(_) => None,
        }
    }

    /// In the unit of [`Sizing::sizes`].
    pub fn proposed_size(&self) -> Option<u64> {
        match self.decision {
            Decision::Met(size, _) => Some(size),
            Decision::Unmet(_) => None,
        }
    }

    /// Each with its name.
    pub fn loads(&self) -> Vec<(String, &Load)> {
        let named = |name, load: &Load| format!("{name}, {}", load.size);
        let present = self
            .present
            .as_ref()
            .map(|load| (named("Present", load), load));
        let proposed = self.proposed().map(|load| (named("Proposed", load), load));
        [("No cache".into(), &self.uncached)]
            .into_iter()
            .chain(present)
            .chain(proposed)
            .collect()
    }

    /// The cache whose misses are worth listing.
    pub fn missing(&self) -> &Load {
        (self.present.as_ref())
            .or(self.proposed())
            .unwrap_or(&self.uncached)
    }

    pub fn bytes_saved_a_month(&self) -> Option<f64> {
        Some(self.uncached.origin_bytes_a_month? * self.proposed()?.saving)
    }
}

impl Sizing {
    /// For each of the plot's sizes, the saving of each of [`SYSTEMS`](super::SYSTEMS) that has been run.
    pub fn savings(&self, results: &Results) -> Vec<(u64, [Option<f64>; 3])> {
        let row = |(size, runs): &(u64, [usize; 3])| (*size, runs.map(|run| saving(results, run)));
        self.curves.iter().map(row).collect()
    }

    /// There is none until its runs have ended.
    pub fn answer(&self, results: &Results) -> Option<Answer> {
        let measures = |run: usize| *results.get(run)?;
        let (decision, with_peers) = match &self.stage {
            Stage::Survey | Stage::Search(..) => return None,
            &Stage::Met {
                size,
                run,
                with_peers,
            } => (
                Decision::Met(size, self.load(self.sizes.spell(size), measures(run)?)?),
                with_peers,
            ),
            Stage::Unmet(eased) => {
                let eased = eased
                    .iter()
                    .map(|&(key, value, run)| Some((key, value, saving(results, run)?)));
                (Decision::Unmet(eased.collect::<Option<_>>()?), None)
            }
        };
        let (ideal, uncached) = (saving(results, self.ideal)?, measures(self.uncached)?);
        let peers = |run| {
            Some(Peers {
                watching: saving(results, run)?,
                watching_with_cache: if_planned(with_peers, |run| saving(results, run))?,
                best_case: ideal,
            })
        };
        let present = |run| self.load(self.present_size(), measures(run)?);
        Some(Answer {
            goal: self.goal(results)?,
            decision,
            most: self.most(results)?,
            ideal,
            bytes: uncached.metric(log::DELIVERED)?,
            seconds: uncached.metric(log::SECONDS)?,
            uncached: self.load("0".into(), uncached)?,
            present: if_planned(self.present, present)?,
            check: self.check(uncached, if_planned(self.as_logged, measures)?),
            peers: if_planned(self.swarm.as_ref().map(|swarm| swarm.1), peers)?,
        })
    }

    fn present_size(&self) -> String {
        let size = self.world.size(Key::ProxyCache);
        match size.unit {
            "" => format!("{} videos", size.amount),
            "%" => format!("{size} of the catalog"),
            unit => format!("{} {unit}", size.amount),
        }
    }

    fn load(&self, size: String, run: &Measures) -> Option<Load> {
        let (sent, delivered) = (
            run.metric("origin_sent_share")?,
            run.metric(log::DELIVERED)?,
        );
        let is_timed = self.sizes.are_bytes
            && self
                .trace
                .time
                .as_ref()
                .is_some_and(|times| times.span() > 0.0);
        let if_timed = |number: f64| is_timed.then_some(number);
        let all_missed = run.metric("origin_share")? * delivered;
        let [missed, asked, traffic] =
            [log::MISSED, log::ASKED, "origin_rate_over_time"].map(|name| &run.curves[name]);
        let video = |place: usize| Missed {
            video: missed.x[place] as u32,
            of_all: missed.y[place] / all_missed,
            of_its_own: missed.y[place] / asked.y[place],
        };
        Some(Load {
            size,
            saving: 1.0 - sent,
            origin_bytes_a_month: if_timed(
                sent * delivered * MONTH_SECONDS / run.metric(log::SECONDS)?,
            ),
            origin_peak: if_timed(run.metric("origin_peak")?),
            origin_p95: if_timed(run.metric("origin_p95")?),
            most_missed: (0..missed.x.len()).map(video).collect(),
            traffic: (traffic.x.iter().copied().zip(traffic.y.iter().copied()))
                .filter(|_| is_timed)
                .collect(),
        })
    }

    fn check(&self, uncached: &Measures, as_logged: Option<&Measures>) -> Option<Check> {
        let hits = |run: &Measures, [requests, bytes]: [&str; 2]| {
            Some(Hits {
                hit_ratio: run.metric(requests)?,
                byte_hit_ratio: run.metric(bytes)?,
            })
        };
        let logged = hits(uncached, log::LOGGED)?;
        let predicted = as_logged.and_then(|run| hits(run, log::PREDICTED));
        Some(Check {
            logged,
            predicted,
            agrees: predicted.map(|predicted| logged.above(predicted).abs() <= AGREEMENT),
            coverage: uncached.metric(log::WITH_STATUS)?,
            hits_at_first: uncached.metric(log::HITS_AT_FIRST)?,
        })
    }
}

impl Hits {
    /// The larger of its two differences from the other.
    pub fn above(self, other: Self) -> f64 {
        let (requests, bytes) = (
            self.hit_ratio - other.hit_ratio,
            self.byte_hit_ratio - other.byte_hit_ratio,
        );
        if requests.abs() > bytes.abs() {
            requests
        } else {
            bytes
        }
    }
}

/// `None` while a run that was planned has not ended.
fn if_planned<T>(run: Option<usize>, read: impl FnOnce(usize) -> Option<T>) -> Option<Option<T>> {
    run.map_or(Some(None), |run| read(run).map(Some))
}
