//! A scenario's systems at every combination of some parameters' values.

use super::list::POINTS;
use super::optimum::Standing;
use super::{Cell, Estimate, Grid, Line, Method, Plan, Results, Vary, labels, lines_for};
use crate::chart::{Axis, Pen, Plot, Rule, Series};
use crate::engine::{Measures, Metric, Pass};
use crate::error::{Error, Result, refuse};
use crate::scenario::{Key, Scenario, System};

/// The most runs in one sweep, or in one shard of it.
pub const RUNS: usize = 50_000;

/// Part `index` of `count`, from 0: every `count`-th point, so that parts cost about the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

pub struct Sweep {
    varied: Vec<Vary>,
    systems: Vec<System>,
    /// Its columns are the systems in order, and then theory if that was planned.
    grid: Grid,
}

impl Sweep {
    /// With nothing varied, there is one point: the scenario itself.
    pub fn plan(
        plan: &mut Plan,
        base: &Scenario,
        varied: Vec<Vary>,
        theory: bool,
        shard: Shard,
    ) -> Result<Self> {
        let systems = base.systems();
        let mut points = Vec::new();
        let mut runs = 0;
        for index in (shard.index..count_points(&varied)?).step_by(shard.count) {
            let point = point(base, &varied, index)?;
            runs += systems.len() * point.count(Key::RunReplications) as usize;
            if runs > RUNS {
                refuse!(
                    "The sweep has more than {RUNS} runs. Use fewer values, systems or \
                     replications, or split it with --shard."
                );
            }
            points.push(point);
        }
        let row = |point: &Scenario| {
            let methods = systems.iter().copied().map(Method::System);
            let methods = methods.chain(theory.then_some(Method::Theory));
            Ok(methods.map(|method| (point.clone(), method)).collect())
        };
        Ok(Self {
            grid: Grid::plan(plan, points, varied.first(), row)?,
            varied,
            systems,
        })
    }

    pub fn varied(&self) -> &[Vary] {
        &self.varied
    }

    /// The last parameter varies fastest.
    pub fn points(&self) -> &[Scenario] {
        &self.grid.points
    }

    pub fn systems(&self) -> &[System] {
        &self.systems
    }

    fn column(&self, method: Method) -> Option<usize> {
        match method {
            Method::System(system) => self.systems.iter().position(|&s| s == system),
            Method::Theory => Some(self.systems.len()),
        }
    }

    /// Empty for a method that was not planned.
    pub fn cell(&self, point: usize, method: Method) -> &Cell {
        static UNPLANNED: Cell = Cell { jobs: Vec::new() };
        let cell = |column| self.grid.cells.get(point)?.get(column);
        self.column(method).and_then(cell).unwrap_or(&UNPLANNED)
    }

    /// Over the replications that have finished.
    pub fn estimate(
        &self,
        results: &Results,
        point: usize,
        method: Method,
        metric: &str,
    ) -> Option<Estimate> {
        let values = self
            .cell(point, method)
            .values(results, |m| m.metric(metric));
        Estimate::of(values.into_iter().flatten())
    }

    /// `a − b`, paired by seed.
    pub fn difference(
        &self,
        results: &Results,
        point: usize,
        a: System,
        b: System,
        metric: &str,
    ) -> Option<Estimate> {
        let read = |m: &Measures| m.metric(metric);
        let [a, b] = [a, b].map(|s| self.cell(point, Method::System(s)).values(results, read));
        Estimate::paired(&a, &b)
    }

    /// A method's line along the axis `x`.
    pub fn series(&self, results: &Results, method: Method, line: &Line, x: &Axis) -> Series {
        let read = |column| self.grid.read(results, column, &line.values);
        line.through(self.column(method).map(read).unwrap_or_default(), x)
    }

    /// What goes with its numbers if any come from miniatures, and otherwise nothing.
    pub fn estimates(&self) -> String {
        let mut labels = Vec::from_iter(self.points().iter().map(labels::estimate));
        labels.dedup();
        match labels.len() {
            0 | 1 => labels.concat(),
            _ => "Where run.scale is not 1, the numbers are estimated from miniatures.".into(),
        }
    }

    /// A metric against the first varied parameter, or its paired differences from `baseline`.
    pub fn plot(&self, results: &Results, metric: &str, baseline: Option<System>) -> Plot {
        let x = self
            .varied
            .first()
            .map_or_else(|| Axis::linear("Point"), labels::parameter_axis);
        let mut y = labels::metric_axis(metric);
        let title = format!("{}, by {}", y.label, labels::in_sentence(&x.label));
        let is_replicated = self
            .points()
            .iter()
            .any(|p| p.count(Key::RunReplications) > 1);
        let mut reading = match (baseline, is_replicated) {
            (None, false) => "Each point is one run; replications add 95% intervals",
            (None, true) => "Each point is the mean of its replications, with a 95% interval",
            (Some(_), false) => "Each point is the difference between two runs on one seed",
            (Some(_), true) => "Each point is a mean difference by seed, with a 95% interval",
        }
        .to_owned();
        let of_system = |&system: &System| {
            let name = system.to_string();
            let line = Line::of_metric(&name, Pen::system(&name), metric);
            let Some(baseline) = baseline else {
                return self.series(results, Method::System(system), &line, &x);
            };
            let difference = |(point, &x): (usize, &f64)| {
                Some((
                    x,
                    self.difference(results, point, system, baseline, metric)?,
                ))
            };
            line.through(
                self.grid
                    .xs
                    .iter()
                    .enumerate()
                    .filter_map(difference)
                    .collect(),
                &x,
            )
        };
        let compared = self.systems.iter().filter(|&&s| Some(s) != baseline);
        let mut series: Vec<_> = compared.map(of_system).collect();
        let mut rules = Vec::new();
        if let Some(baseline) = baseline {
            y.label = format!("Difference in {}", labels::in_sentence(&y.label));
            y.min = None;
            rules.push(Rule::horizontal(0.0, baseline.to_string()));
        } else if let Some(weakest) = self.points().iter().max_by_key(|p| Standing::of(p))
            && !self.cell(0, Method::Theory).jobs.is_empty()
        {
            let mut lines = lines_for(weakest, metric);
            // A line is drawn only if it applies at every point.
            lines.retain(|(name, _)| {
                let applies = |point| lines_for(point, metric).iter().any(|line| line.0 == *name);
                self.points().iter().all(applies)
            });
            for (place, (theory, name)) in lines.iter().enumerate() {
                let line = Line::of_metric(name, Pen::reference(place), theory);
                series.push(self.series(results, Method::Theory, &line, &x));
            }
            if !lines.is_empty() {
                reading += "; grey is calculated, not simulated";
            }
        }
        // The plots of links over time, and their capacities, are in Mbit/s.
        if Metric::named(metric).is_some_and(|m| m.pass == Pass::Links && m.unit == "bit/s") {
            y.unit = "Mbit/s".into();
            series.iter_mut().for_each(|series| series.scale(1e-6));
        }
        let mut plot = Plot {
            series,
            rules,
            ..Plot::new(title, reading + ".", x, y)
        };
        plot.mark_as_estimate(&self.estimates());
        plot
    }
}

pub(super) fn count_points(varied: &[Vary]) -> Result<usize> {
    let mut points: usize = 1;
    for (place, vary) in varied.iter().enumerate() {
        let name = vary.key.param().key;
        if varied[..place]
            .iter()
            .any(|earlier| earlier.key == vary.key)
        {
            refuse!("{name} is varied twice. List all its values at once.");
        }
        if matches!(vary.key, Key::Systems | Key::ProxyPolicy) {
            refuse!(
                "{name} cannot be varied, as a sweep runs the same systems at every point. List \
                 them all, as in systems=lru@lru,lru@fifo."
            );
        }
        points = points.saturating_mul(vary.values.len());
    }
    if points > POINTS {
        refuse!("The sweep has {points} points, and the limit is {POINTS}. Use fewer values.");
    }
    Ok(points)
}

/// The scenario at one combination of the values, of which the last parameter's vary fastest.
pub(super) fn point(base: &Scenario, varied: &[Vary], mut index: usize) -> Result<Scenario> {
    let mut point = base.clone();
    let mut place = String::new();
    for Vary { key, values } in varied.iter().rev() {
        let (name, value) = (key.param().key, &values[index % values.len()]);
        point.set(name, value)?;
        place = format!("At {name}={value}: {place}");
        index /= values.len();
    }
    point
        .check()
        .map_err(|error| Error::new(format!("{place}{error}")))?;
    Ok(point)
}
