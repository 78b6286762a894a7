//! A step at one setting of its sliders: the jobs that it needs, and what their results say.

use super::fields::Table;
use super::probe::Probe;
use super::{Expression, Step};
use crate::chart::Plot;
use crate::error::{Result, refuse};
use crate::scenario::{Key, Scenario};
use crate::study::{Cell, Estimate, Grid, Measure, Plan, Results};

pub fn plan_values(step: &Step, scenario: &Scenario, plan: &mut Plan) -> Result<Vec<Slot>> {
    let slot = |(_, probe): &(String, Probe)| match probe {
        // The step's text and its condition were written for the unit that it starts with.
        Probe::Parameter(key) => Ok(Slot::Known(scenario.number_in_unit_of(*key, &step.start))),
        Probe::Faulty => Ok(Slot::Known(f64::NAN)),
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
    /// The catalog's picture has none.
    grid: Option<Grid>,
}

impl Trial {
    /// The jobs behind the values come before those that only the plot needs.
    pub fn plan(step: &Step, scenario: &Scenario, plan: &mut Plan) -> Result<Self> {
        let sketch = step.plot.as_ref().filter(|_| step.catalog().is_none());
        Ok(Self {
            scenario: scenario.clone(),
            now: plan_values(step, scenario, plan)?,
            start: plan_values(step, &step.start, plan)?,
            grid: sketch.map(|plot| plot.plan(scenario, plan)).transpose()?,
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
    pub fn plot(&self, step: &Step, results: &Results, is_revealed: bool) -> Option<Plot> {
        let (sketch, grid) = step.plot.as_ref().zip(self.grid.as_ref())?;
        let mut plot = sketch.draw(grid, results, is_revealed);
        if is_revealed {
            let is_slider = |key| step.task.sliders.iter().any(|slider| slider.key == key);
            plot.rules = sketch.rules(grid, &self.scenario, &self.now(results).values, is_slider);
        }
        Some(plot)
    }
}

impl Step {
    /// A sentence that gives the values which an expression reads.
    fn list(&self, expression: &Expression, values: &[f64]) -> String {
        let named = self.values.iter().zip(values);
        let named = named.filter(|((name, _), _)| mentions(&expression.text, name));
        let said = named.map(|((name, probe), &value)| probe.say(name, value));
        match said.collect::<Vec<_>>().join(", and ") {
            list if list.is_empty() => list,
            list => format!(" There, {list}."),
        }
    }

    /// Where the runs disagree with the file, for its author to put right.
    pub fn disagreement(&self, at_start: &Numbers) -> Option<String> {
        let values = at_start.is_complete.then_some(&at_start.values)?;
        if let Some(place) = values.iter().position(|value| value.is_nan()) {
            let name = &self.values[place].0;
            return Some(format!(
                "The run gives no number for values.{name}. Choose a measure that this system \
                 reports."
            ));
        }
        if let Some(doubt) = self
            .prediction
            .as_ref()
            .and_then(|asked| asked.doubt(values))
        {
            return Some(format!(
                "The run does not bear out this step's answer.{} Change the answer, or the step's \
                 settings.",
                self.list(doubt, values)
            ));
        }
        let goal = self.task.goal.as_ref().filter(|goal| goal.holds(values))?;
        let list = self.list(goal, values);
        Some(format!(
            "The task is done before any slider moves.{list} Make the goal harder."
        ))
    }

    /// How the values at the solution miss the goal, if they do.
    pub(super) fn shortfall(&self, solved: &Numbers) -> Option<String> {
        let goal = (self.task.goal.as_ref()).filter(|goal| !goal.holds(&solved.values))?;
        Some(format!(
            "The solution misses the goal.{} Choose a solution with more to spare, or an easier goal.",
            self.list(goal, &solved.values)
        ))
    }
}

/// Whether a name stands in a text as a whole word.
pub fn mentions(text: &str, name: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.any(|word| word == name)
}

/// Notes in its table that a step cannot run, or that a class would have to wait for it.
pub fn vet(step: &Step, table: &Table) -> Option<()> {
    let weigh = |scenario: Scenario| {
        if scenario.applies(Key::CatalogFile) || scenario.is_trace() {
            refuse!("A lesson cannot use a data file. Choose a built-in catalog and workload.");
        }
        let mut plan = Plan::default();
        Trial::plan(step, &scenario, &mut plan)?;
        if let Some(sketch) = &step.plot {
            sketch.plan(&scenario, &mut plan)?;
        }
        let cost = plan.cost();
        if cost.is_heavy() {
            refuse!(
                "Its runs would take about {:.0} seconds and {:.0} MB. Use fewer peers, rounds, \
                 series or points.",
                cost.seconds,
                cost.memory / 1e6
            );
        }
        Ok(())
    };
    table.check("set", weigh(step.start.clone()))?;
    match step.solved() {
        Some(solved) => table.table("task")?.check("solution", weigh(solved)),
        None => Some(()),
    }
}
