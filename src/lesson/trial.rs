//! A step at one setting of its sliders: the jobs that it needs, and what their results say.

use super::probe::Probe;
use super::{Step, file};
use crate::chart::{self, Plot};
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::{Cell, Estimate, Grid, Measure, Plan, Results};

pub fn plan_values(step: &Step, scenario: &Scenario, plan: &mut Plan) -> Result<Vec<Slot>> {
    let slot = |(_, probe): &(String, Probe)| match probe {
        // The step's text and its condition were written for the unit that it starts with.
        Probe::Parameter(key) => Ok(Slot::Known(scenario.number_in_unit_of(*key, &step.start))),
        Probe::Run(subject, measure) => {
            let mut cells = plan.add(&[vec![subject.at(scenario)?]])?;
            Ok(Slot::Awaited(cells.remove(0).remove(0), measure.clone()))
        }
    };
    step.values.iter().map(slot).collect()
}

pub enum Slot {
    Known(f64),
    Awaited(Cell, Measure),
}

/// A step's values, in the order of their names.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    /// NaN for one that is awaited, or that its run does not report.
    pub values: Vec<f64>,
    pub is_complete: bool,
}

impl Numbers {
    pub(super) fn read(slots: &[Slot], results: &Results) -> Self {
        let value = |slot: &Slot| match slot {
            Slot::Known(value) => *value,
            Slot::Awaited(cell, measure) => {
                let values = cell.values(results, |measures| measure.read(measures));
                let all = values.into_iter().collect::<Option<Vec<_>>>();
                all.and_then(Estimate::of).map_or(f64::NAN, |all| all.mean)
            }
        };
        let is_awaited =
            |slot: &Slot| matches!(slot, Slot::Awaited(cell, _) if !cell.is_done(results));
        Self {
            values: slots.iter().map(value).collect(),
            is_complete: !slots.iter().any(is_awaited),
        }
    }
}

pub struct Trial {
    scenario: Scenario,
    start: Vec<Slot>,
    now: Vec<Slot>,
    grid: Grid,
}

impl Trial {
    /// The jobs behind the values come before those that only the plot needs.
    pub fn plan(step: &Step, scenario: &Scenario, plan: &mut Plan) -> Result<Self> {
        Ok(Self {
            scenario: scenario.clone(),
            now: plan_values(step, scenario, plan)?,
            start: plan_values(step, &step.start, plan)?,
            grid: step.plot.plan(scenario, plan)?,
        })
    }

    /// The values before any slider has moved. The prediction is about these.
    pub fn at_start(&self, results: &Results) -> Numbers {
        Numbers::read(&self.start, results)
    }

    /// The values with the sliders as they are. The task is about these.
    pub fn now(&self, results: &Results) -> Numbers {
        Numbers::read(&self.now, results)
    }

    /// What has been measured so far. Until the answer is out, only the series that give nothing
    /// away are drawn.
    pub fn plot(&self, step: &Step, results: &Results, is_revealed: bool) -> Plot {
        let mut plot = step.plot.draw(&self.grid, results, is_revealed);
        if is_revealed {
            let is_slider = |key| step.task.sliders.iter().any(|slider| slider.key == key);
            plot.rules = step.plot.rules(
                &self.grid,
                &self.scenario,
                &self.now(results).values,
                is_slider,
            );
        }
        plot
    }
}

impl Step {
    pub(super) fn list(&self, values: &[f64]) -> String {
        let named = self.values.iter().zip(values);
        let named = named.map(|((name, _), value)| format!("{name} = {}", chart::number(*value)));
        named.collect::<Vec<_>>().join(", ")
    }

    /// Where the runs disagree with the file, for its author to put right. A student who works on an
    /// assignment could do nothing about it, and is not told.
    pub fn disagreement(&self, at_start: &Numbers) -> Option<String> {
        let answer = self.prediction.answer.as_ref();
        let answer = answer.filter(|_| at_start.is_complete)?;
        let values = &at_start.values;
        if let Some(place) = values.iter().position(|value| value.is_nan()) {
            let name = &self.values[place].0;
            return Some(format!(
                "The run gives no number for values.{name}. Choose a measure that this system \
                 reports."
            ));
        }
        let listed = self.list(values);
        if !answer.check.holds(values) {
            return Some(format!(
                "The run does not bear out this step's answer: {} is false, with {listed}. Change \
                 the answer and predict.check, or the step's settings.",
                answer.check.text
            ));
        }
        self.task.done.holds(values).then(|| {
            format!(
                "The task is done before any slider moves: {} is true, with {listed}. Make \
                 task.done harder.",
                self.task.done.text
            )
        })
    }
}

/// Refuses a step that cannot run, or that a class would have to wait for.
pub fn vet(step: &Step) -> Result<()> {
    let solved = step.solved().map(|solved| ("task.solution", solved));
    for (field, scenario) in [("set", step.start.clone())].into_iter().chain(solved) {
        if scenario.applies(Key::CatalogFile) || scenario.is_trace() {
            refuse!(
                "{field}: A lesson cannot use a data file. Choose a built-in catalog and workload."
            );
        }
        let mut plan = Plan::default();
        file::at(field, Trial::plan(step, &scenario, &mut plan))?;
        let cost = plan.cost();
        if cost.is_heavy() {
            refuse!(
                "Its runs would take about {:.0} seconds and {:.0} MB. Use fewer peers, rounds, \
                 series or points.",
                cost.seconds,
                cost.memory / 1e6
            );
        }
    }
    Ok(())
}
