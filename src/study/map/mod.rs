//! A scenario at every combination of two parameters' values, and who wins where.
//!
//! A map is made in rounds. Each round's runs follow from the results of those before it, so the finished
//! map is the same however fast they came.

mod cell;
mod drawing;
mod refine;
#[cfg(test)]
mod tests;

use super::sweep::{count_points, point};
use super::{Method, Plan, Results, Vary, accuracy};
use crate::data::Data;
use crate::engine::{Metric, Passes};
use crate::error::{Result, refuse};
use crate::scenario::{Cost, Key, Scenario, System};
use cell::Spot;
use std::rc::Rc;

/// A winner takes this many seeds, and a close race twice as many.
const SEEDS: u32 = 3;

/// What a map shows of a metric.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    Winner,
    /// The first system's value less the second's.
    Difference(System, System),
    Value(System),
}

/// All that a map follows from, apart from the files.
#[derive(Clone, PartialEq)]
pub struct Request {
    pub scenario: Scenario,
    /// Along the bottom, and up the side.
    pub axes: [Vary; 2],
    pub metric: &'static str,
    pub question: Question,
    /// Whether a cell is run as a miniature wherever one can be trusted.
    pub may_shrink: bool,
    /// Whether a cell is left out if those around it have one winner.
    pub may_skip: bool,
}

#[derive(Clone)]
pub struct Map {
    pub request: Rc<Request>,
    metric: &'static Metric,
    question: Question,
    systems: Vec<System>,
    /// Row by row, from the bottom left.
    spots: Vec<Spot>,
}

impl Request {
    /// The scenario of one cell, as the user's own would be there.
    pub fn scenario_at(&self, cell: usize) -> Result<Scenario> {
        let [x, y] = self.axes.clone();
        point(&self.scenario, &[y, x], cell)
    }

    /// The cell that has the values of this scenario.
    pub fn cell_of(&self, scenario: &Scenario) -> Option<usize> {
        let place = |axis: &Vary| {
            axis.values
                .iter()
                .position(|v| *v == scenario.text(axis.key))
        };
        Some(place(&self.axes[1])? * self.axes[0].values.len() + place(&self.axes[0])?)
    }

    fn systems(&self) -> Vec<System> {
        let all = self.scenario.systems();
        let racing = Vec::from_iter(all.iter().copied().filter(|system| !system.is_reference()));
        match self.question {
            Question::Winner if racing.is_empty() => all[..1].into(),
            Question::Winner => racing,
            Question::Difference(a, b) => vec![a, b],
            Question::Value(system) => vec![system],
        }
    }

    /// Refuses a map that may take more than `most` runs, and says what would fit.
    fn check_size(&self, systems: usize, most: usize) -> Result<()> {
        let [across, up] = self.axes.each_ref().map(|axis| axis.values.len());
        let seeds = self.scenario.count(Key::RunReplications);
        let seeds = if systems > 1 {
            seeds.max(2 * SEEDS)
        } else {
            seeds
        } as usize;
        let (runs, fitting) = (across * up * systems * seeds, most / (systems * seeds));
        let side = fitting.isqrt();
        let advice = match side {
            0..2 => "Use fewer systems or replications".into(),
            _ if across.min(up) < side => {
                let [across, up] = [across, up].map(|own| own.min(fitting / across.min(up)));
                format!("{across} by {up} values would fit")
            }
            _ => format!("{side} by {side} values would fit"),
        };
        if runs > most {
            refuse!(
                "A map of {across} by {up} values may take {runs} runs, since a cell may take {}, and the \
                 limit is {most}. {advice}.",
                systems * seeds
            );
        }
        Ok(())
    }
}

impl Map {
    /// The first round of a map that takes at most so many runs.
    pub fn new(request: Request, data: &Data, most_runs: usize) -> Result<Self> {
        let (systems, axes) = (request.systems(), &request.axes);
        request.check_size(systems.len(), most_runs)?;
        let cells = count_points(axes)?;
        let is_about_runs = |axis: &&Vary| matches!(axis.key, Key::RunReplications | Key::RunScale);
        if let Some(axis) = axes.iter().find(is_about_runs) {
            refuse!(
                "{} says how a map is run, and cannot be one of its axes.",
                axis.key.param().key
            );
        }
        let Some(metric) = crate::engine::METRICS
            .iter()
            .find(|m| m.name == request.metric)
        else {
            refuse!(
                "A map shows what is simulated, and {} is calculated. Choose another metric.",
                request.metric
            );
        };
        let spot = |cell| {
            let mut scenario = request.scenario_at(cell)?;
            let small = request
                .may_shrink
                .then(|| accuracy::trusted_miniature(&scenario, data, metric.name));
            if let Some(small) = small
                .flatten()
                .filter(|small| systems.iter().all(|s| small.systems().contains(s)))
            {
                scenario = small;
            }
            Ok(Spot::new(scenario, data, metric))
        };
        let mut map = Self {
            spots: (0..cells).map(spot).collect::<Result<_>>()?,
            question: match systems[..] {
                [only] => Question::Value(only),
                _ => request.question,
            },
            request: Rc::new(request),
            metric,
            systems,
        };
        map.ask_for_more(&[]);
        Ok(map)
    }

    /// Adds the runs of all rounds so far to `plan`. Their results are then read with this map.
    pub fn plan(&mut self, plan: &mut Plan) -> Result<()> {
        let row = |spot: &Spot| {
            let systems = self.systems.iter().filter(|_| spot.seeds > 0);
            Vec::from_iter(systems.map(|&system| (spot.to_run(), Method::System(system))))
        };
        let cells = plan.add(&Vec::from_iter(self.spots.iter().map(row)))?;
        for (spot, cells) in self.spots.iter_mut().zip(cells) {
            spot.cells = cells;
        }
        Ok(())
    }

    pub fn passes(&self) -> Passes {
        Passes::SHARES.and(self.metric.pass)
    }

    /// The map with one more round, once all runs so far have finished and if it needs any more.
    pub fn next(&self, results: &Results) -> Option<Self> {
        let mut next = self
            .spots
            .iter()
            .all(|spot| spot.is_done(results))
            .then(|| self.clone())?;
        next.ask_for_more(results).then_some(next)
    }

    /// About what it takes to run every cell once, with as many seeds as it starts with.
    pub fn cost(&self, data: &Data) -> Cost {
        let share = self.systems.len() as f64 / self.request.scenario.systems().len() as f64;
        let of_spot = |spot: &Spot| {
            let mut cost = spot.scenario.replica(0).cost_with(data);
            cost.seconds *= share * f64::from(self.first_seeds(spot));
            cost
        };
        self.spots
            .iter()
            .map(of_spot)
            .fold(Cost::default(), Cost::and)
    }

    /// A miniature's measured error includes its luck, so one seed can decide a race that is not close.
    fn first_seeds(&self, spot: &Spot) -> u32 {
        let is_enough = self.systems.len() == 1 || spot.scenario.is_miniature();
        (spot.scenario.count(Key::RunReplications)).max(if is_enough { 1 } else { SEEDS })
    }
}
