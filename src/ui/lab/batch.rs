//! The Lab's sweeps, and how their results are read.

use crate::chart::{Axis, Series};
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario, System};
use crate::study::job::Report;
use crate::study::{Estimate, Line, Measure, Method, Results, Shard, Sweep, Vary};
use crate::ui::{JobHandle, Runs, words};
use std::rc::Rc;

/// The most runs in one batch: planning more would hold up the page.
pub const RUNS: usize = 5000;

pub type Batch = Runs<PricedSweep>;

pub struct PricedSweep {
    /// As the user set it. Unlike those of the jobs, it includes the price ratio.
    scenario: Scenario,
    sweep: Sweep,
}

/// The results of a batch at one moment.
pub struct Reading<'a> {
    pub scenario: &'a Scenario,
    pub sweep: &'a Sweep,
    pub results: &'a Results<'a>,
}

/// `scenario` with a value that is known to be valid.
pub fn with(scenario: &Scenario, key: Key, text: &str) -> Scenario {
    let mut changed = scenario.clone();
    changed.set(key.param().key, text).expect("a valid value");
    changed
}

/// Origin traffic to viewers, plus refill traffic at `ratio` times its price.
pub fn cost_at(ratio: f64) -> Measure {
    Measure::Sum(vec![
        (1.0, "origin_share".into()),
        (ratio, "refill_share".into()),
    ])
}

impl Batch {
    /// The scenario's own systems and its theory.
    pub fn of(scenario: &Scenario) -> Result<Self> {
        Self::along(scenario, None, true)
    }

    /// The price ratio changes no run, so the jobs leave it out and [`Reading::values`] applies it.
    pub fn along(scenario: &Scenario, vary: Option<Vary>, theory: bool) -> Result<Self> {
        let mut unpriced = scenario.clone();
        unpriced.reset(Key::CostRatio);
        let mut batch = Self::priced(&unpriced, vary, theory)?;
        batch.study.scenario = scenario.clone();
        Ok(batch)
    }

    /// A sweep whose runs keep the price ratio, so that they report the metric `cost` themselves.
    pub fn priced(scenario: &Scenario, vary: Option<Vary>, theory: bool) -> Result<Self> {
        let points = vary.as_ref().map_or(1, |vary| vary.values.len());
        let runs =
            points * scenario.systems().len() * scenario.count(Key::RunReplications) as usize;
        if runs > RUNS {
            refuse!(
                "That is {runs} runs, and the page takes {RUNS} at a time. Use fewer values, \
                 systems or replications, or the popcap command."
            );
        }
        Self::plan(|plan| {
            let sweep = Sweep::plan(plan, scenario, Vec::from_iter(vary), theory, Shard::WHOLE)?;
            Ok(PricedSweep {
                scenario: scenario.clone(),
                sweep,
            })
        })
    }

    /// Runs that `plan` makes of a miniature on one seed, to stand in for those of the world itself.
    pub fn standing_in(
        small: &Scenario,
        plan: impl FnOnce(Scenario) -> Result<Self>,
    ) -> Option<Self> {
        let mut batch = plan(small.replica(0)).ok()?;
        // The scores keep the columns that the full runs will need.
        batch
            .study
            .scenario
            .put(Key::RunReplications, small.number(Key::RunReplications));
        batch.stands_in = true;
        Some(batch)
    }

    pub fn scenario(&self) -> &Scenario {
        &self.study.scenario
    }

    pub fn points(&self) -> &[Scenario] {
        self.study.sweep.points()
    }

    /// A system's first replication at the first point.
    pub fn first_run(&self, system: System) -> Option<&JobHandle> {
        self.job(
            *self
                .study
                .sweep
                .cell(0, Method::System(system))
                .jobs
                .first()?,
        )
    }

    /// Its final report.
    pub fn first_report(&self, system: System) -> Option<Rc<Report>> {
        self.first_run(system).filter(|run| run.done())?.report()
    }

    pub fn found<T>(&self, reader: impl FnOnce(&Reading) -> T) -> T {
        self.read(|PricedSweep { scenario, sweep }, results| {
            reader(&Reading {
                scenario,
                sweep,
                results,
            })
        })
    }
}

impl Reading<'_> {
    /// A metric in each replication at the first point.
    pub fn values(&self, method: Method, metric: &str) -> Vec<Option<f64>> {
        let cell = self.sweep.cell(0, method);
        cell.values(self.results, |run| match metric {
            "cost" => cost_at(self.scenario.number(Key::CostRatio)).read(run),
            _ => run.metric(metric),
        })
    }

    pub fn estimate(&self, method: Method, metric: &str) -> Option<Estimate> {
        Estimate::of(self.values(method, metric).into_iter().flatten())
    }

    pub fn series(&self, method: Method, line: &Line) -> Series {
        self.sweep
            .series(self.results, method, line, &Axis::linear(""))
    }
}

/// Why a batch was refused, or the first failure among its runs. It is empty if there is neither.
pub fn fault(batch: Option<&Result<Batch>>) -> String {
    let fault = batch.and_then(|batch| {
        batch
            .as_ref()
            .map_or_else(|error| Some(error.to_string()), Batch::error)
    });
    words::plain(&fault.unwrap_or_default())
}

pub fn planned(batch: Option<&Result<Batch>>) -> Option<&Batch> {
    batch?.as_ref().ok()
}
