//! One cell of a map, and what its runs say.

use crate::data::Data;
use crate::engine::{Measures, Metric};
use crate::scenario::{Key, Scenario};
use crate::study::{Cell, Estimate, Results, accuracy};
use std::rc::Rc;

/// With one seed, a miniature's lead must be this many times its error.
const CLEAR: f64 = 2.0;

#[derive(Clone)]
pub struct Spot {
    /// At the size at which it is run.
    pub scenario: Rc<Scenario>,
    /// How far a lead may be from that at full size. It is infinite if nobody knows.
    pub error: f64,
    /// How many seeds it is run on, which is none until its turn has come.
    pub seeds: u32,
    /// For each of the map's systems.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Race {
    Won,
    /// The lead is within the spread between seeds, or there are too few to tell.
    WithinChance,
    /// The lead is within the miniature's error.
    WithinError,
    /// No system's mean has a bound, so none is ahead.
    Unbounded,
}

pub struct Finding {
    /// For each of the map's systems.
    pub means: Vec<f64>,
    pub seeds: usize,
    /// The system with the best mean, and how far it is ahead of the next.
    pub leader: usize,
    pub lead: f64,
    pub race: Race,
}

/// Whether the system with more of it wins. For every other metric, that with less does.
pub fn is_good(metric: &Metric) -> bool {
    [
        "byte_hit_ratio",
        "proxy_share",
        "peer_share",
        "local_share",
        "parent_share",
        "parent_hit_ratio",
    ]
    .contains(&metric.name)
}

impl Spot {
    pub fn new(scenario: Scenario, data: &Data, metric: &Metric) -> Self {
        // The error of the cost was measured at ordinary prices.
        let price = if metric.name == "cost" {
            scenario.number(Key::CostRatio).max(1.0)
        } else {
            1.0
        };
        let error = match scenario.is_miniature() {
            true => accuracy::errors(&scenario, data, metric.name)
                .map_or(f64::INFINITY, |e| price * e.of_leads),
            false => 0.0,
        };
        Self {
            scenario: Rc::new(scenario),
            error,
            seeds: 0,
            cells: Vec::new(),
        }
    }

    /// The price ratio changes no run, so it is left out here and applied to the results.
    pub fn to_run(&self) -> Scenario {
        let mut scenario = Scenario::clone(&self.scenario);
        scenario.reset(Key::CostRatio);
        scenario.put(Key::RunReplications, self.seeds.into());
        scenario
    }

    pub fn is_done(&self, results: &Results) -> bool {
        self.cells.iter().all(|cell| cell.is_done(results))
    }

    /// From the first seeds, as far as all systems have finished them.
    pub fn finding(&self, results: &Results, metric: &Metric) -> Option<Finding> {
        let read = |run: &Measures| match metric.name {
            "cost" => Some(
                run.metric("origin_share")?
                    + self.scenario.number(Key::CostRatio) * run.metric("refill_share")?,
            ),
            name => run.metric(name),
        };
        let mut values = Vec::from_iter(self.cells.iter().map(|cell| cell.values(results, read)));
        let seeds = values
            .iter()
            .map(|each| each.iter().map_while(|value| *value).count())
            .min()?;
        values.iter_mut().for_each(|each| each.truncate(seeds));
        Finding::of(&values, is_good(metric), self.error)
    }
}

impl Finding {
    /// `values` are by system, and then by seed. The leader wins only if it is clear of every other system.
    pub fn of(values: &[Vec<Option<f64>>], is_good: bool, error: f64) -> Option<Self> {
        let mean =
            |values: &Vec<Option<f64>>| Some(Estimate::of(values.iter().flatten().copied())?.mean);
        let means: Vec<f64> = values.iter().map(mean).collect::<Option<_>>()?;
        let sign = if is_good { -1.0 } else { 1.0 };
        let leader =
            (0..means.len()).min_by(|&a, &b| (sign * means[a]).total_cmp(&(sign * means[b])))?;
        let others = (0..means.len()).filter(|&other| other != leader);
        let leads = Vec::from_iter(
            others.filter_map(|other| Estimate::paired(&values[other], &values[leader])),
        );
        let lead = leads.iter().map(|lead| lead.mean.abs()).reduce(f64::min);
        let is_beyond_chance = |lead: &Estimate| match lead.margin {
            Some(margin) => lead.runs >= super::SEEDS as usize && lead.mean.abs() > margin,
            None => lead.mean.is_infinite() && lead.runs >= super::SEEDS as usize,
        } || error > 0.0 && lead.runs < super::SEEDS as usize && lead.mean.abs() > CLEAR * error;
        let race = match lead {
            _ if means.len() > 1 && means[leader].is_infinite() => Race::Unbounded,
            Some(lead) if error > 0.0 && lead <= error => Race::WithinError,
            _ if leads.iter().all(is_beyond_chance) => Race::Won,
            _ => Race::WithinChance,
        };
        Some(Self {
            means,
            seeds: values[0].len(),
            leader,
            lead: lead.unwrap_or(0.0),
            race,
        })
    }

    pub fn winner(&self) -> Option<usize> {
        (self.race == Race::Won).then_some(self.leader)
    }
}
